#include "cases.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)
[vk::constant_id(0)] const uint CHOSEN = 0;

float fetch(Texture2D<float> texture)
{
    return texture.Load(int3(0));
}

[numthreads(4, 1, 1)]
void main(uint3 thread : SV_GroupThreadID)
{
    int lane = int(thread.x);
    daxa_RWBufferPtr(daxa_u32) words = daxa_RWBufferPtr(daxa_u32)(push.address);
    uint result = 0;

    CASE // read
        result = deref_i(words, push.i);
    CASE // write
        deref_i(words, push.i) = 7;
    CASE // write_lanes
        words[push.i + lane] = 7;
    CASE // atomic
        InterlockedAdd(deref_i(words, push.i), 1, result);
    CASE // member
        result = deref(daxa_BufferPtr(Item)(push.address)).first;
    CASE // inner_array
        result = deref(daxa_BufferPtr(Item)(push.address)).rest[push.i];
    CASE // wide
        result = uint(deref(daxa_BufferPtr(daxa_u64)(push.address)));
    CASE // walk
        for (int n = 0; n < 3; n++) { deref(words) = 7; words = advance(words, push.i); }
    CASE // chase
        result = deref(daxa_BufferPtr(daxa_u32)(deref_i(daxa_BufferPtr(daxa_u64)(push.address), lane)));
    CASE // matrix
        result = uint(mul(deref(daxa_BufferPtr(Transform)(push.address)).matrix, float2(1, 10))[lane % 3]);
    CASE // by_id
        result = deref_i(daxa_BufferPtr(daxa_u32)(daxa_id_to_address(push.buffer_id)), push.i);
    CASE // has_address
        result = uint(daxa_id_to_address(push.buffer_id) != 0);
    CASE // load_bytes
        result = daxa_ByteAddressBuffer(push.buffer_id).Load<uint>(push.i * 4);
    CASE // store_lanes
        daxa_RWByteAddressBuffer(push.buffer_id).Store<uint>((push.i + lane) * 4, 7);
    CASE // add_structured
        InterlockedAdd(daxa_RWStructuredBuffer(Item, push.buffer_id)[push.i].rest[1], 1, result);

    CASE // fetch
        result = uint(daxa_Texture2D(float, push.view).Load(int3(0)));
    CASE // passed
        result = uint(fetch(daxa_Texture2D(float, push.view)));
    CASE // fetch_lanes
        result = uint(daxa_Texture2D(float, daxa_id_offset(push.view, lane)).Load(int3(0)));
    CASE // fetch_index
        result = uint(daxa_Texture2D(float, push.view_index).Load(int3(0)));
    CASE // fetch_uint
        result = daxa_Texture2D(uint, push.view).Load(int3(0));
    CASE // fetch_int
        result = uint(daxa_Texture2D(int, push.view).Load(int3(0)));
    CASE // fetch_3d
        result = uint(daxa_Texture3D(float, push.view).Load(int4(0)));
    CASE // fetch_array
        result = uint(daxa_Texture2DArray(float, push.view).Load(int4(0)));
    CASE // fetch_multisampled
        result = uint(daxa_Texture2DMS(float, push.view).Load(int2(0), 0));
    CASE // sample
        result = uint(daxa_Texture2D(float, push.view).SampleLevel(push.sampler_id, float2(0.5), 0));
    CASE // store
        daxa_RWTexture2D(float, push.view)[int2(0)] = 7;

    deref_i(push.results, lane) = result;
}
