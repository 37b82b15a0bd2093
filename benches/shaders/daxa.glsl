#version 460
#include "shared.inl"

#ifdef FRAME
DAXA_DECL_PUSH_CONSTANT(FramePush, push)
#else
DAXA_DECL_PUSH_CONSTANT(DrawPush, push)
#endif

#define WORD(id, place) deref_i(daxa_BufferPtr(daxa_u32)(daxa_id_to_address(id)), place)
#define MATERIAL(word) WORD(push.material, word)
#define CONSTANT(place) WORD(push.constants, place)
#define STREAMED daxa_utexture2D(push.streamed)
#define PREVIOUS daxa_utexture2D(push.previous)
#include "drawing.glsl"
