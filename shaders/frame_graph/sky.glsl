layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(mix(vec3(0.02, 0.035, 0.10), vec3(0.30, 0.16, 0.14), uv.y), 1);
}
