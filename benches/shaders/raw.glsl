#version 460
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_samplerless_texture_functions : require

layout(binding = 0) readonly buffer Words { uint words[]; } buffers[];
layout(binding = 2) uniform utexture2D sampled_images[];
layout(push_constant) uniform Push {
    uint material;
#ifdef FRAME
    uint constants, streamed, previous;
#endif
} push;

#define MATERIAL(word) buffers[push.material].words[word]
#define CONSTANT(place) buffers[push.constants].words[place]
#define STREAMED sampled_images[push.streamed]
#define PREVIOUS sampled_images[push.previous]
#include "drawing.glsl"
