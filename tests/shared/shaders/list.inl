// Sums a linked list that starts at the second element. It is both GLSL and HLSL.
#include "../headers/kernels.inl"

DAXA_DECL_PUSH_CONSTANT(ListPush, push)

#if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL
layout(local_size_x = 1) in;
#else
[numthreads(1, 1, 1)]
#endif
void main()
{
    // `link` is never null. lavapipe 26.2 loads through it once more after a loop's condition fails.
    daxa_BufferPtr(Link) link = advance(push.links, 1);
    for (bool more = true; more;)
    {
        deref_i(push.totals, 1).count += 1;
        deref_i(push.totals, 1).sum += daxa_u64(deref(link).weight) * (push.doubles ? 2 : 1);
        daxa_BufferPtr(Link) next = deref(link).next;
        more = as_address(next) != 0;
        link = more ? next : link;
    }
    deref_i(push.totals, 1).reserved = daxa_u64vec3(DEFAULT_ALBEDO.value, DEFAULT_NORMAL.value, VIEW_CONSTANTS.value);
}
