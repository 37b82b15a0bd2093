#include "cases.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)
layout(constant_id = 0) const uint CHOSEN = 0;

DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(uimage2D, r32ui, , Counter)
DAXA_DECL_BUFFER_REFERENCE Roomy { uint count; uint values[100000]; };
DAXA_DECL_BUFFER_REFERENCE RowMajor { layout(row_major) mat2x3 matrix; };

float fetch(daxa_ImageViewId view)
{
    CASE // passed
        return texelFetch(daxa_texture2D(view), ivec2(0), 0).x;
    return 0;
}

layout(local_size_x = 4) in;
void main()
{
    int lane = int(gl_LocalInvocationID.x);
    daxa_RWBufferPtr(daxa_u32) words = daxa_RWBufferPtr(daxa_u32)(push.address);
    uint result = uint(fetch(push.view));

    CASE // read
        result = deref_i(words, push.i);
    CASE // write
        deref_i(words, push.i) = 7;
    CASE // write_lanes
        words[push.i + lane].value = 7;
    CASE // atomic
        result = atomicAdd(deref_i(words, push.i), 1);
    CASE // member
        result = deref(daxa_BufferPtr(Item)(push.address)).first;
    CASE // inner_array
        result = deref(daxa_BufferPtr(Item)(push.address)).rest[push.i];
    CASE // wide
        result = uint(deref(daxa_BufferPtr(daxa_u64)(push.address)));
    CASE // walk
        for (int n = 0; n < 3; n++) { deref(words) = 7; words = advance(words, push.i); }
    CASE // scatter
        for (int n = 0; n < push.i; n++) deref(daxa_RWBufferPtr(daxa_u32)(push.address + (n * 4 + lane) * 4096)) = 7;
    CASE // chase
        result = deref(daxa_BufferPtr(daxa_u32)(deref_i(daxa_BufferPtr(daxa_u64)(push.address), lane)));
    CASE // matrix
        result = uint((deref(daxa_BufferPtr(Transform)(push.address)).matrix * vec2(1, 10))[lane % 3]);
    CASE // row_major
        result = uint(RowMajor(push.address).matrix[push.i][lane % 3]);
    CASE // own_block
        result = Roomy(push.address).values[push.i];
    CASE // by_id
        result = deref_i(daxa_BufferPtr(daxa_u32)(daxa_id_to_address(push.buffer_id)), push.i);
    CASE // has_address
        result = uint(daxa_id_to_address(push.buffer_id) != 0);

    CASE // fetch
        result = uint(texelFetch(daxa_texture2D(push.view), ivec2(0), 0).x);
    CASE // fetch_lanes
        result = uint(texelFetch(daxa_texture2D(daxa_id_offset(push.view, lane)), ivec2(0), 0).x);
    CASE // fetch_index
        result = uint(texelFetch(daxa_texture2D(push.view_index), ivec2(0), 0).x);
    CASE // fetch_uint
        result = texelFetch(daxa_utexture2D(push.view), ivec2(0), 0).x;
    CASE // fetch_int
        result = uint(texelFetch(daxa_itexture2D(push.view), ivec2(0), 0).x);
    CASE // fetch_3d
        result = uint(texelFetch(daxa_texture3D(push.view), ivec3(0), 0).x);
    CASE // fetch_array
        result = uint(texelFetch(daxa_texture2DArray(push.view), ivec3(0), 0).x);
    CASE // fetch_multisampled
        result = uint(texelFetch(daxa_texture2DMS(push.view), ivec2(0), 0).x);
    CASE // sample
        result = uint(textureLod(daxa_sampler2D(push.view, push.sampler_id), vec2(0.5), 0).x);
    CASE // store
        imageStore(daxa_image2D(push.view), ivec2(0), vec4(7));
    CASE // count
        result = imageAtomicAdd(daxa_access(Counter, push.view), ivec2(0), 1);

    deref_i(push.results, lane) = result;
}
