#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(ToneMap, push)

float4 main([[vk::location(0)]] float2 uv : TEXCOORD) : SV_Target {
    float3 light = daxa_Texture2D(float4, push.uses.color).Sample(push.linear, uv).rgb;
    light += push.bloom_strength * daxa_Texture2D(float4, push.uses.bloom).Sample(push.linear, uv).rgb;
    // The target is sRGB, so the hardware encodes this.
    return float4(1 - exp(-1.3 * light), 1);
}
