#pragma once
#include <daxa/daxa.inl>

// These hold indices, as the baseline's push constants do.
struct BumpPush {
    daxa_BufferIndex target;
};

struct MixPush {
    daxa_BufferIndex target;
    daxa_BufferIndex source;
};

struct TexelPush {
    daxa_BufferId buffer_id;
    daxa_ImageViewIndex image;
    daxa_u32 texel;
};

struct FilterPush {
    daxa_ImageViewId source;
    daxa_SamplerId sampler_id;
    daxa_RWBufferPtr(daxa_u32) sums;
    daxa_BufferPtr(daxa_u32) weights;
    daxa_u32 side;
    daxa_u32 taps;
};

struct DrawPush {
    daxa_BufferIndex material;
};

struct FramePush {
    daxa_BufferIndex material;
    daxa_BufferIndex constants;
    daxa_ImageViewIndex streamed;
    daxa_ImageViewIndex previous;
};

struct SumPush {
    daxa_BufferIndex sums;
    daxa_ImageViewIndex image;
    daxa_u32 word;
};
