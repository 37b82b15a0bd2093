// Kernels that do nothing but access memory, for the cost of checked mode. KERNEL chooses one.
#include <daxa/daxa.inl>

struct Push {
    daxa_BufferPtr(daxa_f32vec4) from;
    daxa_RWBufferPtr(daxa_f32vec4) to;
    daxa_ImageViewId image;
};
DAXA_DECL_PUSH_CONSTANT(Push, push)
layout(local_size_x = 64) in;

void main() {
    uint at = gl_GlobalInvocationID.x;
    vec4 sum = vec4(SALT);
#if KERNEL == 0
    for (uint turn = 0; turn < 256; ++turn)
        sum += textureLod(daxa_sampler2D(push.image, daxa_SamplerId(0)), vec2(at, turn) / 256, 0);
#elif KERNEL == 1
    for (uint turn = 0; turn < 1024; ++turn) sum += deref_i(push.from, turn);
#elif KERNEL == 2
    sum += deref_i(push.from, at);
#else
#define FOUR(n) deref_i(push.from, at * n) + deref_i(push.from, at * n + 99) + deref_i(push.from, at + n * 7) + deref_i(push.from, at + n * 70)
    sum += FOUR(2) + FOUR(3) + FOUR(5) + FOUR(7) + FOUR(11) + FOUR(13);
#endif
    deref_i(push.to, at) = sum;
}
