#pragma once
#include <daxa/daxa.inl>

/// The width and the height of the picture.
#define SIDE 8

/// What the host hands to the shader.
struct Push
{
    /// A colour for each row.
    daxa_BufferPtr(daxa_f32vec3) palette;
    /// A number for each pixel.
    daxa_RWBufferPtr(daxa_f32) brightness;
    /// A weight for each pixel.
    daxa_ImageViewId weights;
    /// One number that scales them all.
    daxa_BufferPtr(daxa_f32) exposure;
};
