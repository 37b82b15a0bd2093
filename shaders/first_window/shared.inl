#pragma once
#include <daxa/daxa.inl>

struct Vertex
{
    daxa_f32vec3 position;
    daxa_f32vec2 uv;
};
DAXA_DECL_BUFFER_PTR(Vertex)

struct Push
{
    daxa_f32mat4x4 to_clip;
    daxa_BufferPtr(Vertex) vertices;
    daxa_ImageViewId albedo;
    daxa_SamplerId smp;
};
