// Each shader here is compiled twice: with the accessors, and with BOUND for fixed bindings.
#pragma once
#include <daxa/daxa.inl>

struct Material {
    daxa_f32vec4 tint;
    daxa_f32vec3 to_light;
    daxa_f32 ambient;
    daxa_f32vec3 light;
    daxa_f32 gloss;
};
DAXA_DECL_BUFFER_PTR(Material)

struct FilterPush {
#ifndef BOUND
    daxa_ImageViewId source;
    daxa_SamplerId sampler_id;
    daxa_RWBufferPtr(daxa_u32) sums;
    daxa_BufferPtr(daxa_u32) weights;
#endif
    daxa_u32 side;
    daxa_u32 taps;
};

struct ShadePush {
    daxa_BufferPtr(Material) material;
    daxa_ImageViewId albedo;
    daxa_ImageViewId normals;
    daxa_SamplerId sampler_id;
};
