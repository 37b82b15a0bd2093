#version 460
// Turns an image of any format into the viewer's picture, and finds its range and its NaNs.
#include "texels.glsl"

DAXA_DECL_PUSH_CONSTANT(DaxaEguiDisplay, push)
layout(local_size_x = DISPLAY_GROUP_SIDE, local_size_y = DISPLAY_GROUP_SIDE) in;

const uint SIGN = 0x80000000u, INFINITY = 0x7f800000u;

shared uint inverted_least, greatest, nan_count, infinity_count, inverted_first_marked;

// Orders values as unsigned integers. The host undoes it.
uint key_of(uint bits) {
    if (KIND == KIND_UINT) return bits;
    return KIND == KIND_FLOAT && bits >= SIGN ? ~bits : bits ^ SIGN;
}

// A colour that differs between neighbouring integers, and is black for zero.
vec3 hash_of(uvec3 bits) {
    uint hash = bits.x * 0x9e3779b1u + bits.y * 0x85ebca6bu + bits.z * 0xc2b2ae35u;
    hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
    return bits == uvec3(0) ? vec3(0) : 0.2 + 0.8 * unpackUnorm4x8(hash).yzw;
}

void display(uvec2 at) {
    uvec4 texel = fetch(push.source, ivec2(at), int(push.sample_index));
    if (at == push.probe) deref(push.findings).probed = texel;

    uvec3 shown = uvec3(0);
    vec3 color = vec3(0);
    bool has_nan = false, has_infinity = false;
    for (uint i = 0; i < push.channel_count; i++) {
        uint bits = texel[push.first_channel + i];
        // By the bits, since a compiler may assume that floats are finite.
        uint magnitude = KIND == KIND_FLOAT ? bits & ~SIGN : 0;
        has_nan = has_nan || magnitude > INFINITY;
        has_infinity = has_infinity || magnitude == INFINITY;
        if (i == 3) break;
        if (magnitude < INFINITY) {
            atomicMax(inverted_least, ~key_of(bits));
            atomicMax(greatest, key_of(bits));
        }
        shown[i] = bits;
        float value = numbers_of(uvec4(bits)).x, span = push.range.y - push.range.x;
        color[i] = span == 0 ? float(value >= push.range.x && value != 0) : (value - push.range.x) / span;
    }
    if (push.channel_count == 1) color = color.rrr;
    if (push.encodes) color = srgb_of(color);
    if (push.hashes) color = hash_of(shown);

    if (has_nan) atomicAdd(nan_count, 1);
    if (has_infinity) atomicAdd(infinity_count, 1);
    if (has_nan || has_infinity) {
        atomicMax(inverted_first_marked, ~(at.y * push.size.x + at.x));
        color = has_nan ? vec3(1, 0, 1) : vec3(0, 1, 1);
    }
    imageStore(daxa_image2D(push.target), ivec2(at), vec4(color, 1));
}

void main() {
    bool leads = gl_LocalInvocationIndex == 0;
    if (leads) inverted_least = greatest = nan_count = infinity_count = inverted_first_marked = 0;
    barrier();
    if (all(lessThan(gl_GlobalInvocationID.xy, push.size))) display(gl_GlobalInvocationID.xy);
    barrier();
    if (!leads) return;
    atomicMax(deref(push.findings).inverted_least, inverted_least);
    atomicMax(deref(push.findings).greatest, greatest);
    if (inverted_first_marked == 0) return;
    atomicAdd(deref(push.findings).nan_count, nan_count);
    atomicAdd(deref(push.findings).infinity_count, infinity_count);
    atomicMax(deref(push.findings).inverted_first_marked, inverted_first_marked);
}
