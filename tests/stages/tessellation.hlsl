// Patches of four points. `curve` is not linear, so it shows where the tessellator put its vertices.
// Each stage declares what it reads in another order than the one before it writes.
struct Corner { float2 at : POSITION; float2x2 turn : TURN; };
struct Given { float2x2 turn : TURN; float2 at : POSITION; };
struct Point { float2 at : POSITION; float2x2 turn : TURN; float number : VALUE; };
struct PointRead { float number : VALUE; float2x2 turn : TURN; float2 at : POSITION; };

#ifndef EDGES
#define EDGES 4
#endif

struct Patch
{
    float edges[EDGES] : SV_TessFactor;
#if EDGES == 4
    float inside[2] : SV_InsideTessFactor;
#elif EDGES == 3
    float inside : SV_InsideTessFactor;
#endif
    float height : VALUE;
    float2 pairs[4] : PAIRS;
};

Corner vertex(uint i : SV_VertexID)
{
    Corner corner = { float2(i % 2, i / 2 % 2) * 1.75 - 0.875, float2x2(1, 2, 3, i) };
    return corner;
}

Patch constants(InputPatch<Given, 4> given, const OutputPatch<Point, 4> points)
{
    // Those of 9 are held to the maximum.
    static const float edges[4] = { 2, 9, 2.5, 3 };
    Patch patch;
    for (int i = 0; i < EDGES; i++) patch.edges[i] = edges[i];
#if EDGES == 4
    patch.inside = { 9, 2.5 };
#elif EDGES == 3
    patch.inside = 9;
#endif
    patch.height = points[3].number + given[0].at.x;
    patch.pairs = { float2(1), float2(2), float2(3), float2(4) };
    return patch;
}

#ifdef SHAPE
[domain(SHAPE)] [partitioning(SPACING)] [outputtopology(TOPOLOGY)]
[outputcontrolpoints(4)] [patchconstantfunc("constants")] [maxtessfactor(3.5f)]
Point hull(InputPatch<Given, 4> given, uint i : SV_OutputControlPointID, uint patch : SV_PrimitiveID)
{
    Point result = { given[i].at, given[i].turn, 10 * patch + i };
    return result;
}

struct Placed { float4 at : SV_Position; nointerpolation float4 values : VALUES; float4 curve : CURVE; };

[domain(SHAPE)]
#if EDGES == 3
Placed domain(Patch patch, float3 place : SV_DomainLocation,
#else
Placed domain(Patch patch, float2 place : SV_DomainLocation,
#endif
              const OutputPatch<PointRead, 4> points, uint number : SV_PrimitiveID)
{
    float2 uv = place.xy;
    Placed result;
    result.at = float4(lerp(points[0].at, points[3].at, uv), 0, 1);
    result.values = float4(patch.height, patch.pairs[2].y + points[2].number, mul(points[3].turn, float2(1, 10)).y, number);
    result.curve = float4(uv * uv, patch.edges[1], 0);
    return result;
}
#endif

float4 pixel(float4 curve : CURVE, nointerpolation float4 values : VALUES, bool front : SV_IsFrontFace, out float4 second : SV_Target1) : SV_Target0
{
    second = float4(curve.xyz, front);
    return values;
}
