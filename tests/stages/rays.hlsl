// Ray 0 hits a triangle, ray 1 a box, and ray 2 nothing. Each stage notes every system value that it
// has in ten rows of its own.
#define DAXA_RAY_TRACING 1
#include <daxa/daxa.inl>
struct Push { daxa_TlasId tlas; daxa_RWBufferPtr(daxa_f32vec4) rows; };
DAXA_DECL_PUSH_CONSTANT(Push, push)

struct Payload { float4 value; };
struct Weights { float2 value; };

#define ROW(STAGE, N) deref_i(push.rows, (DispatchRaysIndex().y * 5 + STAGE) * 10 + N)

void note_ray(uint stage)
{
    ROW(stage, 0) = float4(DispatchRaysIndex().xy, DispatchRaysDimensions().xy);
    ROW(stage, 1) = float4(WorldRayOrigin(), RayTMin());
    ROW(stage, 2) = float4(WorldRayDirection(), RayTCurrent());
    ROW(stage, 3).x = RayFlags();
}

void note_object(uint stage)
{
    float4 at = float4(1, 2, 3, 1);
    note_ray(stage);
    ROW(stage, 4) = float4(InstanceIndex(), InstanceID(), GeometryIndex(), PrimitiveIndex());
    ROW(stage, 5) = float4(ObjectRayOrigin(), ObjectRayDirection().z);
    ROW(stage, 6) = float4(mul(ObjectToWorld3x4(), at), mul(at, ObjectToWorld4x3()).x);
    ROW(stage, 7) = float4(mul(WorldToObject3x4(), at), mul(at, WorldToObject4x3()).x);
}

void generate()
{
    Payload payload = { float4(1) };
    RayDesc ray = { float3(10 * DispatchRaysIndex().y + 0.25, 0.125, 9), 0.5, float3(0, 0, -1), 99 };
    TraceRay(daxa_RaytracingAccelerationStructure(push.tlas), RAY_FLAG_FORCE_NON_OPAQUE, 0xFF, 0, 0, 0, ray, payload);
    CallShader(0, payload);
    ROW(0, 0) = payload.value;
}

void callable(inout Payload data) { data.value.w = DispatchRaysIndex().y + 10 * DispatchRaysDimensions().y; }

void miss(inout Payload payload) { note_ray(1); payload.value.x = 2; }

void intersect()
{
    note_object(2);
    Weights weights = { float2(5, 6) };
    ReportHit(8.5, 42, weights);
}

void any_hit(inout Payload payload, Weights weights)
{
    note_object(3);
    ROW(3, 8) = float4(weights.value, HitKind(), 0);
    payload.value.y = 3;
    AcceptHitAndEndSearch();
}

void closest_hit(inout Payload payload, Weights weights)
{
    note_object(4);
    ROW(4, 8) = float4(weights.value, HitKind(), 0);
    payload.value.z = 4;
}
