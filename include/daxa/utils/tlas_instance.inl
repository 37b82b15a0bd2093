// An instance of a TLAS as the device reads it, for shaders that write their own.
#ifndef DAXA_UTILS_TLAS_INSTANCE_INL
#define DAXA_UTILS_TLAS_INSTANCE_INL

#include <daxa/daxa.inl>

#define DAXA_INSTANCE_DOUBLE_SIDED 1u
#define DAXA_INSTANCE_FLIP_FACING 2u
#define DAXA_INSTANCE_OPAQUE 4u
#define DAXA_INSTANCE_NOT_OPAQUE 8u

// 64 bytes.
struct daxa_TlasInstance
{
    // The three rows of the transform to the world, each with its translation last.
    daxa_f32vec4 rows[3];
    // The custom index, with the mask in the top 8 bits.
    daxa_u32 custom_index_and_mask;
    // The hit-group offset, with the flags above in the top 8 bits.
    daxa_u32 hit_group_offset_and_flags;
    // The address of the BLAS. Zero leaves the instance out.
    daxa_u64 blas;
};
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_TlasInstance, 8)

#endif
