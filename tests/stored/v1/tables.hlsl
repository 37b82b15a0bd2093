#include "tables.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

[numthreads(1, 1, 1)]
void main()
{
    deref_i(push.results, 0) = daxa_StructuredBuffer(float, push.numbers)[1];
    deref_i(push.results, 1) = deref_i(Ptr<float>(daxa_id_to_address(RESERVED)), 2);
    deref_i(push.results, 2) = daxa_Texture2D(float4, push.sampled).SampleLevel(push.clamped, float2(1.25, 0.5), 0).x;
    deref_i(push.results, 3) = second;
    daxa_RWTexture2D(float4, push.stored)[uint2(0, 0)] *= 2;
#if defined(DAXA_RAY_TRACING)
    RayQuery<RAY_FLAG_FORCE_OPAQUE> query;
    RayDesc ray = { float3(0, 0, 0), 0, float3(0, 0, 1), 100 };
    query.TraceRayInline(daxa_RaytracingAccelerationStructure(push.scene), 0, 0xFF, ray);
    while (query.Proceed()) {}
    deref_i(push.results, 4) = query.CommittedRayT();
#endif
}
