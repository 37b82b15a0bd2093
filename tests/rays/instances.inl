#pragma once
#include <daxa/utils/tlas_instance.inl>

struct Place
{
    daxa_RWBufferPtr(daxa_TlasInstance) instances;
    daxa_DeviceAddress blas;
    daxa_f32 height;
};

#if DAXA_SHADER
// Three in a row, of which the middle one is left out.
daxa_TlasInstance instance_at(Place place, uint i)
{
    daxa_TlasInstance it;
    it.rows[0] = daxa_f32vec4(1, 0, 0, 3 * i);
    it.rows[1] = daxa_f32vec4(0, 1, 0, 0);
    it.rows[2] = daxa_f32vec4(0, 0, 1, place.height + i);
    it.custom_index_and_mask = (40 + i) | 0xFFu << 24;
    it.hit_group_offset_and_flags = DAXA_INSTANCE_OPAQUE << 24;
    it.blas = place.blas * daxa_u64(i != 1);
    return it;
}
#endif
