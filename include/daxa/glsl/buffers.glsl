// Push constants, uniform slots, buffer pointers and the address table.

#define DAXA_DECL_PUSH_CONSTANT(T, NAME) layout(push_constant, scalar) uniform _daxa_PushConstant { T NAME; };

#define DAXA_DECL_UNIFORM_BUFFER(SLOT) layout(set = _DAXA_UNIFORM_SET, binding = SLOT, scalar) uniform

#define DAXA_DECL_BUFFER_REFERENCE_ALIGN(N) layout(buffer_reference, scalar, buffer_reference_align = N) buffer
#define DAXA_DECL_BUFFER_REFERENCE DAXA_DECL_BUFFER_REFERENCE_ALIGN(4)

// T is expanded before it is pasted, so that daxa_u32 and uint name the same pointer type.
#define _DAXA_PASTE(A, B) A##B
#define daxa_BufferPtr(T) _DAXA_PASTE(daxa_BufferPtr_, T)
#define daxa_RWBufferPtr(T) _DAXA_PASTE(daxa_RWBufferPtr_, T)

#define DAXA_FWD_DECL_BUFFER_PTR(T)                    \
    layout(buffer_reference) buffer daxa_BufferPtr(T); \
    layout(buffer_reference) buffer daxa_RWBufferPtr(T);

#ifdef DAXA_WRITABLE_BUFFER_PTR
#define _DAXA_READ_ONLY
#else
#define _DAXA_READ_ONLY readonly
#endif

// The stride of a pointer is the size of T, rounded up to N.
#define DAXA_DECL_BUFFER_PTR_ALIGN(T, N)                                                 \
    DAXA_DECL_BUFFER_REFERENCE_ALIGN(N) daxa_BufferPtr(T) { _DAXA_READ_ONLY T value; }; \
    DAXA_DECL_BUFFER_REFERENCE_ALIGN(N) daxa_RWBufferPtr(T) { T value; };
#define DAXA_DECL_BUFFER_PTR(T) DAXA_DECL_BUFFER_PTR_ALIGN(T, 4)

// An ID has a member `value` too, but only a pointer converts to an address. The operand of length()
// is never evaluated.
#define deref(p) (uint64_t[1](uint64_t(p)).length(), (p)).value
// The index is widened here, since glslang 12 crashes on a pointer plus an int64_t.
#define advance(p, i) ((p) + ((i) | 0ul))
#define deref_i(p, i) ((p) + ((i) | 0ul)).value
#define as_address(p) uint64_t(p)

layout(_DAXA_ADDRESS_TABLE, scalar) restrict readonly buffer _daxa_AddressTable { uint64_t _daxa_addresses[]; };
#define daxa_id_to_address(id) _daxa_addresses[_DAXA_BUFFER_INDEX(id)]

DAXA_DECL_BUFFER_PTR(daxa_f32)
DAXA_DECL_BUFFER_PTR(daxa_f32vec2)
DAXA_DECL_BUFFER_PTR(daxa_f32vec3)
DAXA_DECL_BUFFER_PTR(daxa_f32vec4)
DAXA_DECL_BUFFER_PTR(daxa_i32)
DAXA_DECL_BUFFER_PTR(daxa_i32vec2)
DAXA_DECL_BUFFER_PTR(daxa_i32vec3)
DAXA_DECL_BUFFER_PTR(daxa_i32vec4)
DAXA_DECL_BUFFER_PTR(daxa_u32)
DAXA_DECL_BUFFER_PTR(daxa_u32vec2)
DAXA_DECL_BUFFER_PTR(daxa_u32vec3)
DAXA_DECL_BUFFER_PTR(daxa_u32vec4)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_i64, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_i64vec2, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_i64vec3, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_i64vec4, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_u64, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_u64vec2, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_u64vec3, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_u64vec4, 8)
DAXA_DECL_BUFFER_PTR(daxa_b32)
DAXA_DECL_BUFFER_PTR(daxa_b32vec2)
DAXA_DECL_BUFFER_PTR(daxa_b32vec3)
DAXA_DECL_BUFFER_PTR(daxa_b32vec4)
DAXA_DECL_BUFFER_PTR(daxa_f32mat2x2)
DAXA_DECL_BUFFER_PTR(daxa_f32mat2x3)
DAXA_DECL_BUFFER_PTR(daxa_f32mat2x4)
DAXA_DECL_BUFFER_PTR(daxa_f32mat3x2)
DAXA_DECL_BUFFER_PTR(daxa_f32mat3x3)
DAXA_DECL_BUFFER_PTR(daxa_f32mat3x4)
DAXA_DECL_BUFFER_PTR(daxa_f32mat4x2)
DAXA_DECL_BUFFER_PTR(daxa_f32mat4x3)
DAXA_DECL_BUFFER_PTR(daxa_f32mat4x4)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_BufferId, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_ImageViewId, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_SamplerId, 8)
DAXA_DECL_BUFFER_PTR_ALIGN(daxa_TlasId, 8)
DAXA_DECL_BUFFER_PTR(daxa_BufferIndex)
DAXA_DECL_BUFFER_PTR(daxa_ImageViewIndex)
DAXA_DECL_BUFFER_PTR(daxa_SamplerIndex)

// GLSL has two names for a square matrix.
#define daxa_BufferPtr_mat2 daxa_BufferPtr_mat2x2
#define daxa_RWBufferPtr_mat2 daxa_RWBufferPtr_mat2x2
#define daxa_BufferPtr_mat3 daxa_BufferPtr_mat3x3
#define daxa_RWBufferPtr_mat3 daxa_RWBufferPtr_mat3x3
#define daxa_BufferPtr_mat4 daxa_BufferPtr_mat4x4
#define daxa_RWBufferPtr_mat4 daxa_RWBufferPtr_mat4x4
