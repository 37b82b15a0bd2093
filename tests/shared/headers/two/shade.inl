#include <light.inl>

struct ShadePush
{
    daxa_BufferPtr(Light) lights;
    daxa_u32 counts[GROUPS];
};
