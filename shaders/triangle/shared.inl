#pragma once
#include <daxa/daxa.inl>

/// One corner of the triangle.
struct Vertex
{
    daxa_f32vec2 position;
    daxa_f32vec3 color;
};
DAXA_DECL_BUFFER_PTR(Vertex)

/// What the host hands to the shaders.
struct Push
{
    daxa_BufferPtr(Vertex) vertices;
    /// Keeps the triangle's shape in a picture of any shape.
    daxa_f32vec2 scale;
};
