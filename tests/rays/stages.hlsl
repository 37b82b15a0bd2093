// Ray i takes the miss shader i % 2, and its closest hit calls the callable shader i % 2.
#include "probe.inl"

DAXA_DECL_PUSH_CONSTANT(Probe, push)
[[vk::constant_id(0)]] const uint NUMBER = 0;

struct Payload
{
    Hit hit;
    uint depth;
};

struct Argument
{
    uint value;
};

uint ray_number()
{
    uint3 at = DispatchRaysIndex(), size = DispatchRaysDimensions();
    return at.x + size.x * (at.y + size.y * at.z);
}

Hit trace(float from, uint depth)
{
    Ray ray = deref_i(push.rays, ray_number());
    RayDesc line_of_sight = { ray.origin, from, ray.direction, 1000.0 };
    Payload sent = {};
    sent.depth = depth;
    TraceRay(daxa_RaytracingAccelerationStructure(ray.tlas), ray.flags, ray.mask, 0, 0, ray_number() % 2, line_of_sight, sent);
    return sent.hit;
}

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_RAYGEN
void main()
{
    Hit hit = trace(0.0, 1);
    deref_i(push.hits, ray_number()) = hit;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MISS
void main(inout Payload payload)
{
    payload.hit.kind = KIND_MISS;
    payload.hit.shader = NUMBER;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_INTERSECTION
void main()
{
    float t = hit_ball(PrimitiveIndex(), ObjectRayOrigin(), ObjectRayDirection());
    BuiltInTriangleIntersectionAttributes none = { float2(0.0) };
    if (t > 0.0 && t < RayTCurrent())
        ReportHit(t, KIND_BALL, none);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_ANY_HIT
void main(inout Payload payload, BuiltInTriangleIntersectionAttributes attributes)
{
    if (!is_solid(PrimitiveIndex()))
        IgnoreHit();
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CLOSEST_HIT
void main(inout Payload payload, BuiltInTriangleIntersectionAttributes attributes)
{
    uint kind = HitKind() == KIND_BALL ? KIND_BALL : HitKind() == HIT_KIND_TRIANGLE_FRONT_FACE ? KIND_FRONT : KIND_BACK;
    Hit hit = { kind, InstanceIndex(), InstanceID(), GeometryIndex(), PrimitiveIndex(), RayTCurrent(), attributes.barycentrics, NUMBER, 0, 0.0 };
    Argument argument = { NUMBER };
    CallShader(ray_number() % 2, argument);
    hit.called = argument.value;
    if (payload.depth == 1)
        hit.behind = trace(hit.t + 0.01, 2).t;
    payload.hit = hit;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CALLABLE
void main(inout Argument argument) { argument.value *= NUMBER; }
#endif
