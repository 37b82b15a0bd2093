// Scalars, vectors, matrices and IDs.

typealias daxa_f32 = float;
typealias daxa_f32vec2 = vector<float, 2>;
typealias daxa_f32vec3 = vector<float, 3>;
typealias daxa_f32vec4 = vector<float, 4>;
typealias daxa_i32 = int;
typealias daxa_i32vec2 = vector<int, 2>;
typealias daxa_i32vec3 = vector<int, 3>;
typealias daxa_i32vec4 = vector<int, 4>;
typealias daxa_u32 = uint;
typealias daxa_u32vec2 = vector<uint, 2>;
typealias daxa_u32vec3 = vector<uint, 3>;
typealias daxa_u32vec4 = vector<uint, 4>;
typealias daxa_i64 = int64_t;
typealias daxa_i64vec2 = vector<int64_t, 2>;
typealias daxa_i64vec3 = vector<int64_t, 3>;
typealias daxa_i64vec4 = vector<int64_t, 4>;
typealias daxa_u64 = uint64_t;
typealias daxa_u64vec2 = vector<uint64_t, 2>;
typealias daxa_u64vec3 = vector<uint64_t, 3>;
typealias daxa_u64vec4 = vector<uint64_t, 4>;
typealias daxa_i8 = int8_t;
typealias daxa_i8vec2 = vector<int8_t, 2>;
typealias daxa_i8vec3 = vector<int8_t, 3>;
typealias daxa_i8vec4 = vector<int8_t, 4>;
typealias daxa_u8 = uint8_t;
typealias daxa_u8vec2 = vector<uint8_t, 2>;
typealias daxa_u8vec3 = vector<uint8_t, 3>;
typealias daxa_u8vec4 = vector<uint8_t, 4>;
typealias daxa_i16 = int16_t;
typealias daxa_i16vec2 = vector<int16_t, 2>;
typealias daxa_i16vec3 = vector<int16_t, 3>;
typealias daxa_i16vec4 = vector<int16_t, 4>;
typealias daxa_u16 = uint16_t;
typealias daxa_u16vec2 = vector<uint16_t, 2>;
typealias daxa_u16vec3 = vector<uint16_t, 3>;
typealias daxa_u16vec4 = vector<uint16_t, 4>;
typealias daxa_f16 = float16_t;
typealias daxa_f16vec2 = vector<float16_t, 2>;
typealias daxa_f16vec3 = vector<float16_t, 3>;
typealias daxa_f16vec4 = vector<float16_t, 4>;
typealias daxa_b32 = bool;
typealias daxa_b32vec2 = vector<bool, 2>;
typealias daxa_b32vec3 = vector<bool, 3>;
typealias daxa_b32vec4 = vector<bool, 4>;

// Our names count columns x rows, HLSL's rows x columns: mul(m, v) here is m * v in GLSL.
// The order in memory is part of the type, so that no compiler flag can change it.
typedef column_major float2x2 daxa_f32mat2x2;
typedef column_major float3x2 daxa_f32mat2x3;
typedef column_major float4x2 daxa_f32mat2x4;
typedef column_major float2x3 daxa_f32mat3x2;
typedef column_major float3x3 daxa_f32mat3x3;
typedef column_major float4x3 daxa_f32mat3x4;
typedef column_major float2x4 daxa_f32mat4x2;
typedef column_major float3x4 daxa_f32mat4x3;
typedef column_major float4x4 daxa_f32mat4x4;

typealias daxa_DeviceAddress = uint64_t;

#include <daxa/short_names.inl>

#define _DAXA_INDEX_MASK 0xFFFFFu

#define _DAXA_DECL_HANDLE(NAME, BITS)                                                \
    struct daxa_##NAME                                                               \
    {                                                                                \
        BITS value;                                                                  \
        [ForceInline] bool is_empty() { return this.value == 0; }                    \
        [ForceInline] uint index() { return uint(this.value) & _DAXA_INDEX_MASK; }   \
    };                                                                               \
    namespace daxa { typealias NAME = daxa_##NAME; }

_DAXA_DECL_HANDLE(BufferId, uint64_t)
_DAXA_DECL_HANDLE(ImageViewId, uint64_t)
_DAXA_DECL_HANDLE(SamplerId, uint64_t)
_DAXA_DECL_HANDLE(TlasId, uint64_t)
// An index alone: half the size of an ID, with no generation to check.
_DAXA_DECL_HANDLE(BufferIndex, uint)
_DAXA_DECL_HANDLE(ImageViewIndex, uint)
_DAXA_DECL_HANDLE(SamplerIndex, uint)

// With two overloads instead, Slang would report a wrong argument at the macro, not at its use.
#define _DAXA_DECL_ID_OR_INDEX(NAME, ID, INDEX)                                                     \
    struct NAME                                                                                     \
    {                                                                                               \
        uint64_t value;                                                                             \
        __implicit_conversion(100) [ForceInline] __init(ID _daxa_id) { value = _daxa_id.value; }    \
        __implicit_conversion(100) [ForceInline] __init(INDEX _daxa_id) { value = _daxa_id.value; } \
    };
_DAXA_DECL_ID_OR_INDEX(_daxa_BufferIdOrIndex, daxa_BufferId, daxa_BufferIndex)
_DAXA_DECL_ID_OR_INDEX(daxa_ImageViewIdOrIndex, daxa_ImageViewId, daxa_ImageViewIndex)
_DAXA_DECL_ID_OR_INDEX(_daxa_SamplerIdOrIndex, daxa_SamplerId, daxa_SamplerIndex)

uint daxa_buffer_id_to_index(_daxa_BufferIdOrIndex id) { return uint(id.value) & _DAXA_INDEX_MASK; }
uint daxa_image_view_id_to_index(daxa_ImageViewIdOrIndex id) { return uint(id.value) & _DAXA_INDEX_MASK; }
uint daxa_sampler_id_to_index(_daxa_SamplerIdOrIndex id) { return uint(id.value) & _DAXA_INDEX_MASK; }
uint daxa_tlas_id_to_index(daxa_TlasId id) { return uint(id.value) & _DAXA_INDEX_MASK; }

// Slot i of a range, from the range's first ID. The slots of a range differ only in their index.
daxa_BufferId daxa_id_offset(daxa_BufferId id, uint i) { id.value += i; return id; }
daxa_BufferIndex daxa_id_offset(daxa_BufferIndex id, uint i) { id.value += i; return id; }
daxa_ImageViewId daxa_id_offset(daxa_ImageViewId id, uint i) { id.value += i; return id; }
daxa_ImageViewIndex daxa_id_offset(daxa_ImageViewIndex id, uint i) { id.value += i; return id; }

// The ID of a reserved slot is its bare index.
#define DAXA_DECL_RESERVED_VIEW(NAME, INDEX) static const daxa_ImageViewId NAME = { uint64_t(INDEX) };
#define DAXA_DECL_RESERVED_BUFFER(NAME, INDEX) static const daxa_BufferId NAME = { uint64_t(INDEX) };

// A field's default value is the host's business.
#define DAXA_DEFAULT(VALUE)
