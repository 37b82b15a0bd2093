#version 460
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_samplerless_texture_functions : require

#ifdef FILTER

// Bound by hand: fixed bindings, no indexing.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D source;
layout(binding = 1) readonly buffer Weights { uint weights[]; };
layout(binding = 2) writeonly buffer Sums { uint sums[]; };
layout(push_constant) uniform Push { uint side; uint taps; } push;

void main() {
    uvec2 at = gl_GlobalInvocationID.xy;
    uint sum = 0;
    for (uint tap = 0; tap < push.taps; ++tap) {
        vec2 uv = (vec2(at + uvec2(tap % 4, tap / 4)) + 0.5) / float(push.side);
        sum += weights[tap] * packUnorm4x8(textureLod(source, uv, 0.0));
    }
    sums[at.y * push.side + at.x] = sum;
}

#elif defined(SUM)

layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint words[]; } buffers[];
layout(binding = 2) uniform utexture2D sampled_images[];
layout(push_constant) uniform Push { uint sums; uint image; uint word; } push;

void main() {
    uint total = buffers[push.sums].words[push.word] * 3;
    for (uint x = 10 * push.word; x < 10 * push.word + 10; ++x)
        total += texelFetch(sampled_images[push.image], ivec2(x, 0), 0).x;
    buffers[push.sums].words[push.word] = total;
}

#else

layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint words[]; } buffers[];
layout(binding = 1, rgba8) writeonly uniform image2D storage_images[];
layout(binding = 2) uniform texture2D sampled_images[];
layout(push_constant) uniform Push { uint target; uint source; } push;

void main() {
#if defined(BUMP)
    buffers[push.target].words[0] = buffers[push.target].words[0] * 3 + 1;
#elif defined(MIX)
    buffers[push.target].words[0] =
        buffers[push.target].words[0] * 5 + buffers[push.source].words[0];
#elif defined(PAINT)
    imageStore(storage_images[push.target], ivec2(0), unpackUnorm4x8(push.source));
#elif defined(FETCH)
    buffers[push.target].words[0] =
        packUnorm4x8(texelFetch(sampled_images[push.source], ivec2(0), 0));
#endif
}

#endif
