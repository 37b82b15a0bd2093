#include <daxa/daxa.inl>

struct Item
{
    daxa_u32 first;
    daxa_u32 rest[3];
};
DAXA_DECL_BUFFER_PTR(Item)

struct Transform
{
    daxa_f32mat2x3 matrix;
};
DAXA_DECL_BUFFER_PTR(Transform)

struct Push
{
    daxa_RWBufferPtr(daxa_u32) results;
    daxa_u64 address;
    daxa_BufferId buffer_id;
    daxa_ImageViewId view;
    daxa_SamplerId sampler_id;
    daxa_ImageViewIndex view_index;
    daxa_i32 i;
};

// A test chooses a case by its line, and expects faults on the next.
#define CASE if (CHOSEN == __LINE__)
