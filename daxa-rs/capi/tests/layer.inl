#include <daxa/daxa.inl>

DAXA_DECL_RESERVED_VIEW(RESERVED_VIEW, 3)
DAXA_DECL_RESERVED_BUFFER(RESERVED_BUFFER, 1)

struct Push
{
    daxa_RWBufferPtr(daxa_u32) results;
    daxa_ImageViewId view;
    daxa_ImageViewId view_slots;
    daxa_BufferId buffer_slots;
    daxa_SamplerId smp;
};

DAXA_DECL_UNIFORM_BUFFER(DAXA_UNIFORM_BUFFER_SLOT2) Uniforms
{
    daxa_u32 from_uniform;
};
