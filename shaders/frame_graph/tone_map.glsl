#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(ToneMap, push)
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 light = texture(daxa_sampler2D(push.uses.color, push.linear), uv).rgb;
    light += push.bloom_strength * texture(daxa_sampler2D(push.uses.bloom, push.linear), uv).rgb;
    // The target is sRGB, so the hardware encodes this.
    color = vec4(1 - exp(-1.3 * light), 1);
}
