// The stages that tell a ray what it hit. One hit group serves every material.
#include "shared.inl"
#include "payload.glsl"
#include "../scene/surface.glsl"

DAXA_DECL_PUSH_CONSTANT(TracePush, push)
layout(location = 0) rayPayloadInEXT Hit hit;

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MISS
void main() { hit.object = NOTHING; }

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_CLOSEST_HIT
hitAttributeEXT vec2 weights;

void main() { hit = Hit(gl_InstanceID, gl_PrimitiveID, weights); }

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_ANY_HIT
hitAttributeEXT vec2 weights;

void main()
{
    Object object = deref_i(deref(push.world).objects, gl_InstanceID);
    Triangle triangle = triangle_of(object, gl_PrimitiveID);
    if (is_hole(object.material, INTERPOLATE(triangle, uv, weights), INTERPOLATE(triangle, color.a, weights)))
        ignoreIntersectionEXT;
}
#endif
