// The twin of pixels.hlsl.
#extension GL_ARB_shader_viewport_layer_array : require
#extension GL_ARB_shader_stencil_export : require

#ifdef VERTEX
#define VARYING out
#else
#define VARYING in
#endif
layout(location = 0) flat VARYING uvec3 numbers;
layout(location = 1) VARYING float curved;
layout(location = 2) noperspective VARYING float straight;
layout(location = 3) flat VARYING mat2 turn;
layout(location = 5) flat VARYING int pair[2];
layout(location = 7) centroid VARYING float inside;
#ifdef PER_SAMPLE
layout(location = 8) sample VARYING float exact;
#endif
VARYING float gl_ClipDistance[1];
VARYING float gl_CullDistance[1];

#ifdef VERTEX
const vec2 CORNERS[6] = { { -1, -1 }, { 1, -1 }, { -1, 1 }, { 1, 1 }, { 1, -1 }, { -1, 1 } };

void main()
{
    vec2 at = CORNERS[gl_VertexIndex % 6];
    float w = 2.0 + at.x;
    gl_Position = vec4(at, 0.5, 1) * w;
    gl_Layer = gl_InstanceIndex % 2;
    gl_ViewportIndex = 0;
    gl_ClipDistance[0] = (0.75 - at.y) * w;
    gl_CullDistance[0] = gl_InstanceIndex == 7 ? -1 : 1;
    numbers = uvec3(gl_VertexIndex, gl_InstanceIndex, gl_DrawID);
    curved = straight = inside = at.x;
#ifdef PER_SAMPLE
    exact = at.y;
#endif
    turn = mat2(1, 3, 2, 4);
    pair = int[2](-5, 6);
}
#else
layout(location = 0) out vec4 targets[4];

void main()
{
    if (gl_FragCoord.x > 7 && gl_FragCoord.y < 1) discard;
    targets[0] = vec4(numbers, gl_PrimitiveID);
    targets[1] = gl_FragCoord;
    targets[2] = vec4(curved, straight, gl_FrontFacing, gl_Layer + gl_ViewportIndex);
    targets[3] = vec4(turn * vec2(1, 10), pair[1] + gl_ClipDistance[0], pair[0] + gl_CullDistance[0]);
    gl_FragDepth = gl_FragCoord.x / 16;
    gl_FragStencilRefARB = int(gl_FragCoord.y) + 1;
#ifdef PER_SAMPLE
    targets[1] = vec4(gl_SampleID, gl_SampleMaskIn[0], exact, interpolateAtSample(curved, 1));
    targets[2].x = inside;
    gl_SampleMask[0] = 0xB;
#endif
}
#endif
