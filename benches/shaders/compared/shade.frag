#include "shared.inl"

#ifdef BOUND
layout(binding = 0) uniform texture2D albedo;
layout(binding = 1) uniform sampler linear;
layout(binding = 2, scalar) readonly buffer Block { Material MATERIAL; };
layout(binding = 3) uniform texture2D normals;
#define SAMPLE(image) texture(sampler2D(image, linear), uv)
#else
DAXA_DECL_PUSH_CONSTANT(ShadePush, push)
#define MATERIAL deref(push.material)
#define SAMPLE(image) texture(daxa_sampler2D(push.image, push.sampler_id), uv)
#endif

layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 tangent;
layout(location = 3) in vec3 to_eye;
layout(location = 0) out vec4 color;

// A normal map, and one light after Blinn and Phong.
void main() {
    Material material = MATERIAL;
    vec4 base = SAMPLE(albedo) * material.tint;
    vec3 bump = SAMPLE(normals).xyz * 2.0 - 1.0;
    vec3 n = normalize(bump.x * tangent + bump.y * cross(normal, tangent) + bump.z * normal);
    vec3 halfway = normalize(normalize(to_eye) + material.to_light);
    float diffuse = max(dot(n, material.to_light), 0.0);
    float shine = pow(max(dot(n, halfway), 0.0), material.gloss);
    color = vec4(base.rgb * material.ambient + (base.rgb * diffuse + shine) * material.light, base.a);
}
