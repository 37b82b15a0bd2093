#include "probe.inl"

DAXA_DECL_PUSH_CONSTANT(Probe, p)

float first_word(daxa_BufferId id)
{
    daxa_u64 address = daxa_id_to_address(id);
    return address == 0 ? 0.0 : deref(daxa_BufferPtr(daxa_f32)(address));
}

void main()
{
    uint i = gl_GlobalInvocationID.x;
    daxa_ImageViewId view = daxa_id_offset(p.first_view, i);
    float value = 0;
    if (p.mode == SAMPLED)
        value = texelFetch(daxa_texture2D(view), ivec2(0), 0).x;
    if (p.mode == STORAGE)
        value = imageLoad(daxa_image2D(view), ivec2(0)).x;
    if (p.mode == BUFFER)
        value = first_word(daxa_id_offset(p.first_buffer, i));
    if (p.mode == STORE_TO_IMAGE)
        imageStore(daxa_image2D(view), ivec2(0), vec4(1));
    if (p.mode == RESERVED)
        value = texelFetch(daxa_texture2D(DEFAULT_ALBEDO), ivec2(0), 0).x + first_word(VIEW_CONSTANTS);
    deref_i(p.values, i) = value;
}
