#include "tables.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

void main()
{
    deref_i(push.results, 0) = deref_i(daxa_BufferPtr(daxa_f32)(daxa_id_to_address(push.numbers)), 1);
    deref_i(push.results, 1) = deref_i(daxa_BufferPtr(daxa_f32)(daxa_id_to_address(RESERVED)), 2);
    deref_i(push.results, 2) = textureLod(daxa_sampler2D(push.sampled, push.clamped), vec2(1.25, 0.5), 0).x;
    deref_i(push.results, 3) = second;
    imageStore(daxa_image2D(push.stored), ivec2(0), 2 * imageLoad(daxa_image2D(push.stored), ivec2(0)));
#if defined(DAXA_RAY_TRACING)
    rayQueryEXT query;
    rayQueryInitializeEXT(query, daxa_accelerationStructureEXT(push.scene), gl_RayFlagsOpaqueEXT, 0xFF,
                          vec3(0), 0, vec3(0, 0, 1), 100);
    while (rayQueryProceedEXT(query)) {}
    deref_i(push.results, 4) = rayQueryGetIntersectionTEXT(query, true);
#endif
}
