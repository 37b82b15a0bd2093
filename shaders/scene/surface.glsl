// From an object, a triangle and a place on it to what the surface is like there.
#pragma once
#include "shared.inl"

struct Triangle
{
    Vertex a;
    Vertex b;
    Vertex c;
};

struct Surface
{
    vec3 position;
    // Both normals point to the side that the surface is seen from.
    vec3 flat_normal;
    vec3 normal;
    vec3 color;
    vec3 emission;
    float metalness;
    float roughness;
};

// `weights` are those of the second and the third corner.
#define INTERPOLATE(triangle, field, weights) \
    (triangle.a.field * (1.0 - (weights).x - (weights).y) + triangle.b.field * (weights).x + triangle.c.field * (weights).y)

Triangle triangle_of(Object object, uint number)
{
    uvec3 corners = deref_i(object.triangles, number);
    return Triangle(deref_i(object.vertices, corners.x), deref_i(object.vertices, corners.y), deref_i(object.vertices, corners.z));
}

// `footprint` is how far the coordinates move in one pixel, across and down.
vec4 look_up(Map map, vec2 uv, mat2 footprint)
{
    if (map.view.value == 0)
        return vec4(1.0);
    footprint = mat2(map.transform) * footprint;
    return textureGrad(daxa_sampler2D(map.view, map.sampler_id), map.transform * vec3(uv, 1.0), footprint[0], footprint[1]);
}

bool is_hole(daxa_BufferPtr(Material) material, vec2 uv, float vertex_alpha)
{
    float cutoff = deref(material).alpha_cutoff;
    return cutoff > 0.0 && vertex_alpha * deref(material).color.a * look_up(deref(material).color_map, uv, mat2(0.0)).a < cutoff;
}

Surface surface_at(Object object, Triangle triangle, vec2 weights, mat2 footprint, vec3 to_eye)
{
    Surface surface;
    surface.position = object.to_world * vec4(INTERPOLATE(triangle, position, weights), 1.0);
    vec3 across = normalize(cross(triangle.b.position - triangle.a.position, triangle.c.position - triangle.a.position));
    across = normalize(object.normal_to_world * across);
    surface.flat_normal = dot(across, to_eye) < 0.0 ? -across : across;
    vec3 normal = object.normal_to_world * INTERPOLATE(triangle, normal, weights);
    // A missing normal, or one that leans away from the eye, gives way to the flat one.
    normal *= sign(dot(normal, surface.flat_normal));
    surface.normal = dot(normal, to_eye) > 0.0 ? normalize(normal) : surface.flat_normal;

    Material material = deref(object.material);
    vec2 uv = INTERPOLATE(triangle, uv, weights);
    vec4 finish = look_up(material.finish_map, uv, footprint);
    surface.color = (material.color * INTERPOLATE(triangle, color, weights) * look_up(material.color_map, uv, footprint)).rgb;
    surface.emission = material.emission * look_up(material.emission_map, uv, footprint).rgb;
    surface.metalness = clamp(material.metalness * finish.b, 0.0, 1.0);
    surface.roughness = clamp(material.roughness * finish.g, 0.06, 1.0);
    return surface;
}
