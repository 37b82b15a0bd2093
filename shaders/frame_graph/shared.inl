#pragma once
#include <daxa/daxa.inl>
#include <daxa/utils/task_graph.inl>

#define GROUP_SIDE 8

struct Cuboid {
    daxa_f32vec3 centre;
    daxa_f32vec3 half_size;
    daxa_f32vec3 albedo;
    daxa_f32 glow;
};
DAXA_DECL_BUFFER_PTR(Cuboid)

// Whose eyes the scene is drawn through: a camera's, or the sun's.
DAXA_DECL_UNIFORM_BUFFER(0) Viewer {
    daxa_f32mat4x4 view;
    daxa_f32mat4x4 projection;
    daxa_BufferPtr(Cuboid) boxes;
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
DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(BloomHead)
DAXA_TH_IMAGE_ID(SAMPLE, REGULAR_2D, source)
DAXA_TH_IMAGE_ID(READ_WRITE, REGULAR_2D, target)
DAXA_DECL_TASK_HEAD_END

struct Bloom {
    DAXA_TH_BLOB(BloomHead, uses)
    daxa_SamplerId linear;
    daxa_u32vec2 size;
    // What is darker than this does not glow.
    daxa_f32 threshold;
    daxa_b32 adds;
};

DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(TaaHead)
DAXA_TH_IMAGE_ID(SAMPLE, REGULAR_2D, color)
DAXA_TH_IMAGE_ID(SAMPLE, REGULAR_2D, depth)
DAXA_TH_IMAGE_ID(SAMPLE, REGULAR_2D, history)
DAXA_TH_IMAGE_ID(WRITE, REGULAR_2D, target)
DAXA_DECL_TASK_HEAD_END

struct Taa {
    // From this frame's clip space to the last one's, both without jitter.
    daxa_f32mat4x4 reprojection;
    DAXA_TH_BLOB(TaaHead, uses)
    daxa_SamplerId linear;
    daxa_u32vec2 size;
    daxa_f32 history_weight;
};

DAXA_DECL_RASTER_TASK_HEAD_BEGIN(ToneMapHead)
DAXA_TH_IMAGE(COLOR_ATTACHMENT, REGULAR_2D, target)
DAXA_TH_IMAGE_ID(FS::SAMPLE, REGULAR_2D, color)
DAXA_TH_IMAGE_ID(FS::SAMPLE, REGULAR_2D, bloom)
DAXA_DECL_TASK_HEAD_END

struct ToneMap {
    DAXA_TH_BLOB(ToneMapHead, uses)
    daxa_SamplerId linear;
    daxa_f32 bloom_strength DAXA_DEFAULT(0.12);
};
