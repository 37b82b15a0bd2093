// Shades the whole picture in one pass. Neighbouring pixels may have any meshes and materials.
#include "shared.inl"
#include "../scene/light.glsl"

DAXA_DECL_PUSH_CONSTANT(ShadePush, push)

// Where the ray through a point of clip space meets the plane of a triangle in the world.
vec2 weights_at(View camera, vec2 clip, mat3 corners)
{
    vec3 direction = camera.ray_direction * vec3(clip, 1.0);
    vec3 from_corner = camera.ray_origin * vec3(clip, 1.0) - corners[0];
    vec3 to_b = corners[1] - corners[0], to_c = corners[2] - corners[0];
    return vec2(dot(direction, cross(from_corner, to_c)), dot(direction, cross(to_b, from_corner))) / dot(direction, cross(to_b, to_c));
}

float sunlit_share(World world, Surface surface)
{
    float texel = 1.0 / float(textureSize(daxa_texture2D(push.shadow_map), 0).x);
    // Lifted by as far as the filter reaches, so that a surface does not shade itself.
    vec3 lifted = surface.position + surface.flat_normal * 5.0 * texel * world.radius;
    vec3 clip = (world.sun.world_to_clip * vec4(lifted, 1.0)).xyz;
    float sum = 0.0;
    for (int corner = 0; corner < 4; ++corner)
    {
        vec2 uv = clip.xy * 0.5 + 0.5 + (vec2(corner & 1, corner >> 1) - 0.5) * texel;
        sum += textureLod(daxa_sampler2DShadow(push.shadow_map, push.shadow_sampler), vec3(uv, clip.z), 0.0);
    }
    return sum / 4.0;
}

vec3 light_from(World world, Surface surface, vec3 to_eye)
{
    // With no rays to follow, a blurred sky stands in for all that surrounds the surface.
    vec3 around = mix(vec3(0.34, 0.3, 0.26), vec3(0.3, 0.37, 0.55), surface.normal.y * 0.5 + 0.5);
    vec3 mirrored = mix(sky(reflect(-to_eye, surface.normal), world.to_sun), around, surface.roughness);
    vec3 share = fresnel(surface, mix(dot(surface.normal, to_eye), 1.0, surface.roughness));
    vec3 sun = reflected_sunlight(surface, to_eye, world.to_sun) * sunlit_share(world, surface);
    return surface.emission + sun + diffuse_color(surface) * (1.0 - share) * around + share * mirrored;
}

vec3 shade(World world, ivec2 texel, vec2 texel_size)
{
    uvec2 ids = texelFetch(daxa_utexture2D(push.ids), texel, 0).xy;
    vec2 clip = (vec2(texel) + 0.5) * texel_size - 1.0;
    vec3 to_eye = -normalize(world.camera.ray_direction * vec3(clip, 1.0));
    if (ids.x == 0)
        return push.show == SHOW_LIGHT ? tone_map(sky(-to_eye, world.to_sun)) : vec3(0.0);
    if (push.show == SHOW_IDS)
        return id_color(ids.x - 1, ids.y);

    Object object = deref_i(world.objects, ids.x - 1);
    Triangle triangle = triangle_of(object, ids.y);
    mat3 corners = object.to_world * mat3x4(vec4(triangle.a.position, 1.0), vec4(triangle.b.position, 1.0), vec4(triangle.c.position, 1.0));
    // A compute shader has no derivatives, so the next texels' rays meet the same plane instead.
    vec2 weights = weights_at(world.camera, clip, corners);
    mat2 steps = mat2(weights_at(world.camera, clip + vec2(texel_size.x, 0.0), corners) - weights,
                      weights_at(world.camera, clip + vec2(0.0, texel_size.y), corners) - weights);
    mat2 footprint = mat2(triangle.b.uv - triangle.a.uv, triangle.c.uv - triangle.a.uv) * steps;
    Surface surface = surface_at(object, triangle, weights, footprint, to_eye);
    return push.show == SHOW_COLOR ? surface.color : tone_map(light_from(world, surface, to_eye));
}

layout(local_size_x = TILE, local_size_y = TILE) in;
void main()
{
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(daxa_image2D(push.picture));
    if (any(greaterThanEqual(pixel, size)))
        return;
    World world = deref(push.world);
    int grid = int(push.grid);
    vec3 sum = vec3(0.0);
    for (int i = 0; i < grid * grid; ++i)
        sum += shade(world, pixel * grid + ivec2(i % grid, i / grid), 2.0 / vec2(size * grid));
    imageStore(daxa_image2D(push.picture), pixel, to_srgb(sum / float(grid * grid)));
}
