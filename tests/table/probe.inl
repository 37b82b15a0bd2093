#pragma once
#include <daxa/daxa.inl>

DAXA_DECL_RESERVED_VIEW(DEFAULT_ALBEDO, 3)
DAXA_DECL_RESERVED_BUFFER(VIEW_CONSTANTS, 63)

#define SAMPLED 0
#define STORAGE 1
#define BUFFER 2
#define STORE_TO_IMAGE 3
#define STORE_TO_BUFFER 4
#define RESERVED 5

/// Invocation `i` looks at slot `first + i`, and puts what it finds in `values[i]`.
struct Probe
{
    daxa_RWBufferPtr(daxa_f32) values;
    daxa_ImageViewId first_view;
    daxa_BufferId first_buffer;
    daxa_u32 mode;
};
