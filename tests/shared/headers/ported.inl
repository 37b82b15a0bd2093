// A header for C++ and Slang alone, in the forms that such headers have.
#pragma once
#include <daxa/daxa.inl>

enum class Blend : daxa::u32
{
    KEEP,
    ADD = 4,
    SCALE,
};

// GLSL would step over it by 12 bytes.
struct Tally
{
    daxa::u64 sum;
    daxa::u32 count;
};
DAXA_DECL_BUFFER_PTR(Tally);

struct Ported
{
    bool is_on;
    Blend blend DAXA_DEFAULT(Blend::ADD);
    Tally *tallies;
    daxa::RWTexture2DId<daxa::u32> image;
    daxa::RWTexture2DIndex<daxa::u32> same_image;
    daxa::BufferIndex buffer;
    daxa::SamplerIndex filter;
#ifdef __cplusplus
    glm::uvec3 place;
#else
    daxa_u32vec3 place;
#endif
};
