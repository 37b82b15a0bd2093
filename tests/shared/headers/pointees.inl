#pragma once
#include <daxa/daxa.inl>

// Each of these lets a test give the shader another struct than Rust has.
#ifndef CASCADES
#define CASCADES 4
#endif
#ifndef WEIGHT
#define WEIGHT daxa_f32
#endif
#ifndef TEXELS
#define TEXELS 200000
#endif

struct Shadow
{
    daxa_f32 splits[CASCADES];
    daxa_u32 size;
    daxa_f32mat2x3 projection;
    daxa_b32vec2 flags;
};
DAXA_DECL_BUFFER_PTR(Shadow)

struct Atlas
{
    daxa_u32 texels[TEXELS];
};
DAXA_DECL_BUFFER_PTR(Atlas)

DAXA_FWD_DECL_BUFFER_PTR(Lamp)
struct Lamp
{
    daxa_RWBufferPtr(Lamp) next;
    daxa_RWBufferPtr(Shadow) shadows[2];
#ifdef SWAPPED
    daxa_u32 range;
    daxa_u32 color;
#else
    daxa_u32 color;
    daxa_u32 range;
#endif
    WEIGHT weight;
#ifdef LONGER
    daxa_u32 extra;
#endif
};
#ifndef LAMP_POINTER
#define LAMP_POINTER DAXA_DECL_BUFFER_PTR_ALIGN(Lamp, 8)
#endif
LAMP_POINTER

struct Lighting
{
    daxa_RWBufferPtr(Lamp) lamps;
    daxa_RWBufferPtr(Atlas) atlas;
    daxa_u32 index;
};
