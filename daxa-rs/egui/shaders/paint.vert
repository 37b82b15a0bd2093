#version 460
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(DaxaEguiDraw, draw)
layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 tint;

void main() {
    // Transient memory cannot be an index buffer, so the indices are read here.
    DaxaEguiVertex vertex = deref_i(draw.vertices, deref_i(draw.indices, gl_VertexIndex));
    uv = vertex.uv;
    tint = unpackUnorm4x8(vertex.color);
    gl_Position = vec4(vertex.position * draw.scale - 1, 0, 1);
}
