#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

// A workgroup draws one tile.
layout(local_size_x = TILE, local_size_y = TILE) in;
void main()
{
    Material material = deref_i(push.materials, gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x);
    vec4 color = texelFetch(daxa_texture2D(material.albedo), ivec2(gl_LocalInvocationID.xy), 0);
    imageStore(daxa_image2D(push.target), ivec2(gl_GlobalInvocationID.xy), color);
}
