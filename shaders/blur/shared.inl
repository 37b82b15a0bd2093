#pragma once
#include <daxa/daxa.inl>

// The side of a workgroup, in pixels.
#define TILE 8u

// One pass of a separable Gaussian blur.
struct BlurPush
{
    daxa_ImageViewId source;
    daxa_ImageViewId target;
    daxa_SamplerId sampler_id;
    // The standard deviation, in pixels.
    daxa_f32 sigma;
    // The first pass blurs along rows and leaves linear light; the second finishes the picture.
    daxa_b32 first_pass;
};
