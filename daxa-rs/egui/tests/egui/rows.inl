#pragma once
#include <daxa/daxa.inl>

struct Range {
    daxa_i16 least;
    daxa_u8 flags[2];
};

struct Lamp {
    daxa_f32vec3 position;
    daxa_b32 is_on;
    Range ranges[2];
    daxa_f32mat2x2 turn;
    daxa_BufferPtr(daxa_u32) next;
    daxa_f32 weights[5];
    daxa_u32 last;
};

struct Pair {
    daxa_f32vec2 at;
    daxa_i32 count;
};
