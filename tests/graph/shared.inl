#pragma once
#include <daxa/daxa.inl>

// One step of a random graph: a number from each source is mixed into the target.
struct Mix {
    daxa_BufferPtr(daxa_u32) buffers[2];
    daxa_ImageViewId images[2];
    daxa_RWBufferPtr(daxa_u32) target_buffer;
    daxa_ImageViewId target_image;
    daxa_u32 salt;
    daxa_u32 keeps;
};

struct Gather {
    daxa_RWBufferPtr(daxa_u32) result;
    daxa_BufferId by_id;
    daxa_ImageViewId missing;
    daxa_ImageViewIndex image;
    daxa_u32 count;
    daxa_u32 fallback DAXA_DEFAULT(5);
    daxa_u32 viewport;
};

DAXA_DECL_UNIFORM_BUFFER(2) Camera {
    daxa_f32mat4x4 view;
    daxa_f32mat4x4 projection;
};

struct Draw {
    daxa_ImageViewId sampled;
    daxa_f32 value;
    daxa_f32 depth;
    daxa_u32 is_half;
};
