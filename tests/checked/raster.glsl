#include "stages.inl"

DAXA_DECL_PUSH_CONSTANT(StagePush, push)
#define MARK(value) deref_i(push.marks, DAXA_SHADER_STAGE) = 1 + (value)

vec4 corner(uint number) { return vec4(number == 1 ? 3 : -1, number == 2 ? 3 : -1, 0, 1); }

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX
void main()
{
    MARK(deref(push.source)); // Vertex
    gl_Position = corner(gl_VertexIndex);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TESSELLATION_CONTROL
layout(vertices = 3) out;
void main()
{
    MARK(deref(push.source)); // TessellationControl
    gl_TessLevelOuter[gl_InvocationID] = 1;
    gl_TessLevelInner[0] = 1;
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TESSELLATION_EVALUATION
layout(triangles) in;
void main()
{
    MARK(deref(push.source)); // TessellationEvaluation
    gl_Position = corner(uint(gl_TessCoord.y + 2 * gl_TessCoord.z));
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TASK
#extension GL_EXT_mesh_shader : require
void main()
{
    MARK(deref(push.source)); // Task
    EmitMeshTasksEXT(1, 1, 1);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MESH
#extension GL_EXT_mesh_shader : require
layout(triangles, max_vertices = 3, max_primitives = 1) out;
void main()
{
    SetMeshOutputsEXT(3, 1);
    MARK(deref(push.source)); // Mesh
    for (uint i = 0; i < 3; i++)
        gl_MeshVerticesEXT[i].gl_Position = corner(i);
    gl_PrimitiveTriangleIndicesEXT[0] = uvec3(0, 1, 2);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_FRAGMENT
layout(location = 0) out float color;
void main()
{
    MARK(deref(push.source)); // Fragment
    color = texture(daxa_sampler2D(push.view, daxa_SamplerId(0)), gl_FragCoord.xy).x; // texture
}
#endif
