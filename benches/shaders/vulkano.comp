#version 460
#extension GL_EXT_buffer_reference : require

// Addresses in push constants are vulkano's cheapest way to switch buffers.
layout(local_size_x = 1) in;
layout(buffer_reference, buffer_reference_align = 4) buffer Word { uint value; };

#ifdef BUMP
layout(push_constant) uniform Push { Word target; } push;
void main() { push.target.value = push.target.value * 3 + 1; }
#else
layout(push_constant) uniform Push { Word target; Word source; } push;
void main() { push.target.value = push.target.value * 5 + push.source.value; }
#endif
