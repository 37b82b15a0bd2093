#include "probe.inl"

DAXA_DECL_PUSH_CONSTANT(Probe, p)

[numthreads(1, 1, 1)]
void main(uint3 thread : SV_DispatchThreadID)
{
    uint i = thread.x;
    daxa::ImageViewId view = daxa_id_offset(p.first_view, i);
    daxa::BufferId buffer = daxa_id_offset(p.first_buffer, i);
    float value = 0;
    if (p.mode == SAMPLED)
        value = daxa_Texture2D(float, view).Load(int3(0));
    if (p.mode == STORAGE)
        value = daxa_RWTexture2D(float, view)[int2(0)];
    if (p.mode == BUFFER)
        value = daxa_ByteAddressBuffer(buffer).Load<float>(0);
    if (p.mode == STORE_TO_IMAGE)
        daxa_RWTexture2D(float, view)[int2(0)] = 1;
    if (p.mode == STORE_TO_BUFFER)
        daxa_RWByteAddressBuffer(buffer).Store<float>(0, 1);
    if (p.mode == RESERVED)
        value = daxa_Texture2D(float, DEFAULT_ALBEDO).Load(int3(0)) + daxa_ByteAddressBuffer(VIEW_CONSTANTS).Load<float>(0);
    deref_i(p.values, i) = value;
}
