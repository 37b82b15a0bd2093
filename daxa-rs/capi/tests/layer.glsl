// Writes one number for each way in which the host can hand something to a shader.
#include <layer.inl>

DAXA_DECL_PUSH_CONSTANT(Push, push)

layout(constant_id = 0) const uint UNSIGNED = 0;
layout(constant_id = 1) const int SIGNED = 0;
layout(constant_id = 2) const float REAL = 0;
layout(constant_id = 3) const bool SWITCH = false;
layout(constant_id = 4) const uint64_t WIDE = 0;

#define RED(VIEW, U) uint(round(255 * textureLod(daxa_sampler2D(VIEW, push.smp), vec2(U, 0.5), 0).r))
#define FIRST(BUFFER) deref(daxa_BufferPtr(daxa_u32)(daxa_id_to_address(BUFFER)))

void main()
{
    uint all[] = {
        RED(push.view, 0.4),
        RED(push.view, 1.2),
        RED(daxa_id_offset(push.view_slots, 2), 0.4),
        RED(RESERVED_VIEW, 0.4),
        FIRST(daxa_id_offset(push.buffer_slots, 1)),
        FIRST(RESERVED_BUFFER),
        from_uniform,
        FROM_DEFINE,
        UNSIGNED,
        uint(-SIGNED),
        uint(REAL * 2),
        uint(SWITCH),
        uint(WIDE >> 32),
        RED(daxa_id_offset(push.view_slots, 1), 0.9),
    };
    for (int i = 0; i < all.length(); ++i)
        deref_i(push.results, i) = all[i];
}
