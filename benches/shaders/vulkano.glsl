#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_samplerless_texture_functions : require

// What changes within a frame is in a set, so that vulkano finds its barriers.
layout(buffer_reference, buffer_reference_align = 4) readonly buffer Words { uint words[]; };
layout(push_constant) uniform Push { Words material; } push;
layout(binding = 0) readonly buffer Constants { uint constants[]; };
layout(binding = 1) uniform utexture2D STREAMED;
layout(binding = 2) uniform utexture2D PREVIOUS;

#define MATERIAL(word) push.material.words[word]
#define CONSTANT(place) constants[place]
#include "drawing.glsl"
