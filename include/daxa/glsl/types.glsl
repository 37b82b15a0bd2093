// Scalars, vectors, matrices and IDs.

#define daxa_f32 float
#define daxa_f32vec2 vec2
#define daxa_f32vec3 vec3
#define daxa_f32vec4 vec4
#define daxa_i32 int
#define daxa_i32vec2 ivec2
#define daxa_i32vec3 ivec3
#define daxa_i32vec4 ivec4
#define daxa_u32 uint
#define daxa_u32vec2 uvec2
#define daxa_u32vec3 uvec3
#define daxa_u32vec4 uvec4
#define daxa_i64 int64_t
#define daxa_i64vec2 i64vec2
#define daxa_i64vec3 i64vec3
#define daxa_i64vec4 i64vec4
#define daxa_u64 uint64_t
#define daxa_u64vec2 u64vec2
#define daxa_u64vec3 u64vec3
#define daxa_u64vec4 u64vec4
#define daxa_i8 int8_t
#define daxa_i8vec2 i8vec2
#define daxa_i8vec3 i8vec3
#define daxa_i8vec4 i8vec4
#define daxa_u8 uint8_t
#define daxa_u8vec2 u8vec2
#define daxa_u8vec3 u8vec3
#define daxa_u8vec4 u8vec4
#define daxa_i16 int16_t
#define daxa_i16vec2 i16vec2
#define daxa_i16vec3 i16vec3
#define daxa_i16vec4 i16vec4
#define daxa_u16 uint16_t
#define daxa_u16vec2 u16vec2
#define daxa_u16vec3 u16vec3
#define daxa_u16vec4 u16vec4
#define daxa_f16 float16_t
#define daxa_f16vec2 f16vec2
#define daxa_f16vec3 f16vec3
#define daxa_f16vec4 f16vec4
#define daxa_b32 bool
#define daxa_b32vec2 bvec2
#define daxa_b32vec3 bvec3
#define daxa_b32vec4 bvec4

// Columns x rows.
#define daxa_f32mat2x2 mat2x2
#define daxa_f32mat2x3 mat2x3
#define daxa_f32mat2x4 mat2x4
#define daxa_f32mat3x2 mat3x2
#define daxa_f32mat3x3 mat3x3
#define daxa_f32mat3x4 mat3x4
#define daxa_f32mat4x2 mat4x2
#define daxa_f32mat4x3 mat4x3
#define daxa_f32mat4x4 mat4x4

#define daxa_DeviceAddress uint64_t

struct daxa_BufferId { uint64_t value; };
struct daxa_ImageViewId { uint64_t value; };
struct daxa_SamplerId { uint64_t value; };
struct daxa_TlasId { uint64_t value; };
// An index alone: half the size of an ID, with no generation to check.
struct daxa_BufferIndex { uint value; };
struct daxa_ImageViewIndex { uint value; };
struct daxa_SamplerIndex { uint value; };

#define _DAXA_INDEX_MASK 0xFFFFFu

uint daxa_buffer_id_to_index(daxa_BufferId id) { return uint(id.value) & _DAXA_INDEX_MASK; }
uint daxa_buffer_id_to_index(daxa_BufferIndex id) { return id.value & _DAXA_INDEX_MASK; }
uint daxa_image_view_id_to_index(daxa_ImageViewId id) { return uint(id.value) & _DAXA_INDEX_MASK; }
uint daxa_image_view_id_to_index(daxa_ImageViewIndex id) { return id.value & _DAXA_INDEX_MASK; }
uint daxa_sampler_id_to_index(daxa_SamplerId id) { return uint(id.value) & _DAXA_INDEX_MASK; }
uint daxa_sampler_id_to_index(daxa_SamplerIndex id) { return id.value & _DAXA_INDEX_MASK; }
uint daxa_tlas_id_to_index(daxa_TlasId id) { return uint(id.value) & _DAXA_INDEX_MASK; }

// Slot i of a range, from the range's first ID. The slots of a range differ only in their index.
daxa_BufferId daxa_id_offset(daxa_BufferId id, uint i) { id.value += i; return id; }
daxa_BufferIndex daxa_id_offset(daxa_BufferIndex id, uint i) { id.value += i; return id; }
daxa_ImageViewId daxa_id_offset(daxa_ImageViewId id, uint i) { id.value += i; return id; }
daxa_ImageViewIndex daxa_id_offset(daxa_ImageViewIndex id, uint i) { id.value += i; return id; }

// The ID of a reserved slot is its bare index.
#define DAXA_DECL_RESERVED_VIEW(NAME, INDEX) const daxa_ImageViewId NAME = daxa_ImageViewId(uint64_t(INDEX));
#define DAXA_DECL_RESERVED_BUFFER(NAME, INDEX) const daxa_BufferId NAME = daxa_BufferId(uint64_t(INDEX));

// HLSL insists on `static const` for a global constant, and GLSL only reserves the word. Without
// it, one spelling serves every language.
#ifndef static
#define static
#endif

// A field's default value is the host's business.
#define DAXA_DEFAULT(VALUE)
