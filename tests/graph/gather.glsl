#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Gather, push)

layout(local_size_x = 1) in;
void main() {
    deref_i(push.result, 0) = deref(daxa_BufferPtr(daxa_u32)(daxa_id_to_address(push.by_id)));
    deref_i(push.result, 1) = texelFetch(daxa_utexture2D(push.image), ivec2(0), 0).x;
    deref_i(push.result, 2) = push.count;
    deref_i(push.result, 3) = push.fallback + uint(push.missing.value);
    deref_i(push.result, 4) = push.viewport;
    deref_i(push.result, 5) = uint(view[3][0]);
    deref_i(push.result, 6) = uint(projection[0][3]);
}
