#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(FilterPush, push)

#ifdef BOUND
[[vk::binding(0)]] Texture2D<float4> SOURCE;
[[vk::binding(1)]] SamplerState SAMPLER;
[[vk::binding(2)]] StructuredBuffer<uint> WEIGHTS;
[[vk::binding(3)]] RWStructuredBuffer<uint> SUMS;
#else
#define SOURCE daxa_Texture2D(float4, push.source)
#define SAMPLER daxa_SamplerState(push.sampler_id)
#define WEIGHTS push.weights
#define SUMS push.sums
#endif

[shader("compute")]
[numthreads(8, 8, 1)]
void main(uint2 at : SV_DispatchThreadID) {
    uint sum = 0;
    for (uint tap = 0; tap < push.taps; ++tap) {
        float2 uv = (float2(at + uint2(tap % 4, tap / 4)) + 0.5) / float(push.side);
        sum += WEIGHTS[tap] * packUnorm4x8(SOURCE.SampleLevel(SAMPLER, uv, 0.0));
    }
    SUMS[at.y * push.side + at.x] = sum;
}
