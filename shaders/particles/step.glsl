#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(StepPush, push)

layout(local_size_x = GROUP_SIZE) in;

// The group fetches each batch of attractors once: a position, and a mass in w.
shared vec4 batch[GROUP_SIZE];

void main()
{
    uint index = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationIndex;
    // Lanes past the end still have to reach the barriers.
    Body body = deref_i(push.before, min(index, push.count - 1));

    vec3 pull = vec3(0);
    for (uint first = 0; first < push.count; first += GROUP_SIZE)
    {
        Body other = deref_i(push.before, min(first + lane, push.count - 1));
        batch[lane] = vec4(other.position, first + lane < push.count ? other.mass : 0);
        barrier();
        for (uint i = 0; i < GROUP_SIZE; i++)
        {
            vec4 attractor = batch[i];
            vec3 towards = attractor.xyz - body.position;
            float nearness = inversesqrt(dot(towards, towards) + push.softening * push.softening);
            pull += towards * (attractor.w * nearness * nearness * nearness);
        }
        barrier();
    }

    body.velocity += pull * push.time_step;
    body.position += body.velocity * push.time_step;
    if (index < push.count)
        deref_i(push.after, index) = body;
}
