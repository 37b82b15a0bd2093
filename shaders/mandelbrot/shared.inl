#pragma once
#include <daxa/daxa.inl>

/// The pixels along each side of a workgroup.
#define TILE_SIDE 8u

/// What the host hands to the shader.
struct Push
{
    /// The storage image to fill. Its ID is all that the shader needs: nothing is bound.
    daxa_ImageViewId canvas;
    daxa_u32vec2 size;
    /// The point of the complex plane in the middle of the picture.
    daxa_f32vec2 center;
    /// How far apart two pixels are in the plane.
    daxa_f32 pixel_size;
    daxa_u32 max_iterations;
    /// The samples along each side of a pixel.
    daxa_u32 samples;
};
