#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Mix, push)

// Every resource has 16 numbers, and one invocation makes each.
layout(local_size_x = 16) in;
void main() {
    uint at = gl_LocalInvocationIndex;
    ivec2 texel = ivec2(at % 4, at / 4);
    uint value = push.salt + at;
    for (int source = 0; source < 2; source++) {
        if (as_address(push.buffers[source]) != 0) {
            value = value * 31 + deref_i(push.buffers[source], at);
        } else if (push.images[source].value != 0) {
            value = value * 31 + texelFetch(daxa_utexture2D(push.images[source]), texel, 0).x;
        }
    }
    if (as_address(push.target_buffer) != 0) {
        if (push.keeps != 0) value = value * 31 + deref_i(push.target_buffer, at);
        deref_i(push.target_buffer, at) = value;
    } else {
        if (push.keeps != 0) value = value * 31 + imageLoad(daxa_uimage2D(push.target_image), texel).x;
        imageStore(daxa_uimage2D(push.target_image), texel, uvec4(value));
    }
}
