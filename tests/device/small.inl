#pragma once
#include <daxa/daxa.inl>

struct Small
{
    daxa_u8vec3 color;
    daxa_i8 bias;
    daxa_f16vec3 normal;
    daxa_f16 scale;
    daxa_i16vec2 offset;
    daxa_u16 count;
    daxa_u16 sum;
};
DAXA_DECL_BUFFER_PTR(Small)

struct Smalls
{
    daxa_RWBufferPtr(Small) all;
};
