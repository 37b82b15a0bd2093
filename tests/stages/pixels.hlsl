// Two triangles that face opposite ways, with every system value of the vertex and pixel stages.
// Odd instances go to the second layer, and instance 7 is culled.
struct Varyings
{
    float4 position : SV_Position;
    uint layer : SV_RenderTargetArrayIndex;
    uint viewport : SV_ViewportArrayIndex;
    float clip : SV_ClipDistance;
    float cull : SV_CullDistance;
    nointerpolation uint3 numbers : NUMBERS;
    float curved : CURVED;
    noperspective float straight : STRAIGHT;
    nointerpolation float2x2 turn : TURN;
    nointerpolation int pair[2] : PAIR;
    centroid float inside : INSIDE;
#ifdef PER_SAMPLE
    sample float exact : EXACT;
#endif
};

static const float2 CORNERS[6] = { { -1, -1 }, { 1, -1 }, { -1, 1 }, { 1, 1 }, { 1, -1 }, { -1, 1 } };

Varyings vertex(uint index : SV_VertexID, uint instance : SV_InstanceID, uint draw : SV_DrawIndex)
{
    float2 at = CORNERS[index % 6];
    float w = 2.0 + at.x;
    Varyings v;
    v.position = float4(at, 0.5, 1) * w;
    v.layer = instance % 2;
    v.viewport = 0;
    v.clip = (0.75 - at.y) * w;
    v.cull = instance == 7 ? -1 : 1;
    v.numbers = uint3(index, instance, draw);
    v.curved = v.straight = v.inside = at.x;
#ifdef PER_SAMPLE
    v.exact = at.y;
#endif
    v.turn = float2x2(1, 2, 3, 4);
    v.pair = { -5, 6 };
    return v;
}

struct Targets
{
    float4 later[2] : SV_Target2;
    float depth : SV_Depth;
    float4 place : SV_Target1;
    uint stencil : SV_StencilRef;
    float4 numbers : SV_Target;
#ifdef PER_SAMPLE
    uint coverage : SV_Coverage;
#endif
};

Targets pixel(Varyings v, uint primitive : SV_PrimitiveID, bool front : SV_IsFrontFace
#ifdef PER_SAMPLE
    , uint number : SV_SampleIndex, uint coverage : SV_Coverage
#endif
)
{
    if (v.position.x > 7 && v.position.y < 1) discard;
    Targets t;
    t.numbers = float4(v.numbers, primitive);
    t.place = v.position;
    t.later[0] = float4(v.curved, v.straight, front, v.layer + v.viewport);
    t.later[1] = float4(mul(v.turn, float2(1, 10)), v.pair[1] + v.clip, v.pair[0] + v.cull);
    t.depth = v.position.x / 16;
    t.stencil = uint(v.position.y) + 1;
#ifdef PER_SAMPLE
    t.place = float4(number, coverage, v.exact, EvaluateAttributeAtSample(v.curved, 1));
    t.later[0].x = v.inside;
    t.coverage = 0xB;
#endif
    return t;
}
