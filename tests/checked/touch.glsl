// Touches what the push constant says, in the way that constant 0 says. Each way is a line.
#include <daxa/daxa.inl>
#extension GL_EXT_shader_8bit_storage : require
#extension GL_EXT_shader_explicit_arithmetic_types_int8 : require

DAXA_DECL_BUFFER_REFERENCE Words { uint at[]; };
DAXA_DECL_BUFFER_REFERENCE Bytes { uint8_t at[]; };
layout(set = 3, binding = 0) uniform Slot { uvec4 at[4]; } slot;
struct Push { uint64_t address; daxa_ImageViewId view; uint first, step, mip, layer; };
DAXA_DECL_PUSH_CONSTANT(Push, p)
layout(constant_id = 0) const uint WAY = 0;

void main()
{
    uint i = p.first + gl_GlobalInvocationID.x * p.step, seen = 0;
    ivec3 texel = ivec3(i, 0, p.layer);
    if (WAY == __LINE__) seen = Words(p.address).at[i]; // read
    if (WAY == __LINE__) Words(p.address).at[i] = 1; // write
    if (WAY == __LINE__) atomicAdd(Words(p.address).at[i], 1); // atomic
    if (WAY == __LINE__) Bytes(p.address).at[i] = uint8_t(1); // write byte
    if (WAY == __LINE__) seen = slot.at[i].x; // uniform
    if (WAY == __LINE__) seen = uint(imageLoad(daxa_image2DArray(p.view), texel).x); // load
    if (WAY == __LINE__) imageStore(daxa_image2DArray(p.view), texel, vec4(1)); // store
    if (WAY == __LINE__) seen = uint(texelFetch(daxa_texture2DArray(p.view), texel, int(p.mip)).x); // fetch
    if (WAY == __LINE__) seen = uint(textureLod(daxa_sampler2DArray(p.view, daxa_SamplerId(0)), vec3(texel), p.mip / 2.0).x); // sample
    if (seen == 0xbad) Words(p.address).at[0] = 0;
}
