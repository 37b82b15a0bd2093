// Follows one more path of light for each pixel, and shows the mean of all so far.
#include "shared.inl"
#include "payload.glsl"
#include "../scene/light.glsl"

DAXA_DECL_PUSH_CONSTANT(TracePush, push)
layout(location = 0) rayPayloadEXT Hit hit;

// The angle from the middle of the sun to its rim, which makes shadows soft.
const float SUN_RADIUS = 0.02;
// Rare bright paths, such as the sun seen in a mirror from a wall, would stay as white dots.
const float BRIGHTEST_BOUNCE = 2.5;

uint seed;

// Two numbers from 0 to 1. The paths of a pixel take a shuffled Sobol sequence, which covers the
// square more evenly than chance does.
vec2 random_pair()
{
    seed = hash(seed + 1);
    uint index = bitfieldReverse(push.path) + seed;
    index ^= index * 0x6C50B47Cu;
    index ^= index * 0xB82F1E52u;
    index ^= index * 0x8D22F6E6u;
    uint second = index;
    second ^= second << 16;
    second ^= (second & 0x00FF00FFu) << 8;
    second ^= (second & 0x0F0F0F0Fu) << 4;
    second ^= (second & 0x33333333u) << 2;
    second ^= (second & 0x55555555u) << 1;
    return vec2((uvec2(index, second) ^ uvec2(hash(seed), hash(~seed))) >> 8) / 16777216.0;
}

// A point of the unit sphere whose z is above `lowest`.
vec3 on_sphere(vec2 random, float lowest)
{
    float z = mix(1.0, lowest, random.y), angle = 2.0 * PI * random.x;
    return vec3(vec2(cos(angle), sin(angle)) * sqrt(max(1.0 - z * z, 0.0)), z);
}

mat3 basis_around(vec3 z)
{
    vec3 x = normalize(cross(abs(z.y) < 0.9 ? vec3(0.0, 1.0, 0.0) : vec3(1.0, 0.0, 0.0), z));
    return mat3(x, cross(z, x), z);
}

// Picks the way on from a surface, and gives the share of the light from there that is passed on.
vec3 scatter(Surface surface, vec3 to_eye, out vec3 direction)
{
    mat3 basis = basis_around(surface.normal);
    vec3 mirrored = fresnel(surface, dot(surface.normal, to_eye));
    vec3 diffuse = diffuse_color(surface) * (1.0 - mirrored);
    float chance = dot(mirrored, vec3(1.0)) / dot(mirrored + diffuse, vec3(1.0) + 1e-6);
    vec2 random = random_pair();
    if (random.x >= chance)
    {
        random.x = (random.x - chance) / (1.0 - chance);
        direction = basis * normalize(on_sphere(random, -0.9999) + vec3(0.0, 0.0, 1.0));
        return diffuse / (1.0 - chance);
    }
    // A GGX facet that faces the eye: stretched by the roughness, the facets form a hemisphere.
    random.x /= chance;
    vec3 stretch = vec3(vec2(surface.roughness * surface.roughness), 1.0);
    vec3 eye = normalize((to_eye * basis) * stretch);
    vec3 facet = basis * normalize((on_sphere(random, -eye.z) + eye) * stretch);
    direction = reflect(-to_eye, facet);
    return fresnel(surface, dot(facet, to_eye)) * unmasked(surface, max(dot(surface.normal, direction), 0.0)) / chance;
}

bool trace(vec3 origin, vec3 direction, uint flags)
{
    // A ray that skips the closest-hit shader leaves this as it is.
    hit.object = 0;
    traceRayEXT(daxa_accelerationStructureEXT(push.tlas), flags, 0xFF, 0, 0, 0, origin, 0.0, direction, 1e30, 0);
    return hit.object != NOTHING;
}

vec3 follow_path(vec3 origin, vec3 direction)
{
    vec3 to_sun = deref(push.world).to_sun, light = vec3(0.0), share = vec3(1.0);
    for (uint bounce = 0; bounce <= push.bounces; ++bounce)
    {
        if (!trace(origin, direction, gl_RayFlagsNoneEXT))
            return push.show == SHOW_LIGHT ? light + share * sky(direction, to_sun) : light;
        if (push.show == SHOW_IDS)
            return id_color(hit.object, hit.triangle);
        Object object = deref_i(deref(push.world).objects, hit.object);
        Surface surface = surface_at(object, triangle_of(object, hit.triangle), hit.weights, mat2(0.0), -direction);
        if (push.show == SHOW_COLOR)
            return surface.color;

        // Rounding errors grow with the distance from the origin.
        origin = surface.position + surface.flat_normal * 1e-5 * (deref(push.world).radius + length(surface.position));
        vec3 to_disc = basis_around(to_sun) * on_sphere(random_pair(), cos(SUN_RADIUS));
        vec3 sun = share * reflected_sunlight(surface, -direction, to_disc);
        light += share * surface.emission;
        if (sun != vec3(0.0) && !trace(origin, to_disc, gl_RayFlagsTerminateOnFirstHitEXT | gl_RayFlagsSkipClosestHitShaderEXT))
            light += bounce == 0 ? sun : min(sun, BRIGHTEST_BOUNCE);

        share *= scatter(surface, -direction, direction);
        if (!(dot(direction, surface.flat_normal) > 0.0))
            break;
    }
    return light;
}

void main()
{
    uint pixel = gl_LaunchIDEXT.y * gl_LaunchSizeEXT.x + gl_LaunchIDEXT.x;
    seed = hash(pixel);
    // The first path goes through the middle of the pixel, where a rasteriser looks.
    vec2 inside = mix(random_pair(), vec2(0.5), bvec2(push.path == 0));
    vec3 clip = vec3((vec2(gl_LaunchIDEXT.xy) + inside) / vec2(gl_LaunchSizeEXT.xy) * 2.0 - 1.0, 1.0);
    View camera = deref(push.world).camera;
    vec3 sum = follow_path(camera.ray_origin * clip, normalize(camera.ray_direction * clip));
    if (any(isnan(sum)))
        sum = vec3(0.0);
    if (push.path > 0)
        sum += deref_i(push.sums, pixel);
    deref_i(push.sums, pixel) = sum;

    vec3 mean = sum / float(push.path + 1);
    imageStore(daxa_image2D(push.picture), ivec2(gl_LaunchIDEXT.xy), to_srgb(push.show == SHOW_LIGHT ? tone_map(mean) : mean));
}
