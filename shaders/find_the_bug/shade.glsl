#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

layout(local_size_x = SIDE, local_size_y = SIDE) in;
void main()
{
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
    vec3 color = deref_i(push.palette, pixel.y); // Bug 1
    float weight = texelFetch(daxa_texture2D(push.weights), pixel, 0).x; // Bug 2
    weight *= deref(push.exposure); // Bug 3
    deref_i(push.brightness, (pixel.y + 1) * SIDE + pixel.x) = color.g * weight; // Bug 4
}
