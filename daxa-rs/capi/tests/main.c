// The error paths of daxa.h. scripts/test-capi runs them under AddressSanitizer.
#include "expect.h"

static void abort_on_message(void *unused, const daxa_Message *message) {
    (void)unused;
    fprintf(stderr, "unexpected message: %s\n", message->text);
    abort();
}

daxa_Device *open_device(void) {
    daxa_DeviceInfo info = {.validation = DAXA_VALIDATION_ON, .on_message = abort_on_message};
    daxa_Device *device;
    OK(daxa_create_device(&info, &device));
    return device;
}

daxa_BufferId new_buffer(const daxa_Device *device, uint64_t size, const char *name) {
    daxa_BufferId buffer;
    OK(daxa_create_buffer(device, &(daxa_BufferInfo){.size = size, .name = name}, &buffer));
    return buffer;
}

daxa_CommandRecorder *new_recorder(const daxa_Device *device) {
    daxa_CommandRecorder *recorder;
    OK(daxa_create_command_recorder(device, &(daxa_CommandRecorderInfo){0}, &recorder));
    return recorder;
}

daxa_ComputePipeline *new_pipeline(const daxa_Device *device, const char *glsl) {
    daxa_Shader *shader;
    daxa_ComputePipeline *pipeline;
    OK(daxa_compile_shader(device, &(daxa_ShaderInfo){.glsl = glsl, .name = "test.glsl"}, &shader));
    daxa_ComputePipelineInfo info = {.shader = shader, .name = "tester"};
    OK(daxa_create_compute_pipeline(device, &info, &pipeline));
    OK(daxa_release_shader(&shader));
    return pipeline;
}

daxa_CommandList *finish(daxa_CommandRecorder *recorder) {
    daxa_CommandList *list;
    OK(daxa_finish_commands(recorder, &list));
    OK(daxa_release_command_recorder(&recorder));
    return list;
}

void run(const daxa_Device *device, daxa_CommandRecorder *recorder) {
    daxa_CommandList *list = finish(recorder);
    OK(daxa_submit(device, &(daxa_SubmitInfo){.lists = &list, .list_count = 1}, NULL));
    OK(daxa_release_command_list(&list));
    OK(daxa_wait_idle(device, DAXA_FOREVER));
}

// The argument is a folder to write files in.
int main(int argc, char **argv) {
    EXPECT(argc == 2 && strcmp(daxa_error_message(), "") == 0);
    daxa_Device *device = open_device();
    test_null_pointers(device);
    test_unknown_enums(device);
    test_struct_versions(device);
    test_misuse(device);
    test_texts(device, argv[1]);
    test_reports();

    // No failure has left a list open.
    daxa_Statistics statistics;
    OK(daxa_get_statistics(device, &statistics));
    EXPECT(statistics.open_lists == 0 && statistics.reserved_bytes > 0);
    OK(daxa_release_device(&device));
    return 0;
}
