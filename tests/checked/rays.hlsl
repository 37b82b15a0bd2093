#define DAXA_RAY_TRACING 1
#include "stages.inl"

DAXA_DECL_PUSH_CONSTANT(StagePush, push)
#define MARK(value) deref_i(push.marks, DAXA_SHADER_STAGE) = 1 + (value)

struct Nothing { uint unused; };

RayDesc down(float x) { return { float3(x, 0, 5), 0, float3(0, 0, -1), 10 }; }

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_COMPUTE
[numthreads(1, 1, 1)]
void main()
{
    RayQuery<RAY_FLAG_NONE> query;
    query.TraceRayInline(daxa_RaytracingAccelerationStructure(push.tlas), 0, 0xFF, down(0)); // query
    MARK(uint(query.Proceed()));
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_RAYGEN
void main()
{
    Nothing payload = {}, argument = {};
    // The first ray hits the box, and the second passes it.
    TraceRay(daxa_RaytracingAccelerationStructure(push.tlas), 0, 0xFF, 0, 0, 0, down(DispatchRaysIndex().x * 5), payload); // trace
    CallShader(0, argument);
    MARK(deref(push.source)); // RayGeneration
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_INTERSECTION
void main()
{
    MARK(deref(push.source)); // Intersection
    Nothing attributes = {};
    ReportHit(5, 0, attributes);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_ANY_HIT
void main(inout Nothing payload, Nothing attributes) { MARK(deref(push.source)); } // AnyHit

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CLOSEST_HIT
void main(inout Nothing payload, Nothing attributes) { MARK(deref(push.source)); } // ClosestHit

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MISS
void main(inout Nothing payload) { MARK(deref(push.source)); } // Miss

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CALLABLE
void main(inout Nothing argument) { MARK(deref(push.source)); } // Callable
#endif
