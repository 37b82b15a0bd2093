// How accessors get their index in checked mode. Included by daxa.hlsl; not for direct use.
#ifndef DAXA_CHECKED_HLSL
#define DAXA_CHECKED_HLSL

// Slang places a statement where its first token was written, so one that begins with an accessor
// would seem to be in our header. _DAXA_HERE(x) is x, and states the user's line in the SPIR-V.
[ForceInline] T _daxa_at<T>(NativeString file, constexpr int line, T value)
{
    spirv_asm { OpLine $file !line 0 };
    return value;
}
#define _DAXA_HERE(...) _daxa_at(__FILE__, __LINE__, __VA_ARGS__)

// The checks themselves are added to the SPIR-V when a pipeline is created. These masks only tell
// that pass where the whole ID is: it knows them by their upper half, which the conversion to 32
// bits drops. So the code gives the plain index, and also runs on a device that is not checked.
#define _DAXA_MARK(id, MASK) uint(_DAXA_HERE(uint64_t((id).value)) & MASK)
#define _DAXA_BUFFER_INDEX(id) _DAXA_MARK(id, 0xDA8AC4E0000FFFFFull)
#define _DAXA_VIEW_INDEX(id) _DAXA_MARK(id, 0xDA8AC4E1000FFFFFull)
#define _DAXA_SAMPLER_INDEX(id) _DAXA_MARK(id, 0xDA8AC4E2000FFFFFull)
#define _DAXA_TLAS_INDEX(id) _DAXA_MARK(id, 0xDA8AC4E3000FFFFFull)
// The limit changes no address. It tells the pass to check this one.
#define _DAXA_TLAS_ADDRESS(address) min(address, 0xFFFFFFFFFFFFFFDBull)

#endif
