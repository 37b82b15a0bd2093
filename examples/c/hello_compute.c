// Scales an array on the GPU, with the header and the shader of examples/hello_compute.rs.
//
//     cc examples/c/hello_compute.c -Ishaders $(pkg-config --cflags --libs daxa) -o hello_compute
//     ./hello_compute shaders/hello_compute/scale.glsl
#include <daxa/daxa.h>
#include <stdio.h>
#include <string.h>

#include "hello_compute/shared.inl"

#define TRY(call)                                                 \
    do {                                                          \
        if ((call) != DAXA_RESULT_SUCCESS) {                      \
            fprintf(stderr, "error: %s\n", daxa_error_message()); \
            goto done;                                            \
        }                                                         \
    } while (0)

int main(int argc, char **argv) {
    int help = argc == 2 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0);
    if (help || argc > 2) {
        fputs("Scales an array on the GPU\n\nUsage: hello_compute [PATH/scale.glsl]\n",
              help ? stdout : stderr);
        return help ? 0 : 2;
    }
    const char *path = argc == 2 ? argv[1] : "shaders/hello_compute/scale.glsl";

    int status = 1;
    float values[] = {1, 2, 3, 4};
    struct Push push = {.count = 4, .factor = 2.5f};
    daxa_Device *device = NULL;
    daxa_Shader *shader = NULL;
    daxa_ComputePipeline *pipeline = NULL;
    daxa_CommandRecorder *recorder = NULL;
    daxa_CommandList *list = NULL;
    daxa_BufferId buffer = {0};

    TRY(daxa_create_device(&(daxa_DeviceInfo){0}, &device));
    TRY(daxa_compile_shader(device, &(daxa_ShaderInfo){.file = path}, &shader));
    TRY(daxa_create_compute_pipeline(device, &(daxa_ComputePipelineInfo){.shader = shader},
                                     &pipeline));

    TRY(daxa_create_buffer(device, &(daxa_BufferInfo){.size = sizeof values, .name = "values"},
                           &buffer));
    TRY(daxa_write_buffer(device, buffer, 0, values, sizeof values));
    TRY(daxa_get_buffer_device_address(device, buffer, &push.values));

    TRY(daxa_create_command_recorder(device, &(daxa_CommandRecorderInfo){0}, &recorder));
    // A wrong command spoils the recorder, so it is enough to check the finish.
    daxa_cmd_set_pipeline(recorder, pipeline);
    daxa_cmd_push_constant(recorder, &push, sizeof push);
    daxa_cmd_dispatch(recorder, 1, 1, 1);
    TRY(daxa_finish_commands(recorder, &list));
    TRY(daxa_submit(device, &(daxa_SubmitInfo){.lists = &list, .list_count = 1}, NULL));

    // This waits for the dispatch.
    TRY(daxa_read_buffer(device, buffer, 0, values, sizeof values));
    printf("[%.1f, %.1f, %.1f, %.1f]\n", values[0], values[1], values[2], values[3]);
    status = 0;

done:
    if (buffer.value != 0)
        daxa_destroy_buffer(device, buffer);
    daxa_release_command_list(&list);
    daxa_release_command_recorder(&recorder);
    daxa_release_compute_pipeline(&pipeline);
    daxa_release_shader(&shader);
    daxa_release_device(&device);
    return status;
}
