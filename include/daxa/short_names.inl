// `daxa::u32` and its kin, for Slang and C++. Included by daxa.inl; not for direct use.
// After `using namespace daxa` they would clash with a user's own. So C++ has to ask for them, and a
// Slang shader that fails is compiled again without. A name that is a macro is left out.

namespace daxa
{
#ifdef __cplusplus
inline namespace types
{
#endif

typedef daxa_DeviceAddress DeviceAddress;

#if defined(DAXA_SHORT_NAMES) || (!defined(__cplusplus) && !defined(_DAXA_NO_SHORT_NAMES))
#ifndef f32
typedef daxa_f32 f32;
#endif
#ifndef f32vec2
typedef daxa_f32vec2 f32vec2;
#endif
#ifndef f32vec3
typedef daxa_f32vec3 f32vec3;
#endif
#ifndef f32vec4
typedef daxa_f32vec4 f32vec4;
#endif
#ifndef i32
typedef daxa_i32 i32;
#endif
#ifndef i32vec2
typedef daxa_i32vec2 i32vec2;
#endif
#ifndef i32vec3
typedef daxa_i32vec3 i32vec3;
#endif
#ifndef i32vec4
typedef daxa_i32vec4 i32vec4;
#endif
#ifndef u32
typedef daxa_u32 u32;
#endif
#ifndef u32vec2
typedef daxa_u32vec2 u32vec2;
#endif
#ifndef u32vec3
typedef daxa_u32vec3 u32vec3;
#endif
#ifndef u32vec4
typedef daxa_u32vec4 u32vec4;
#endif
#ifndef i64
typedef daxa_i64 i64;
#endif
#ifndef i64vec2
typedef daxa_i64vec2 i64vec2;
#endif
#ifndef i64vec3
typedef daxa_i64vec3 i64vec3;
#endif
#ifndef i64vec4
typedef daxa_i64vec4 i64vec4;
#endif
#ifndef u64
typedef daxa_u64 u64;
#endif
#ifndef u64vec2
typedef daxa_u64vec2 u64vec2;
#endif
#ifndef u64vec3
typedef daxa_u64vec3 u64vec3;
#endif
#ifndef u64vec4
typedef daxa_u64vec4 u64vec4;
#endif
#ifndef b32
typedef daxa_b32 b32;
#endif
#ifndef b32vec2
typedef daxa_b32vec2 b32vec2;
#endif
#ifndef b32vec3
typedef daxa_b32vec3 b32vec3;
#endif
#ifndef b32vec4
typedef daxa_b32vec4 b32vec4;
#endif
#ifndef f32mat2x2
typedef daxa_f32mat2x2 f32mat2x2;
#endif
#ifndef f32mat2x3
typedef daxa_f32mat2x3 f32mat2x3;
#endif
#ifndef f32mat2x4
typedef daxa_f32mat2x4 f32mat2x4;
#endif
#ifndef f32mat3x2
typedef daxa_f32mat3x2 f32mat3x2;
#endif
#ifndef f32mat3x3
typedef daxa_f32mat3x3 f32mat3x3;
#endif
#ifndef f32mat3x4
typedef daxa_f32mat3x4 f32mat3x4;
#endif
#ifndef f32mat4x2
typedef daxa_f32mat4x2 f32mat4x2;
#endif
#ifndef f32mat4x3
typedef daxa_f32mat4x3 f32mat4x3;
#endif
#ifndef f32mat4x4
typedef daxa_f32mat4x4 f32mat4x4;
#endif
#endif

#ifdef __cplusplus
}
#endif
}
