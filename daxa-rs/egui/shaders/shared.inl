// What the host gives the shaders. The inspector leaves structs named DaxaEgui* out of its lists.
#ifndef DAXA_EGUI_SHARED
#define DAXA_EGUI_SHARED
#include <daxa/daxa.inl>

// The values of the specialization constants of texels.glsl.
#define SHAPE_2D 0u
#define SHAPE_1D 1u
#define SHAPE_3D 2u
#define SHAPE_MULTISAMPLED 3u
#define KIND_FLOAT 0u
#define KIND_SINT 1u
#define KIND_UINT 2u

struct DaxaEguiVertex {
    daxa_f32vec2 position;
    daxa_f32vec2 uv;
    daxa_u32 color;
};
DAXA_DECL_BUFFER_PTR(DaxaEguiVertex)

struct DaxaEguiDraw {
    daxa_BufferPtr(DaxaEguiVertex) vertices;
    daxa_BufferPtr(daxa_u32) indices;
    // Null for a texture that cannot be shown.
    daxa_ImageViewId view;
    daxa_SamplerId sampler_id;
    // The size of a point in clip space.
    daxa_f32vec2 scale;
    daxa_b32 view_is_linear;
    daxa_b32 target_is_linear;
};

#define DISPLAY_GROUP_SIDE 8u

// What the viewer finds in an image. It starts as zeros, so the least of several is kept inverted.
struct DaxaEguiFindings {
    daxa_u32vec4 probed;
    // Of the finite values, as keys that compare as unsigned integers.
    daxa_u32 inverted_least;
    daxa_u32 greatest;
    // In texels.
    daxa_u32 nan_count;
    daxa_u32 infinity_count;
    // The first texel of either kind, as y * width + x.
    daxa_u32 inverted_first_marked;
};
DAXA_DECL_BUFFER_PTR(DaxaEguiFindings)

struct DaxaEguiDisplay {
    daxa_ImageViewId source;
    daxa_ImageViewId target;
    daxa_RWBufferPtr(DaxaEguiFindings) findings;
    daxa_u32vec2 size;
    daxa_u32vec2 probe;
    // The values that become black and white.
    daxa_f32vec2 range;
    daxa_u32 first_channel;
    // One channel is shown as grey. A fourth is only searched for NaN and infinity.
    daxa_u32 channel_count;
    daxa_u32 sample_index;
    daxa_b32 encodes;
    daxa_b32 hashes;
};

#endif
