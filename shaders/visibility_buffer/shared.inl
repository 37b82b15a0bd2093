#pragma once
#include "../scene/shared.inl"

#define TILE 8u

struct DrawPush
{
    daxa_f32mat4x4 world_to_clip;
    daxa_BufferPtr(World) world;
};

struct ShadePush
{
    daxa_BufferPtr(World) world;
    /// The number of the object plus one, and the number of the triangle.
    daxa_ImageViewId ids;
    daxa_ImageViewId shadow_map;
    daxa_SamplerId shadow_sampler;
    daxa_ImageViewId picture;
    /// How many texels of `ids` lie along each side of a pixel.
    daxa_u32 grid;
    daxa_u32 show;
};
