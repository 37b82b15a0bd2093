// What a ray brings back: just enough to find the mesh and the material.
#pragma once

const uint NOTHING = 0xFFFFFFFFu;

struct Hit
{
    uint object;
    uint triangle;
    vec2 weights;
};
