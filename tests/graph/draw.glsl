// A triangle that covers the lower right of the picture, or all of it, in one colour.
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Draw, push)

#if DAXA_SHADER_STAGE == DAXA_SHADER_STAGE_VERTEX
void main() {
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    gl_Position = vec4(push.is_half != 0 ? 1 - 2 * corner : 4 * corner - 1, push.depth, 1);
}
#else
layout(location = 0) out float first;
#ifdef SECOND
layout(location = 1) out float second;
#endif
void main() {
    first = push.value;
    if (push.sampled.value != 0) first += texelFetch(daxa_texture2D(push.sampled), ivec2(gl_FragCoord.xy), 0).x;
#ifdef SECOND
    second = -first;
#endif
}
#endif
