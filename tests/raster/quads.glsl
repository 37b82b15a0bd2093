// Every stage that draws quads. FRAGMENT and OUTPUTS replace parts of the fragment shader.
#include "quads.inl"

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TASK || DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MESH
#extension GL_EXT_mesh_shader : require
#endif
#ifdef LAYERED
#extension GL_ARB_shader_viewport_layer_array : require
#endif

DAXA_DECL_PUSH_CONSTANT(Push, push)

// Two triangles, which run against the clock in the picture.
const vec2 CORNERS[6] = {{0, 0}, {0, 1}, {1, 0}, {1, 0}, {0, 1}, {1, 1}};

vec4 place(Quad quad, vec2 corner)
{
    return vec4(mix(quad.from, quad.to, corner) / SIDE * 2.0 - 1.0, quad.depth, 1.0);
}

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX

layout(location = 0) out vec4 color;
void main()
{
    Quad quad = deref_i(push.quads, gl_VertexIndex / 6 + gl_InstanceIndex);
    gl_Position = place(quad, CORNERS[gl_VertexIndex % 6]);
    color = quad.color;
#ifdef POINTS
    gl_PointSize = 1.0;
#endif
#ifdef LAYERED
    gl_Layer = gl_InstanceIndex;
#endif
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TESSELLATION_CONTROL

layout(vertices = 1) out;
void main()
{
    gl_TessLevelOuter = float[](4, 4, 4, 4);
    gl_TessLevelInner = float[](4, 4);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TESSELLATION_EVALUATION

// Only the vertices between the corners get the full colour.
layout(quads) in;
layout(location = 0) out vec4 color;
void main()
{
    Quad quad = deref_i(push.quads, gl_PrimitiveID);
    float across = gl_TessCoord.x;
    gl_Position = place(quad, gl_TessCoord.xy);
    color = vec4(quad.color.rgb * 4.0 * across * (1.0 - across), 1.0);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TASK

// Each workgroup launches two meshes, past the first quad.
taskPayloadSharedEXT uint first;
layout(local_size_x = 1) in;
void main()
{
    first = 1 + 2 * gl_WorkGroupID.x;
    EmitMeshTasksEXT(2, 1, 1);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MESH

#ifdef AFTER_TASK
taskPayloadSharedEXT uint first;
#else
const uint first = 0;
#endif
layout(local_size_x_id = 0) in;
layout(triangles, max_vertices = 6, max_primitives = 2) out;
layout(location = 0) out vec4 color[];
void main()
{
    Quad quad = deref_i(push.quads, first + gl_WorkGroupID.x);
    SetMeshOutputsEXT(6, 2);
    for (uint i = 0; i < 6; i++)
    {
        gl_MeshVerticesEXT[i].gl_Position = place(quad, CORNERS[i]);
        color[i] = quad.color;
    }
    gl_PrimitiveTriangleIndicesEXT[0] = uvec3(0, 1, 2);
    gl_PrimitiveTriangleIndicesEXT[1] = uvec3(3, 4, 5);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_FRAGMENT

#ifndef OUTPUTS
#define OUTPUTS layout(location = 0) out vec4 pixel;
#endif
#ifndef FRAGMENT
#define FRAGMENT pixel = color;
#endif
layout(location = 0) in vec4 color;
OUTPUTS
void main()
{
    FRAGMENT
}

#endif
