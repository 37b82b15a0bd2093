#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(DrawPush, push)
DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(uimage2DArray, r32ui, , Counters)

layout(local_size_x = GROUP_SIZE) in;

void main()
{
    if (gl_GlobalInvocationID.x >= push.count)
        return;
    Body body = deref_i(push.bodies, gl_GlobalInvocationID.x);
    vec2 centre = push.camera * vec4(body.position, 1);
    vec2 size = imageSize(daxa_access(Counters, push.glow)).xy;

    for (int y = -GLOW_RADIUS; y <= GLOW_RADIUS; y++)
    {
        for (int x = -GLOW_RADIUS; x <= GLOW_RADIUS; x++)
        {
            vec2 pixel = floor(centre) + vec2(x, y);
            if (any(lessThan(pixel, vec2(0))) || any(greaterThanEqual(pixel, size)))
                continue;
            float away = distance(pixel + 0.5, centre);
            float glow = GLOW_PEAK * max(1 - away / GLOW_RADIUS, 0) / (1 + away * away);
            imageAtomicAdd(daxa_access(Counters, push.glow), ivec3(pixel, body.galaxy), uint(glow));
        }
    }
}
