// The accessors as methods: `Texture2D<T>::get(id)`, and IDs that know the type of their view.
// Each is inlined, so that the mark of a non-uniform index stays on the access.

// Every texture type is a _Texture, whose access is 0 if it is sampled and 1 for storage.
#define _DAXA_EXTEND_TEXTURES(ACCESS)                                                                                      \
    extension<_daxa_T : ITexelElement, _daxa_S : __ITextureShape, let _daxa_A : int, let _daxa_M : int, let _daxa_N : int> \
        _Texture<_daxa_T, _daxa_S, _daxa_A, _daxa_M, _daxa_N, ACCESS, 0, 0, 0>

_DAXA_EXTEND_TEXTURES(0)
{
    [ForceInline] static This get(daxa_ImageViewIdOrIndex _daxa_id) { return _DAXA_TEXTURE(_daxa_id)<This>(); }
}

_DAXA_STORAGE_IMAGE_TABLE globallycoherent __DynamicResource _daxa_coherent_images[];
#define _DAXA_COHERENT_IMAGE(FORMAT)                                                                \
    __slang_noop_cast<This>(_DAXA_DESCRIPTOR(_daxa_coherent_images, _DAXA_VIEW_INDEX(_daxa_id))     \
        <_Texture<_daxa_T, _daxa_S, _daxa_A, _daxa_M, _daxa_N, 1, 0, 0, FORMAT> >())

_DAXA_EXTEND_TEXTURES(1)
{
    [ForceInline] static This get(daxa_ImageViewIdOrIndex _daxa_id) { return _DAXA_IMAGE(_daxa_id)<This>(); }
    [ForceInline] static This get_coherent(daxa_ImageViewIdOrIndex _daxa_id) { return _DAXA_COHERENT_IMAGE(0); }
    // The numbers are Slang's for r32ui, r32i, r32f, r64ui and r64i. A vector has no atomics.
    [ForceInline] static This get_formatted(daxa_ImageViewIdOrIndex _daxa_id)
    {
        if (_daxa_T is uint) return _DAXA_COHERENT_IMAGE(37);
        if (_daxa_T is int) return _DAXA_COHERENT_IMAGE(27);
        if (_daxa_T is float) return _DAXA_COHERENT_IMAGE(6);
        if (_daxa_T is uint64_t) return _DAXA_COHERENT_IMAGE(40);
        if (_daxa_T is int64_t) return _DAXA_COHERENT_IMAGE(41);
        return _DAXA_COHERENT_IMAGE(0);
    }
}

extension daxa_SamplerId { [ForceInline] SamplerState get() { return SamplerState::get(this); } }
extension daxa_SamplerIndex { [ForceInline] SamplerState get() { return SamplerState::get(this); } }

#define _DAXA_GETTER(TEXTURE, METHOD, MEMBER)                                                 \
    [ForceInline] TEXTURE<_daxa_T> METHOD() { return TEXTURE<_daxa_T>::METHOD(this.MEMBER); }
#define _DAXA_SAMPLED_GETTERS(TEXTURE, MEMBER) _DAXA_GETTER(TEXTURE, get, MEMBER)
#define _DAXA_STORAGE_GETTERS(TEXTURE, MEMBER)   \
    _DAXA_GETTER(TEXTURE, get, MEMBER)           \
    _DAXA_GETTER(TEXTURE, get_coherent, MEMBER)  \
    _DAXA_GETTER(TEXTURE, get_formatted, MEMBER)

#define _DAXA_DECL_TYPED(TEXTURE, GETTERS)                              \
    struct TEXTURE##Id<_daxa_T : ITexelElement>                         \
    {                                                                   \
        daxa_ImageViewId id;                                            \
        [ForceInline] bool is_empty() { return this.id.is_empty(); }    \
        [ForceInline] uint index() { return this.id.index(); }          \
        GETTERS(TEXTURE, id)                                            \
    };                                                                  \
    struct TEXTURE##Index<_daxa_T : ITexelElement>                      \
    {                                                                   \
        daxa_ImageViewIndex index;                                      \
        [ForceInline] bool is_empty() { return this.index.is_empty(); } \
        GETTERS(TEXTURE, index)                                         \
    };

namespace daxa
{
_DAXA_DECL_TYPED(Texture1D, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(Texture2D, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(Texture3D, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(Texture1DArray, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(Texture2DArray, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(TextureCube, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(TextureCubeArray, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(Texture2DMS, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(Texture2DMSArray, _DAXA_SAMPLED_GETTERS)
_DAXA_DECL_TYPED(RWTexture1D, _DAXA_STORAGE_GETTERS)
_DAXA_DECL_TYPED(RWTexture2D, _DAXA_STORAGE_GETTERS)
_DAXA_DECL_TYPED(RWTexture3D, _DAXA_STORAGE_GETTERS)
_DAXA_DECL_TYPED(RWTexture1DArray, _DAXA_STORAGE_GETTERS)
_DAXA_DECL_TYPED(RWTexture2DArray, _DAXA_STORAGE_GETTERS)
}
