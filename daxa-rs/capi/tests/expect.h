// The assertions of the C tests, and the device that they run on.
#ifndef EXPECT_H
#define EXPECT_H

#include <daxa/daxa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition)                                                               \
    do {                                                                                \
        if (!(condition)) {                                                             \
            fprintf(stderr, "%s:%d: expected %s\nlast error: %s\n", __FILE__, __LINE__, \
                    #condition, daxa_error_message());                                  \
            abort();                                                                    \
        }                                                                               \
    } while (0)

#define OK(...) EXPECT((__VA_ARGS__) == DAXA_RESULT_SUCCESS)

// The call fails with this code, and with these words in its message.
#define FAILS(code, words, ...) \
    EXPECT((__VA_ARGS__) == DAXA_RESULT_##code && strstr(daxa_error_message(), words))

// A device with validation on, which aborts on any message, and so on any leaked resource.
daxa_Device *open_device(void);
daxa_BufferId new_buffer(const daxa_Device *device, uint64_t size, const char *name);
daxa_CommandRecorder *new_recorder(const daxa_Device *device);
daxa_ComputePipeline *new_pipeline(const daxa_Device *device, const char *glsl);
// Finishes and releases the recorder.
daxa_CommandList *finish(daxa_CommandRecorder *recorder);
// Also submits its list, and waits.
void run(const daxa_Device *device, daxa_CommandRecorder *recorder);

void test_null_pointers(daxa_Device *device);
void test_unknown_enums(daxa_Device *device);
void test_struct_versions(daxa_Device *device);
void test_misuse(daxa_Device *device);
void test_texts(daxa_Device *device, const char *folder);
void test_reports(void);

#endif
