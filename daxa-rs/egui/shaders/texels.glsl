// Reads the first mip of a view of any shape and kind. A pipeline is specialized for one of each.
#include "shared.inl"

layout(constant_id = 0) const uint SHAPE = SHAPE_2D;
layout(constant_id = 1) const uint KIND = KIND_FLOAT;

#define BY_KIND(DO, TYPE)                                       \
    if (KIND == KIND_SINT) return DO(daxa_itexture##TYPE(view)); \
    if (KIND == KIND_UINT) return DO(daxa_utexture##TYPE(view)); \
    return DO(daxa_texture##TYPE(view));

uvec4 bits_of(vec4 texel) { return floatBitsToUint(texel); }
uvec4 bits_of(ivec4 texel) { return uvec4(texel); }
uvec4 bits_of(uvec4 texel) { return texel; }

#define FETCH_1D(T) bits_of(texelFetch(T, at.x, 0))
#define FETCH_2D(T) bits_of(texelFetch(T, at, 0))
#define FETCH_3D(T) bits_of(texelFetch(T, ivec3(at, 0), 0))
#define FETCH_MULTISAMPLED(T) bits_of(texelFetch(T, at, sample_index))

// The bits of a texel's four channels, which are floats or integers as KIND says.
uvec4 fetch(daxa_ImageViewId view, ivec2 at, int sample_index) {
    if (SHAPE == SHAPE_1D) { BY_KIND(FETCH_1D, 1D) }
    if (SHAPE == SHAPE_3D) { BY_KIND(FETCH_3D, 3D) }
    if (SHAPE == SHAPE_MULTISAMPLED) { BY_KIND(FETCH_MULTISAMPLED, 2DMS) }
    BY_KIND(FETCH_2D, 2D)
}

#define SIZE_1D(T) ivec2(textureSize(T, 0), 1)
#define SIZE_2D(T) textureSize(T, 0).xy
#define SIZE_MULTISAMPLED(T) textureSize(T)

ivec2 size_of(daxa_ImageViewId view) {
    if (SHAPE == SHAPE_1D) { BY_KIND(SIZE_1D, 1D) }
    if (SHAPE == SHAPE_3D) { BY_KIND(SIZE_2D, 3D) }
    if (SHAPE == SHAPE_MULTISAMPLED) { BY_KIND(SIZE_MULTISAMPLED, 2DMS) }
    BY_KIND(SIZE_2D, 2D)
}

vec4 numbers_of(uvec4 bits) {
    return KIND == KIND_SINT ? vec4(ivec4(bits)) : KIND == KIND_UINT ? vec4(bits) : uintBitsToFloat(bits);
}

vec3 srgb_of(vec3 light) {
    light = clamp(light, 0, 1);
    return mix(1.055 * pow(light, vec3(1 / 2.4)) - 0.055, 12.92 * light, lessThan(light, vec3(0.0031308)));
}

vec3 light_of(vec3 srgb) {
    srgb = clamp(srgb, 0, 1);
    return mix(pow((srgb + 0.055) / 1.055, vec3(2.4)), srgb / 12.92, lessThan(srgb, vec3(0.04045)));
}
