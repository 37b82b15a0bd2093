// The HLSL and Slang side of <daxa/daxa.inl>. Include that file rather than this one.
#ifndef DAXA_HLSL
#define DAXA_HLSL

// Slang refuses to enter a file that it is already in, even one with a guard.
#ifndef DAXA_INL
#include <daxa/daxa.inl>
#endif

// Where each table is bound. These numbers are private, and mirror the library's set layouts.
#define _DAXA_ADDRESS_TABLE [[vk::binding(0, 0)]]
#define _DAXA_BUFFER_TABLE [[vk::binding(1, 0)]]
#define _DAXA_SAMPLER_TABLE [[vk::binding(0, 1)]]
#define _DAXA_SAMPLED_IMAGE_TABLE [[vk::binding(1, 1)]]
#define _DAXA_TLAS_TABLE [[vk::binding(0, 2)]]
#define _DAXA_STORAGE_IMAGE_TABLE [[vk::binding(1, 2)]]
#define _DAXA_UNIFORM_SET 3

// Slang warns of an undefined name in #if, even behind a test with defined(). The users' names stay
// undefined, or #ifdef would give a shared struct other fields here than in GLSL.
#ifdef DAXA_CHECKED
#define _DAXA_CHECKED DAXA_CHECKED
#else
#define _DAXA_CHECKED 0
#endif

#include <daxa/hlsl/types.hlsl>

// Every accessor gets its index from one of these four, so that checked mode can replace them.
#if _DAXA_CHECKED
#include <daxa/checked.hlsl>
#else
#define _DAXA_BUFFER_INDEX(id) daxa_buffer_id_to_index(id)
#define _DAXA_VIEW_INDEX(id) daxa_image_view_id_to_index(id)
#define _DAXA_SAMPLER_INDEX(id) daxa_sampler_id_to_index(id)
#define _DAXA_TLAS_INDEX(id) daxa_tlas_id_to_index(id)
#define _DAXA_TLAS_ADDRESS(address) (address)
#define _DAXA_HERE(...) (__VA_ARGS__)
#endif

// A table of untyped descriptors. Slang declares an alias of it for each type that a shader reads
// from it, and for no other. The index is marked non-uniform, so an ID may differ between lanes.
#define _DAXA_DESCRIPTOR(TABLE, INDEX) TABLE[NonUniformResourceIndex(INDEX)].asOpaqueDescriptor

#include <daxa/hlsl/buffers.hlsl>
#include <daxa/hlsl/images.hlsl>
#include <daxa/hlsl/getters.hlsl>

#if _DAXA_RAY_TRACING
_DAXA_TLAS_TABLE RaytracingAccelerationStructure _daxa_tlas_table[];
#define daxa_RaytracingAccelerationStructure(tlas) _daxa_tlas_table[NonUniformResourceIndex(_DAXA_TLAS_INDEX(tlas))]
extension daxa_TlasId
{
    [ForceInline] RaytracingAccelerationStructure get() { return daxa_RaytracingAccelerationStructure(this); }
}
extension RaytracingAccelerationStructure
{
    [ForceInline] static This get(daxa_TlasId _daxa_id) { return _daxa_id.get(); }
}
#endif

extension RaytracingAccelerationStructure
{
    [ForceInline] static This get(uint64_t _daxa_address)
    {
        return RaytracingAccelerationStructure(_DAXA_TLAS_ADDRESS(_daxa_address));
    }
}

#endif
