#version 460
#include "shared.inl"

#ifdef FILTER

layout(local_size_x = 8, local_size_y = 8) in;
DAXA_DECL_PUSH_CONSTANT(FilterPush, push)

void main() {
    uvec2 at = gl_GlobalInvocationID.xy;
    uint sum = 0;
    for (uint tap = 0; tap < push.taps; ++tap) {
        vec2 uv = (vec2(at + uvec2(tap % 4, tap / 4)) + 0.5) / float(push.side);
        vec4 texel = textureLod(daxa_sampler2D(push.source, push.sampler_id), uv, 0.0);
        sum += deref_i(push.weights, tap) * packUnorm4x8(texel);
    }
    deref_i(push.sums, at.y * push.side + at.x) = sum;
}

#else

layout(local_size_x = 1) in;
#define FIRST_WORD(id) deref(daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(id)))

#if defined(BUMP)
DAXA_DECL_PUSH_CONSTANT(BumpPush, push)
void main() { FIRST_WORD(push.target) = FIRST_WORD(push.target) * 3 + 1; }
#elif defined(MIX)
DAXA_DECL_PUSH_CONSTANT(MixPush, push)
void main() { FIRST_WORD(push.target) = FIRST_WORD(push.target) * 5 + FIRST_WORD(push.source); }
#elif defined(PAINT)
DAXA_DECL_PUSH_CONSTANT(TexelPush, push)
void main() { imageStore(daxa_image2D(push.image), ivec2(0), unpackUnorm4x8(push.texel)); }
#elif defined(FETCH)
DAXA_DECL_PUSH_CONSTANT(TexelPush, push)
void main() {
    FIRST_WORD(push.buffer_id) = packUnorm4x8(texelFetch(daxa_texture2D(push.image), ivec2(0), 0));
}
#elif defined(SUM)
DAXA_DECL_PUSH_CONSTANT(SumPush, push)
void main() {
    daxa_RWBufferPtr(daxa_u32) sums = daxa_RWBufferPtr(daxa_u32)(daxa_id_to_address(push.sums));
    uint total = deref_i(sums, push.word) * 3;
    for (uint x = 10 * push.word; x < 10 * push.word + 10; ++x)
        total += texelFetch(daxa_utexture2D(push.image), ivec2(x, 0), 0).x;
    deref_i(sums, push.word) = total;
}
#endif

#endif
