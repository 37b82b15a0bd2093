// Boxes whose corners are made from their vertex numbers, lit by the sun.
#include "shared.inl"

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX

// The depth pass and the lighting pass have to agree to the bit.
invariant gl_Position;
layout(location = 0) out vec3 position;
layout(location = 1) flat out vec3 normal;
layout(location = 2) flat out vec4 albedo_and_glow;

void main() {
    const vec2 CORNERS[6] = {{-1, -1}, {1, -1}, {1, 1}, {-1, -1}, {1, 1}, {-1, 1}};
    int face = gl_VertexIndex / 6, axis = face % 3;
    normal = vec3(0);
    normal[axis] = face < 3 ? 1 : -1;
    vec3 corner = normal;
    corner[(axis + 1) % 3] = CORNERS[gl_VertexIndex % 6].x;
    corner[(axis + 2) % 3] = CORNERS[gl_VertexIndex % 6].y;

    Cuboid box = deref_i(boxes, gl_InstanceIndex);
    albedo_and_glow = vec4(box.albedo, box.glow);
    position = box.centre + box.half_size * corner;
    gl_Position = projection * (view * vec4(position, 1));
}

#else

DAXA_DECL_PUSH_CONSTANT(Lighting, push)
layout(location = 0) in vec3 position;
layout(location = 1) flat in vec3 normal;
layout(location = 2) flat in vec4 albedo_and_glow;
layout(location = 0) out vec4 color;

void main() {
    // A step along the normal keeps a face from shadowing itself.
    vec3 at = (world_to_shadow * vec4(position + 0.04 * normal, 1)).xyz;
    float lit = texture(daxa_sampler2DShadow(push.shadow_map, push.shadow_sampler), vec3(at.xy * 0.5 + 0.5, at.z));
    vec3 sunlight = vec3(2.2, 1.5, 0.9) * lit * max(dot(normal, to_sun), 0);
    vec3 skylight = vec3(0.07, 0.10, 0.18) * (1 + 0.5 * normal.y);
    color = vec4(albedo_and_glow.rgb * (sunlight + skylight + albedo_and_glow.a), 1);
}

#endif
