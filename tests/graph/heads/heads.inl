#pragma once
#include <daxa/utils/task_graph.inl>

#define PYRAMID_MIPS 4

// Each word of the target becomes factor * source + term. This is the older form.
DAXA_DECL_TASK_HEAD_BEGIN(Step, 2)
DAXA_TH_BUFFER_PTR(COMPUTE_SHADER_READ, daxa_BufferPtr(daxa_u32), source)
DAXA_TH_BUFFER_PTR(COMPUTE_SHADER_WRITE, daxa_RWBufferPtr(daxa_u32), target)
DAXA_DECL_TASK_HEAD_END

struct StepPush {
    daxa_u32 factor;
    DAXA_TH_BLOB(Step, uses)
    daxa_u32 term;
};

DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(Count)
DAXA_TH_BUFFER_PTR(READ_WRITE_CONCURRENT, daxa_RWBufferPtr(daxa_u32), counter)
DAXA_DECL_TASK_HEAD_END

struct CountPush {
    DAXA_TH_BLOB(Count, uses)
};

// The first texel of each mip becomes the first word of `base` plus the mip's number.
DAXA_DECL_TASK_HEAD_BEGIN(Pyramid)
DAXA_TH_IMAGE_INDEX_MIP_ARRAY(WRITE, REGULAR_2D, mips, PYRAMID_MIPS)
DAXA_TH_BUFFER_ID(READ, base)
DAXA_DECL_TASK_HEAD_END

DAXA_DECL_UNIFORM_BUFFER(1) PyramidBlock {
    DAXA_TH_BLOB(Pyramid, uses)
};

// The first texel of a plain image, and that of layer 1 of an array.
DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(Probe)
DAXA_TH_IMAGE_INDEX(SAMPLE, REGULAR_2D, plain)
DAXA_TH_IMAGE(SAMPLE, REGULAR_2D, unseen)
DAXA_TH_IMAGE_ID(CS::SAMPLE, REGULAR_2D_ARRAY, layered)
DAXA_TH_BUFFER_PTR(WRITE, daxa_u64, result)
DAXA_DECL_TASK_HEAD_END

struct ProbePush {
    DAXA_TH_BLOB(Probe, uses)
};

// It declares reads, and then writes by the road that `road` picks.
DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(Vandal)
DAXA_TH_BUFFER_PTR(READ, daxa_RWBufferPtr(daxa_u32), by_address)
DAXA_TH_BUFFER_ID(READ, by_id)
DAXA_TH_IMAGE_ID(READ, REGULAR_2D, image)
DAXA_TH_BUFFER_PTR(WRITE, daxa_RWBufferPtr(daxa_u32), result)
DAXA_DECL_TASK_HEAD_END

struct VandalPush {
    DAXA_TH_BLOB(Vandal, uses)
    daxa_u32 road;
};

// Draws the first word of `value`, and that plus 1, at depth 0.5.
DAXA_DECL_RASTER_TASK_HEAD_BEGIN(Paint)
DAXA_TH_IMAGE(COLOR_ATTACHMENT, REGULAR_2D, first)
DAXA_TH_IMAGE(DEPTH_ATTACHMENT, REGULAR_2D, depth)
DAXA_TH_IMAGE(COLOR_ATTACHMENT, REGULAR_2D, second)
DAXA_TH_BUFFER_PTR(READ, daxa_BufferPtr(daxa_u32), value)
DAXA_DECL_TASK_HEAD_END

struct PaintPush {
    DAXA_TH_BLOB(Paint, uses)
};

DAXA_DECL_RASTER_TASK_HEAD_BEGIN(Resolve)
DAXA_TH_IMAGE(COLOR_ATTACHMENT, REGULAR_2D, samples)
DAXA_TH_IMAGE(RESOLVE_WRITE, REGULAR_2D, target)
DAXA_DECL_TASK_HEAD_END

DAXA_DECL_RASTER_TASK_HEAD_BEGIN(Layered)
DAXA_TH_IMAGE(COLOR_ATTACHMENT, REGULAR_2D_ARRAY, layers)
DAXA_TH_IMAGE(DEPTH_ATTACHMENT_READ | FS::SAMPLE, REGULAR_2D_ARRAY, depth)
DAXA_DECL_TASK_HEAD_END

// The first texel of `source` goes to `target`, and that plus 1 to its second mip.
DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(Typed)
DAXA_TH_IMAGE_TYPED_MIP_ARRAY(WRITE, daxa::RWTexture2DIndex<daxa_u32>, target, 3)
DAXA_TH_IMAGE_TYPED(READ, daxa::Texture2DArrayId<daxa_u32>, source)
DAXA_DECL_TASK_HEAD_END

struct TypedPush {
    DAXA_TH_BLOB(Typed, uses)
};

// A cube is written as six layers, and then sampled as a cube.
DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(Faces)
DAXA_TH_IMAGE_ID(WRITE, REGULAR_2D_ARRAY, faces)
DAXA_DECL_TASK_HEAD_END

DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(Sky)
DAXA_TH_IMAGE_ID(SAMPLE, CUBE, sky)
DAXA_TH_BUFFER_PTR(WRITE, daxa_RWBufferPtr(daxa_u32), result)
DAXA_DECL_TASK_HEAD_END

struct SkyPush {
    DAXA_TH_BLOB(Sky, uses)
    daxa_SamplerId nearest;
};

struct FacesPush {
    DAXA_TH_BLOB(Faces, uses)
};

DAXA_DECL_TASK_HEAD_BEGIN(BuildMesh)
DAXA_TH_BLAS(BUILD_WRITE, mesh)
DAXA_DECL_TASK_HEAD_END

DAXA_DECL_TASK_HEAD_BEGIN(BuildScene)
DAXA_TH_BLAS(BUILD_READ, mesh)
DAXA_TH_TLAS(BUILD_WRITE, scene)
DAXA_DECL_TASK_HEAD_END

// How far along Z a ray from the origin goes, through each of the two fields.
DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(Trace)
DAXA_TH_TLAS_PTR(READ, by_address)
DAXA_TH_TLAS_ID(READ, by_id)
DAXA_TH_BUFFER_PTR(WRITE, daxa_RWBufferPtr(daxa_u32), result)
DAXA_DECL_TASK_HEAD_END

struct TracePush {
    DAXA_TH_BLOB(Trace, uses)
};

// Heads with no field.
DAXA_DECL_TRANSFER_TASK_HEAD_BEGIN(Fill)
DAXA_TH_BUFFER(WRITE, target)
DAXA_DECL_TASK_HEAD_END

DAXA_DECL_TRANSFER_TASK_HEAD_BEGIN(Wipe)
DAXA_TH_IMAGE(WRITE, REGULAR_2D_ARRAY, target)
DAXA_DECL_TASK_HEAD_END

DAXA_DECL_TASK_HEAD_BEGIN(Idle)
DAXA_DECL_TASK_HEAD_END

struct IdlePush {
    DAXA_TH_BLOB(Idle, uses)
    daxa_u32 value;
    daxa_RWBufferPtr(daxa_u32) target;
};
