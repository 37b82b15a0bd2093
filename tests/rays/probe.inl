#pragma once
#define DAXA_RAY_TRACING 1
#include <daxa/daxa.inl>

#define KIND_MISS 1
#define KIND_FRONT 2
#define KIND_BACK 3
#define KIND_BALL 4

struct Ray
{
    daxa_TlasId tlas;
    daxa_f32vec3 origin;
    daxa_f32vec3 direction;
    daxa_u32 mask;
    daxa_u32 flags;
};
DAXA_DECL_BUFFER_PTR_ALIGN(Ray, 8)

struct Hit
{
    daxa_u32 kind;
    daxa_u32 instance;
    daxa_u32 custom_index;
    daxa_u32 geometry;
    daxa_u32 primitive;
    daxa_f32 t;
    daxa_f32vec2 weights;
    /// Only from a pipeline: the constant of the miss or closest-hit shader that ran.
    daxa_u32 shader;
    /// Only from a pipeline: what the callable shader made of that.
    daxa_u32 called;
    /// Only from a pipeline: the distance to the next hit, which the closest-hit shader traced.
    daxa_f32 behind;
};
DAXA_DECL_BUFFER_PTR(Hit)

struct Probe
{
    daxa_BufferPtr(Ray) rays;
    daxa_RWBufferPtr(Hit) hits;
    daxa_u64 count;
};

#if DAXA_SHADER
// Box i holds a ball of radius 1 around (3 i, 0, 0). The result is negative for a miss.
float hit_ball(daxa_u32 i, daxa_f32vec3 origin, daxa_f32vec3 direction)
{
    daxa_f32vec3 from = origin - daxa_f32vec3(3.0 * float(i), 0.0, 0.0);
    float a = dot(direction, direction);
    float b = dot(from, direction);
    float square = b * b - a * (dot(from, from) - 1.0);
    return square < 0.0 ? -1.0 : (-b - sqrt(square)) / a;
}

// Where triangles are not opaque, the odd ones are holes.
bool is_solid(daxa_u32 primitive) { return primitive % 2 == 0; }
#endif
