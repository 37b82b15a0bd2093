// Ray i takes the miss shader i % 2, and its closest hit calls the callable shader i % 2.
#include "probe.inl"

DAXA_DECL_PUSH_CONSTANT(Probe, push)
layout(constant_id = 0) const uint NUMBER = 0;

struct Payload
{
    Hit hit;
    uint depth;
};

uint ray_number() { return gl_LaunchIDEXT.x + gl_LaunchSizeEXT.x * (gl_LaunchIDEXT.y + gl_LaunchSizeEXT.y * gl_LaunchIDEXT.z); }

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_RAYGEN || DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CLOSEST_HIT
layout(location = 0) rayPayloadEXT Payload sent;

Hit trace(float from, uint depth)
{
    Ray ray = deref_i(push.rays, ray_number());
    sent = Payload(Hit(0, 0, 0, 0, 0, 0.0, vec2(0.0), 0, 0, 0.0), depth);
    traceRayEXT(daxa_accelerationStructureEXT(ray.tlas), ray.flags, ray.mask, 0, 0, ray_number() % 2, ray.origin, from, ray.direction, 1000.0, 0);
    return sent.hit;
}
#endif

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_RAYGEN
void main()
{
    Hit hit = trace(0.0, 1);
    deref_i(push.hits, ray_number()) = hit;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MISS
layout(location = 1) rayPayloadInEXT Payload payload;

void main()
{
    payload.hit.kind = KIND_MISS;
    payload.hit.shader = NUMBER;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_INTERSECTION
hitAttributeEXT vec2 weights;

void main()
{
    float t = hit_ball(gl_PrimitiveID, gl_ObjectRayOriginEXT, gl_ObjectRayDirectionEXT);
    // lavapipe keeps attributes that were written for a hit which did not count.
    if (t > 0.0 && t < gl_RayTmaxEXT)
    {
        weights = vec2(0.0);
        reportIntersectionEXT(t, KIND_BALL);
    }
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_ANY_HIT
void main()
{
    if (!is_solid(gl_PrimitiveID))
        ignoreIntersectionEXT;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CLOSEST_HIT
layout(location = 1) rayPayloadInEXT Payload payload;
layout(location = 0) callableDataEXT uint argument;
hitAttributeEXT vec2 weights;

void main()
{
    uint kind = gl_HitKindEXT == KIND_BALL ? KIND_BALL : gl_HitKindEXT == gl_HitKindFrontFacingTriangleEXT ? KIND_FRONT : KIND_BACK;
    Hit hit = Hit(kind, gl_InstanceID, gl_InstanceCustomIndexEXT, gl_GeometryIndexEXT, gl_PrimitiveID, gl_HitTEXT, weights, NUMBER, 0, 0.0);
    argument = NUMBER;
    executeCallableEXT(ray_number() % 2, 0);
    hit.called = argument;
    if (payload.depth == 1)
        hit.behind = trace(hit.t + 0.01, 2).t;
    payload.hit = hit;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CALLABLE
layout(location = 0) callableDataInEXT uint argument;

void main() { argument *= NUMBER; }
#endif
