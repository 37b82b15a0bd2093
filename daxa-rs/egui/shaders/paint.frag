#version 460
// egui's colours are encoded as sRGB and premultiplied, and are multiplied in that form.
#include "texels.glsl"

DAXA_DECL_PUSH_CONSTANT(DaxaEguiDraw, draw)
layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 tint;
layout(location = 0) out vec4 color;

vec4 texel() {
    if (draw.view.value == 0) return vec4(1, 0, 1, 1);
    vec4 value;
    if (SHAPE == SHAPE_2D && KIND == KIND_FLOAT) {
        value = texture(daxa_sampler2D(draw.view, draw.sampler_id), uv);
    } else {
        ivec2 size = size_of(draw.view);
        value = numbers_of(fetch(draw.view, clamp(ivec2(uv * size), ivec2(0), size - 1), 0));
        // A format without alpha gives 1 there, which would be all but transparent.
        if (KIND != KIND_FLOAT) value = vec4(value.rgb / 255, 1);
    }
    if (draw.view_is_linear) value.rgb = srgb_of(value.rgb);
    return clamp(value, 0, 1);
}

void main() {
    color = tint * texel();
    if (draw.target_is_linear) {
        // egui counts on blending encoded values, and this target blends light. The alpha is chosen
        // so that a grey comes out as egui means it over both black and white.
        vec3 over_black = light_of(color.rgb), over_white = light_of(color.rgb + 1 - color.a);
        color = vec4(over_black, 1 - dot(over_white - over_black, vec3(0.2126, 0.7152, 0.0722)));
    }
}
