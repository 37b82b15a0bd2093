#pragma once
#include <daxa/daxa.inl>

/// What the host hands to the shader.
struct Push
{
    daxa_RWBufferPtr(daxa_f32) values;
    daxa_u32 count;
    daxa_f32 factor;
};
