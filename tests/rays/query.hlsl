#include "probe.inl"

DAXA_DECL_PUSH_CONSTANT(Probe, push)

[numthreads(8, 1, 1)]
void main(uint3 thread : SV_DispatchThreadID)
{
    if (thread.x >= push.count)
        return;
    Ray ray = deref_i(push.rays, thread.x);
    RayDesc line_of_sight = { ray.origin, 0.0, ray.direction, 1000.0 };
    RayQuery<RAY_FLAG_NONE> query;
    query.TraceRayInline(daxa_RaytracingAccelerationStructure(ray.tlas), ray.flags, ray.mask, line_of_sight);
    while (query.Proceed())
    {
        uint primitive = query.CandidatePrimitiveIndex();
        if (query.CandidateType() == CANDIDATE_NON_OPAQUE_TRIANGLE)
        {
            if (is_solid(primitive))
                query.CommitNonOpaqueTriangleHit();
            continue;
        }
        float t = hit_ball(primitive, query.CandidateObjectRayOrigin(), query.CandidateObjectRayDirection());
        if (t > 0.0 && (query.CommittedStatus() == COMMITTED_NOTHING || t < query.CommittedRayT()))
            query.CommitProceduralPrimitiveHit(t);
    }

    Hit hit = {};
    hit.kind = KIND_MISS;
    if (query.CommittedStatus() != COMMITTED_NOTHING)
    {
        hit.kind = KIND_BALL;
        hit.instance = query.CommittedInstanceIndex();
        hit.custom_index = query.CommittedInstanceID();
        hit.geometry = query.CommittedGeometryIndex();
        hit.primitive = query.CommittedPrimitiveIndex();
        hit.t = query.CommittedRayT();
    }
    if (query.CommittedStatus() == COMMITTED_TRIANGLE_HIT)
    {
        hit.kind = query.CommittedTriangleFrontFace() ? KIND_FRONT : KIND_BACK;
        hit.weights = query.CommittedTriangleBarycentrics();
    }
    deref_i(push.hits, thread.x) = hit;
}
