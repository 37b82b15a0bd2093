// Each mesh workgroup draws to its own layer: one primitive of CORNERS vertices, and a culled one.
struct Payload { uint group; uint lanes[2]; };
groupshared Payload sent;

[numthreads(2, 1, 1)]
void task(uint3 group : SV_GroupID, uint lane : SV_GroupIndex, uint3 global : SV_DispatchThreadID, uint3 local : SV_GroupThreadID)
{
    sent.group = group.y;
    sent.lanes[lane] = global.y * 10 + local.x;
    GroupMemoryBarrierWithGroupSync();
    DispatchMesh(2, 1, 1, sent);
}

struct Vertex { float4 at : SV_Position; float clip : SV_ClipDistance; float2 uv : UV; float2x2 turn : TURN; };
struct Primitive
{
    uint number : SV_PrimitiveID;
    uint layer : SV_RenderTargetArrayIndex;
    bool culled : SV_CullPrimitive;
    float4 values : VALUES;
};

#ifdef CORNERS
#if CORNERS == 3
#define INDICES uint3
#define FIRST uint3(0, 1, 2)
#elif CORNERS == 2
#define INDICES uint2
#define FIRST uint2(0, 2)
#else
#define INDICES uint
#define FIRST 0
#endif

[outputtopology(SHAPE)] [numthreads(3, 1, 1)]
void mesh(in payload Payload given, uint3 group : SV_GroupID, uint i : SV_GroupIndex, uint3 global : SV_DispatchThreadID,
          uint3 local : SV_GroupThreadID, out primitives Primitive p[2], OutputVertices<Vertex, 3> v, out indices INDICES corners[2])
{
    SetMeshOutputCounts(3, 2);
    float2 at = float2(i == 1 ? 0.875 : -0.875, i == 2 ? 0.875 : -0.875);
    v[i] = { float4(at, 0, 1), 0.5 - at.x, at, float2x2(1, 2, 3, 4) };
    if (i == 2) return;
    corners[i] = FIRST;
    p[i] = { 40 + i, group.x, false, float4(given.group, given.lanes[1], global.x, local.x) };
    // lavapipe 26.2 crashes on storing a comparison here.
    if (i == 1) p[1].culled = true;
}
#endif

struct Targets { float4 all[3] : SV_Target; };

Targets pixel(nointerpolation float2x2 turn : TURN, float2 uv : UV, float4 values : VALUES, uint number : SV_PrimitiveID, uint layer : SV_RenderTargetArrayIndex)
{
    Targets t = { { values, float4(uv, number, layer), float4(mul(turn, float2(1, 10)), 0, 0) } };
    return t;
}
