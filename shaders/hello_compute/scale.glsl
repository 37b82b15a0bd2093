#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

layout(local_size_x = 64) in;
void main()
{
    uint i = gl_GlobalInvocationID.x;
    if (i < push.count)
        deref_i(push.values, i) *= push.factor;
}
