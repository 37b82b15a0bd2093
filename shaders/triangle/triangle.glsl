#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX

layout(location = 0) out vec3 color;

void main()
{
    Vertex vertex = deref_i(push.vertices, gl_VertexIndex);
    gl_Position = vec4(vertex.position * push.scale, 0.0, 1.0);
    color = vertex.color;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_FRAGMENT

layout(location = 0) in vec3 color;
layout(location = 0) out vec4 pixel;

void main()
{
    pixel = vec4(color, 1.0);
}

#endif
