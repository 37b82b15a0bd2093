#define DAXA_RAY_TRACING 1
#include "stages.inl"

DAXA_DECL_PUSH_CONSTANT(StagePush, push)
#define MARK(value) deref_i(push.marks, DAXA_SHADER_STAGE) = 1 + (value)

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_COMPUTE
void main()
{
    rayQueryEXT query;
    rayQueryInitializeEXT(query, daxa_accelerationStructureEXT(push.tlas), 0, 0xFF, vec3(0, 0, 5), 0, vec3(0, 0, -1), 10); // query
    MARK(uint(rayQueryProceedEXT(query)));
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_RAYGEN
layout(location = 0) rayPayloadEXT uint payload;
layout(location = 0) callableDataEXT uint argument;
void main()
{
    // The first ray hits the box, and the second passes it.
    vec3 origin = vec3(gl_LaunchIDEXT.x * 5, 0, 5);
    traceRayEXT(daxa_accelerationStructureEXT(push.tlas), 0, 0xFF, 0, 0, 0, origin, 0, vec3(0, 0, -1), 10, 0); // trace
    executeCallableEXT(0, 0);
    MARK(deref(push.source)); // RayGeneration
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_INTERSECTION
void main()
{
    MARK(deref(push.source)); // Intersection
    reportIntersectionEXT(5, 0);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_ANY_HIT
void main() { MARK(deref(push.source)); } // AnyHit

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CLOSEST_HIT
void main() { MARK(deref(push.source)); } // ClosestHit

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MISS
void main() { MARK(deref(push.source)); } // Miss

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CALLABLE
void main() { MARK(deref(push.source)); } // Callable
#endif
