#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_samplerless_texture_functions : require

// Addresses in push constants are vulkano's cheapest way to switch buffers.
layout(local_size_x = 1) in;
layout(buffer_reference, buffer_reference_align = 4) buffer Word { uint value; };

#ifdef BUMP
layout(push_constant) uniform Push { Word target; } push;
void main() { push.target.value = push.target.value * 3 + 1; }
#elif defined(SUM)
layout(binding = 0) buffer Sums { uint sums[]; };
layout(binding = 1) uniform utexture2D image;
layout(push_constant) uniform Push { uint word; } push;
void main() {
    uint total = sums[push.word] * 3;
    for (uint x = 10 * push.word; x < 10 * push.word + 10; ++x)
        total += texelFetch(image, ivec2(x, 0), 0).x;
    sums[push.word] = total;
}
#else
layout(push_constant) uniform Push { Word target; Word source; } push;
void main() { push.target.value = push.target.value * 5 + push.source.value; }
#endif
