#pragma once
#include <daxa/daxa.inl>

// The bodies of one workgroup.
#define GROUP_SIZE 64u

struct Body
{
    daxa_f32vec3 position;
    daxa_f32 mass;
    daxa_f32vec3 velocity;
    // Which galaxy it started in, which decides its colour.
    daxa_u32 galaxy;
};
DAXA_DECL_BUFFER_PTR(Body)

// One step of time: every body pulls on every other.
struct StepPush
{
    daxa_BufferPtr(Body) before;
    daxa_RWBufferPtr(Body) after;
    daxa_u32 count;
    daxa_f32 time_step;
    // Keeps the pull finite when two bodies meet.
    daxa_f32 softening;
};

// Adds each body's glow to a picture.
struct DrawPush
{
    daxa_BufferPtr(Body) bodies;
    // An array of whole numbers with a layer for each galaxy.
    daxa_ImageViewId glow;
    // From a position, with a 1 appended, to a pixel.
    daxa_f32mat4x2 camera;
    daxa_u32 count;
};

// How far a body's glow reaches, in pixels, and its value at the centre.
#define GLOW_RADIUS 6
#define GLOW_PEAK 4096.0
