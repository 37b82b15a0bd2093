#include <daxa/daxa.inl>

struct Mesh
{
    daxa_BufferPtr(daxa_f32vec3) vertices;
    daxa_u32 count;
};
DAXA_DECL_BUFFER_PTR(Mesh)
