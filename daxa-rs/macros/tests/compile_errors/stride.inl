#include <daxa/daxa.inl>

struct Mesh
{
    daxa_BufferPtr(daxa_f32vec3) vertices;
    daxa_u32 count;
};
DAXA_DECL_BUFFER_PTR(Mesh)

#if DAXA_SHADER
daxa_u32 count_of(daxa_BufferPtr(Mesh) meshes, daxa_u32 i) { return deref_i(meshes, i).count; }
#endif
