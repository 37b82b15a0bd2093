// Draws which triangle of which object is nearest. With DEPTH_ONLY it draws a shadow map.
#include "shared.inl"
#include "../scene/surface.glsl"

DAXA_DECL_PUSH_CONSTANT(DrawPush, push)

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX
layout(location = 0) flat out uvec2 ids;
layout(location = 1) out vec3 uv_and_alpha;

// The shader follows the indices itself, so it knows the triangle without gl_PrimitiveID.
void main()
{
    ids = uvec2(gl_InstanceIndex, gl_VertexIndex / 3);
    Object object = deref_i(deref(push.world).objects, ids.x);
    uvec3 corners = deref_i(object.triangles, ids.y);
    Vertex vertex = deref_i(object.vertices, corners[gl_VertexIndex % 3]);
    uv_and_alpha = vec3(vertex.uv, vertex.color.a);
    gl_Position = push.world_to_clip * vec4(object.to_world * vec4(vertex.position, 1.0), 1.0);
}

#else
layout(location = 0) flat in uvec2 ids;
layout(location = 1) in vec3 uv_and_alpha;
#if !DEPTH_ONLY
layout(location = 0) out uvec2 nearest;
#endif

void main()
{
    daxa_BufferPtr(Material) material = deref_i(deref(push.world).objects, ids.x).material;
    if (is_hole(material, uv_and_alpha.xy, uv_and_alpha.z))
        discard;
#if !DEPTH_ONLY
    nearest = ids + uvec2(1, 0);
#endif
}
#endif
