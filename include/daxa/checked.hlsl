// How accessors get their index in checked mode. Included by daxa.hlsl; not for direct use.
#ifndef DAXA_CHECKED_HLSL
#define DAXA_CHECKED_HLSL

// The checks themselves are added to the SPIR-V when a pipeline is created. These masks only tell
// that pass where the whole ID is: it knows them by their upper half, which the conversion to 32
// bits drops. So the code gives the plain index, and also runs on a device that is not checked.
#define _DAXA_BUFFER_INDEX(id) uint(uint64_t((id).value) & 0xDA8AC4E0000FFFFFull)
#define _DAXA_VIEW_INDEX(id) uint(uint64_t((id).value) & 0xDA8AC4E1000FFFFFull)
#define _DAXA_SAMPLER_INDEX(id) uint(uint64_t((id).value) & 0xDA8AC4E2000FFFFFull)
#define _DAXA_TLAS_INDEX(id) uint(uint64_t((id).value) & 0xDA8AC4E3000FFFFFull)

#endif
