#pragma once
#include <daxa/daxa.inl>

// Each pass sorts by 8 bits of the key, and each subgroup works on one tile of pairs.
#define DIGITS 256u
#define TILE 4096u

struct Pair {
    daxa_u32 key;
    daxa_u32 value;
};
DAXA_DECL_BUFFER_PTR(Pair)

struct SortPush {
    daxa_BufferPtr(Pair) source;
    daxa_RWBufferPtr(Pair) target;
    // A row for each digit: a number for each tile, and then their sum.
    daxa_RWBufferPtr(daxa_u32) counts;
    daxa_u32 pairs;
    daxa_u32 tiles;
    daxa_u32 shift;
};
