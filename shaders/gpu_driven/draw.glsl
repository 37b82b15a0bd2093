// A box for each building, made from its vertex and instance numbers.
#include "shared.inl"

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX

DAXA_DECL_PUSH_CONSTANT(Draw, push)
layout(location = 0) flat out vec3 lit;

void main() {
    const bvec2 CORNERS[6] = {{false, false}, {true, false}, {true, true}, {false, false}, {true, true}, {false, true}};
    int face = gl_VertexIndex / 6, axis = face % 3;
    bvec3 is_high = bvec3(face < 3);
    is_high[(axis + 1) % 3] = CORNERS[gl_VertexIndex % 6].x;
    is_high[(axis + 2) % 3] = CORNERS[gl_VertexIndex % 6].y;
    Building building = deref_i(push.buildings, gl_InstanceIndex);
    gl_Position = push.world_to_clip * vec4(mix(building.low, building.high, is_high), 1);
    vec3 hue = 0.5 + 0.25 * cos(gl_InstanceIndex % 61 + vec3(0, 0.9, 1.8));
    lit = hue * vec3(0.25, 1, 0.55)[axis];
}

#else

layout(location = 0) flat in vec3 lit;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(mix(vec3(0.55, 0.7, 0.9), lit, exp(-0.004 / gl_FragCoord.w)), 1);
}

#endif
