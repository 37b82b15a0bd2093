#version 460

layout(location = 0) out vec2 uv;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec3 tangent;
layout(location = 3) out vec3 to_eye;

// All outputs differ, so that the driver folds none into the fragment shader.
void main() {
    vec4 a = sin(vec4(1, 2, 3, 4) * float(gl_VertexIndex)), b = tan(a), c = exp(b);
    uv = a.xy;
    normal = vec3(a.zw, b.x);
    tangent = b.yzw;
    to_eye = c.xyz;
    gl_Position = c;
}
