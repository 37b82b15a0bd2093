// Blurs one mip into its neighbour. On the way back up, it adds to what is there.
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Bloom, push)

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;
void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, push.size))) return;
    vec2 uv = (texel + 0.5) / push.size;
    vec2 reach = 1.0 / textureSize(daxa_texture2D(push.uses.source), 0);
    vec3 sum = push.adds ? imageLoad(daxa_image2D(push.uses.target), texel).rgb : vec3(0);
    for (int tap = 0; tap < 4; tap++) {
        vec2 at = uv + reach * (vec2(tap & 1, tap >> 1) * 2 - 1);
        vec3 color = textureLod(daxa_sampler2D(push.uses.source, push.linear), at, 0).rgb;
        sum += max(color - push.threshold, 0) / 4;
    }
    imageStore(daxa_image2D(push.uses.target), texel, vec4(sum, 1));
}
