#pragma once
#include <daxa/daxa.inl>

/// The texture that stands in for those that are not loaded.
DAXA_DECL_RESERVED_VIEW(DEFAULT_ALBEDO, 1)

/// The texels along a side of a texture, and the pixels along a side of its tile.
#define TILE 16

/// What one tile is drawn with.
struct Material
{
    daxa_ImageViewId albedo DAXA_DEFAULT(DEFAULT_ALBEDO);
};
DAXA_DECL_BUFFER_PTR_ALIGN(Material, 8)

/// What the host hands to the shader.
struct Push
{
    /// One for each tile, row by row.
    daxa_BufferPtr(Material) materials;
    daxa_ImageViewId target;
};
