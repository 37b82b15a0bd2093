#pragma once
#include <daxa/daxa.inl>

// The floor, and a square of pillars on it.
#define GRID 9
#define BOX_COUNT (1 + GRID * GRID)
#define GROUP_SIDE 8

// Whose eyes the scene is drawn through: a camera's, or the sun's.
DAXA_DECL_UNIFORM_BUFFER(0) Viewer {
    daxa_f32mat4x4 view;
    daxa_f32mat4x4 projection;
};

DAXA_DECL_UNIFORM_BUFFER(1) Sun {
    daxa_f32mat4x4 world_to_shadow;
    daxa_f32vec3 to_sun;
};

struct Lighting {
    daxa_ImageViewId shadow_map;
    daxa_SamplerId shadow_sampler;
};

// One step down or up the mip chain.
struct Bloom {
    daxa_ImageViewId source;
    daxa_ImageViewId target;
    daxa_SamplerId linear;
    daxa_u32vec2 size;
    // What is darker than this does not glow.
    daxa_f32 threshold;
    daxa_b32 adds;
};

struct Taa {
    // From this frame's clip space to the last one's, both without jitter.
    daxa_f32mat4x4 reprojection;
    daxa_ImageViewId color;
    daxa_ImageViewId depth;
    daxa_ImageViewId history;
    daxa_ImageViewId target;
    daxa_SamplerId linear;
    daxa_u32vec2 size;
    daxa_f32 history_weight;
};

struct ToneMap {
    daxa_ImageViewId color;
    daxa_ImageViewId bloom;
    daxa_SamplerId linear;
    daxa_f32 bloom_strength DAXA_DEFAULT(0.12);
};
