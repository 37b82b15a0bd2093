#pragma once
#include <daxa/daxa.inl>
#include <daxa/utils/task_graph.inl>

#define GROUP_SIDE 8

struct Building {
    daxa_f32vec3 low;
    daxa_f32vec3 high;
};
DAXA_DECL_BUFFER_PTR(Building)

struct DrawCommand {
    daxa_u32 vertex_count;
    daxa_u32 instance_count;
    daxa_u32 first_vertex;
    daxa_u32 first_instance;
};
DAXA_DECL_BUFFER_PTR(DrawCommand)

DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(CullHead)
DAXA_TH_IMAGE_ID(SAMPLE, REGULAR_2D, pyramid)
DAXA_TH_BUFFER_PTR(WRITE, daxa_RWBufferPtr(DrawCommand), draws)
DAXA_TH_BUFFER_PTR(READ_WRITE, daxa_RWBufferPtr(daxa_u32), count)
DAXA_DECL_TASK_HEAD_END

struct Cull {
    daxa_f32mat4x4 world_to_clip;
    DAXA_TH_BLOB(CullHead, uses)
    daxa_BufferPtr(Building) buildings;
    daxa_SamplerId farthest;
    daxa_u32 building_count;
    daxa_b32 keeps_all;
};

DAXA_DECL_RASTER_TASK_HEAD_BEGIN(DrawHead)
DAXA_TH_IMAGE(COLOR_ATTACHMENT, REGULAR_2D, color)
DAXA_TH_IMAGE(DEPTH_ATTACHMENT, REGULAR_2D, depth)
DAXA_TH_BUFFER(INDIRECT_COMMAND_READ, draws)
DAXA_TH_BUFFER(INDIRECT_COMMAND_READ, count)
DAXA_DECL_TASK_HEAD_END

struct Draw {
    daxa_f32mat4x4 world_to_clip;
    daxa_BufferPtr(Building) buildings;
};

DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(ReduceHead)
DAXA_TH_IMAGE_ID(SAMPLE, REGULAR_2D, source)
DAXA_TH_IMAGE_ID(WRITE, REGULAR_2D, target)
DAXA_DECL_TASK_HEAD_END

struct Reduce {
    DAXA_TH_BLOB(ReduceHead, uses)
    daxa_SamplerId farthest;
};
