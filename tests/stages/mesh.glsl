// The twin of mesh.hlsl.
#extension GL_EXT_mesh_shader : require

struct Payload { uint group; uint lanes[2]; };

#if defined(TASK)
layout(local_size_x = 2) in;
taskPayloadSharedEXT Payload sent;

void main()
{
    sent.group = gl_WorkGroupID.y;
    sent.lanes[gl_LocalInvocationIndex] = gl_GlobalInvocationID.y * 10 + gl_LocalInvocationID.x;
    barrier();
    EmitMeshTasksEXT(2, 1, 1);
}

#elif defined(MESH)
layout(local_size_x = 3) in;
layout(SHAPE, max_vertices = 3, max_primitives = 2) out;
taskPayloadSharedEXT Payload given;
layout(location = 0) out vec2 uv[];
layout(location = 1) flat out mat2 turn[];
layout(location = 3) perprimitiveEXT out vec4 values[];

void main()
{
    uint i = gl_LocalInvocationIndex;
    SetMeshOutputsEXT(3, 2);
    vec2 at = vec2(i == 1 ? 0.875 : -0.875, i == 2 ? 0.875 : -0.875);
    gl_MeshVerticesEXT[i].gl_Position = vec4(at, 0, 1);
    gl_MeshVerticesEXT[i].gl_ClipDistance[0] = 0.5 - at.x;
    uv[i] = at;
    turn[i] = mat2(1, 3, 2, 4);
    if (i == 2) return;
#if CORNERS == 3
    gl_PrimitiveTriangleIndicesEXT[i] = uvec3(0, 1, 2);
#elif CORNERS == 2
    gl_PrimitiveLineIndicesEXT[i] = uvec2(0, 2);
#else
    gl_PrimitivePointIndicesEXT[i] = 0;
#endif
    gl_MeshPrimitivesEXT[i].gl_PrimitiveID = int(40 + i);
    gl_MeshPrimitivesEXT[i].gl_Layer = int(gl_WorkGroupID.x);
    gl_MeshPrimitivesEXT[i].gl_CullPrimitiveEXT = false;
    if (i == 1) gl_MeshPrimitivesEXT[1].gl_CullPrimitiveEXT = true;
    values[i] = vec4(given.group, given.lanes[1], gl_GlobalInvocationID.x, gl_LocalInvocationID.x);
}

#else
layout(location = 0) in vec2 uv;
layout(location = 1) flat in mat2 turn;
layout(location = 3) perprimitiveEXT in vec4 values;
layout(location = 0) out vec4 targets[3];

void main()
{
    targets[0] = values;
    targets[1] = vec4(uv, gl_PrimitiveID, gl_Layer);
    targets[2] = vec4(turn * vec2(1, 10), 0, 0);
}
#endif
