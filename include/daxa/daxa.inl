// The one include of a shader or a shared header. It finds the language by itself.
#ifndef DAXA_INL
#define DAXA_INL

#define DAXA_LANGUAGE_C 1
#define DAXA_LANGUAGE_CPP 2
#define DAXA_LANGUAGE_GLSL 3
#define DAXA_LANGUAGE_SLANG 4
#define DAXA_LANGUAGE_HLSL DAXA_LANGUAGE_SLANG

#if defined(__SLANG__) || defined(__SLANG_COMPILER__)
#define DAXA_SHADER 1
#define DAXA_LANGUAGE DAXA_LANGUAGE_SLANG
#elif defined(GL_core_profile) || defined(GL_EXT_buffer_reference)
#define DAXA_SHADER 1
#define DAXA_LANGUAGE DAXA_LANGUAGE_GLSL
#elif defined(__cplusplus)
#define DAXA_SHADER 0
#define DAXA_LANGUAGE DAXA_LANGUAGE_CPP
#else
#define DAXA_SHADER 0
#define DAXA_LANGUAGE DAXA_LANGUAGE_C
#endif

// The values of DAXA_SHADER_STAGE. None is 0, which is what an undefined name compares as.
#define DAXA_SHADER_STAGE_COMPUTE 1
#define DAXA_SHADER_STAGE_VERTEX 2
#define DAXA_SHADER_STAGE_TESSELLATION_CONTROL 3
#define DAXA_SHADER_STAGE_TESSELLATION_EVALUATION 4
#define DAXA_SHADER_STAGE_FRAGMENT 5
#define DAXA_SHADER_STAGE_TASK 6
#define DAXA_SHADER_STAGE_MESH 7
#define DAXA_SHADER_STAGE_RAYGEN 8
#define DAXA_SHADER_STAGE_ANY_HIT 9
#define DAXA_SHADER_STAGE_CLOSEST_HIT 10
#define DAXA_SHADER_STAGE_MISS 11
#define DAXA_SHADER_STAGE_INTERSECTION 12
#define DAXA_SHADER_STAGE_CALLABLE 13
// Shaders written for Daxa spell these two with one L.
#define DAXA_SHADER_STAGE_TESSELATION_CONTROL DAXA_SHADER_STAGE_TESSELLATION_CONTROL
#define DAXA_SHADER_STAGE_TESSELATION_EVALUATION DAXA_SHADER_STAGE_TESSELLATION_EVALUATION

#define DAXA_UNIFORM_BUFFER_SLOT0 0
#define DAXA_UNIFORM_BUFFER_SLOT1 1
#define DAXA_UNIFORM_BUFFER_SLOT2 2
#define DAXA_UNIFORM_BUFFER_SLOT3 3
#define DAXA_UNIFORM_BUFFER_SLOT4 4
#define DAXA_UNIFORM_BUFFER_SLOT5 5
#define DAXA_UNIFORM_BUFFER_SLOT6 6
#define DAXA_UNIFORM_BUFFER_SLOT7 7

// DAXA_RAY_TRACING is on if it is defined as nothing, or as anything but 0.
#define _DAXA_RAY_TRACING 0
#ifdef DAXA_RAY_TRACING
#if (0 - DAXA_RAY_TRACING - 1) != -1
#undef _DAXA_RAY_TRACING
#define _DAXA_RAY_TRACING 1
#endif
#endif

#if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL
#include <daxa/daxa.glsl>
#elif DAXA_LANGUAGE == DAXA_LANGUAGE_SLANG
#ifndef DAXA_HLSL
#include <daxa/daxa.hlsl>
#endif
#else
#include <daxa/host.h>
#endif

#endif
