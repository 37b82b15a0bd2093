#include "shared.inl"

#ifdef BOUND
[[vk::binding(0)]] Texture2D<float4> albedo;
[[vk::binding(1)]] SamplerState smooth;
[[vk::binding(2)]] StructuredBuffer<Material> MATERIALS;
[[vk::binding(3)]] Texture2D<float4> normals;
#define SAMPLE(image) image.Sample(smooth, uv)
#else
DAXA_DECL_PUSH_CONSTANT(ShadePush, push)
#define MATERIALS push.material
#define SAMPLE(image) daxa_Texture2D(float4, push.image).Sample(daxa_SamplerState(push.sampler_id), uv)
#endif

// A normal map, and one light after Blinn and Phong.
[shader("fragment")]
float4 main([[vk::location(0)]] float2 uv : TEXCOORD0, [[vk::location(1)]] float3 normal : TEXCOORD1,
            [[vk::location(2)]] float3 tangent : TEXCOORD2, [[vk::location(3)]] float3 to_eye : TEXCOORD3)
    : SV_Target {
    Material material = MATERIALS[0];
    float4 base = SAMPLE(albedo) * material.tint;
    float3 bump = SAMPLE(normals).xyz * 2.0 - 1.0;
    float3 n = normalize(bump.x * tangent + bump.y * cross(normal, tangent) + bump.z * normal);
    float3 halfway = normalize(normalize(to_eye) + material.to_light);
    float diffuse = max(dot(n, material.to_light), 0.0);
    float shine = pow(max(dot(n, halfway), 0.0), material.gloss);
    return float4(base.rgb * material.ambient + (base.rgb * diffuse + shine) * material.light, base.a);
}
