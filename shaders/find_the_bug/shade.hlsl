#include "shared.inl"

DAXA_DECL_PUSH_CONSTANT(Push, push)

[numthreads(SIDE, SIDE, 1)]
void main(uint3 pixel : SV_DispatchThreadID)
{
    float3 color = deref_i(push.palette, pixel.y); // Bug 1
    float weight = daxa_Texture2D(float, push.weights).Load(int3(pixel)); // Bug 2
    weight *= deref(push.exposure); // Bug 3
    deref_i(push.brightness, (pixel.y + 1) * SIDE + pixel.x) = color.g * weight; // Bug 4
}
