// Programs that were compiled against an older header, with shorter structs, or a newer one.
#include "expect.h"

// On the heap and of exactly this size, so that AddressSanitizer sees any access past it.
static void *exact_copy(const void *from, size_t size) { return memcpy(malloc(size), from, size); }

static void older_info(daxa_Device *device) {
    daxa_BufferInfo full = {.size = 64, .name = "older", .memory = DAXA_MEMORY_UPLOAD};
    size_t size = offsetof(daxa_BufferInfo, memory);
    daxa_BufferInfo *older = exact_copy(&full, size);
    daxa_BufferId buffer;
    OK(daxa_create_buffer_sized(device, older, size, &buffer));
    free(older);

    // It has the size and the name that it knew, and the default memory.
    uint64_t bytes;
    OK(daxa_get_buffer_size(device, buffer, &bytes));
    EXPECT(bytes == 64);
    FAILS(MISSING_USAGE, "\"older\"", daxa_get_buffer_host_address(device, buffer, &(void *){0}));
    OK(daxa_destroy_buffer(device, buffer));

    // What lies behind an older struct is not read.
    full.memory = 99;
    OK(daxa_create_buffer_sized(device, &full, size, &buffer));
    OK(daxa_destroy_buffer(device, buffer));
}

static void newer_info(daxa_Device *device) {
    struct {
        daxa_BufferInfo known;
        uint64_t added;
    } newer = {.known = {.size = 64, .memory = DAXA_MEMORY_UPLOAD}};
    daxa_BufferId buffer;
    OK(daxa_create_buffer_sized(device, &newer.known, sizeof newer, &buffer));
    OK(daxa_get_buffer_host_address(device, buffer, &(void *){0}));
    OK(daxa_destroy_buffer(device, buffer));

    // A wish that this library cannot meet is not ignored.
    newer.added = UINT64_MAX;
    FAILS(UNKNOWN_FIELD, "byte 24",
          daxa_create_buffer_sized(device, &newer.known, sizeof newer, &buffer));
    newer.known.reserved = 1;
    FAILS(UNKNOWN_FIELD, "reserved", daxa_create_buffer(device, &newer.known, &buffer));

    size_t impossible[] = {0, 12, 1 << 20, SIZE_MAX};
    for (size_t i = 0; i < sizeof impossible / sizeof *impossible; ++i)
        FAILS(INVALID_SIZE, "any version of info",
              daxa_create_buffer_sized(device, &newer.known, impossible[i], &buffer));
}

static void results(daxa_Device *device) {
    daxa_AdapterInfo full;
    OK(daxa_get_adapter_info(device, &full));
    EXPECT(full.usable && full.name[0] != 0 && full.max_push_constant_size >= 128);

    size_t size = offsetof(daxa_AdapterInfo, max_buffer_size);
    daxa_AdapterInfo *older = malloc(size);
    OK(daxa_get_adapter_info_sized(device, older, size));
    EXPECT(memcmp(older, &full, size) == 0);
    free(older);

    struct {
        daxa_AdapterInfo known;
        uint64_t added;
    } newer = {.added = 7};
    OK(daxa_get_adapter_info_sized(device, &newer.known, sizeof newer));
    EXPECT(memcmp(&newer.known, &full, sizeof full) == 0 && newer.added == 0);
}

// The second element names the wrong image, so the error shows that the stride was followed.
static void arrays(daxa_Device *device) {
    daxa_ImageId image, gone;
    OK(daxa_create_image(device, &(daxa_ImageInfo){.extent = {1, 1}}, &image));
    OK(daxa_create_image(device, &(daxa_ImageInfo){.extent = {1, 1}, .name = "gone"}, &gone));
    OK(daxa_destroy_image(device, gone));

    size_t strides[] = {offsetof(daxa_ImageBarrier, first_mip), sizeof(daxa_ImageBarrier) + 8};
    for (size_t i = 0; i < 2; ++i) {
        char *both = calloc(2, strides[i]);
        daxa_ImageBarrier barrier = {.image = image, .after = DAXA_ACCESS_TRANSFER_WRITE};
        memcpy(both, &barrier, strides[0]);
        barrier.image = gone;
        memcpy(both + strides[i], &barrier, strides[0]);

        daxa_CommandRecorder *recorder = new_recorder(device);
        OK(daxa_cmd_barriers_sized(recorder, 0, 0, (void *)both, strides[i], 1));
        FAILS(STALE_ID, "\"gone\"",
              daxa_cmd_barriers_sized(recorder, 0, 0, (void *)both, strides[i], 2));
        OK(daxa_release_command_recorder(&recorder));
        free(both);
    }
    OK(daxa_destroy_image(device, image));
}

void test_struct_versions(daxa_Device *device) {
    older_info(device);
    newer_info(device);
    results(device);
    arrays(device);
}
