#include "shared.inl"

layout(local_size_x = 8, local_size_y = 8) in;
DAXA_DECL_PUSH_CONSTANT(FilterPush, push)

#ifdef BOUND
layout(binding = 0) uniform texture2D source;
layout(binding = 1) uniform sampler nearest;
layout(binding = 2) readonly buffer Weights { uint weights[]; };
layout(binding = 3) writeonly buffer Sums { uint sums[]; };
#define SOURCE sampler2D(source, nearest)
#define WEIGHT(tap) weights[tap]
#define SUM(pixel) sums[pixel]
#else
#define SOURCE daxa_sampler2D(push.source, push.sampler_id)
#define WEIGHT(tap) deref_i(push.weights, tap)
#define SUM(pixel) deref_i(push.sums, pixel)
#endif

void main() {
    uvec2 at = gl_GlobalInvocationID.xy;
    uint sum = 0;
    for (uint tap = 0; tap < push.taps; ++tap) {
        vec2 uv = (vec2(at + uvec2(tap % 4, tap / 4)) + 0.5) / float(push.side);
        sum += WEIGHT(tap) * packUnorm4x8(textureLod(SOURCE, uv, 0.0));
    }
    SUM(at.y * push.side + at.x) = sum;
}
