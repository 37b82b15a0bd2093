// Adds a draw for each building that may be seen. Depth is reversed: 0 is infinitely far.
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Cull, push)

bool may_be_seen(Building building) {
    vec3 low = vec3(1e30), high = vec3(-1e30);
    // A bit for each plane of the frustum that all corners are outside of.
    uint outside = 31;
    bool is_cut = false;
    for (uint i = 0; i < 8; i++) {
        vec3 corner = mix(building.low, building.high, bvec3(i & 1, i & 2, i & 4));
        vec4 at = push.world_to_clip * vec4(corner, 1);
        outside &= uint(at.x < -at.w) | uint(at.x > at.w) << 1 | uint(at.y < -at.w) << 2
            | uint(at.y > at.w) << 3 | uint(at.z > at.w) << 4;
        is_cut = is_cut || at.z > at.w;
        low = min(low, at.xyz / at.w);
        high = max(high, at.xyz / at.w);
    }
    if (outside != 0) return false;
    if (is_cut) return true;

    // In this mip its rectangle is at most a texel wide, so one sample covers it.
    vec2 size = (high.xy - low.xy) / 2 * textureSize(daxa_texture2D(push.uses.pyramid), 0);
    float mip = ceil(log2(max(max(size.x, size.y), 1)));
    vec2 centre = (low.xy + high.xy) / 4 + 0.5;
    return high.z * 1.001 >= textureLod(daxa_sampler2D(push.uses.pyramid, push.farthest), centre, mip).x;
}

layout(local_size_x = GROUP_SIDE * GROUP_SIDE) in;
void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= push.building_count) return;
    if (push.keeps_all || may_be_seen(deref_i(push.buildings, index))) {
        uint place = atomicAdd(deref(push.uses.count), 1);
        deref_i(push.uses.draws, place) = DrawCommand(36, 1, 0, index);
    }
}
