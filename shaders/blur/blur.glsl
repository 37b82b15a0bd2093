#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(BlurPush, push)

layout(local_size_x = TILE, local_size_y = TILE) in;

vec3 to_srgb(vec3 light)
{
    return mix(12.92 * light, 1.055 * pow(light, vec3(1 / 2.4)) - 0.055, greaterThan(light, vec3(0.0031308)));
}

void main()
{
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
    ivec2 size = imageSize(daxa_image2D(push.target));
    if (any(greaterThanEqual(pixel, size)))
        return;

    vec2 direction = push.first_pass ? vec2(1, 0) : vec2(0, 1);
    int radius = int(ceil(3 * push.sigma));
    vec4 sum = vec4(0);
    float total = 0;
    for (int i = -radius; i <= radius; i++)
    {
        vec2 uv = (pixel + 0.5 + i * direction) / size;
        vec4 color = textureLod(daxa_sampler2D(push.source, push.sampler_id), uv, 0);
        // Colour is weighted by alpha, or that of invisible pixels would bleed into the others.
        if (push.first_pass)
            color.rgb *= color.a;
        float weight = exp(-0.5 * i * i / (push.sigma * push.sigma));
        sum += weight * color;
        total += weight;
    }

    vec4 color = sum / total;
    if (!push.first_pass)
        color.rgb = to_srgb(color.rgb / max(color.a, 1e-6));
    imageStore(daxa_image2D(push.target), pixel, color);
}
