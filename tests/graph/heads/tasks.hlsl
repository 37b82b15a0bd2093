// A shader for each head. A macro of its name picks it.
#ifdef TRACE
#define DAXA_RAY_TRACING 1
#endif
#include "heads.inl"

#define COMPUTE [numthreads(1, 1, 1)] void main(uint3 thread : SV_DispatchThreadID)

#if defined(STEP)
DAXA_DECL_PUSH_CONSTANT(StepPush, push)
COMPUTE {
    Step::AttachmentShaderBlob uses = push.uses;
    deref_i(uses.target, thread.x) = push.factor * deref_i(uses.source, thread.x) + push.term;
}
#elif defined(COUNT)
DAXA_DECL_PUSH_CONSTANT(CountPush, push)
COMPUTE {
    InterlockedAdd(deref(push.uses.counter), 1);
}
#elif defined(PYRAMID)
COMPUTE {
    uint mip = thread.x, base = daxa_ByteAddressBuffer(uses.base).Load(0);
    if (uses.mips[mip].value != 0) daxa_RWTexture2D(uint, uses.mips[mip])[uint2(0)] = base + mip;
}
#elif defined(PROBE)
DAXA_DECL_PUSH_CONSTANT(ProbePush, push)
COMPUTE {
    uint* result = (uint*)push.uses.result;
    result[0] = daxa_Texture2D(uint, push.uses.plain)[uint2(0)];
    result[1] = daxa_Texture2DArray(uint, push.uses.layered)[uint3(0, 0, 1)];
}
#elif defined(VANDAL)
DAXA_DECL_PUSH_CONSTANT(VandalPush, push)
DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(RWTexture2D<uint>, r32ui, , words)
void erase(RWTexture2D<uint> image) {
    image[uint2(0)] = 0;
}
COMPUTE {
    // It is picked once, and written only on one road.
    RWTexture2D<uint> image = daxa_access(words, push.uses.image);
    uint sum = deref(push.uses.by_address) + image[uint2(0)];
    if (push.road == 1) deref(push.uses.by_address) = 0;
    if (push.road == 2) InterlockedAdd(deref(push.uses.by_address), 1);
    if (push.road == 3) daxa_RWByteAddressBuffer(push.uses.by_id).Store(0, 0);
    if (push.road == 4) image[uint2(0)] = 0;
    if (push.road == 5) InterlockedAdd(daxa_access(words, push.uses.image)[uint2(0)], 1);
    if (push.road == 6) erase(image);
    deref(push.uses.result) = sum;
}
#elif defined(TYPED)
DAXA_DECL_PUSH_CONSTANT(TypedPush, push)
COMPUTE {
    push.uses.target[thread.x].get()[uint2(0)] = push.uses.source.get()[uint3(0)] + thread.x;
}
#elif defined(FACES)
DAXA_DECL_PUSH_CONSTANT(FacesPush, push)
COMPUTE {
    daxa_RWTexture2DArray(uint, push.uses.faces)[thread] = 10 + thread.z;
}
#elif defined(SKY)
DAXA_DECL_PUSH_CONSTANT(SkyPush, push)
COMPUTE {
    deref(push.uses.result) = daxa_TextureCube(uint, push.uses.sky).SampleLevel(push.nearest, float3(0, -1, 0), 0);
}
#elif defined(TRACE)
DAXA_DECL_PUSH_CONSTANT(TracePush, push)
uint trace(RaytracingAccelerationStructure scene) {
    RayDesc ray = { float3(0), 0, float3(0, 0, 1), 100 };
    RayQuery<RAY_FLAG_FORCE_OPAQUE> query;
    query.TraceRayInline(scene, 0, 255, ray);
    while (query.Proceed()) {}
    return uint(round(query.CommittedRayT()));
}
COMPUTE {
    deref_i(push.uses.result, 0) = trace(RaytracingAccelerationStructure(push.uses.by_address));
    deref_i(push.uses.result, 1) = trace(daxa_RaytracingAccelerationStructure(push.uses.by_id));
}
#elif defined(IDLE)
DAXA_DECL_PUSH_CONSTANT(IdlePush, push)
COMPUTE {
    deref(push.target) = push.value;
}
#elif defined(CORNERS)
float4 main(uint vertex : SV_VertexID) : SV_Position {
    return float4(float2(vertex & 1, vertex >> 1) * 4 - 1, 0.5, 1);
}
#elif defined(PAINT)
DAXA_DECL_PUSH_CONSTANT(PaintPush, push)
void main(out uint first : SV_Target0, out uint second : SV_Target1) {
    first = deref(push.uses.value);
    second = first + 1;
}
#endif
