#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(DrawPush, push)

[numthreads(GROUP_SIZE, 1, 1)]
void main(uint index : SV_DispatchThreadID)
{
    if (index >= push.count)
        return;
    Body body = deref_i(push.bodies, index);
    float2 centre = mul(push.camera, float4(body.position, 1));
    RWTexture2DArray<uint> counters = daxa_RWTexture2DArray(uint, push.glow);
    uint3 size;
    counters.GetDimensions(size.x, size.y, size.z);

    for (int y = -GLOW_RADIUS; y <= GLOW_RADIUS; y++)
    {
        for (int x = -GLOW_RADIUS; x <= GLOW_RADIUS; x++)
        {
            float2 pixel = floor(centre) + float2(x, y);
            if (any(pixel < 0) || any(pixel >= float2(size.xy)))
                continue;
            float away = distance(pixel + 0.5, centre);
            float glow = GLOW_PEAK * max(1 - away / GLOW_RADIUS, 0) / (1 + away * away);
            InterlockedAdd(counters[uint3(uint2(pixel), body.galaxy)], uint(glow));
        }
    }
}
