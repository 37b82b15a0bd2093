// Image, texture and sampler accessors. GLSL wants a table for each type; they alias one binding.
// Every index is marked non-uniform, so an ID may differ between invocations.

#define DAXA_DECL_IMAGE_ACCESSOR(TYPE, QUALIFIERS, NAME) \
    layout(_DAXA_STORAGE_IMAGE_TABLE) uniform QUALIFIERS TYPE _daxa_accessor_##NAME[];
#define DAXA_DECL_IMAGE_ACCESSOR_WITH_FORMAT(TYPE, FORMAT, QUALIFIERS, NAME) \
    layout(_DAXA_STORAGE_IMAGE_TABLE, FORMAT) uniform QUALIFIERS TYPE _daxa_accessor_##NAME[];
#define daxa_access(NAME, view) _daxa_accessor_##NAME[nonuniformEXT(_DAXA_VIEW_INDEX(view))]

#define _DAXA_DECL_IMAGES(TYPE) layout(_DAXA_STORAGE_IMAGE_TABLE) uniform TYPE _daxa_table_##TYPE[];
#define _DAXA_DECL_TEXTURES(TYPE) layout(_DAXA_SAMPLED_IMAGE_TABLE) uniform TYPE _daxa_table_##TYPE[];
#define _DAXA_VIEW(TYPE, view) _daxa_table_##TYPE[nonuniformEXT(_DAXA_VIEW_INDEX(view))]

layout(_DAXA_SAMPLER_TABLE) uniform sampler _daxa_table_sampler[];
layout(_DAXA_SAMPLER_TABLE) uniform samplerShadow _daxa_table_samplerShadow[];
#define daxa_sampler(id) _daxa_table_sampler[nonuniformEXT(_DAXA_SAMPLER_INDEX(id))]
#define daxa_samplerShadow(id) _daxa_table_samplerShadow[nonuniformEXT(_DAXA_SAMPLER_INDEX(id))]

// Vulkan wants the mark on the operand of the sampling instruction: on the pair, not only its halves.
#define _DAXA_PAIR(TYPE, TEXTURE, SAMPLER) nonuniformEXT(TYPE(TEXTURE, SAMPLER))

// 1D
_DAXA_DECL_IMAGES(image1D) _DAXA_DECL_IMAGES(iimage1D) _DAXA_DECL_IMAGES(uimage1D)
_DAXA_DECL_TEXTURES(texture1D) _DAXA_DECL_TEXTURES(itexture1D) _DAXA_DECL_TEXTURES(utexture1D)
#define daxa_image1D(view) _DAXA_VIEW(image1D, view)
#define daxa_iimage1D(view) _DAXA_VIEW(iimage1D, view)
#define daxa_uimage1D(view) _DAXA_VIEW(uimage1D, view)
#define daxa_texture1D(view) _DAXA_VIEW(texture1D, view)
#define daxa_itexture1D(view) _DAXA_VIEW(itexture1D, view)
#define daxa_utexture1D(view) _DAXA_VIEW(utexture1D, view)
#define daxa_sampler1D(view, id) _DAXA_PAIR(sampler1D, daxa_texture1D(view), daxa_sampler(id))
#define daxa_isampler1D(view, id) _DAXA_PAIR(isampler1D, daxa_itexture1D(view), daxa_sampler(id))
#define daxa_usampler1D(view, id) _DAXA_PAIR(usampler1D, daxa_utexture1D(view), daxa_sampler(id))
#define daxa_sampler1DShadow(view, id) _DAXA_PAIR(sampler1DShadow, daxa_texture1D(view), daxa_samplerShadow(id))

// 2D
_DAXA_DECL_IMAGES(image2D) _DAXA_DECL_IMAGES(iimage2D) _DAXA_DECL_IMAGES(uimage2D)
_DAXA_DECL_TEXTURES(texture2D) _DAXA_DECL_TEXTURES(itexture2D) _DAXA_DECL_TEXTURES(utexture2D)
#define daxa_image2D(view) _DAXA_VIEW(image2D, view)
#define daxa_iimage2D(view) _DAXA_VIEW(iimage2D, view)
#define daxa_uimage2D(view) _DAXA_VIEW(uimage2D, view)
#define daxa_texture2D(view) _DAXA_VIEW(texture2D, view)
#define daxa_itexture2D(view) _DAXA_VIEW(itexture2D, view)
#define daxa_utexture2D(view) _DAXA_VIEW(utexture2D, view)
#define daxa_sampler2D(view, id) _DAXA_PAIR(sampler2D, daxa_texture2D(view), daxa_sampler(id))
#define daxa_isampler2D(view, id) _DAXA_PAIR(isampler2D, daxa_itexture2D(view), daxa_sampler(id))
#define daxa_usampler2D(view, id) _DAXA_PAIR(usampler2D, daxa_utexture2D(view), daxa_sampler(id))
#define daxa_sampler2DShadow(view, id) _DAXA_PAIR(sampler2DShadow, daxa_texture2D(view), daxa_samplerShadow(id))

// 3D
_DAXA_DECL_IMAGES(image3D) _DAXA_DECL_IMAGES(iimage3D) _DAXA_DECL_IMAGES(uimage3D)
_DAXA_DECL_TEXTURES(texture3D) _DAXA_DECL_TEXTURES(itexture3D) _DAXA_DECL_TEXTURES(utexture3D)
#define daxa_image3D(view) _DAXA_VIEW(image3D, view)
#define daxa_iimage3D(view) _DAXA_VIEW(iimage3D, view)
#define daxa_uimage3D(view) _DAXA_VIEW(uimage3D, view)
#define daxa_texture3D(view) _DAXA_VIEW(texture3D, view)
#define daxa_itexture3D(view) _DAXA_VIEW(itexture3D, view)
#define daxa_utexture3D(view) _DAXA_VIEW(utexture3D, view)
#define daxa_sampler3D(view, id) _DAXA_PAIR(sampler3D, daxa_texture3D(view), daxa_sampler(id))
#define daxa_isampler3D(view, id) _DAXA_PAIR(isampler3D, daxa_itexture3D(view), daxa_sampler(id))
#define daxa_usampler3D(view, id) _DAXA_PAIR(usampler3D, daxa_utexture3D(view), daxa_sampler(id))

// Cube
_DAXA_DECL_IMAGES(imageCube) _DAXA_DECL_IMAGES(iimageCube) _DAXA_DECL_IMAGES(uimageCube)
_DAXA_DECL_TEXTURES(textureCube) _DAXA_DECL_TEXTURES(itextureCube) _DAXA_DECL_TEXTURES(utextureCube)
#define daxa_imageCube(view) _DAXA_VIEW(imageCube, view)
#define daxa_iimageCube(view) _DAXA_VIEW(iimageCube, view)
#define daxa_uimageCube(view) _DAXA_VIEW(uimageCube, view)
#define daxa_textureCube(view) _DAXA_VIEW(textureCube, view)
#define daxa_itextureCube(view) _DAXA_VIEW(itextureCube, view)
#define daxa_utextureCube(view) _DAXA_VIEW(utextureCube, view)
#define daxa_samplerCube(view, id) _DAXA_PAIR(samplerCube, daxa_textureCube(view), daxa_sampler(id))
#define daxa_isamplerCube(view, id) _DAXA_PAIR(isamplerCube, daxa_itextureCube(view), daxa_sampler(id))
#define daxa_usamplerCube(view, id) _DAXA_PAIR(usamplerCube, daxa_utextureCube(view), daxa_sampler(id))
#define daxa_samplerCubeShadow(view, id) _DAXA_PAIR(samplerCubeShadow, daxa_textureCube(view), daxa_samplerShadow(id))

// 1DArray
_DAXA_DECL_IMAGES(image1DArray) _DAXA_DECL_IMAGES(iimage1DArray) _DAXA_DECL_IMAGES(uimage1DArray)
_DAXA_DECL_TEXTURES(texture1DArray) _DAXA_DECL_TEXTURES(itexture1DArray) _DAXA_DECL_TEXTURES(utexture1DArray)
#define daxa_image1DArray(view) _DAXA_VIEW(image1DArray, view)
#define daxa_iimage1DArray(view) _DAXA_VIEW(iimage1DArray, view)
#define daxa_uimage1DArray(view) _DAXA_VIEW(uimage1DArray, view)
#define daxa_texture1DArray(view) _DAXA_VIEW(texture1DArray, view)
#define daxa_itexture1DArray(view) _DAXA_VIEW(itexture1DArray, view)
#define daxa_utexture1DArray(view) _DAXA_VIEW(utexture1DArray, view)
#define daxa_sampler1DArray(view, id) _DAXA_PAIR(sampler1DArray, daxa_texture1DArray(view), daxa_sampler(id))
#define daxa_isampler1DArray(view, id) _DAXA_PAIR(isampler1DArray, daxa_itexture1DArray(view), daxa_sampler(id))
#define daxa_usampler1DArray(view, id) _DAXA_PAIR(usampler1DArray, daxa_utexture1DArray(view), daxa_sampler(id))
#define daxa_sampler1DArrayShadow(view, id) _DAXA_PAIR(sampler1DArrayShadow, daxa_texture1DArray(view), daxa_samplerShadow(id))

// 2DArray
_DAXA_DECL_IMAGES(image2DArray) _DAXA_DECL_IMAGES(iimage2DArray) _DAXA_DECL_IMAGES(uimage2DArray)
_DAXA_DECL_TEXTURES(texture2DArray) _DAXA_DECL_TEXTURES(itexture2DArray) _DAXA_DECL_TEXTURES(utexture2DArray)
#define daxa_image2DArray(view) _DAXA_VIEW(image2DArray, view)
#define daxa_iimage2DArray(view) _DAXA_VIEW(iimage2DArray, view)
#define daxa_uimage2DArray(view) _DAXA_VIEW(uimage2DArray, view)
#define daxa_texture2DArray(view) _DAXA_VIEW(texture2DArray, view)
#define daxa_itexture2DArray(view) _DAXA_VIEW(itexture2DArray, view)
#define daxa_utexture2DArray(view) _DAXA_VIEW(utexture2DArray, view)
#define daxa_sampler2DArray(view, id) _DAXA_PAIR(sampler2DArray, daxa_texture2DArray(view), daxa_sampler(id))
#define daxa_isampler2DArray(view, id) _DAXA_PAIR(isampler2DArray, daxa_itexture2DArray(view), daxa_sampler(id))
#define daxa_usampler2DArray(view, id) _DAXA_PAIR(usampler2DArray, daxa_utexture2DArray(view), daxa_sampler(id))
#define daxa_sampler2DArrayShadow(view, id) _DAXA_PAIR(sampler2DArrayShadow, daxa_texture2DArray(view), daxa_samplerShadow(id))

// CubeArray
_DAXA_DECL_IMAGES(imageCubeArray) _DAXA_DECL_IMAGES(iimageCubeArray) _DAXA_DECL_IMAGES(uimageCubeArray)
_DAXA_DECL_TEXTURES(textureCubeArray) _DAXA_DECL_TEXTURES(itextureCubeArray) _DAXA_DECL_TEXTURES(utextureCubeArray)
#define daxa_imageCubeArray(view) _DAXA_VIEW(imageCubeArray, view)
#define daxa_iimageCubeArray(view) _DAXA_VIEW(iimageCubeArray, view)
#define daxa_uimageCubeArray(view) _DAXA_VIEW(uimageCubeArray, view)
#define daxa_textureCubeArray(view) _DAXA_VIEW(textureCubeArray, view)
#define daxa_itextureCubeArray(view) _DAXA_VIEW(itextureCubeArray, view)
#define daxa_utextureCubeArray(view) _DAXA_VIEW(utextureCubeArray, view)
#define daxa_samplerCubeArray(view, id) _DAXA_PAIR(samplerCubeArray, daxa_textureCubeArray(view), daxa_sampler(id))
#define daxa_isamplerCubeArray(view, id) _DAXA_PAIR(isamplerCubeArray, daxa_itextureCubeArray(view), daxa_sampler(id))
#define daxa_usamplerCubeArray(view, id) _DAXA_PAIR(usamplerCubeArray, daxa_utextureCubeArray(view), daxa_sampler(id))
#define daxa_samplerCubeArrayShadow(view, id) _DAXA_PAIR(samplerCubeArrayShadow, daxa_textureCubeArray(view), daxa_samplerShadow(id))

// 2DMS
_DAXA_DECL_IMAGES(image2DMS) _DAXA_DECL_IMAGES(iimage2DMS) _DAXA_DECL_IMAGES(uimage2DMS)
_DAXA_DECL_TEXTURES(texture2DMS) _DAXA_DECL_TEXTURES(itexture2DMS) _DAXA_DECL_TEXTURES(utexture2DMS)
#define daxa_image2DMS(view) _DAXA_VIEW(image2DMS, view)
#define daxa_iimage2DMS(view) _DAXA_VIEW(iimage2DMS, view)
#define daxa_uimage2DMS(view) _DAXA_VIEW(uimage2DMS, view)
#define daxa_texture2DMS(view) _DAXA_VIEW(texture2DMS, view)
#define daxa_itexture2DMS(view) _DAXA_VIEW(itexture2DMS, view)
#define daxa_utexture2DMS(view) _DAXA_VIEW(utexture2DMS, view)
#define daxa_sampler2DMS(view, id) _DAXA_PAIR(sampler2DMS, daxa_texture2DMS(view), daxa_sampler(id))
#define daxa_isampler2DMS(view, id) _DAXA_PAIR(isampler2DMS, daxa_itexture2DMS(view), daxa_sampler(id))
#define daxa_usampler2DMS(view, id) _DAXA_PAIR(usampler2DMS, daxa_utexture2DMS(view), daxa_sampler(id))

// 2DMSArray
_DAXA_DECL_IMAGES(image2DMSArray) _DAXA_DECL_IMAGES(iimage2DMSArray) _DAXA_DECL_IMAGES(uimage2DMSArray)
_DAXA_DECL_TEXTURES(texture2DMSArray) _DAXA_DECL_TEXTURES(itexture2DMSArray) _DAXA_DECL_TEXTURES(utexture2DMSArray)
#define daxa_image2DMSArray(view) _DAXA_VIEW(image2DMSArray, view)
#define daxa_iimage2DMSArray(view) _DAXA_VIEW(iimage2DMSArray, view)
#define daxa_uimage2DMSArray(view) _DAXA_VIEW(uimage2DMSArray, view)
#define daxa_texture2DMSArray(view) _DAXA_VIEW(texture2DMSArray, view)
#define daxa_itexture2DMSArray(view) _DAXA_VIEW(itexture2DMSArray, view)
#define daxa_utexture2DMSArray(view) _DAXA_VIEW(utexture2DMSArray, view)
#define daxa_sampler2DMSArray(view, id) _DAXA_PAIR(sampler2DMSArray, daxa_texture2DMSArray(view), daxa_sampler(id))
#define daxa_isampler2DMSArray(view, id) _DAXA_PAIR(isampler2DMSArray, daxa_itexture2DMSArray(view), daxa_sampler(id))
#define daxa_usampler2DMSArray(view, id) _DAXA_PAIR(usampler2DMSArray, daxa_utexture2DMSArray(view), daxa_sampler(id))

#if defined(DAXA_IMAGE_INT64) && DAXA_IMAGE_INT64
// Atomics need a declared format, and each of these types has only one.
#define _DAXA_DECL_IMAGES_64(TYPE, FORMAT) layout(_DAXA_STORAGE_IMAGE_TABLE, FORMAT) uniform TYPE _daxa_table_##TYPE[];
_DAXA_DECL_IMAGES_64(i64image1D, r64i) _DAXA_DECL_IMAGES_64(u64image1D, r64ui)
#define daxa_i64image1D(view) _DAXA_VIEW(i64image1D, view)
#define daxa_u64image1D(view) _DAXA_VIEW(u64image1D, view)
_DAXA_DECL_IMAGES_64(i64image2D, r64i) _DAXA_DECL_IMAGES_64(u64image2D, r64ui)
#define daxa_i64image2D(view) _DAXA_VIEW(i64image2D, view)
#define daxa_u64image2D(view) _DAXA_VIEW(u64image2D, view)
_DAXA_DECL_IMAGES_64(i64image3D, r64i) _DAXA_DECL_IMAGES_64(u64image3D, r64ui)
#define daxa_i64image3D(view) _DAXA_VIEW(i64image3D, view)
#define daxa_u64image3D(view) _DAXA_VIEW(u64image3D, view)
_DAXA_DECL_IMAGES_64(i64imageCube, r64i) _DAXA_DECL_IMAGES_64(u64imageCube, r64ui)
#define daxa_i64imageCube(view) _DAXA_VIEW(i64imageCube, view)
#define daxa_u64imageCube(view) _DAXA_VIEW(u64imageCube, view)
_DAXA_DECL_IMAGES_64(i64image1DArray, r64i) _DAXA_DECL_IMAGES_64(u64image1DArray, r64ui)
#define daxa_i64image1DArray(view) _DAXA_VIEW(i64image1DArray, view)
#define daxa_u64image1DArray(view) _DAXA_VIEW(u64image1DArray, view)
_DAXA_DECL_IMAGES_64(i64image2DArray, r64i) _DAXA_DECL_IMAGES_64(u64image2DArray, r64ui)
#define daxa_i64image2DArray(view) _DAXA_VIEW(i64image2DArray, view)
#define daxa_u64image2DArray(view) _DAXA_VIEW(u64image2DArray, view)
_DAXA_DECL_IMAGES_64(i64imageCubeArray, r64i) _DAXA_DECL_IMAGES_64(u64imageCubeArray, r64ui)
#define daxa_i64imageCubeArray(view) _DAXA_VIEW(i64imageCubeArray, view)
#define daxa_u64imageCubeArray(view) _DAXA_VIEW(u64imageCubeArray, view)
_DAXA_DECL_IMAGES_64(i64image2DMS, r64i) _DAXA_DECL_IMAGES_64(u64image2DMS, r64ui)
#define daxa_i64image2DMS(view) _DAXA_VIEW(i64image2DMS, view)
#define daxa_u64image2DMS(view) _DAXA_VIEW(u64image2DMS, view)
_DAXA_DECL_IMAGES_64(i64image2DMSArray, r64i) _DAXA_DECL_IMAGES_64(u64image2DMSArray, r64ui)
#define daxa_i64image2DMSArray(view) _DAXA_VIEW(i64image2DMSArray, view)
#define daxa_u64image2DMSArray(view) _DAXA_VIEW(u64image2DMSArray, view)
#endif
