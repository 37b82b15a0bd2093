// Blends this frame's jittered picture with where each point was in the last result.
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Taa, push)

// Blending in this range keeps a bright edge from staying jagged.
vec3 squeeze(vec3 color) {
    return color / (1 + color);
}

vec3 fresh(ivec2 texel) {
    return squeeze(texelFetch(daxa_texture2D(push.uses.color), clamp(texel, ivec2(0), ivec2(push.size) - 1), 0).rgb);
}

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;
void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, push.size))) return;
    float depth = texelFetch(daxa_texture2D(push.uses.depth), texel, 0).r;
    vec4 before = push.reprojection * vec4((texel + 0.5) / push.size * 2 - 1, depth, 1);
    vec2 uv = before.xy / before.w * 0.5 + 0.5;
    vec3 old = squeeze(textureLod(daxa_sampler2D(push.uses.history, push.linear), uv, 0).rgb);

    // History that is unlike every neighbour shows something that has moved away.
    vec3 low = vec3(1), high = vec3(0);
    for (int tap = 0; tap < 9; tap++) {
        vec3 neighbour = fresh(texel + ivec2(tap % 3, tap / 3) - 1);
        low = min(low, neighbour);
        high = max(high, neighbour);
    }
    vec3 blend = mix(fresh(texel), clamp(old, low, high), push.history_weight);
    imageStore(daxa_image2D(push.uses.target), texel, vec4(blend / (1 - blend), 1));
}
