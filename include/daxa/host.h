/* The types and macros of a shared header, for C11 and C++20. Include <daxa/daxa.inl> to get them.
 * Every type is a plain struct with the layout that shaders give it, and there is nothing to link. */
#ifndef DAXA_HOST_H
#define DAXA_HOST_H

#include <stdint.h>

typedef int8_t daxa_i8;
typedef uint8_t daxa_u8;
typedef int16_t daxa_i16;
typedef uint16_t daxa_u16;
/* C has no portable 16-bit float, so the host holds its bits. */
typedef struct daxa_f16 { uint16_t bits; } daxa_f16;
typedef float daxa_f32;
typedef int32_t daxa_i32;
typedef uint32_t daxa_u32;
/* A shader's bool takes 4 bytes. Zero is false, and anything else true. */
typedef uint32_t daxa_b32;
#if defined(__i386__) && defined(__GNUC__)
/* This ABI aligns 64-bit members to 4, and shaders align them to 8. */
typedef int64_t daxa_i64 __attribute__((aligned(8)));
typedef uint64_t daxa_u64 __attribute__((aligned(8)));
#else
typedef int64_t daxa_i64;
typedef uint64_t daxa_u64;
#endif

/* A matrix is a vector of columns, so one macro declares both. */
#define DAXA_PRIVATE_VECTORS(T, NAME2, NAME3, NAME4) \
    typedef struct NAME2 { T x, y; } NAME2;          \
    typedef struct NAME3 { T x, y, z; } NAME3;       \
    typedef struct NAME4 { T x, y, z, w; } NAME4;

DAXA_PRIVATE_VECTORS(daxa_i8, daxa_i8vec2, daxa_i8vec3, daxa_i8vec4)
DAXA_PRIVATE_VECTORS(daxa_u8, daxa_u8vec2, daxa_u8vec3, daxa_u8vec4)
DAXA_PRIVATE_VECTORS(daxa_i16, daxa_i16vec2, daxa_i16vec3, daxa_i16vec4)
DAXA_PRIVATE_VECTORS(daxa_u16, daxa_u16vec2, daxa_u16vec3, daxa_u16vec4)
DAXA_PRIVATE_VECTORS(daxa_f16, daxa_f16vec2, daxa_f16vec3, daxa_f16vec4)
DAXA_PRIVATE_VECTORS(daxa_f32, daxa_f32vec2, daxa_f32vec3, daxa_f32vec4)
DAXA_PRIVATE_VECTORS(daxa_i32, daxa_i32vec2, daxa_i32vec3, daxa_i32vec4)
DAXA_PRIVATE_VECTORS(daxa_u32, daxa_u32vec2, daxa_u32vec3, daxa_u32vec4)
DAXA_PRIVATE_VECTORS(daxa_i64, daxa_i64vec2, daxa_i64vec3, daxa_i64vec4)
DAXA_PRIVATE_VECTORS(daxa_u64, daxa_u64vec2, daxa_u64vec3, daxa_u64vec4)
DAXA_PRIVATE_VECTORS(daxa_b32, daxa_b32vec2, daxa_b32vec3, daxa_b32vec4)
DAXA_PRIVATE_VECTORS(daxa_f32vec2, daxa_f32mat2x2, daxa_f32mat3x2, daxa_f32mat4x2)
DAXA_PRIVATE_VECTORS(daxa_f32vec3, daxa_f32mat2x3, daxa_f32mat3x3, daxa_f32mat4x3)
DAXA_PRIVATE_VECTORS(daxa_f32vec4, daxa_f32mat2x4, daxa_f32mat3x4, daxa_f32mat4x4)

#undef DAXA_PRIVATE_VECTORS

/* Zero is the null ID, and the null address. */
typedef struct daxa_BufferId { daxa_u64 value; } daxa_BufferId;
typedef struct daxa_ImageViewId { daxa_u64 value; } daxa_ImageViewId;
typedef struct daxa_SamplerId { daxa_u64 value; } daxa_SamplerId;
typedef struct daxa_TlasId { daxa_u64 value; } daxa_TlasId;
typedef struct daxa_DeviceAddress { daxa_u64 value; } daxa_DeviceAddress;
/* A slot without its generation. */
typedef struct daxa_BufferIndex { daxa_u32 value; } daxa_BufferIndex;
typedef struct daxa_ImageViewIndex { daxa_u32 value; } daxa_ImageViewIndex;
typedef struct daxa_SamplerIndex { daxa_u32 value; } daxa_SamplerIndex;

#ifdef __cplusplus
extern "C++" {
#include <daxa/cpp/shared.hpp>
}
#endif

#define daxa_BufferPtr(T) daxa_DeviceAddress
#define daxa_RWBufferPtr(T) daxa_DeviceAddress

/* Only shaders need these declarations. */
#define DAXA_FWD_DECL_BUFFER_PTR(T)
#define DAXA_DECL_BUFFER_PTR(T)
#define DAXA_DECL_BUFFER_PTR_ALIGN(T, N)
#define DAXA_DECL_PUSH_CONSTANT(T, NAME)

#define DAXA_DECL_UNIFORM_BUFFER(SLOT) struct

#ifdef __cplusplus
#define DAXA_DEFAULT(...) = __VA_ARGS__
#define DAXA_PRIVATE_RESERVED(T, NAME, SLOT)                                                \
    static_assert((SLOT) >= 1 && (SLOT) <= 63, #NAME ": the reserved slots are 1 to 63"); \
    [[maybe_unused]] static constexpr T NAME = {static_cast<daxa_u64>(SLOT)};
#else
#define DAXA_DEFAULT(...)
#define DAXA_PRIVATE_RESERVED(T, NAME, SLOT)                                                 \
    _Static_assert((SLOT) >= 1 && (SLOT) <= 63, #NAME ": the reserved slots are 1 to 63"); \
    static const T NAME = {(SLOT)};
#endif

/* The ID of a reserved slot is its bare index. */
#define DAXA_DECL_RESERVED_VIEW(NAME, SLOT) DAXA_PRIVATE_RESERVED(daxa_ImageViewId, NAME, SLOT)
#define DAXA_DECL_RESERVED_BUFFER(NAME, SLOT) DAXA_PRIVATE_RESERVED(daxa_BufferId, NAME, SLOT)

#endif
