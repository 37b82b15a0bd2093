// Null pointers and unknown enum values, in each place that takes one.
#include "expect.h"

#define IS_NULL(what, ...) FAILS(NULL_POINTER, what " is NULL", __VA_ARGS__)
#define UNKNOWN(what, ...) FAILS(UNKNOWN_ENUM, what, __VA_ARGS__)

// A wrong command spoils its recorder, so each gets a new one, named `r`.
#define RECORDING(...)                                  \
    do {                                                \
        daxa_CommandRecorder *r = new_recorder(device); \
        __VA_ARGS__;                                    \
        OK(daxa_release_command_recorder(&r));          \
    } while (0)

static const daxa_BufferId no_buffer;
static const daxa_ImageId no_image;
static const daxa_ImageRegion no_region;

static void null_infos(daxa_Device *device) {
    IS_NULL("info", daxa_create_device(NULL, &(daxa_Device *){0}));
    IS_NULL("info", daxa_create_buffer(device, NULL, &(daxa_BufferId){0}));
    IS_NULL("info", daxa_create_image(device, NULL, &(daxa_ImageId){0}));
    IS_NULL("info", daxa_create_image_view(device, NULL, &(daxa_ImageViewId){0}));
    IS_NULL("info", daxa_create_sampler(device, NULL, &(daxa_SamplerId){0}));
    IS_NULL("info", daxa_allocate_slots(device, NULL, &(daxa_SlotRange){0}));
    IS_NULL("info", daxa_compile_shader(device, NULL, &(daxa_Shader *){0}));
    IS_NULL("info", daxa_create_compute_pipeline(device, NULL, &(daxa_ComputePipeline *){0}));
    IS_NULL("info", daxa_create_command_recorder(device, NULL, &(daxa_CommandRecorder *){0}));
    IS_NULL("info", daxa_create_timeline_semaphore(device, NULL, &(daxa_TimelineSemaphore *){0}));
    IS_NULL("info", daxa_submit(device, NULL, NULL));
    IS_NULL("region", daxa_write_image(device, NULL, "", 1, 0, 0));
    IS_NULL("region", daxa_read_image(device, NULL, &(char){0}, 1, 0));
    RECORDING(IS_NULL("barrier", daxa_cmd_image_barrier(r, NULL)));
    RECORDING(IS_NULL("destination", daxa_cmd_copy_buffer_to_image(r, no_buffer, 0, NULL)));
    RECORDING(IS_NULL("source", daxa_cmd_copy_image_to_buffer(r, NULL, no_buffer, 0)));
    RECORDING(IS_NULL("destination", daxa_cmd_copy_image_to_image(r, &no_region, NULL)));
    RECORDING(IS_NULL("source", daxa_cmd_blit_image_to_image(r, NULL, &no_region, 0)));
    RECORDING(IS_NULL("value", daxa_cmd_clear_image(r, &(daxa_ImageSlice){0}, NULL)));
}

static void null_handles(daxa_Device *device) {
    // What a failed call would have given is zero.
    daxa_BufferId buffer = {7};
    IS_NULL("daxa_create_buffer: device",
            daxa_create_buffer(NULL, &(daxa_BufferInfo){.size = 4}, &buffer));
    EXPECT(buffer.value == 0);
    daxa_Statistics statistics = {.zombies = 7};
    IS_NULL("device", daxa_get_statistics(NULL, &statistics));
    EXPECT(statistics.zombies == 0);

    IS_NULL("device", daxa_destroy_buffer(NULL, no_buffer));
    IS_NULL("device", daxa_wait_idle(NULL, 0));
    IS_NULL("device", daxa_submit(NULL, &(daxa_SubmitInfo){0}, NULL));
    IS_NULL("device", daxa_take_faults(NULL, &(daxa_FaultList *){0}));
    IS_NULL("faults", daxa_get_fault(NULL, 0, &(daxa_Fault){0}));
    IS_NULL("shader", daxa_get_shader_spirv(NULL, &(const uint32_t *){0}, &(size_t){0}));
    IS_NULL("shader", daxa_create_compute_pipeline(device, &(daxa_ComputePipelineInfo){0},
                                                   &(daxa_ComputePipeline *){0}));
    IS_NULL("semaphore", daxa_signal_semaphore(NULL, 1));
    IS_NULL("submission", daxa_wait_submission(NULL, 0));
    IS_NULL("recorder", daxa_cmd_dispatch(NULL, 1, 1, 1));
    IS_NULL("recorder", daxa_finish_commands(NULL, &(daxa_CommandList *){0}));
    RECORDING(IS_NULL("pipeline", daxa_cmd_set_pipeline(r, NULL)));
    RECORDING(IS_NULL("name", daxa_cmd_begin_label(r, NULL)));

    IS_NULL("the pointer to the handle", daxa_release_device(NULL));
    daxa_CommandRecorder *recorder = new_recorder(device);
    OK(daxa_release_command_recorder(&recorder));
    EXPECT(recorder == NULL);
    OK(daxa_release_command_recorder(&recorder));
}

// A resource that was made all the same would show in the device's leak report.
static void null_results(daxa_Device *device) {
    IS_NULL("device", daxa_create_device(&(daxa_DeviceInfo){0}, NULL));
    IS_NULL("buffer", daxa_create_buffer(device, &(daxa_BufferInfo){.size = 4}, NULL));
    IS_NULL("image", daxa_create_image(device, &(daxa_ImageInfo){.extent = {1, 1}}, NULL));
    IS_NULL("sampler", daxa_create_sampler(device, &(daxa_SamplerInfo){0}, NULL));
    IS_NULL("range", daxa_allocate_slots(device, &(daxa_SlotRangeInfo){.count = 1}, NULL));
    IS_NULL("range", daxa_resize_slots(device, NULL, 1));
    IS_NULL("address", daxa_get_buffer_device_address(device, no_buffer, NULL));
    IS_NULL("info", daxa_get_adapter_info(device, NULL));
    IS_NULL("count", daxa_list_adapters(NULL, 0, NULL));
    RECORDING(IS_NULL("list", daxa_finish_commands(r, NULL)));
}

static void null_arrays(daxa_Device *device) {
    daxa_Shader *shader;
    IS_NULL("adapters", daxa_list_adapters(NULL, 1, &(size_t){0}));
    IS_NULL("data", daxa_write_buffer(device, no_buffer, 0, NULL, 4));
    IS_NULL("data", daxa_read_buffer(device, no_buffer, 0, NULL, 4));
    IS_NULL("spirv", daxa_create_shader_from_spirv(NULL, 4, &shader));
    RECORDING(IS_NULL("data", daxa_cmd_push_constant(r, NULL, 4)));
    RECORDING(IS_NULL("images", daxa_cmd_barriers(r, 0, 0, NULL, 1)));
    RECORDING(OK(daxa_cmd_barriers(r, DAXA_ACCESS_GENERAL, DAXA_ACCESS_GENERAL, NULL, 0)));

    daxa_ShaderInfo source = {.glsl = "", .define_count = 1};
    IS_NULL("defines", daxa_compile_shader(device, &source, &shader));
    source.defines = &(daxa_Define){.value = "1"};
    IS_NULL("the name of one of defines", daxa_compile_shader(device, &source, &shader));
    source =
        (daxa_ShaderInfo){.glsl = "", .include_dirs = &(const char *){0}, .include_dir_count = 1};
    IS_NULL("one of include_dirs", daxa_compile_shader(device, &source, &shader));
    source.include_dir_count = (size_t)-1;
    FAILS(LIMIT_EXCEEDED, "negative", daxa_compile_shader(device, &source, &shader));

    IS_NULL("lists", daxa_submit(device, &(daxa_SubmitInfo){.list_count = 1}, NULL));
    daxa_SubmitInfo work = {.lists = &(daxa_CommandList *){0}, .list_count = 1};
    IS_NULL("one of lists", daxa_submit(device, &work, NULL));
    work = (daxa_SubmitInfo){.wait_values = &(daxa_SemaphoreValue){0}, .wait_count = 1};
    IS_NULL("one of wait_values", daxa_submit(device, &work, NULL));
    work = (daxa_SubmitInfo){.signal_values = &(daxa_SemaphoreValue){0}, .signal_count = 1};
    IS_NULL("one of signal_values", daxa_submit(device, &work, NULL));
    work = (daxa_SubmitInfo){.after = &(const daxa_Submission *){0}, .after_count = 1};
    IS_NULL("one of after", daxa_submit(device, &work, NULL));
}

void test_null_pointers(daxa_Device *device) {
    null_infos(device);
    null_handles(device);
    null_results(device);
    null_arrays(device);
}

// Creates with an info that has only this field set.
#define BAD_FIELD(function, Info, Result, field, value) \
    UNKNOWN(#field, function(device, &(Info){.field = value}, &(Result){0}))

void test_unknown_enums(daxa_Device *device) {
    daxa_Device *other;
    UNKNOWN("validation is 3, which is no daxa_Validation",
            daxa_create_device(&(daxa_DeviceInfo){.validation = 3}, &other));
    UNKNOWN("required_features has the bits 0x10000000000",
            daxa_create_device(&(daxa_DeviceInfo){.required_features = (1ull << 40) | 1}, &other));
    UNKNOWN("disabled_features",
            daxa_create_device(&(daxa_DeviceInfo){.disabled_features = 1 << 30}, &other));

    BAD_FIELD(daxa_create_buffer, daxa_BufferInfo, daxa_BufferId, memory, 4);
    BAD_FIELD(daxa_create_buffer, daxa_BufferInfo, daxa_BufferId, memory, UINT32_MAX);
    // A VkFormat that this library does not have.
    BAD_FIELD(daxa_create_image, daxa_ImageInfo, daxa_ImageId, format, 1);
    BAD_FIELD(daxa_create_image, daxa_ImageInfo, daxa_ImageId, view_type, 8);
    BAD_FIELD(daxa_create_image, daxa_ImageInfo, daxa_ImageId, usage, 9);
    BAD_FIELD(daxa_create_image_view, daxa_ImageViewInfo, daxa_ImageViewId, view_type, 8);
    BAD_FIELD(daxa_create_image_view, daxa_ImageViewInfo, daxa_ImageViewId, format, 1);
    BAD_FIELD(daxa_create_image_view, daxa_ImageViewInfo, daxa_ImageViewId, aspect, 4);
    BAD_FIELD(daxa_create_sampler, daxa_SamplerInfo, daxa_SamplerId, mag_filter, 2);
    BAD_FIELD(daxa_create_sampler, daxa_SamplerInfo, daxa_SamplerId, min_filter, 2);
    BAD_FIELD(daxa_create_sampler, daxa_SamplerInfo, daxa_SamplerId, mip_filter, 2);
    BAD_FIELD(daxa_create_sampler, daxa_SamplerInfo, daxa_SamplerId, compare, 9);
    BAD_FIELD(daxa_create_sampler, daxa_SamplerInfo, daxa_SamplerId, border_color, 6);
    BAD_FIELD(daxa_allocate_slots, daxa_SlotRangeInfo, daxa_SlotRange, kind, 2);
    BAD_FIELD(daxa_create_command_recorder, daxa_CommandRecorderInfo, daxa_CommandRecorder *, queue,
              4);
    BAD_FIELD(daxa_submit, daxa_SubmitInfo, daxa_Submission *, queue, 4);
    UNKNOWN("address_modes", daxa_create_sampler(device, &(daxa_SamplerInfo){.address_modes[2] = 4},
                                                 &(daxa_SamplerId){0}));
    UNKNOWN("format", daxa_get_format_usage(device, 1, &(daxa_ImageUsageFlags){0}));
    UNKNOWN("kind", daxa_free_slots(device, (daxa_SlotRange){.kind = 2}, 0, 0));
    UNKNOWN("aspect", daxa_write_image(device, &(daxa_ImageRegion){.aspect = 4}, "", 1, 0, 0));

    RECORDING(UNKNOWN("before has the bits 0x200", daxa_cmd_barrier(r, 0x201, 0)));
    RECORDING(UNKNOWN("after", daxa_cmd_image_barrier(r, &(daxa_ImageBarrier){.after = 0x200})));
    RECORDING(UNKNOWN("after", daxa_cmd_generate_mips(r, no_image, 0, 0x200)));
    RECORDING(UNKNOWN("filter", daxa_cmd_blit_image_to_image(r, &no_region, &no_region, 2)));
    RECORDING(UNKNOWN(
        "kind", daxa_cmd_clear_image(r, &(daxa_ImageSlice){0}, &(daxa_ClearValue){.kind = 5})));

    daxa_Shader *shader;
    OK(daxa_compile_shader(device, &(daxa_ShaderInfo){.glsl = "void main() {}"}, &shader));
    daxa_ComputePipelineInfo info = {
        .shader = shader, .constants = &(daxa_Constant){.kind = 7}, .constant_count = 1};
    UNKNOWN("constants", daxa_create_compute_pipeline(device, &info, &(daxa_ComputePipeline *){0}));
    OK(daxa_release_shader(&shader));
}
