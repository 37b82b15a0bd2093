// Blurs one mip into its neighbour. On the way back up, it adds to what is there.
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Bloom, push)

[numthreads(GROUP_SIDE, GROUP_SIDE, 1)]
void main(uint2 texel : SV_DispatchThreadID) {
    if (any(texel >= push.size)) return;
    Texture2D<float4> source = daxa_Texture2D(float4, push.uses.source);
    RWTexture2D<float4> target = daxa_RWTexture2D(float4, push.uses.target);
    uint2 source_size;
    source.GetDimensions(source_size.x, source_size.y);
    float2 uv = (texel + 0.5) / push.size;
    float2 reach = 1.0 / source_size;
    float3 sum = 0;
    if (push.adds) sum = target[texel].rgb;
    for (int tap = 0; tap < 4; tap++) {
        float2 at = uv + reach * (float2(tap & 1, tap >> 1) * 2 - 1);
        sum += max(source.SampleLevel(push.linear, at, 0).rgb - push.threshold, 0) / 4;
    }
    target[texel] = float4(sum, 1);
}
