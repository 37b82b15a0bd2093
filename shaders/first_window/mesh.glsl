#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX
layout(location = 0) out vec2 uv;
void main()
{
    Vertex vertex = deref_i(push.vertices, gl_VertexIndex);
    gl_Position = push.to_clip * vec4(vertex.position, 1);
    uv = vertex.uv;
}
#else
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 pixel;
void main()
{
    pixel = texture(daxa_sampler2D(push.albedo, push.smp), uv);
}
#endif
