#include "stages.inl"

DAXA_DECL_PUSH_CONSTANT(StagePush, push)
#define MARK(value) deref_i(push.marks, DAXA_SHADER_STAGE) = 1 + (value)

struct Corner { float4 position : SV_Position; };
struct Levels { float outer[3] : SV_TessFactor; float inner : SV_InsideTessFactor; };

Corner corner(uint number) { return { float4(number == 1 ? 3 : -1, number == 2 ? 3 : -1, 0, 1) }; }

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX
Corner main(uint number : SV_VulkanVertexID)
{
    MARK(deref(push.source)); // Vertex
    return corner(number);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TESSELLATION_CONTROL
Levels levels() { return { { 1, 1, 1 }, 1 }; }

[domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")]
[outputcontrolpoints(3)] [patchconstantfunc("levels")]
Corner main(InputPatch<Corner, 3> patch, uint number : SV_OutputControlPointID)
{
    MARK(deref(push.source)); // TessellationControl
    return patch[number];
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TESSELLATION_EVALUATION
[domain("tri")]
Corner main(float3 at : SV_DomainLocation)
{
    MARK(deref(push.source)); // TessellationEvaluation
    return corner(uint(at.y + 2 * at.z));
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_TASK
struct Payload { uint unused; };
groupshared Payload payload;

[numthreads(1, 1, 1)]
void main()
{
    MARK(deref(push.source)); // Task
    DispatchMesh(1, 1, 1, payload);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_MESH
[numthreads(1, 1, 1)] [outputtopology("triangle")]
void main(out vertices Corner corners[3], out indices uint3 triangles[1])
{
    SetMeshOutputCounts(3, 1);
    MARK(deref(push.source)); // Mesh
    for (uint i = 0; i < 3; i++)
        corners[i] = corner(i);
    triangles[0] = uint3(0, 1, 2);
}

#elif DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_FRAGMENT
float main(Corner pixel) : SV_Target
{
    MARK(deref(push.source)); // Fragment
    daxa_SamplerId standard = {};
    return daxa_Texture2D(float, push.view).Sample(standard, pixel.position.xy); // texture
}
#endif
