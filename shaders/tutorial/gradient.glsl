#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

layout(local_size_x = 8, local_size_y = 8) in;
void main()
{
    vec2 place = vec2(gl_GlobalInvocationID.xy) / push.size;
    imageStore(daxa_image2D(push.target), ivec2(gl_GlobalInvocationID.xy), vec4(place, 0, 1));
}
