// Well-formed calls that ask for something wrong.
#include "expect.h"

static void ids(daxa_Device *device) {
    FAILS(NULL_ID, "null", daxa_destroy_buffer(device, (daxa_BufferId){0}));
    daxa_BufferId buffer = new_buffer(device, 16, "particles");
    FAILS(WRONG_KIND, "buffer", daxa_destroy_sampler(device, (daxa_SamplerId){buffer.value}));

    // Handles can be released in any order, so the recorder outlasts its device here.
    daxa_Device *other = open_device();
    daxa_CommandRecorder *recorder = new_recorder(other);
    FAILS(FOREIGN_OBJECT, "another device", daxa_destroy_buffer(other, buffer));
    OK(daxa_release_device(&other));
    daxa_CommandList *list = finish(recorder);
    FAILS(FOREIGN_OBJECT, "another device",
          daxa_submit(device, &(daxa_SubmitInfo){.lists = &list, .list_count = 1}, NULL));
    OK(daxa_release_command_list(&list));

    OK(daxa_destroy_buffer(device, buffer));
    FAILS(STALE_ID, "\"particles\" was destroyed", daxa_destroy_buffer(device, buffer));
    EXPECT(!strstr(daxa_error_message(), ".rs"));
}

static void sizes(daxa_Device *device) {
    daxa_BufferId buffer;
    FAILS(INVALID_SIZE, "buffer", daxa_create_buffer(device, &(daxa_BufferInfo){0}, &buffer));
    FAILS(LIMIT_EXCEEDED, "buffer",
          daxa_create_buffer(device, &(daxa_BufferInfo){.size = UINT64_MAX}, &buffer));

    char *bytes = calloc(16, 1);
    buffer = new_buffer(device, 16, "small");
    uint64_t offsets[] = {1, 17, UINT64_MAX - 8, UINT64_MAX};
    for (size_t i = 0; i < sizeof offsets / sizeof *offsets; ++i) {
        FAILS(OUT_OF_BOUNDS, "\"small\"", daxa_write_buffer(device, buffer, offsets[i], bytes, 16));
        FAILS(OUT_OF_BOUNDS, "\"small\"", daxa_read_buffer(device, buffer, offsets[i], bytes, 16));
    }

    // A size of 0 is no bytes, and never the whole buffer.
    OK(daxa_write_buffer(device, buffer, 0, "fifteen letters", 16));
    OK(daxa_write_buffer(device, buffer, 0, NULL, 0));
    OK(daxa_read_buffer(device, buffer, 0, NULL, 0));
    daxa_CommandRecorder *recorder = new_recorder(device);
    OK(daxa_cmd_clear_buffer(recorder, buffer, 0, 0, 0));
    OK(daxa_cmd_clear_buffer(recorder, buffer, 12, DAXA_WHOLE_SIZE, 0));
    run(device, recorder);
    OK(daxa_read_buffer(device, buffer, 0, bytes, 16));
    EXPECT(strcmp(bytes, "fifteen lett") == 0);
    OK(daxa_destroy_buffer(device, buffer));

    daxa_ImageRegion all = {0};
    FAILS(INVALID_SIZE, "image",
          daxa_create_image(device, &(daxa_ImageInfo){.extent = {4, 0}}, &all.image));
    OK(daxa_create_image(device, &(daxa_ImageInfo){.extent = {4, 2}}, &all.image));
    daxa_AccessFlags sampled = DAXA_ACCESS_COMPUTE_SAMPLED;
    FAILS(INVALID_SIZE, "32 bytes, not 16", daxa_write_image(device, &all, bytes, 16, 0, sampled));
    OK(daxa_write_image(device, &all, (char[32]){0}, 32, 0, sampled));
    FAILS(INVALID_SIZE, "32 bytes, not 16", daxa_read_image(device, &all, bytes, 16, sampled));
    OK(daxa_destroy_image(device, all.image));
    free(bytes);
}

static void slots(daxa_Device *device) {
    daxa_SlotRange range;
    OK(daxa_allocate_slots(device, &(daxa_SlotRangeInfo){.count = 4}, &range));
    FAILS(OUT_OF_BOUNDS, "slot 4", daxa_get_view_slot_id(range, 4, &(daxa_ImageViewId){0}));
    FAILS(WRONG_KIND, "ImageView", daxa_get_buffer_slot_id(range, 0, &(daxa_BufferId){0}));
    FAILS(OUT_OF_BOUNDS, "4", daxa_clear_slots(device, range, 2, UINT32_MAX));
    FAILS(OUT_OF_BOUNDS, "4", daxa_free_slots(device, range, UINT32_MAX, 2));

    daxa_SlotRange before = range;
    FAILS(TABLE_FULL, "", daxa_resize_slots(device, &range, UINT32_MAX));
    EXPECT(memcmp(&range, &before, sizeof range) == 0);
    OK(daxa_resize_slots(device, &range, 0));
    EXPECT(range.count == 0);
    FAILS(STALE_ID, "", daxa_free_slots(device, before, 0, 4));
}

static void recorders(daxa_Device *device) {
    daxa_CommandRecorder *recorder = new_recorder(device);
    daxa_CommandList *list;
    FAILS(NO_PIPELINE, "daxa_cmd_dispatch: ", daxa_cmd_dispatch(recorder, 1, 1, 1));
    FAILS(NO_PIPELINE, "earlier command failed: daxa_cmd_dispatch",
          daxa_cmd_barrier(recorder, 1, 1));
    FAILS(NO_PIPELINE, "earlier command failed: daxa_cmd_dispatch",
          daxa_finish_commands(recorder, &list));
    EXPECT(list == NULL);
    OK(daxa_release_command_recorder(&recorder));

    // A command that never got past its arguments spoils the list as well.
    recorder = new_recorder(device);
    daxa_ClearValue no_kind = {.f32 = {1, 0, 0, 1}};
    FAILS(INVALID_ARGUMENT, "set its kind",
          daxa_cmd_clear_image(recorder, &(daxa_ImageSlice){0}, &no_kind));
    FAILS(INVALID_ARGUMENT, "daxa_cmd_clear_image", daxa_finish_commands(recorder, &list));
    OK(daxa_release_command_recorder(&recorder));

    daxa_ComputePipeline *pipeline =
        new_pipeline(device, "#include <daxa/daxa.inl>\n"
                             "DAXA_DECL_PUSH_CONSTANT(daxa_RWBufferPtr(daxa_u32), to)\n"
                             "void main() { deref(to) = 1; }");
    recorder = new_recorder(device);
    OK(daxa_cmd_set_pipeline(recorder, pipeline));
    OK(daxa_release_compute_pipeline(&pipeline));
    OK(daxa_cmd_push_constant(recorder, &(uint32_t){0}, 4));
    FAILS(LAYOUT_MISMATCH, "\"tester\"", daxa_cmd_dispatch(recorder, 1, 1, 1));
    OK(daxa_release_command_recorder(&recorder));

    recorder = new_recorder(device);
    OK(daxa_finish_commands(recorder, &list));
    FAILS(INVALID_STATE, "was finished", daxa_cmd_barrier(recorder, 1, 1));
    FAILS(INVALID_STATE, "was finished", daxa_finish_commands(recorder, &(daxa_CommandList *){0}));
    OK(daxa_release_command_recorder(&recorder));
    OK(daxa_release_command_list(&list));
}

static void submits(daxa_Device *device) {
    daxa_CommandList *list = finish(new_recorder(device));
    daxa_SubmitInfo work = {.lists = (daxa_CommandList *[]){list, list}, .list_count = 2};
    FAILS(INVALID_STATE, "lists[1] was used", daxa_submit(device, &work, NULL));
    OK(daxa_release_command_list(&list));

    list = finish(new_recorder(device));
    work = (daxa_SubmitInfo){.lists = &list, .list_count = 1, .queue = DAXA_QUEUE_COMPUTE};
    FAILS(WRONG_QUEUE, "Compute", daxa_submit(device, &work, NULL));
    OK(daxa_release_command_list(&list));

    daxa_TimelineSemaphore *gate;
    OK(daxa_create_timeline_semaphore(
        device, &(daxa_TimelineSemaphoreInfo){.initial_value = 1, .name = "gate"}, &gate));
    FAILS(TIMELINE_ORDER, "\"gate\"", daxa_signal_semaphore(gate, 1));
    FAILS(TIMEOUT, "\"gate\"", daxa_wait_semaphore(gate, 2, 0));

    list = finish(new_recorder(device));
    work = (daxa_SubmitInfo){.lists = &list,
                             .list_count = 1,
                             .wait_values = &(daxa_SemaphoreValue){gate, 2},
                             .wait_count = 1};
    daxa_Submission *held;
    OK(daxa_submit(device, &work, &held));
    FAILS(INVALID_STATE, "lists[0] was used", daxa_submit(device, &work, NULL));
    FAILS(TIMEOUT, "did not finish", daxa_wait_submission(held, 1000));
    FAILS(TIMEOUT, "did not finish", daxa_wait_idle(device, 0));
    OK(daxa_signal_semaphore(gate, 2));
    OK(daxa_release_timeline_semaphore(&gate));
    OK(daxa_release_command_list(&list));
    OK(daxa_wait_submission(held, DAXA_FOREVER));
    OK(daxa_release_submission(&held));
}

void test_misuse(daxa_Device *device) {
    ids(device);
    sizes(device);
    slots(device);
    recorders(device);
    submits(device);
}
