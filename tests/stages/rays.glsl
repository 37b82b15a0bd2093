// The twin of rays.hlsl.
#define DAXA_RAY_TRACING 1
#include <daxa/daxa.inl>
struct Push { daxa_TlasId tlas; daxa_RWBufferPtr(daxa_f32vec4) rows; };
DAXA_DECL_PUSH_CONSTANT(Push, push)

#define ROW(STAGE, N) deref_i(push.rows, (gl_LaunchIDEXT.y * 5 + STAGE) * 10 + N)
#define NOTE_RAY(STAGE)                                            \
    ROW(STAGE, 0) = vec4(gl_LaunchIDEXT.xy, gl_LaunchSizeEXT.xy);  \
    ROW(STAGE, 1) = vec4(gl_WorldRayOriginEXT, gl_RayTminEXT);     \
    ROW(STAGE, 2) = vec4(gl_WorldRayDirectionEXT, gl_RayTmaxEXT);  \
    ROW(STAGE, 3).x = gl_IncomingRayFlagsEXT;
#define NOTE_OBJECT(STAGE)                                                                                \
    ROW(STAGE, 4) = vec4(gl_InstanceID, gl_InstanceCustomIndexEXT, gl_GeometryIndexEXT, gl_PrimitiveID); \
    ROW(STAGE, 5) = vec4(gl_ObjectRayOriginEXT, gl_ObjectRayDirectionEXT.z);                              \
    ROW(STAGE, 6) = vec4(gl_ObjectToWorldEXT * vec4(1, 2, 3, 1), (vec4(1, 2, 3, 1) * gl_ObjectToWorld3x4EXT).x); \
    ROW(STAGE, 7) = vec4(gl_WorldToObjectEXT * vec4(1, 2, 3, 1), (vec4(1, 2, 3, 1) * gl_WorldToObject3x4EXT).x);

#if defined(GENERATE)
layout(location = 0) rayPayloadEXT vec4 payload;
layout(location = 1) callableDataEXT vec4 data;
void main()
{
    payload = vec4(1);
    traceRayEXT(daxa_accelerationStructureEXT(push.tlas), gl_RayFlagsNoOpaqueEXT, 0xFF, 0, 0, 0, vec3(10 * gl_LaunchIDEXT.y + 0.25, 0.125, 9), 0.5, vec3(0, 0, -1), 99, 0);
    data = payload;
    executeCallableEXT(0, 1);
    ROW(0, 0) = data;
}
#elif defined(CALLABLE)
layout(location = 1) callableDataInEXT vec4 data;
void main() { data.w = gl_LaunchIDEXT.y + 10 * gl_LaunchSizeEXT.y; }
#elif defined(INTERSECT)
hitAttributeEXT vec2 weights;
void main()
{
    NOTE_RAY(2) NOTE_OBJECT(2)
    weights = vec2(5, 6);
    reportIntersectionEXT(8.5, 42);
}
#else
layout(location = 0) rayPayloadInEXT vec4 payload;
#if defined(MISS)
void main() { NOTE_RAY(1) payload.x = 2; }
#else
hitAttributeEXT vec2 weights;
#if defined(ANY_HIT)
void main() { NOTE_RAY(3) NOTE_OBJECT(3) ROW(3, 8) = vec4(weights, gl_HitKindEXT, 0); payload.y = 3; terminateRayEXT; }
#else
void main() { NOTE_RAY(4) NOTE_OBJECT(4) ROW(4, 8) = vec4(weights, gl_HitKindEXT, 0); payload.z = 4; }
#endif
#endif
#endif
