// Blends this frame's jittered picture with where each point was in the last result.
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Taa, push)

// Blending in this range keeps a bright edge from staying jagged.
float3 squeeze(float3 color) {
    return color / (1 + color);
}

float3 fresh(int2 texel) {
    return squeeze(daxa_Texture2D(float4, push.uses.color)[clamp(texel, 0, int2(push.size) - 1)].rgb);
}

[numthreads(GROUP_SIDE, GROUP_SIDE, 1)]
void main(uint2 texel : SV_DispatchThreadID) {
    if (any(texel >= push.size)) return;
    float depth = daxa_Texture2D(float, push.uses.depth)[texel];
    float4 before = mul(push.reprojection, float4((texel + 0.5) / push.size * 2 - 1, depth, 1));
    float2 uv = before.xy / before.w * 0.5 + 0.5;
    float3 old = squeeze(daxa_Texture2D(float4, push.uses.history).SampleLevel(push.linear, uv, 0).rgb);

    // History that is unlike every neighbour shows something that has moved away.
    float3 low = 1, high = 0;
    for (int tap = 0; tap < 9; tap++) {
        float3 neighbour = fresh(int2(texel) + int2(tap % 3, tap / 3) - 1);
        low = min(low, neighbour);
        high = max(high, neighbour);
    }
    float3 blend = lerp(fresh(int2(texel)), clamp(old, low, high), push.history_weight);
    daxa_RWTexture2D(float4, push.uses.target)[texel] = float4(blend / (1 - blend), 1);
}
