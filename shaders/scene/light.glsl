// The sun, the sky, how a surface reflects them, and how light becomes a pixel.
#pragma once
#include "surface.glsl"

const float PI = 3.14159265;
const vec3 SUNLIGHT = vec3(4.2, 3.4, 2.5);

// The sky has no disc of the sun, whose light is always added on its own.
vec3 sky(vec3 direction, vec3 to_sun)
{
    vec3 horizon = vec3(0.62, 0.7, 0.82);
    vec3 far = direction.y > 0.0 ? vec3(0.1, 0.22, 0.56) : vec3(0.3, 0.26, 0.21);
    float glow = pow(max(dot(direction, to_sun), 0.0), 6.0);
    return mix(horizon, far, 1.0 - exp(-6.0 * abs(direction.y))) + glow * vec3(0.9, 0.6, 0.3);
}

vec3 diffuse_color(Surface surface) { return surface.color * (1.0 - surface.metalness); }

// Schlick's approximation of the share that is mirrored.
vec3 fresnel(Surface surface, float cosine)
{
    return mix(mix(vec3(0.04), surface.color, surface.metalness), vec3(1.0), pow(clamp(1.0 - cosine, 0.0, 1.0), 5.0));
}

// Smith's share of GGX facets that are not hidden from a direction.
float unmasked(Surface surface, float cosine)
{
    float a2 = pow(surface.roughness, 4.0);
    return 2.0 * cosine / (cosine + sqrt(a2 + (1.0 - a2) * cosine * cosine));
}

// The sunlight that goes to the eye, unless something is in the way.
vec3 reflected_sunlight(Surface surface, vec3 to_eye, vec3 to_sun)
{
    float lit = dot(surface.normal, to_sun), seen = max(dot(surface.normal, to_eye), 1e-4);
    if (lit <= 0.0 || dot(surface.flat_normal, to_sun) <= 0.0)
        return vec3(0.0);
    vec3 halfway = normalize(to_eye + to_sun);
    float a2 = pow(surface.roughness, 4.0), aligned = dot(surface.normal, halfway);
    float spread = max(aligned * aligned * (a2 - 1.0) + 1.0, a2);
    float facets = a2 / (PI * spread * spread) * unmasked(surface, lit) * unmasked(surface, seen);
    vec3 mirrored = fresnel(surface, dot(halfway, to_eye)) * facets / (4.0 * seen);
    return SUNLIGHT * (diffuse_color(surface) * lit / PI + mirrored);
}

// Squeezes any amount of light into 0 to 1, with some contrast.
vec3 tone_map(vec3 light)
{
    vec3 raised = pow(max(light, 0.0), vec3(1.35));
    return raised / (raised + 0.42);
}

vec4 to_srgb(vec3 linear)
{
    linear = clamp(linear, 0.0, 1.0);
    return vec4(mix(1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, 12.92 * linear, lessThan(linear, vec3(0.0031308))), 1.0);
}

uint hash(uint x)
{
    x = (x ^ x >> 16) * 0x7FEB352Du;
    x = (x ^ x >> 15) * 0x846CA68Bu;
    return x ^ x >> 16;
}

// A colour of its own for each triangle of each object.
vec3 id_color(uint object, uint triangle) { return unpackUnorm4x8(hash(hash(object + 1) + triangle)).rgb; }
