// The GLSL side of <daxa/daxa.inl>. Include that file rather than this one.
#ifndef DAXA_GLSL
#define DAXA_GLSL

#include <daxa/daxa.inl>

// An extension that is switched on costs nothing: a capability is declared only by its use.
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
#extension GL_EXT_shader_explicit_arithmetic_types_int8 : require
#extension GL_EXT_shader_explicit_arithmetic_types_int16 : require
#extension GL_EXT_shader_explicit_arithmetic_types_float16 : require
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_samplerless_texture_functions : require
#extension GL_EXT_shader_image_load_formatted : require
#extension GL_EXT_control_flow_attributes : require
#extension GL_KHR_memory_scope_semantics : require
#extension GL_KHR_shader_subgroup_basic : require
#extension GL_KHR_shader_subgroup_vote : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_shuffle_relative : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_quad : require

#if defined(DAXA_IMAGE_INT64) && DAXA_IMAGE_INT64
#extension GL_EXT_shader_image_int64 : require
#endif

#if _DAXA_RAY_TRACING
#extension GL_EXT_ray_query : require
#endif

// A ray-tracing stage cannot exist without this one, and other stages have no use for it.
#if defined(GL_RAY_GENERATION_SHADER_EXT) || defined(GL_INTERSECTION_SHADER_EXT) || \
    defined(GL_ANY_HIT_SHADER_EXT) || defined(GL_CLOSEST_HIT_SHADER_EXT) ||         \
    defined(GL_MISS_SHADER_EXT) || defined(GL_CALLABLE_SHADER_EXT)
#extension GL_EXT_ray_tracing : require
#endif

// Where each table is bound. These numbers are private, and mirror the library's set layouts.
#define _DAXA_ADDRESS_TABLE set = 0, binding = 0
#define _DAXA_SAMPLER_TABLE set = 1, binding = 0
#define _DAXA_SAMPLED_IMAGE_TABLE set = 1, binding = 1
#define _DAXA_TLAS_TABLE set = 2, binding = 0
#define _DAXA_STORAGE_IMAGE_TABLE set = 2, binding = 1
#define _DAXA_UNIFORM_SET 3

#include <daxa/glsl/types.glsl>

// Every accessor gets its index from one of these four, so that checked mode can replace them.
#if defined(DAXA_CHECKED) && DAXA_CHECKED
#include <daxa/checked.glsl>
#else
#define _DAXA_BUFFER_INDEX(id) daxa_buffer_id_to_index(id)
#define _DAXA_VIEW_INDEX(id) daxa_image_view_id_to_index(id)
#define _DAXA_SAMPLER_INDEX(id) daxa_sampler_id_to_index(id)
#define _DAXA_TLAS_INDEX(id) daxa_tlas_id_to_index(id)
#endif

#include <daxa/glsl/buffers.glsl>
#include <daxa/glsl/images.glsl>

#if _DAXA_RAY_TRACING
layout(_DAXA_TLAS_TABLE) uniform accelerationStructureEXT _daxa_tlas_table[];
#define daxa_accelerationStructureEXT(tlas) _daxa_tlas_table[nonuniformEXT(_DAXA_TLAS_INDEX(tlas))]
#endif

#endif
