#pragma once
#include <daxa/daxa.inl>

struct Push
{
    daxa_ImageViewId target;
    daxa_f32vec2 size;
};
