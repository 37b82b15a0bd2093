#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(StepPush, push)

// The group fetches each batch of attractors once: a position, and a mass in w.
groupshared float4 batch[GROUP_SIZE];

[numthreads(GROUP_SIZE, 1, 1)]
void main(uint index : SV_DispatchThreadID, uint lane : SV_GroupIndex)
{
    // Lanes past the end still have to reach the barriers.
    Body body = deref_i(push.before, min(index, push.count - 1));

    float3 pull = 0;
    for (uint first = 0; first < push.count; first += GROUP_SIZE)
    {
        Body other = deref_i(push.before, min(first + lane, push.count - 1));
        batch[lane] = float4(other.position, first + lane < push.count ? other.mass : 0);
        GroupMemoryBarrierWithGroupSync();
        for (uint i = 0; i < GROUP_SIZE; i++)
        {
            float4 attractor = batch[i];
            float3 towards = attractor.xyz - body.position;
            float nearness = rsqrt(dot(towards, towards) + push.softening * push.softening);
            pull += towards * (attractor.w * nearness * nearness * nearness);
        }
        GroupMemoryBarrierWithGroupSync();
    }

    body.velocity += pull * push.time_step;
    body.position += body.velocity * push.time_step;
    if (index < push.count)
        deref_i(push.after, index) = body;
}
