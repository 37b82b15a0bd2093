// A scene as both renderers see it. One pointer leads to every mesh, material and texture.
#pragma once
#include <daxa/daxa.inl>

#define SHOW_LIGHT 0u
#define SHOW_COLOR 1u
#define SHOW_IDS 2u

struct Vertex
{
    daxa_f32vec3 position;
    /// Zero where the surface is flat.
    daxa_f32vec3 normal;
    daxa_f32vec2 uv;
    daxa_f32vec4 color;
};
DAXA_DECL_BUFFER_PTR(Vertex)

/// A picture that scales a value of a material. With the null view it scales by one.
struct Map
{
    daxa_ImageViewId view;
    daxa_SamplerId sampler_id;
    /// From a vertex's coordinates, with a 1 after them, to the picture's.
    daxa_f32mat3x2 transform;
};

struct Material
{
    Map color_map;
    /// Roughness in green, and metalness in blue.
    Map finish_map;
    Map emission_map;
    daxa_f32vec4 color;
    daxa_f32vec3 emission;
    daxa_f32 metalness;
    daxa_f32 roughness;
    /// The surface has a hole wherever its alpha is below this.
    daxa_f32 alpha_cutoff;
};
DAXA_DECL_BUFFER_PTR_ALIGN(Material, 8)

struct Object
{
    daxa_BufferPtr(Vertex) vertices;
    daxa_BufferPtr(daxa_u32vec3) triangles;
    daxa_BufferPtr(Material) material;
    daxa_f32mat4x3 to_world;
    daxa_f32mat3x3 normal_to_world;
};
DAXA_DECL_BUFFER_PTR_ALIGN(Object, 8)

/// One camera in two forms, for rasterising and for tracing.
struct View
{
    /// Depth falls from 1 at the near plane.
    daxa_f32mat4x4 world_to_clip;
    /// These two take (x, y, 1) in clip space to a ray that starts on the near plane.
    daxa_f32mat3x3 ray_origin;
    daxa_f32mat3x3 ray_direction;
};

struct World
{
    daxa_BufferPtr(Object) objects;
    View camera;
    /// A view along the sunlight that takes in the whole scene.
    View sun;
    daxa_f32vec3 to_sun;
    /// That of a sphere around the scene.
    daxa_f32 radius;
};
DAXA_DECL_BUFFER_PTR_ALIGN(World, 8)
