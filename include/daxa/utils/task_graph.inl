// Task heads. A head lists the resources of one task, and how the task uses each. Here it becomes a
// struct of IDs and addresses, the blob. Accesses and view shapes mean nothing to a compiler:
// `include_shared!` reads them, and hands them to the frame graph.
#ifndef DAXA_TASK_GRAPH_INL
#define DAXA_TASK_GRAPH_INL

#include <daxa/daxa.inl>

#if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL
#define _DAXA_TH_BEGIN(NAME) struct NAME {
#define DAXA_DECL_TASK_HEAD_END };
#define DAXA_TH_BLOB(NAME, FIELD) NAME FIELD;
#elif DAXA_LANGUAGE == DAXA_LANGUAGE_C
#define _DAXA_TH_BEGIN(NAME) typedef struct NAME NAME; struct NAME {
#define DAXA_DECL_TASK_HEAD_END };
#define DAXA_TH_BLOB(NAME, FIELD) NAME FIELD;
#else
#define _DAXA_TH_BEGIN(NAME) namespace NAME { struct AttachmentShaderBlob {
#define DAXA_DECL_TASK_HEAD_END }; }
#if DAXA_SHADER
#define DAXA_TH_BLOB(NAME, FIELD) NAME::AttachmentShaderBlob FIELD;
#else
// A blob with no field has 1 byte here and 4 in shaders, so the macro pads it.
#define DAXA_TH_BLOB(NAME, FIELD) _daxa_Padded<NAME::AttachmentShaderBlob>::Type FIELD;
extern "C++" {
template <typename Blob, bool = sizeof(Blob) == 1> struct _daxa_Padded { using Type = Blob; };
template <typename Blob> struct _daxa_Padded<Blob, true> { struct Type : Blob { daxa_u32 _pad0; }; };
}
#endif
#endif

// The older form has the number of resources as a second argument. GLSL has no variadic macros, so
// there the library's compiler takes that argument out.
#if DAXA_LANGUAGE == DAXA_LANGUAGE_GLSL
#define DAXA_DECL_TASK_HEAD_BEGIN(NAME) _DAXA_TH_BEGIN(NAME)
#else
#define _DAXA_TH_EXPAND(TEXT) TEXT
#define _DAXA_TH_BEGIN_FIRST(NAME, ...) _DAXA_TH_BEGIN(NAME)
#define DAXA_DECL_TASK_HEAD_BEGIN(...) _DAXA_TH_EXPAND(_DAXA_TH_BEGIN_FIRST(__VA_ARGS__, 0))
#endif

// These give the stage for accesses that name none.
#define DAXA_DECL_COMPUTE_TASK_HEAD_BEGIN(NAME) _DAXA_TH_BEGIN(NAME)
#define DAXA_DECL_RASTER_TASK_HEAD_BEGIN(NAME) _DAXA_TH_BEGIN(NAME)
#define DAXA_DECL_RAY_TRACING_TASK_HEAD_BEGIN(NAME) _DAXA_TH_BEGIN(NAME)
#define DAXA_DECL_TRANSFER_TASK_HEAD_BEGIN(NAME) _DAXA_TH_BEGIN(NAME)

// GLSL forbids an empty struct. The library's compiler ends a head that has no field with this.
#define _DAXA_TH_EMPTY_END daxa_u32 _pad0; DAXA_DECL_TASK_HEAD_END

// These declare a resource, and add no field.
#define DAXA_TH_BUFFER(ACCESS, NAME)
#define DAXA_TH_IMAGE(ACCESS, VIEW, NAME)
#define DAXA_TH_TLAS(ACCESS, NAME)
#define DAXA_TH_BLAS(ACCESS, NAME)

#define DAXA_TH_BUFFER_ID(ACCESS, NAME) daxa_BufferId NAME;
#if DAXA_SHADER
#define DAXA_TH_BUFFER_PTR(ACCESS, TYPE, NAME) TYPE NAME;
#else
#define DAXA_TH_BUFFER_PTR(ACCESS, TYPE, NAME) daxa_DeviceAddress NAME;
#endif

#define DAXA_TH_TLAS_ID(ACCESS, NAME) daxa_TlasId NAME;
#define DAXA_TH_TLAS_PTR(ACCESS, NAME) daxa_u64 NAME;

#define DAXA_TH_IMAGE_ID(ACCESS, VIEW, NAME) daxa_ImageViewId NAME;
#define DAXA_TH_IMAGE_INDEX(ACCESS, VIEW, NAME) daxa_ImageViewIndex NAME;
#define DAXA_TH_IMAGE_TYPED(ACCESS, TYPE, NAME) _DAXA_TH_TYPED(TYPE) NAME;

// Element i views mip i, or is null past the last mip.
#define DAXA_TH_IMAGE_ID_MIP_ARRAY(ACCESS, VIEW, NAME, COUNT) daxa_ImageViewId NAME[COUNT];
#define DAXA_TH_IMAGE_INDEX_MIP_ARRAY(ACCESS, VIEW, NAME, COUNT) daxa_ImageViewIndex NAME[COUNT];
#define DAXA_TH_IMAGE_TYPED_MIP_ARRAY(ACCESS, TYPE, NAME, COUNT) _DAXA_TH_TYPED(TYPE) NAME[COUNT];

#if DAXA_LANGUAGE == DAXA_LANGUAGE_SLANG || DAXA_LANGUAGE == DAXA_LANGUAGE_CPP
#define _DAXA_TH_TYPED(TYPE) TYPE
#else
// GLSL and C have no typed IDs, and get the plain one of the same size. The macros below cut
// `daxa::Texture2DId<T>` into three arguments, of which the second is that type.
#define _DAXA_TH_TYPED(PREFIX, TYPE, ELEMENT) TYPE
#define Texture1DId , daxa_ImageViewId,
#define Texture1DIndex , daxa_ImageViewIndex,
#define Texture1DArrayId , daxa_ImageViewId,
#define Texture1DArrayIndex , daxa_ImageViewIndex,
#define Texture2DId , daxa_ImageViewId,
#define Texture2DIndex , daxa_ImageViewIndex,
#define Texture2DArrayId , daxa_ImageViewId,
#define Texture2DArrayIndex , daxa_ImageViewIndex,
#define Texture2DMSId , daxa_ImageViewId,
#define Texture2DMSIndex , daxa_ImageViewIndex,
#define Texture2DMSArrayId , daxa_ImageViewId,
#define Texture2DMSArrayIndex , daxa_ImageViewIndex,
#define Texture3DId , daxa_ImageViewId,
#define Texture3DIndex , daxa_ImageViewIndex,
#define TextureCubeId , daxa_ImageViewId,
#define TextureCubeIndex , daxa_ImageViewIndex,
#define TextureCubeArrayId , daxa_ImageViewId,
#define TextureCubeArrayIndex , daxa_ImageViewIndex,
#define RWTexture1DId , daxa_ImageViewId,
#define RWTexture1DIndex , daxa_ImageViewIndex,
#define RWTexture1DArrayId , daxa_ImageViewId,
#define RWTexture1DArrayIndex , daxa_ImageViewIndex,
#define RWTexture2DId , daxa_ImageViewId,
#define RWTexture2DIndex , daxa_ImageViewIndex,
#define RWTexture2DArrayId , daxa_ImageViewId,
#define RWTexture2DArrayIndex , daxa_ImageViewIndex,
#define RWTexture3DId , daxa_ImageViewId,
#define RWTexture3DIndex , daxa_ImageViewIndex,
#endif

#endif
