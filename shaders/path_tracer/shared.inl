#pragma once
#define DAXA_RAY_TRACING 1
#include "../scene/shared.inl"

struct TracePush
{
    daxa_BufferPtr(World) world;
    /// Instance i is object i of the world.
    daxa_TlasId tlas;
    /// The light that each pixel has gathered so far.
    daxa_RWBufferPtr(daxa_f32vec3) sums;
    daxa_ImageViewId picture;
    /// How many paths each pixel has had before this one.
    daxa_u32 path;
    daxa_u32 bounces;
    daxa_u32 show;
};
