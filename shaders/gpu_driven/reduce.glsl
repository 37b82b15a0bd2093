// Halves the depth. The sampler gives the farthest of the four texels around a point.
#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Reduce, push)

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;
void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(daxa_image2D(push.uses.target));
    if (any(greaterThanEqual(texel, size))) return;
    vec4 depth = textureLod(daxa_sampler2D(push.uses.source, push.farthest), (texel + 0.5) / size, 0);
    imageStore(daxa_image2D(push.uses.target), texel, depth);
}
