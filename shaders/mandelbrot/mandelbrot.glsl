// Edit and save this while `mandelbrot --window` runs, and the picture follows.
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

// Far beyond 2, so that the count of iterations can be made smooth.
const float ESCAPE_RADIUS = 256.0;
const vec3 INSIDE = vec3(0.0, 0.0, 0.004);
const vec3 LIGHT = normalize(vec3(-0.6, 0.7, 0.75));

// Linear colours, which repeat.
const vec3 PALETTE[] = {
    {0.002, 0.006, 0.045}, {0.010, 0.085, 0.330}, {0.090, 0.480, 0.720}, {0.900, 0.930, 0.850},
    {1.000, 0.520, 0.060}, {0.620, 0.085, 0.020}, {0.090, 0.006, 0.050},
};

vec2 multiply(vec2 a, vec2 b)
{
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

vec3 palette(float turns)
{
    float place = fract(turns) * PALETTE.length();
    int index = int(place) % PALETTE.length();
    vec3 from = sqrt(PALETTE[index]), to = sqrt(PALETTE[(index + 1) % PALETTE.length()]);
    vec3 root = mix(from, to, mix(fract(place), smoothstep(0.0, 1.0, fract(place)), 0.7));
    return root * root;
}

// The two largest parts of the set have a formula, which saves iterating to the limit.
bool is_in_main_bulbs(vec2 c)
{
    vec2 from_cusp = c - vec2(0.25, 0.0), from_head = c + vec2(1.0, 0.0);
    float q = dot(from_cusp, from_cusp);
    return q * (q + from_cusp.x) < 0.25 * c.y * c.y || dot(from_head, from_head) < 0.0625;
}

vec3 shade(vec2 c)
{
    if (is_in_main_bulbs(c))
        return INSIDE;

    // The derivative by pixel gives the direction of the set, and its distance in pixels.
    vec2 z = vec2(0.0), derivative = vec2(0.0);
    uint count = 0;
    for (; count < push.max_iterations && dot(z, z) < ESCAPE_RADIUS * ESCAPE_RADIUS; count++)
    {
        derivative = 2.0 * multiply(z, derivative) + vec2(push.pixel_size, 0.0);
        z = multiply(z, z) + c;
    }
    float radius = length(z), steepness = length(derivative);
    if (radius < ESCAPE_RADIUS || !(steepness < 1e18))
        return INSIDE;

    float iterations = float(count) - log2(log(radius) / log(ESCAPE_RADIUS));
    float distance = radius * log(radius) / steepness;
    vec3 color = palette(0.55 * log2(iterations) + 0.02);

    // The outside is lit as a landscape that rises towards the set.
    vec2 downhill = multiply(z / radius, vec2(derivative.x, -derivative.y) / steepness);
    vec3 normal = normalize(vec3(downhill, 1.1));
    float diffuse = max(dot(normal, LIGHT), 0.0);
    float gloss = pow(max(dot(normal, normalize(LIGHT + vec3(0.0, 0.0, 1.0))), 0.0), 24.0);
    color = color * (0.22 + 0.95 * diffuse) + 0.25 * gloss * sqrt(color);
    return mix(INSIDE, color, 0.25 + 0.75 * smoothstep(0.0, 0.25, sqrt(distance)));
}

layout(local_size_x = TILE_SIDE, local_size_y = TILE_SIDE) in;
void main()
{
    uvec2 pixel = gl_GlobalInvocationID.xy;
    if (any(greaterThanEqual(pixel, push.size)))
        return;

    vec3 sum = vec3(0.0);
    uint count = push.samples * push.samples;
    for (uint i = 0; i < count; i++)
    {
        vec2 within = (vec2(i % push.samples, i / push.samples) + 0.5) / push.samples;
        vec2 offset = vec2(pixel) + within - 0.5 * vec2(push.size);
        sum += min(shade(push.center + vec2(offset.x, -offset.y) * push.pixel_size), 1.0);
    }
    imageStore(daxa_image2D(push.canvas), ivec2(pixel), vec4(sum / count, 1.0));
}
