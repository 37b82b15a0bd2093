// The names in `daxa::` that a header for C++ and Slang can use. Included by host.h.
#ifndef DAXA_CPP_SHARED_HPP
#define DAXA_CPP_SHARED_HPP

#include <daxa/short_names.inl>

namespace daxa {
inline namespace types {

using BufferId = daxa_BufferId;
using ImageViewId = daxa_ImageViewId;
using SamplerId = daxa_SamplerId;
using TlasId = daxa_TlasId;
using BufferIndex = daxa_BufferIndex;
using ImageViewIndex = daxa_ImageViewIndex;
using SamplerIndex = daxa_SamplerIndex;

// A view's ID or index that tells a shader the type of the view. It is made from the plain one.
#define DAXA_PRIVATE_TYPED_AS(NAME, PLAIN, MEMBER)     \
    template <typename> struct NAME {                  \
        PLAIN MEMBER;                                  \
        NAME() = default;                              \
        constexpr NAME(PLAIN plain) : MEMBER(plain) {} \
    };
#define DAXA_PRIVATE_TYPED(TEXTURE)                                   \
    DAXA_PRIVATE_TYPED_AS(TEXTURE##Id, daxa_ImageViewId, id)          \
    DAXA_PRIVATE_TYPED_AS(TEXTURE##Index, daxa_ImageViewIndex, index)

DAXA_PRIVATE_TYPED(Texture1D)
DAXA_PRIVATE_TYPED(Texture2D)
DAXA_PRIVATE_TYPED(Texture3D)
DAXA_PRIVATE_TYPED(Texture1DArray)
DAXA_PRIVATE_TYPED(Texture2DArray)
DAXA_PRIVATE_TYPED(TextureCube)
DAXA_PRIVATE_TYPED(TextureCubeArray)
DAXA_PRIVATE_TYPED(Texture2DMS)
DAXA_PRIVATE_TYPED(Texture2DMSArray)
DAXA_PRIVATE_TYPED(RWTexture1D)
DAXA_PRIVATE_TYPED(RWTexture2D)
DAXA_PRIVATE_TYPED(RWTexture3D)
DAXA_PRIVATE_TYPED(RWTexture1DArray)
DAXA_PRIVATE_TYPED(RWTexture2DArray)

#undef DAXA_PRIVATE_TYPED
#undef DAXA_PRIVATE_TYPED_AS

} // namespace types
} // namespace daxa

#endif
