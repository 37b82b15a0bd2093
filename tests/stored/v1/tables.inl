// The sources of the .spv files beside this one. Those were compiled once, with the headers of
// version 0.1.0, and are never compiled again: they stand for the SPIR-V that users have shipped.
#pragma once
#include <daxa/daxa.inl>

DAXA_DECL_RESERVED_BUFFER(RESERVED, 5)

struct Push
{
    daxa_RWBufferPtr(daxa_f32) results;
    daxa_BufferId numbers;
    daxa_ImageViewId sampled;
    daxa_SamplerId clamped;
    daxa_ImageViewId stored;
    daxa_TlasId scene;
};

DAXA_DECL_UNIFORM_BUFFER(DAXA_UNIFORM_BUFFER_SLOT2) Settings
{
    daxa_f32 first;
    daxa_f32 second;
};
