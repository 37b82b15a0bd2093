#include <daxa/daxa.inl>

struct StagePush
{
    // Each stage leaves one more than it read, at its own number.
    daxa_RWBufferPtr(daxa_u32) marks;
    daxa_BufferPtr(daxa_u32) source;
    daxa_ImageViewId view;
    daxa_TlasId tlas;
};
