// A shader for each head. A macro of its name picks it.
#ifdef TRACE
#define DAXA_RAY_TRACING 1
#endif
#include "heads.inl"

#if defined(STEP)
DAXA_DECL_PUSH_CONSTANT(StepPush, push)
void main() {
    uint word = gl_GlobalInvocationID.x;
    deref_i(push.uses.target, word) = push.factor * deref_i(push.uses.source, word) + push.term;
}
#elif defined(COUNT)
DAXA_DECL_PUSH_CONSTANT(CountPush, push)
void main() {
    atomicAdd(deref(push.uses.counter), 1);
}
#elif defined(PYRAMID)
// Checked mode has to let this write through.
void put(uimage2D image, uint value) {
    imageStore(image, ivec2(0), uvec4(value));
}
void main() {
    uint mip = gl_GlobalInvocationID.x, base = deref(daxa_BufferPtr(daxa_u32)(daxa_id_to_address(uses.base)));
    if (uses.mips[mip].value != 0) put(daxa_uimage2D(uses.mips[mip]), base + mip);
}
#elif defined(PROBE)
DAXA_DECL_PUSH_CONSTANT(ProbePush, push)
void main() {
    daxa_RWBufferPtr(daxa_u32) result = daxa_RWBufferPtr(daxa_u32)(push.uses.result);
    deref_i(result, 0) = texelFetch(daxa_utexture2D(push.uses.plain), ivec2(0), 0).r;
    deref_i(result, 1) = texelFetch(daxa_utexture2DArray(push.uses.layered), ivec3(0, 0, 1), 0).r;
}
#elif defined(VANDAL)
DAXA_DECL_PUSH_CONSTANT(VandalPush, push)
DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(uimage2D, r32ui, , words)
void put(uimage2D image, uint value) {
    imageStore(image, ivec2(0), uvec4(value));
}
void erase(uimage2D image) {
    put(image, 0);
}
void main() {
    uint sum = deref(push.uses.by_address) + imageLoad(daxa_access(words, push.uses.image), ivec2(0)).r;
    if (push.road == 1) deref(push.uses.by_address) = 0;
    if (push.road == 2) atomicAdd(deref(push.uses.by_address), 1);
    if (push.road == 3) deref(daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(push.uses.by_id))) = 0;
    if (push.road == 4) imageStore(daxa_uimage2D(push.uses.image), ivec2(0), uvec4(0));
    if (push.road == 5) imageAtomicAdd(daxa_access(words, push.uses.image), ivec2(0), 1);
    if (push.road == 6) erase(daxa_uimage2D(push.uses.image));
    deref(push.uses.result) = sum;
}
#elif defined(TYPED)
DAXA_DECL_PUSH_CONSTANT(TypedPush, push)
void main() {
    uint mip = gl_GlobalInvocationID.x;
    uvec4 texel = texelFetch(daxa_utexture2DArray(push.uses.source), ivec3(0), 0);
    imageStore(daxa_uimage2D(push.uses.target[mip]), ivec2(0), texel + mip);
}
#elif defined(FACES)
DAXA_DECL_PUSH_CONSTANT(FacesPush, push)
void main() {
    imageStore(daxa_uimage2DArray(push.uses.faces), ivec3(gl_GlobalInvocationID), uvec4(10 + gl_GlobalInvocationID.z));
}
#elif defined(SKY)
DAXA_DECL_PUSH_CONSTANT(SkyPush, push)
void main() {
    deref(push.uses.result) = textureLod(daxa_usamplerCube(push.uses.sky, push.nearest), vec3(0, -1, 0), 0).r;
}
#elif defined(TRACE)
DAXA_DECL_PUSH_CONSTANT(TracePush, push)
#define TRACE_TO(SCENE, WORD)                                                                         \
    rayQueryInitializeEXT(query, SCENE, gl_RayFlagsOpaqueEXT, 255, vec3(0), 0, vec3(0, 0, 1), 100); \
    while (rayQueryProceedEXT(query)) {}                                                              \
    deref_i(push.uses.result, WORD) = uint(round(rayQueryGetIntersectionTEXT(query, true)));
void main() {
    rayQueryEXT query;
    TRACE_TO(accelerationStructureEXT(push.uses.by_address), 0)
    TRACE_TO(daxa_accelerationStructureEXT(push.uses.by_id), 1)
}
#elif defined(IDLE)
DAXA_DECL_PUSH_CONSTANT(IdlePush, push)
void main() {
    deref(push.target) = push.value;
}
#elif defined(CORNERS)
void main() {
    gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4 - 1, 0.5, 1);
}
#elif defined(PAINT)
DAXA_DECL_PUSH_CONSTANT(PaintPush, push)
layout(location = 0) out uint first;
layout(location = 1) out uint second;
void main() {
    first = deref(push.uses.value);
    second = first + 1;
}
#endif
