// The twin of tessellation.hlsl. MODES is the evaluation stage's layout.
#if defined(VERTEX)
layout(location = 0) out vec2 at;
layout(location = 1) out mat2 turn;

void main()
{
    at = vec2(gl_VertexIndex % 2, gl_VertexIndex / 2 % 2) * 1.75 - 0.875;
    turn = mat2(1, 3, 2, gl_VertexIndex);
}

#elif defined(HULL)
layout(vertices = 4) out;
layout(location = 0) in vec2 given[];
layout(location = 1) in mat2 given_turn[];
layout(location = 0) out vec2 at[];
layout(location = 1) out mat2 turn[];
layout(location = 3) out float number[];
layout(location = 4) patch out float height;
layout(location = 5) patch out vec2 pairs[4];

void main()
{
    at[gl_InvocationID] = given[gl_InvocationID];
    turn[gl_InvocationID] = given_turn[gl_InvocationID];
    number[gl_InvocationID] = 10 * gl_PrimitiveID + gl_InvocationID;
    barrier();
    if (gl_InvocationID != 0) return;
    gl_TessLevelOuter = float[4](2, 3.5, 2.5, 3);
    gl_TessLevelInner = float[2](3.5, 2.5);
    height = number[3] + given[0].x;
    pairs = vec2[4](vec2(1), vec2(2), vec2(3), vec2(4));
}

#elif defined(DOMAIN)
layout(MODES) in;
layout(location = 0) in vec2 at[];
layout(location = 1) in mat2 turn[];
layout(location = 3) in float number[];
layout(location = 4) patch in float height;
layout(location = 5) patch in vec2 pairs[4];
layout(location = 0) flat out vec4 values;
layout(location = 1) out vec4 curve;

void main()
{
    vec2 uv = gl_TessCoord.xy;
    gl_Position = vec4(mix(at[0], at[3], uv), 0, 1);
    values = vec4(height, pairs[2].y + number[2], (turn[3] * vec2(1, 10)).y, gl_PrimitiveID);
    curve = vec4(uv * uv, gl_TessLevelOuter[1], 0);
}

#else
layout(location = 0) flat in vec4 values;
layout(location = 1) in vec4 curve;
layout(location = 0) out vec4 targets[2];

void main()
{
    targets[0] = values;
    targets[1] = vec4(curve.xyz, gl_FrontFacing);
}
#endif
