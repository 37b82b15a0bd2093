#pragma once
#include <daxa/daxa.inl>

/// The pixels along each side of a canvas.
#define SIDE 8u

/// A rectangle, in pixels.
struct Quad
{
    daxa_f32vec2 from;
    daxa_f32vec2 to;
    daxa_f32 depth;
    daxa_f32vec4 color;
};
DAXA_DECL_BUFFER_PTR(Quad)

/// What every stage gets.
struct Push
{
    daxa_BufferPtr(Quad) quads;
    daxa_ImageViewId image;
};
