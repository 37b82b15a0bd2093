// What the shaders of the draw and frame workloads have in common. The including file defines
// MATERIAL(word), and for a frame CONSTANT(place), STREAMED and PREVIOUS.

#ifdef VERTEX

// A triangle that covers the centre of the material's pixel, and of no other.
void main() {
    vec2 corner = vec2(MATERIAL(0) % 100, MATERIAL(0) / 100);
    corner += 1.4 * vec2(gl_VertexIndex == 1, gl_VertexIndex == 2);
    gl_Position = vec4(corner / 50.0 - 1.0, 0.0, 1.0);
}

#else

layout(constant_id = 0) const uint VARIANT = 0;
layout(location = 0) out uint value;

void main() {
    value = MATERIAL(1) + VARIANT;
#ifdef FRAME
    ivec2 at = ivec2(MATERIAL(0) % 64, 0);
    value += CONSTANT(MATERIAL(2)) + texelFetch(STREAMED, at, 0).x + texelFetch(PREVIOUS, at, 0).x;
#endif
}

#endif
