#include <daxa/daxa.inl>

struct Vertex
{
    daxa_f32vec3 position;
#ifdef __cplusplus
    int editor_id;
#endif
};
