#include <light.inl>

struct CullPush
{
    daxa_BufferPtr(Light) lights;
    daxa_u32 counts[GROUPS];
};
