// What a device reports by itself: the faults of checked mode, and leaks.
#include "expect.h"

typedef struct Heard {
    int faults, leaks, closes;
} Heard;

static void on_message(void *user_data, const daxa_Message *message) {
    Heard *heard = user_data;
    EXPECT(heard->closes == 0 && !strstr(message->text, ".rs:"));
    if (message->source == DAXA_MESSAGE_SOURCE_CHECKED) {
        EXPECT(message->is_error && strstr(message->text, "\"victim\""));
        ++heard->faults;
    } else {
        EXPECT(message->source == DAXA_MESSAGE_SOURCE_LEAK &&
               strstr(message->text, "\"forgotten\""));
        ++heard->leaks;
    }
}

static void on_close(void *user_data) { ++((Heard *)user_data)->closes; }

static void store_through(daxa_Device *device, daxa_ComputePipeline *pipeline,
                          daxa_DeviceAddress to) {
    daxa_CommandRecorder *recorder = new_recorder(device);
    OK(daxa_cmd_set_pipeline(recorder, pipeline));
    OK(daxa_cmd_push_constant(recorder, &to, sizeof to));
    OK(daxa_cmd_dispatch(recorder, 1, 1, 1));
    run(device, recorder);
}

static void expect_one_fault(daxa_Device *device, daxa_FaultKind kind, uint64_t count,
                             daxa_BufferId buffer) {
    daxa_FaultList *faults;
    daxa_Fault fault;
    size_t length;
    OK(daxa_take_faults(device, &faults));
    OK(daxa_get_fault_count(faults, &length));
    EXPECT(length == 1);
    OK(daxa_get_fault(faults, 0, &fault));
    EXPECT(fault.kind == kind && fault.count == count && fault.resource_id == buffer.value);
    EXPECT(fault.line == 4 && strstr(fault.file, "test.glsl") &&
           strstr(fault.message, "test.glsl:4"));
    EXPECT(strcmp(fault.resource, "victim") == 0 && strcmp(fault.pipeline, "tester") == 0);
    EXPECT(!strstr(fault.message, ".rs:"));
    FAILS(OUT_OF_BOUNDS, "a list of 1", daxa_get_fault(faults, 1, &fault));
    OK(daxa_release_fault_list(&faults));
}

void test_reports(void) {
    Heard heard = {0};
    daxa_DeviceInfo info = {
        .adapter = "no such adapter",
        .validation = DAXA_VALIDATION_ON,
        .checked = 1,
        .on_message = on_message,
        .on_close = on_close,
        .user_data = &heard,
    };
    daxa_Device *device;
    FAILS(NO_ADAPTER, "no such adapter", daxa_create_device(&info, &device));
    EXPECT(device == NULL && heard.closes == 1);
    info.adapter = NULL;
    FAILS(NULL_POINTER, "device", daxa_create_device(&info, NULL));
    EXPECT(heard.closes == 2);

    heard.closes = 0;
    OK(daxa_create_device(&info, &device));
    daxa_ComputePipeline *pipeline =
        new_pipeline(device, "#include <daxa/daxa.inl>\n"
                             "DAXA_DECL_PUSH_CONSTANT(daxa_RWBufferPtr(daxa_u32), to)\n"
                             "layout(local_size_x = 7) in;\n"
                             "void main() { deref_i(to, gl_LocalInvocationIndex) = 1; }");
    daxa_BufferId buffer = new_buffer(device, 16, "victim");
    daxa_DeviceAddress address;
    OK(daxa_get_buffer_device_address(device, buffer, &address));
    store_through(device, pipeline, address);
    expect_one_fault(device, DAXA_FAULT_KIND_OVERRUN, 3, buffer);
    OK(daxa_destroy_buffer(device, buffer));
    store_through(device, pipeline, address);
    expect_one_fault(device, DAXA_FAULT_KIND_USE_AFTER_DESTROY, 7, buffer);
    EXPECT(heard.faults == 2);

    // The device closes with the last object that was made from it.
    new_buffer(device, 4, "forgotten");
    OK(daxa_release_device(&device));
    EXPECT(heard.leaks == 0 && heard.closes == 0);
    OK(daxa_release_compute_pipeline(&pipeline));
    EXPECT(heard.leaks == 1 && heard.closes == 1);
}
