// Texture and sampler accessors.

_DAXA_SAMPLED_IMAGE_TABLE __DynamicResource _daxa_textures[];
#define _DAXA_TEXTURE(view) _DAXA_DESCRIPTOR(_daxa_textures, _DAXA_VIEW_INDEX(view))
#define daxa_Texture1D(T, view) _DAXA_TEXTURE(view)<Texture1D<T> >()
#define daxa_Texture2D(T, view) _DAXA_TEXTURE(view)<Texture2D<T> >()
#define daxa_Texture3D(T, view) _DAXA_TEXTURE(view)<Texture3D<T> >()
#define daxa_Texture1DArray(T, view) _DAXA_TEXTURE(view)<Texture1DArray<T> >()
#define daxa_Texture2DArray(T, view) _DAXA_TEXTURE(view)<Texture2DArray<T> >()
#define daxa_TextureCube(T, view) _DAXA_TEXTURE(view)<TextureCube<T> >()
#define daxa_TextureCubeArray(T, view) _DAXA_TEXTURE(view)<TextureCubeArray<T> >()
#define daxa_Texture2DMS(T, view) _DAXA_TEXTURE(view)<Texture2DMS<T> >()
#define daxa_Texture2DMSArray(T, view) _DAXA_TEXTURE(view)<Texture2DMSArray<T> >()

_DAXA_STORAGE_IMAGE_TABLE __DynamicResource _daxa_images[];
#define _DAXA_IMAGE(view) _DAXA_DESCRIPTOR(_daxa_images, _DAXA_VIEW_INDEX(view))
#define daxa_RWTexture1D(T, view) _DAXA_IMAGE(view)<RWTexture1D<T> >()
#define daxa_RWTexture2D(T, view) _DAXA_IMAGE(view)<RWTexture2D<T> >()
#define daxa_RWTexture3D(T, view) _DAXA_IMAGE(view)<RWTexture3D<T> >()
#define daxa_RWTexture1DArray(T, view) _DAXA_IMAGE(view)<RWTexture1DArray<T> >()
#define daxa_RWTexture2DArray(T, view) _DAXA_IMAGE(view)<RWTexture2DArray<T> >()
// HLSL has no name for this one. The third coordinate is the face.
#define daxa_RWTextureCube(T, view) _DAXA_IMAGE(view)<_Texture<T, __ShapeCube, 0, 0, 0, 1, 0, 0, 0> >()

// Accessors with a declared format or a qualifier such as globallycoherent. They alias the table
// above on purpose; the library's compiler silences Slang's warning 39001 about that.
#define DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(TYPE, FORMAT, QUALIFIERS, NAME) \
    _DAXA_STORAGE_IMAGE_TABLE [format(#FORMAT)] QUALIFIERS TYPE _daxa_accessor_##NAME[];
#define DAXA_DECL_IMAGE_ACCESSOR(TYPE, QUALIFIERS, NAME) \
    _DAXA_STORAGE_IMAGE_TABLE [format("unknown")] QUALIFIERS TYPE _daxa_accessor_##NAME[];
#define daxa_access(NAME, view) _daxa_accessor_##NAME[NonUniformResourceIndex(_DAXA_VIEW_INDEX(view))]

_DAXA_SAMPLER_TABLE __DynamicResource<__DynamicResourceKind.Sampler> _daxa_samplers[];
#define _DAXA_SAMPLER(id) _DAXA_DESCRIPTOR(_daxa_samplers, _DAXA_SAMPLER_INDEX(id))
#define daxa_SamplerState(id) _DAXA_SAMPLER(id)<SamplerState>()
#define daxa_SamplerComparisonState(id) _DAXA_SAMPLER(id)<SamplerComparisonState>()

// Whatever takes a sampler also takes its ID or index.
#define _DAXA_DECL_SAMPLER(TYPE)                                                                                     \
    extension TYPE                                                                                                   \
    {                                                                                                                \
        [ForceInline] static TYPE get(_daxa_SamplerIdOrIndex _daxa_id) { return _DAXA_SAMPLER(_daxa_id)<TYPE>(); }   \
        __implicit_conversion(100) [ForceInline] __init(daxa_SamplerId _daxa_id) { return TYPE::get(_daxa_id); }     \
        __implicit_conversion(100) [ForceInline] __init(daxa_SamplerIndex _daxa_id) { return TYPE::get(_daxa_id); }  \
    }
_DAXA_DECL_SAMPLER(SamplerState)
_DAXA_DECL_SAMPLER(SamplerComparisonState)
