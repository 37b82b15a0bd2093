// The C11 interface of daxa-rs. Generated from daxa-rs/capi; do not edit. To regenerate it, run
//     DAXA_UPDATE_HEADERS=1 cargo test -p daxa-rs-capi
//
// - A call that can fail returns a daxa_Result, and daxa_error_message() has the words. What a
//   failed call would have given is zero.
// - Zero every struct, as any initialiser does, and set the fields you need: zero is the default.
// - A pointer must not be NULL unless its comment says so; the arrays of length 0 and the texts
//   that are not required may be. It has to be good for its type or length, and a text has to end
//   with a NUL. The library keeps no pointer past the call, except the device's callbacks and data.
// - IDs are checked on every use, and are destroyed with daxa_destroy_*. Handles are released with
//   daxa_release_*, in any order. That sets the handle to NULL, and does nothing if it already is.
// - Any thread can make any call. A recorder or a list is for one thread at a time, and a handle
//   must not be released while another thread uses it.
// - A function that ends in _sized is what the library exports. Call the inline one after it, which
//   passes the sizes of the structs, so that later versions can add fields to them.

#ifndef DAXA_H
#define DAXA_H

#include <stddef.h>
#include <stdint.h>
#include <daxa/daxa.inl>

// As the size of a range of a buffer: up to its end.
#define DAXA_WHOLE_SIZE UINT64_MAX
// As a timeout: for as long as it takes.
#define DAXA_FOREVER UINT64_MAX
// As the number of an image's mips: down to a single texel.
#define DAXA_ALL_MIPS UINT32_MAX

// What a call returns. Later versions may add codes, so treat all but zero as failure.
enum daxa_Result
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The call did what it says.
    DAXA_RESULT_SUCCESS = 0,
    // A pointer is NULL where the call needs one.
    DAXA_RESULT_NULL_POINTER = 1,
    // An enum or a set of flags has a value that this library does not know.
    DAXA_RESULT_UNKNOWN_ENUM = 2,
    // A struct from a newer header sets a field that this library does not have.
    DAXA_RESULT_UNKNOWN_FIELD = 3,
    // A bug in this library. Release the device.
    DAXA_RESULT_INTERNAL = 4,
    // No Vulkan driver was found, or none of its adapters will do.
    DAXA_RESULT_NO_ADAPTER = 5,
    // Validation was asked for, and the Khronos layer is not installed.
    DAXA_RESULT_NO_VALIDATION_LAYER = 6,
    // The call needs an optional feature that this device lacks.
    DAXA_RESULT_MISSING_FEATURE = 7,
    // The device was lost. Every later call gives this error too.
    DAXA_RESULT_DEVICE_LOST = 8,
    // Host or device memory ran out, even after garbage was reclaimed.
    DAXA_RESULT_OUT_OF_MEMORY = 9,
    // A wait ended before the awaited work did.
    DAXA_RESULT_TIMEOUT = 10,
    // The driver failed in a way that has no name of its own here.
    DAXA_RESULT_VULKAN = 11,
    // The null ID was given where a resource is needed.
    DAXA_RESULT_NULL_ID = 12,
    // The ID or slot range was destroyed or freed, or was never handed out.
    DAXA_RESULT_STALE_ID = 13,
    // The ID or object belongs to another device.
    DAXA_RESULT_FOREIGN_OBJECT = 14,
    // The ID or slot range is of another kind than the call needs.
    DAXA_RESULT_WRONG_KIND = 15,
    // The bindless table has no room left for this kind of resource.
    DAXA_RESULT_TABLE_FULL = 16,
    // A size or count is zero, or differs from the one required.
    DAXA_RESULT_INVALID_SIZE = 17,
    // A size or count is past a limit of the device or of this library.
    DAXA_RESULT_LIMIT_EXCEEDED = 18,
    // A range of bytes, texels, mips, layers, slots or queries lies outside its object.
    DAXA_RESULT_OUT_OF_BOUNDS = 19,
    // An offset or size is not a multiple of what it has to be.
    DAXA_RESULT_MISALIGNED = 20,
    // The source and the destination of a copy overlap.
    DAXA_RESULT_OVERLAP = 21,
    // The device cannot use this format in this way.
    DAXA_RESULT_UNSUPPORTED_FORMAT = 22,
    // Two formats or sample counts that have to agree do not.
    DAXA_RESULT_FORMAT_MISMATCH = 23,
    // The resource was not created with the usage or memory that the call needs.
    DAXA_RESULT_MISSING_USAGE = 24,
    // The access does not apply to this resource, or needs two image layouts at once.
    DAXA_RESULT_INVALID_ACCESS = 25,
    // The recorder's queue cannot run this command.
    DAXA_RESULT_WRONG_QUEUE = 26,
    // Values that are each fine contradict one another, or one makes no sense.
    DAXA_RESULT_INVALID_ARGUMENT = 27,
    // The object is not in a state that allows the call.
    DAXA_RESULT_INVALID_STATE = 28,
    // A command needs a pipeline, and none of the right kind is set.
    DAXA_RESULT_NO_PIPELINE = 29,
    // The pipeline reads a push constant or uniform slot that was not set.
    DAXA_RESULT_MISSING_INPUT = 30,
    // The host and the shader disagree about a struct's size, offsets or scalar kinds.
    DAXA_RESULT_LAYOUT_MISMATCH = 31,
    // A timeline semaphore would stand still or go backwards.
    DAXA_RESULT_TIMELINE_ORDER = 32,
    // The bytes are not SPIR-V that this library can run.
    DAXA_RESULT_INVALID_SPIRV = 33,
    // A shader did not compile.
    DAXA_RESULT_SHADER_COMPILE = 34,
    // The compiler for the shader's language was not found.
    DAXA_RESULT_NO_COMPILER = 35,
    // A file could not be read or written.
    DAXA_RESULT_IO = 36,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Result daxa_Result;
#else
typedef uint32_t daxa_Result;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What sort of processor an adapter is.
enum daxa_AdapterKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // None of the others.
    DAXA_ADAPTER_KIND_OTHER = 0,
    // A driver that runs on the CPU.
    DAXA_ADAPTER_KIND_CPU = 1,
    // A GPU inside a virtual machine.
    DAXA_ADAPTER_KIND_VIRTUAL = 2,
    // A GPU that shares the CPU's memory.
    DAXA_ADAPTER_KIND_INTEGRATED = 3,
    // A GPU with its own memory.
    DAXA_ADAPTER_KIND_DISCRETE = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_AdapterKind daxa_AdapterKind;
#else
typedef uint32_t daxa_AdapterKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Where a buffer lives.
enum daxa_Memory
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Fastest for the GPU. The host reaches it through a staging copy.
    DAXA_MEMORY_DEVICE = 0,
    // Mapped and coherent, for the host to write and the GPU to read.
    DAXA_MEMORY_UPLOAD = 1,
    // Mapped, coherent and where possible cached, for the GPU to write and the host to read.
    DAXA_MEMORY_READBACK = 2,
    // As upload memory, but in video memory where the host can reach all of that.
    DAXA_MEMORY_DEVICE_MAPPED = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Memory daxa_Memory;
#else
typedef uint32_t daxa_Memory;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The type of a specialisation constant, and so the member of its value that is read.
enum daxa_ConstantKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // `u32`
    DAXA_CONSTANT_KIND_U32 = 0,
    // `i32`
    DAXA_CONSTANT_KIND_I32 = 1,
    // `f32`
    DAXA_CONSTANT_KIND_F32 = 2,
    // `u64`
    DAXA_CONSTANT_KIND_U64 = 3,
    // `i64`
    DAXA_CONSTANT_KIND_I64 = 4,
    // `f64`
    DAXA_CONSTANT_KIND_F64 = 5,
    // A boolean, in `u32`.
    DAXA_CONSTANT_KIND_B32 = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_ConstantKind daxa_ConstantKind;
#else
typedef uint32_t daxa_ConstantKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// One part of a texel.
enum daxa_Aspect
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Colour or depth, or stencil if there is no other.
    DAXA_ASPECT_DEFAULT = 0,
    // All of a colour format.
    DAXA_ASPECT_COLOR = 1,
    // The depth of a depth format.
    DAXA_ASPECT_DEPTH = 2,
    // The stencil of a stencil format.
    DAXA_ASPECT_STENCIL = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Aspect daxa_Aspect;
#else
typedef uint32_t daxa_Aspect;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How texels, or mips, are combined.
enum daxa_Filter
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Blends the neighbours.
    DAXA_FILTER_LINEAR = 0,
    // Takes the closest.
    DAXA_FILTER_NEAREST = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Filter daxa_Filter;
#else
typedef uint32_t daxa_Filter;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Which fields of a clear value are read. It has to match the image's format.
enum daxa_ClearKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // None: all bits become zero, in any format.
    DAXA_CLEAR_KIND_ZERO = 0,
    // `f32`, for float, normalised and sRGB formats.
    DAXA_CLEAR_KIND_FLOAT = 1,
    // `i32`, for signed integer formats.
    DAXA_CLEAR_KIND_SINT = 2,
    // `u32`, for unsigned integer formats.
    DAXA_CLEAR_KIND_UINT = 3,
    // `depth` and `stencil`.
    DAXA_CLEAR_KIND_DEPTH_STENCIL = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_ClearKind daxa_ClearKind;
#else
typedef uint32_t daxa_ClearKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How much the Khronos validation layer checks.
enum daxa_Validation
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The layer is not loaded.
    DAXA_VALIDATION_OFF = 0,
    // The layer's usual checks.
    DAXA_VALIDATION_ON = 1,
    // Also missing barriers around copies.
    DAXA_VALIDATION_SYNCHRONIZATION = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Validation daxa_Validation;
#else
typedef uint32_t daxa_Validation;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Who sent a message.
enum daxa_MessageSource
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // None of the others.
    DAXA_MESSAGE_SOURCE_OTHER = 0,
    // The Vulkan validation layer.
    DAXA_MESSAGE_SOURCE_VALIDATION = 1,
    // Checked mode, about a fault in a shader.
    DAXA_MESSAGE_SOURCE_CHECKED = 2,
    // The device as it closes, about resources that were never destroyed.
    DAXA_MESSAGE_SOURCE_LEAK = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_MessageSource daxa_MessageSource;
#else
typedef uint32_t daxa_MessageSource;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a shader did wrong.
enum daxa_FaultKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // None of the others.
    DAXA_FAULT_KIND_OTHER = 0,
    // It used the ID or an address of something that was destroyed before its list began.
    DAXA_FAULT_KIND_USE_AFTER_DESTROY = 1,
    // It used bits that are no ID of the right kind.
    DAXA_FAULT_KIND_INVALID_ID = 2,
    // Its accessor does not fit the view.
    DAXA_FAULT_KIND_WRONG_VIEW_TYPE = 3,
    // It left its buffer, or a range of slots.
    DAXA_FAULT_KIND_OVERRUN = 4,
    // It went through an address that is less aligned than its type requires.
    DAXA_FAULT_KIND_MISALIGNED = 5,
    // It went through a null pointer.
    DAXA_FAULT_KIND_NULL_POINTER = 6,
    // It went through an address that belongs to no buffer.
    DAXA_FAULT_KIND_WILD_POINTER = 7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_FaultKind daxa_FaultKind;
#else
typedef uint32_t daxa_FaultKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The format of an image's texels. Each has the number of its VkFormat.
enum daxa_Format
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // RGBA8_UNORM for an image, and the image's format for a view.
    DAXA_FORMAT_DEFAULT = 0,
    DAXA_FORMAT_R8_UNORM = 9,
    DAXA_FORMAT_R8_SNORM = 10,
    DAXA_FORMAT_R8_UINT = 13,
    DAXA_FORMAT_R8_SINT = 14,
    DAXA_FORMAT_RG8_UNORM = 16,
    DAXA_FORMAT_RG8_SNORM = 17,
    DAXA_FORMAT_RG8_UINT = 20,
    DAXA_FORMAT_RG8_SINT = 21,
    DAXA_FORMAT_RGBA8_UNORM = 37,
    DAXA_FORMAT_RGBA8_SNORM = 38,
    DAXA_FORMAT_RGBA8_UINT = 41,
    DAXA_FORMAT_RGBA8_SINT = 42,
    DAXA_FORMAT_RGBA8_SRGB = 43,
    DAXA_FORMAT_R16_UNORM = 70,
    DAXA_FORMAT_R16_SNORM = 71,
    DAXA_FORMAT_R16_UINT = 74,
    DAXA_FORMAT_R16_SINT = 75,
    DAXA_FORMAT_R16_FLOAT = 76,
    DAXA_FORMAT_RG16_UNORM = 77,
    DAXA_FORMAT_RG16_SNORM = 78,
    DAXA_FORMAT_RG16_UINT = 81,
    DAXA_FORMAT_RG16_SINT = 82,
    DAXA_FORMAT_RG16_FLOAT = 83,
    DAXA_FORMAT_RGBA16_UNORM = 91,
    DAXA_FORMAT_RGBA16_SNORM = 92,
    DAXA_FORMAT_RGBA16_UINT = 95,
    DAXA_FORMAT_RGBA16_SINT = 96,
    DAXA_FORMAT_RGBA16_FLOAT = 97,
    DAXA_FORMAT_R32_UINT = 98,
    DAXA_FORMAT_R32_SINT = 99,
    DAXA_FORMAT_R32_FLOAT = 100,
    DAXA_FORMAT_RG32_UINT = 101,
    DAXA_FORMAT_RG32_SINT = 102,
    DAXA_FORMAT_RG32_FLOAT = 103,
    DAXA_FORMAT_RGBA32_UINT = 107,
    DAXA_FORMAT_RGBA32_SINT = 108,
    DAXA_FORMAT_RGBA32_FLOAT = 109,
    DAXA_FORMAT_R64_UINT = 110,
    DAXA_FORMAT_R64_SINT = 111,
    DAXA_FORMAT_BGRA8_UNORM = 44,
    DAXA_FORMAT_BGRA8_SRGB = 50,
    DAXA_FORMAT_RGB10_A2_UNORM = 64,
    DAXA_FORMAT_RGB10_A2_UINT = 68,
    DAXA_FORMAT_BGR10_A2_UNORM = 58,
    DAXA_FORMAT_RG11_B10_FLOAT = 122,
    DAXA_FORMAT_RGB9_E5_FLOAT = 123,
    DAXA_FORMAT_D16_UNORM = 124,
    DAXA_FORMAT_D32_FLOAT = 126,
    DAXA_FORMAT_D24_UNORM_S8_UINT = 129,
    DAXA_FORMAT_D32_FLOAT_S8_UINT = 130,
    DAXA_FORMAT_S8_UINT = 127,
    DAXA_FORMAT_BC1_UNORM = 133,
    DAXA_FORMAT_BC1_SRGB = 134,
    DAXA_FORMAT_BC2_UNORM = 135,
    DAXA_FORMAT_BC2_SRGB = 136,
    DAXA_FORMAT_BC3_UNORM = 137,
    DAXA_FORMAT_BC3_SRGB = 138,
    DAXA_FORMAT_BC4_UNORM = 139,
    DAXA_FORMAT_BC4_SNORM = 140,
    DAXA_FORMAT_BC5_UNORM = 141,
    DAXA_FORMAT_BC5_SNORM = 142,
    DAXA_FORMAT_BC6H_UFLOAT = 143,
    DAXA_FORMAT_BC6H_FLOAT = 144,
    DAXA_FORMAT_BC7_UNORM = 145,
    DAXA_FORMAT_BC7_SRGB = 146,
    DAXA_FORMAT_R8_SRGB = 15,
    DAXA_FORMAT_RG8_SRGB = 22,
    DAXA_FORMAT_BC1_RGB_UNORM = 131,
    DAXA_FORMAT_BC1_RGB_SRGB = 132,
    DAXA_FORMAT_ETC2_RGB8_UNORM = 147,
    DAXA_FORMAT_ETC2_RGB8_SRGB = 148,
    DAXA_FORMAT_ETC2_RGB8_A1_UNORM = 149,
    DAXA_FORMAT_ETC2_RGB8_A1_SRGB = 150,
    DAXA_FORMAT_ETC2_RGBA8_UNORM = 151,
    DAXA_FORMAT_ETC2_RGBA8_SRGB = 152,
    DAXA_FORMAT_EAC_R11_UNORM = 153,
    DAXA_FORMAT_EAC_R11_SNORM = 154,
    DAXA_FORMAT_EAC_RG11_UNORM = 155,
    DAXA_FORMAT_EAC_RG11_SNORM = 156,
    DAXA_FORMAT_ASTC4X4_UNORM = 157,
    DAXA_FORMAT_ASTC4X4_SRGB = 158,
    DAXA_FORMAT_ASTC5X4_UNORM = 159,
    DAXA_FORMAT_ASTC5X4_SRGB = 160,
    DAXA_FORMAT_ASTC5X5_UNORM = 161,
    DAXA_FORMAT_ASTC5X5_SRGB = 162,
    DAXA_FORMAT_ASTC6X5_UNORM = 163,
    DAXA_FORMAT_ASTC6X5_SRGB = 164,
    DAXA_FORMAT_ASTC6X6_UNORM = 165,
    DAXA_FORMAT_ASTC6X6_SRGB = 166,
    DAXA_FORMAT_ASTC8X5_UNORM = 167,
    DAXA_FORMAT_ASTC8X5_SRGB = 168,
    DAXA_FORMAT_ASTC8X6_UNORM = 169,
    DAXA_FORMAT_ASTC8X6_SRGB = 170,
    DAXA_FORMAT_ASTC8X8_UNORM = 171,
    DAXA_FORMAT_ASTC8X8_SRGB = 172,
    DAXA_FORMAT_ASTC10X5_UNORM = 173,
    DAXA_FORMAT_ASTC10X5_SRGB = 174,
    DAXA_FORMAT_ASTC10X6_UNORM = 175,
    DAXA_FORMAT_ASTC10X6_SRGB = 176,
    DAXA_FORMAT_ASTC10X8_UNORM = 177,
    DAXA_FORMAT_ASTC10X8_SRGB = 178,
    DAXA_FORMAT_ASTC10X10_UNORM = 179,
    DAXA_FORMAT_ASTC10X10_SRGB = 180,
    DAXA_FORMAT_ASTC12X10_UNORM = 181,
    DAXA_FORMAT_ASTC12X10_SRGB = 182,
    DAXA_FORMAT_ASTC12X12_UNORM = 183,
    DAXA_FORMAT_ASTC12X12_SRGB = 184,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Format daxa_Format;
#else
typedef uint32_t daxa_Format;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The shape of an image or view, as a shader declares it.
enum daxa_ViewType
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // What follows from the other fields.
    DAXA_VIEW_TYPE_DEFAULT = 0,
    // One row of texels.
    DAXA_VIEW_TYPE_D1 = 1,
    // Layers of rows.
    DAXA_VIEW_TYPE_D1_ARRAY = 2,
    // One picture.
    DAXA_VIEW_TYPE_D2 = 3,
    // Layers of pictures.
    DAXA_VIEW_TYPE_D2_ARRAY = 4,
    // Six square layers, in the order +X, -X, +Y, -Y, +Z, -Z.
    DAXA_VIEW_TYPE_CUBE = 5,
    // A multiple of six square layers.
    DAXA_VIEW_TYPE_CUBE_ARRAY = 6,
    // A volume.
    DAXA_VIEW_TYPE_D3 = 7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_ViewType daxa_ViewType;
#else
typedef uint32_t daxa_ViewType;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Where a command list runs. Every device has all three, even where the GPU has one.
enum daxa_Queue
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The main queue, or for a submit the queue of its first list.
    DAXA_QUEUE_DEFAULT = 0,
    // Runs every command.
    DAXA_QUEUE_MAIN = 1,
    // Runs compute work and copies beside the main queue.
    DAXA_QUEUE_COMPUTE = 2,
    // Runs copies beside the other two.
    DAXA_QUEUE_TRANSFER = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Queue daxa_Queue;
#else
typedef uint32_t daxa_Queue;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a coordinate outside the image reads.
enum daxa_AddressMode
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The image again.
    DAXA_ADDRESS_MODE_REPEAT = 0,
    // The image again, mirrored every other time.
    DAXA_ADDRESS_MODE_MIRRORED_REPEAT = 1,
    // The closest texel.
    DAXA_ADDRESS_MODE_CLAMP_TO_EDGE = 2,
    // The border colour.
    DAXA_ADDRESS_MODE_CLAMP_TO_BORDER = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_AddressMode daxa_AddressMode;
#else
typedef uint32_t daxa_AddressMode;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// When a new value passes against a stored one.
enum daxa_CompareOp
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Nothing is compared.
    DAXA_COMPARE_OP_OFF = 0,
    // Never.
    DAXA_COMPARE_OP_NEVER = 1,
    // new < stored
    DAXA_COMPARE_OP_LESS = 2,
    // new == stored
    DAXA_COMPARE_OP_EQUAL = 3,
    // new <= stored
    DAXA_COMPARE_OP_LESS_OR_EQUAL = 4,
    // new > stored
    DAXA_COMPARE_OP_GREATER = 5,
    // new != stored
    DAXA_COMPARE_OP_NOT_EQUAL = 6,
    // new >= stored
    DAXA_COMPARE_OP_GREATER_OR_EQUAL = 7,
    // Always.
    DAXA_COMPARE_OP_ALWAYS = 8,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_CompareOp daxa_CompareOp;
#else
typedef uint32_t daxa_CompareOp;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The colour outside an image.
enum daxa_BorderColor
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // (0, 0, 0, 0)
    DAXA_BORDER_COLOR_TRANSPARENT_BLACK = 0,
    // (0, 0, 0, 1)
    DAXA_BORDER_COLOR_OPAQUE_BLACK = 1,
    // (1, 1, 1, 1)
    DAXA_BORDER_COLOR_OPAQUE_WHITE = 2,
    // (0, 0, 0, 0) for integer formats.
    DAXA_BORDER_COLOR_INT_TRANSPARENT_BLACK = 3,
    // (0, 0, 0, 1) for integer formats.
    DAXA_BORDER_COLOR_INT_OPAQUE_BLACK = 4,
    // (1, 1, 1, 1) for integer formats.
    DAXA_BORDER_COLOR_INT_OPAQUE_WHITE = 5,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_BorderColor daxa_BorderColor;
#else
typedef uint32_t daxa_BorderColor;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What the slots of a range can point at.
enum daxa_SlotKind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Views of images.
    DAXA_SLOT_KIND_IMAGE_VIEW = 0,
    // Buffers.
    DAXA_SLOT_KIND_BUFFER = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_SlotKind daxa_SlotKind;
#else
typedef uint32_t daxa_SlotKind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A way to touch a resource. A barrier is the accesses before it and the accesses after.
enum daxa_Access
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Nothing. Before an image barrier it is for a new image, and discards the contents.
    DAXA_ACCESS_NONE = 0,
    // Anything at all, which is always correct and never fast. An image is ready for storage.
    DAXA_ACCESS_GENERAL = 1,
    // A compute shader loads from a buffer, a uniform slot or a storage image.
    DAXA_ACCESS_COMPUTE_READ = 2,
    // A compute shader stores.
    DAXA_ACCESS_COMPUTE_WRITE = 4,
    // A compute shader loads and stores.
    DAXA_ACCESS_COMPUTE_READ_WRITE = 6,
    // A compute shader samples or fetches.
    DAXA_ACCESS_COMPUTE_SAMPLED = 8,
    // The source of a copy or blit.
    DAXA_ACCESS_TRANSFER_READ = 16,
    // The destination of a copy, blit or clear.
    DAXA_ACCESS_TRANSFER_WRITE = 32,
    // An indirect dispatch takes its arguments.
    DAXA_ACCESS_INDIRECT_READ = 64,
    // The host reads mapped memory. Every command list already ends with this barrier.
    DAXA_ACCESS_HOST_READ = 128,
    // Beside the accesses before an image barrier: waits for them, but discards the contents.
    DAXA_ACCESS_DISCARD = 256,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Access daxa_Access;
#else
typedef uint32_t daxa_Access;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// An optional feature. A device switches on all that its adapter has.
enum daxa_Feature
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Empty slots read zero and drop writes. Without it, placeholders fill them.
    DAXA_FEATURE_NULL_DESCRIPTOR = 1,
    // Anisotropic filtering.
    DAXA_FEATURE_ANISOTROPY = 2,
    // The block-compressed formats BC1 to BC7.
    DAXA_FEATURE_BC_FORMATS = 4,
    // Loading from a storage image whose format the shader does not declare.
    DAXA_FEATURE_FORMATLESS_READ = 8,
    // Multisampled storage images.
    DAXA_FEATURE_MULTISAMPLED_STORAGE = 16,
    // 64-bit floats in shaders.
    DAXA_FEATURE_FLOAT64 = 32,
    // 16-bit floats in shaders and buffers.
    DAXA_FEATURE_FLOAT16 = 64,
    // 16-bit integers in shaders and buffers.
    DAXA_FEATURE_INT16 = 128,
    // 8-bit integers in shaders and buffers.
    DAXA_FEATURE_INT8 = 256,
    // 64-bit integer atomics on buffers.
    DAXA_FEATURE_INT64_ATOMICS = 512,
    // 64-bit integer images, and atomics on them.
    DAXA_FEATURE_IMAGE_INT64 = 1024,
    // Atomic addition of 32-bit floats in buffers.
    DAXA_FEATURE_FLOAT_ATOMICS = 2048,
    // The subgroup's clock in shaders.
    DAXA_FEATURE_SHADER_CLOCK = 4096,
    // The block-compressed ASTC formats, in low dynamic range.
    DAXA_FEATURE_ASTC_FORMATS = 8192,
    // The block-compressed ETC2 and EAC formats.
    DAXA_FEATURE_ETC2_FORMATS = 16384,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_Feature daxa_Feature;
#else
typedef uint32_t daxa_Feature;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What an image is used for.
enum daxa_ImageUsage
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Sampled or fetched in shaders.
    DAXA_IMAGE_USAGE_SAMPLED = 1,
    // Loaded and stored in shaders.
    DAXA_IMAGE_USAGE_STORAGE = 2,
    // Copied and cleared. Every image can be, so this is for one that shaders never touch.
    DAXA_IMAGE_USAGE_TRANSFER = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum daxa_ImageUsage daxa_ImageUsage;
#else
typedef uint32_t daxa_ImageUsage;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Recorded commands, to be submitted once.
typedef struct daxa_CommandList daxa_CommandList;

// Records commands for one queue. A wrong command returns its error and spoils the recorder: each
// later command, and daxa_finish_commands, returns that error too.
typedef struct daxa_CommandRecorder daxa_CommandRecorder;

// A compute shader, ready to dispatch.
typedef struct daxa_ComputePipeline daxa_ComputePipeline;

// A GPU, opened for work.
typedef struct daxa_Device daxa_Device;

// Faults that were taken from a device.
typedef struct daxa_FaultList daxa_FaultList;

// Bytes that a list copies for the host. They stay until this is released.
typedef struct daxa_Readback daxa_Readback;

// SPIR-V, ready for a pipeline.
typedef struct daxa_Shader daxa_Shader;

// Work that was submitted, to poll or wait on.
typedef struct daxa_Submission daxa_Submission;

// A counter that only goes up, which submits and the host can signal and wait for.
typedef struct daxa_TimelineSemaphore daxa_TimelineSemaphore;

// Values of daxa_Feature, joined with `|`.
typedef uint64_t daxa_FeatureFlags;

// A GPU, or a driver that stands in for one, with the limits that a program is likely to meet.
typedef struct daxa_AdapterInfo {
    // The name that its driver gives it.
    char name[256];
    // What sort of processor it is.
    daxa_AdapterKind kind;
    // Whether it has all that this library needs.
    daxa_b32 usable;
    // The PCI number of its vendor.
    uint32_t vendor_id;
    // The vendor's number for it.
    uint32_t device_id;
    // The optional features that it has.
    daxa_FeatureFlags features;
    // The bytes in its largest heap of device memory.
    uint64_t device_memory;
    // The most bytes in a buffer.
    uint64_t max_buffer_size;
    // The most bytes that a shader reaches through a buffer's ID. Its address reaches all.
    uint64_t max_storage_buffer_range;
    // The most bytes in a uniform slot.
    uint64_t max_uniform_buffer_range;
    // What the offset of a uniform slot has to be a multiple of.
    uint64_t uniform_buffer_alignment;
    // The most bytes in a push constant: from 128 to 256.
    uint32_t max_push_constant_size;
    // The most texels along a side of a 2D image.
    uint32_t max_image_side;
    // The most workgroups in a dispatch, along each axis.
    uint32_t max_workgroup_count[3];
    // The most invocations in a workgroup, along each axis.
    uint32_t max_workgroup_size[3];
    // The most invocations in a workgroup, in all.
    uint32_t max_workgroup_invocations;
    // The most anisotropy of a sampler.
    float max_anisotropy;
    // The most bytes of shared memory in a compute shader.
    uint32_t max_shared_memory_size;
    // The invocations in a subgroup as a rule.
    uint32_t subgroup_size;
    // The fewest invocations in a subgroup.
    uint32_t min_subgroup_size;
    // The most invocations in a subgroup.
    uint32_t max_subgroup_size;
    // The most subgroups in the workgroup of a shader that requires their size.
    uint32_t max_workgroup_subgroups;
    // Zero.
    uint32_t reserved;
} daxa_AdapterInfo;

// Values of daxa_Access, joined with `|`.
typedef uint32_t daxa_AccessFlags;

// Names an image. Shaders take its daxa_default_view.
typedef struct daxa_ImageId {
    // The bits, which are zero for the null ID.
    uint64_t value;
} daxa_ImageId;

// Makes mips and layers of an image ready for other accesses.
typedef struct daxa_ImageBarrier {
    // The image. Required.
    struct daxa_ImageId image;
    // How they were last made ready. If this is wrong, their contents become undefined.
    daxa_AccessFlags before;
    // How they are used next. Required.
    daxa_AccessFlags after;
    // The first mip.
    uint32_t first_mip;
    // The number of mips. 0 is all from the first on.
    uint32_t mip_count;
    // The first layer.
    uint32_t first_layer;
    // The number of layers. 0 is all from the first on.
    uint32_t layer_count;
} daxa_ImageBarrier;

// Describes a buffer. Every buffer can be used in every way.
typedef struct daxa_BufferInfo {
    // The size in bytes. Required.
    uint64_t size;
    // The name that errors and debugging tools show.
    const char *name;
    // Where it lives.
    daxa_Memory memory;
    // Leave it zero.
    uint32_t reserved;
} daxa_BufferInfo;

// The value of a specialisation constant.
typedef union daxa_ConstantValue {
    uint32_t u32;
    int32_t i32;
    float f32;
    uint64_t u64;
    int64_t i64;
    double f64;
} daxa_ConstantValue;

// Sets a specialisation constant.
typedef struct daxa_Constant {
    // Its `constant_id` in the shader.
    uint32_t id;
    // Its type.
    daxa_ConstantKind kind;
    // Its value.
    union daxa_ConstantValue value;
} daxa_Constant;

// Describes a compute pipeline.
typedef struct daxa_ComputePipelineInfo {
    // The compute shader. Required.
    const struct daxa_Shader *shader;
    // The entry point, where ready SPIR-V has several for compute.
    const char *entry_point;
    // The specialisation constants to set.
    const struct daxa_Constant *constants;
    // Their number.
    size_t constant_count;
    // The name that errors and debugging tools show. NULL is the shader's.
    const char *name;
    // The invocations that each subgroup has to have. 0 lets the driver choose.
    uint32_t subgroup_size;
    // Whether every invocation of each subgroup is launched. The width of the workgroup then has
    // to be a multiple of `subgroup_size`, or without one of the adapter's `max_subgroup_size`.
    daxa_b32 full_subgroups;
} daxa_ComputePipelineInfo;

// A box of texels in one mip of an image. With only `image` set, it is all of mip 0 in every
// layer. In a buffer the texels are tightly packed: rows, then slices, then layers.
typedef struct daxa_ImageRegion {
    // The image. Required.
    struct daxa_ImageId image;
    // The mip.
    uint32_t mip;
    // The first layer.
    uint32_t first_layer;
    // The number of layers. 0 is all from the first on.
    uint32_t layer_count;
    // The box's first texel.
    uint32_t offset[3];
    // The box's size. All zero reaches the mip's far corner; otherwise a depth of 0 is 1.
    uint32_t extent[3];
    // The aspect.
    daxa_Aspect aspect;
} daxa_ImageRegion;

// Whole mips and layers of an image. With only `image` set, it is all of them.
typedef struct daxa_ImageSlice {
    // The image. Required.
    struct daxa_ImageId image;
    // The first mip.
    uint32_t first_mip;
    // The number of mips. 0 is all from the first on.
    uint32_t mip_count;
    // The first layer.
    uint32_t first_layer;
    // The number of layers. 0 is all from the first on.
    uint32_t layer_count;
} daxa_ImageSlice;

// What an image is cleared to.
typedef struct daxa_ClearValue {
    // Which of the other fields are read.
    daxa_ClearKind kind;
    // A colour of floats.
    float f32[4];
    // A colour of signed integers.
    int32_t i32[4];
    // A colour of unsigned integers.
    uint32_t u32[4];
    // A depth from 0 to 1.
    float depth;
    // A stencil value.
    uint32_t stencil;
} daxa_ClearValue;

// Something that went wrong where no call could return it. It lasts until the callback returns.
typedef struct daxa_Message {
    // Who sent it.
    daxa_MessageSource source;
    // True if it is surely a mistake, and false if it is likely one.
    daxa_b32 is_error;
    // What happened.
    const char *text;
} daxa_Message;

// Describes a device. The variables DAXA_ADAPTER, DAXA_VALIDATION and DAXA_CHECKED apply too.
typedef struct daxa_DeviceInfo {
    // The adapter's place in daxa_list_adapters, or a part of its name. NULL takes the best.
    const char *adapter;
    // The optional features that the adapter has to have.
    daxa_FeatureFlags required_features;
    // The optional features to leave off, as if the adapter lacked them.
    daxa_FeatureFlags disabled_features;
    // How much the validation layer checks.
    daxa_Validation validation;
    // Whether shaders check their IDs and addresses.
    daxa_b32 checked;
    // The most buffers, and the most views, that the table can hold. 0 lets the device choose.
    uint32_t table_limit;
    // Whether the table starts at its limit, and so never grows.
    daxa_b32 fixed_table;
    // Gets the messages that otherwise go to standard error. It runs on any thread, inside calls
    // to the library. It must not call the library, throw or jump out.
    void (*on_message)(void *user_data, const struct daxa_Message *message);
    // Runs once, when `user_data` is no longer needed: as the device closes, or fails to open.
    // It does not run if this struct is refused for its size or for an unknown field.
    void (*on_close)(void *user_data);
    // What the two callbacks are given.
    void *user_data;
    // The name that debugging tools show.
    const char *name;
} daxa_DeviceInfo;

// Totals for a device.
typedef struct daxa_Statistics {
    // The bytes taken from the driver.
    uint64_t reserved_bytes;
    // The part of those that is in use, also by zombies and by the library itself.
    uint64_t allocated_bytes;
    // The things that were destroyed or released and are not reclaimed yet.
    uint64_t zombies;
    // The bytes of their contents.
    uint64_t zombie_bytes;
    // The command lists that were begun and neither submitted nor released.
    uint64_t open_lists;
    // The submits that have not been seen to finish.
    uint64_t pending_submits;
} daxa_Statistics;

// The bad accesses of one kind that one line of a shader made to one resource. None of them took
// place. Its texts are "" where unknown, and last until their list is released.
typedef struct daxa_Fault {
    // What was wrong.
    daxa_FaultKind kind;
    // The line in `file`, from 1, or 0 if the SPIR-V has no lines.
    uint32_t line;
    // How many accesses failed, over all invocations.
    uint64_t count;
    // The bits of the ID of the resource or slot, or 0.
    uint64_t resource_id;
    // The name of the resource or slot range.
    const char *resource;
    // The name of the pipeline.
    const char *pipeline;
    // The source file.
    const char *file;
    // The whole report, in words.
    const char *message;
} daxa_Fault;

// Values of daxa_ImageUsage, joined with `|`.
typedef uint32_t daxa_ImageUsageFlags;

// Describes an image.
typedef struct daxa_ImageInfo {
    // Its shape. The default is 2D, or 3D with a depth above 1, or an array with several layers.
    daxa_ViewType view_type;
    // The format of its texels.
    daxa_Format format;
    // The width, height and depth of mip 0. Those that its shape has are required.
    uint32_t extent[3];
    // The number of mips, or DAXA_ALL_MIPS. 0 is 1.
    uint32_t mips;
    // The number of layers. 0 is 1, or 6 for a cube.
    uint32_t layers;
    // The number of samples in a texel. 0 is 1.
    uint32_t samples;
    // What it is used for. 0 is DAXA_IMAGE_USAGE_SAMPLED.
    daxa_ImageUsageFlags usage;
    // Whether views may have another format with texels of the same size.
    daxa_b32 mutable_format;
    // The sampler that goes with it, or null for the default sampler.
    daxa_SamplerId sampler;
    // The name that errors and debugging tools show.
    const char *name;
} daxa_ImageInfo;

// Describes a command recorder.
typedef struct daxa_CommandRecorderInfo {
    // The name that debugging tools show.
    const char *name;
    // The queue that its list will run on.
    daxa_Queue queue;
    // Leave it zero.
    uint32_t reserved;
} daxa_CommandRecorderInfo;

// Describes a sampler. Zeroed, it is the default sampler: linear and repeating.
typedef struct daxa_SamplerInfo {
    // The filter where a texel covers several pixels.
    daxa_Filter mag_filter;
    // The filter where a pixel covers several texels.
    daxa_Filter min_filter;
    // The filter between mips.
    daxa_Filter mip_filter;
    // What lies outside the image, along each axis.
    daxa_AddressMode address_modes[3];
    // What is added to the mip level.
    float mip_bias;
    // The finest mip level that is used.
    float min_lod;
    // The coarsest mip level that is used. 0 sets no limit; FLT_MIN keeps to mip 0.
    float max_lod;
    // The most anisotropy. 0 and 1 switch it off.
    float anisotropy;
    // The test of a comparison sampler.
    daxa_CompareOp compare;
    // The colour outside the image, with DAXA_ADDRESS_MODE_CLAMP_TO_BORDER.
    daxa_BorderColor border_color;
    // The name that errors and debugging tools show.
    const char *name;
} daxa_SamplerInfo;

// Describes a timeline semaphore.
typedef struct daxa_TimelineSemaphoreInfo {
    // The value that it starts with.
    uint64_t initial_value;
    // The name that errors and debugging tools show.
    const char *name;
} daxa_TimelineSemaphoreInfo;

// A macro that a shader's source sees.
typedef struct daxa_Define {
    // Its name. Required.
    const char *name;
    // Its value, on one line. NULL is empty.
    const char *value;
} daxa_Define;

// Describes a compute shader to compile. Exactly one of `file`, `glsl` and `hlsl` is required.
typedef struct daxa_ShaderInfo {
    // A path: HLSL or Slang if it ends in .hlsl or .slang, and otherwise GLSL.
    const char *file;
    // GLSL text. Its quoted includes start from the working directory.
    const char *glsl;
    // HLSL text. Its quoted includes start from the working directory.
    const char *hlsl;
    // The function to start from. NULL is "main".
    const char *entry_point;
    // The macros to define.
    const struct daxa_Define *defines;
    // Their number.
    size_t define_count;
    // Directories to search for includes. The daxa/ headers are built in.
    const char *const *include_dirs;
    // Their number.
    size_t include_dir_count;
    // A directory that keeps the SPIR-V while no input changes. NULL keeps none.
    const char *cache_dir;
    // The slangc that compiles HLSL and Slang. NULL looks for one.
    const char *slangc;
    // The name that errors show. NULL is the path.
    const char *name;
} daxa_ShaderInfo;

// Describes a range of slots.
typedef struct daxa_SlotRangeInfo {
    // What its slots can point at.
    daxa_SlotKind kind;
    // The number of its slots. Required.
    uint32_t count;
    // The name that errors show.
    const char *name;
} daxa_SlotRangeInfo;

// Slots that follow one another. It is a plain value, like an ID: every call checks that its slots
// are still allocated. A dispatch sees them as they were when it was recorded.
typedef struct daxa_SlotRange {
    // The bits of the first slot's ID. Those of slot i are `first + i`.
    uint64_t first;
    // The number of its slots.
    uint32_t count;
    // What they can point at.
    daxa_SlotKind kind;
} daxa_SlotRange;

// A value of a semaphore.
typedef struct daxa_SemaphoreValue {
    // The semaphore. Required.
    const struct daxa_TimelineSemaphore *semaphore;
    // The value.
    uint64_t value;
} daxa_SemaphoreValue;

// Command lists for one queue, with what they wait for and signal.
typedef struct daxa_SubmitInfo {
    // The lists, which start in this order.
    struct daxa_CommandList *const *lists;
    // Their number.
    size_t list_count;
    // The values to wait for first. Their signals may be submitted later.
    const struct daxa_SemaphoreValue *wait_values;
    // Their number.
    size_t wait_count;
    // The values to signal once the lists have finished.
    const struct daxa_SemaphoreValue *signal_values;
    // Their number.
    size_t signal_count;
    // Earlier submits, on any queue, that have to finish first.
    const struct daxa_Submission *const *after;
    // Their number.
    size_t after_count;
    // The queue that the lists were recorded for.
    daxa_Queue queue;
    // Leave it zero.
    uint32_t reserved;
} daxa_SubmitInfo;

// Describes a view of an image.
typedef struct daxa_ImageViewInfo {
    // The image. Required.
    struct daxa_ImageId image;
    // Its shape. The default is the image's, or the simplest that fits the layers.
    daxa_ViewType view_type;
    // Its format. Another than the image's needs `mutable_format`.
    daxa_Format format;
    // The first mip.
    uint32_t first_mip;
    // The number of mips. 0 is all from the first on.
    uint32_t mip_count;
    // The first layer.
    uint32_t first_layer;
    // The number of layers. 0 is all from the first on.
    uint32_t layer_count;
    // The name that errors and debugging tools show.
    const char *name;
    // The aspect that shaders see.
    daxa_Aspect aspect;
    // Leave it zero.
    uint32_t reserved;
} daxa_ImageViewInfo;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Counts the machine's adapters, and describes the first `capacity` of them.
daxa_Result daxa_list_adapters_sized(daxa_AdapterInfo *adapters, size_t sizeof_adapters,
        size_t capacity, size_t *count);
static inline daxa_Result daxa_list_adapters(daxa_AdapterInfo *adapters, size_t capacity,
        size_t *count) {
    return daxa_list_adapters_sized(adapters, sizeof *adapters, capacity, count);
}

// Makes the accesses `after` wait for the accesses `before`: for all buffers, and for storage
// images that stay storage images.
daxa_Result daxa_cmd_barrier(daxa_CommandRecorder *recorder, daxa_AccessFlags before,
        daxa_AccessFlags after);

// Records one image barrier.
daxa_Result daxa_cmd_image_barrier_sized(daxa_CommandRecorder *recorder,
        const daxa_ImageBarrier *barrier, size_t sizeof_barrier);
static inline daxa_Result daxa_cmd_image_barrier(daxa_CommandRecorder *recorder,
        const daxa_ImageBarrier *barrier) {
    return daxa_cmd_image_barrier_sized(recorder, barrier, sizeof *barrier);
}

// A daxa_cmd_barrier and `count` image barriers as one, so that the GPU stalls once. With 0 for
// `before` and `after` it has only the image barriers.
daxa_Result daxa_cmd_barriers_sized(daxa_CommandRecorder *recorder, daxa_AccessFlags before,
        daxa_AccessFlags after, const daxa_ImageBarrier *images, size_t sizeof_images,
        size_t count);
static inline daxa_Result daxa_cmd_barriers(daxa_CommandRecorder *recorder, daxa_AccessFlags before,
        daxa_AccessFlags after, const daxa_ImageBarrier *images, size_t count) {
    return daxa_cmd_barriers_sized(recorder, before, after, images, sizeof *images, count);
}

// Creates a buffer with undefined contents. Its address is a multiple of 256.
daxa_Result daxa_create_buffer_sized(const daxa_Device *device, const daxa_BufferInfo *info,
        size_t sizeof_info, daxa_BufferId *buffer);
static inline daxa_Result daxa_create_buffer(const daxa_Device *device, const daxa_BufferInfo *info,
        daxa_BufferId *buffer) {
    return daxa_create_buffer_sized(device, info, sizeof *info, buffer);
}

// Makes the ID stale at once, and never waits for the GPU. The buffer itself stays until every
// command list begun before this call has run or been released.
daxa_Result daxa_destroy_buffer(const daxa_Device *device, daxa_BufferId buffer);

// Tells whether the ID names a buffer of this device that has not been destroyed.
daxa_Result daxa_is_buffer_valid(const daxa_Device *device, daxa_BufferId buffer, daxa_b32 *valid);

// Gives the buffer's size in bytes.
daxa_Result daxa_get_buffer_size(const daxa_Device *device, daxa_BufferId buffer, uint64_t *size);

// Gives the address of the buffer's first byte, for shaders.
daxa_Result daxa_get_buffer_device_address(const daxa_Device *device, daxa_BufferId buffer,
        daxa_DeviceAddress *address);

// Gives the host's address of a buffer in upload or readback memory. It is good until the buffer
// is destroyed, and nothing needs flushing.
daxa_Result daxa_get_buffer_host_address(const daxa_Device *device, daxa_BufferId buffer,
        void **address);

// Writes `size` bytes to any buffer. Mapped memory is written at once, whatever the GPU is doing.
// Device memory is written after all that was submitted to the main queue, and the call waits.
daxa_Result daxa_write_buffer(const daxa_Device *device, daxa_BufferId buffer, uint64_t offset,
        const void *data, size_t size);

// Reads `size` bytes of any buffer, at the moment that daxa_write_buffer would write them.
daxa_Result daxa_read_buffer(const daxa_Device *device, daxa_BufferId buffer, uint64_t offset,
        void *data, size_t size);

// The full message of this thread's last failed call, in UTF-8, or "" if there was none. It lasts
// until the thread's next failure.
const char *daxa_error_message(void);

// Creates a compute pipeline. A shader that holds an address can write anywhere, so here you vouch
// that its SPIR-V is valid, that it stays within live resources, and that barriers and semaphores
// order its accesses. Checked mode tests the second of these.
daxa_Result daxa_create_compute_pipeline_sized(const daxa_Device *device,
        const daxa_ComputePipelineInfo *info, size_t sizeof_info, daxa_ComputePipeline **pipeline);
static inline daxa_Result daxa_create_compute_pipeline(const daxa_Device *device,
        const daxa_ComputePipelineInfo *info, daxa_ComputePipeline **pipeline) {
    return daxa_create_compute_pipeline_sized(device, info, sizeof *info, pipeline);
}

// Releases a pipeline, even while it is in use.
daxa_Result daxa_release_compute_pipeline(daxa_ComputePipeline **pipeline);

// Sets the pipeline for the dispatches that follow.
daxa_Result daxa_cmd_set_pipeline(daxa_CommandRecorder *recorder,
        const daxa_ComputePipeline *pipeline);

// Sets the push constant for the dispatches that follow. They fail if their shader expects another
// size.
daxa_Result daxa_cmd_push_constant(daxa_CommandRecorder *recorder, const void *data, size_t size);

// Gives bytes of a buffer to one of the eight uniform slots. A multiple of 256 always does as the
// offset.
daxa_Result daxa_cmd_set_uniform_buffer(daxa_CommandRecorder *recorder, uint32_t slot,
        daxa_BufferId buffer, uint64_t offset, uint64_t size);

// Runs this many workgroups along each axis. Zero along any runs none.
daxa_Result daxa_cmd_dispatch(daxa_CommandRecorder *recorder, uint32_t x, uint32_t y, uint32_t z);

// Dispatches with the three counts at `offset` in a buffer, which is DAXA_ACCESS_INDIRECT_READ.
daxa_Result daxa_cmd_dispatch_indirect(daxa_CommandRecorder *recorder, daxa_BufferId buffer,
        uint64_t offset);

// Copies `size` bytes. As in every copy, the source is accessed as DAXA_ACCESS_TRANSFER_READ and
// the destination as DAXA_ACCESS_TRANSFER_WRITE.
daxa_Result daxa_cmd_copy_buffer_to_buffer(daxa_CommandRecorder *recorder, daxa_BufferId source,
        uint64_t source_offset, daxa_BufferId destination, uint64_t destination_offset,
        uint64_t size);

// Fills bytes of a buffer with copies of `value`. The offset and the size are multiples of 4.
daxa_Result daxa_cmd_clear_buffer(daxa_CommandRecorder *recorder, daxa_BufferId buffer,
        uint64_t offset, uint64_t size, uint32_t value);

// Copies tightly packed texels from a buffer into an image.
daxa_Result daxa_cmd_copy_buffer_to_image_sized(daxa_CommandRecorder *recorder,
        daxa_BufferId source, uint64_t source_offset, const daxa_ImageRegion *destination,
        size_t sizeof_destination);
static inline daxa_Result daxa_cmd_copy_buffer_to_image(daxa_CommandRecorder *recorder,
        daxa_BufferId source, uint64_t source_offset, const daxa_ImageRegion *destination) {
    return daxa_cmd_copy_buffer_to_image_sized(recorder, source, source_offset, destination,
        sizeof *destination);
}

// Copies texels of an image into a buffer, tightly packed.
daxa_Result daxa_cmd_copy_image_to_buffer_sized(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *source, size_t sizeof_source, daxa_BufferId destination,
        uint64_t destination_offset);
static inline daxa_Result daxa_cmd_copy_image_to_buffer(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *source, daxa_BufferId destination, uint64_t destination_offset) {
    return daxa_cmd_copy_image_to_buffer_sized(recorder, source, sizeof *source, destination,
        destination_offset);
}

// Copies the bits of texels of equal size. A destination with no extent takes the source's.
daxa_Result daxa_cmd_copy_image_to_image_sized(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *source, size_t sizeof_source, const daxa_ImageRegion *destination,
        size_t sizeof_destination);
static inline daxa_Result daxa_cmd_copy_image_to_image(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *source, const daxa_ImageRegion *destination) {
    return daxa_cmd_copy_image_to_image_sized(recorder, source, sizeof *source, destination,
        sizeof *destination);
}

// Scales one region onto another, converting between their formats.
daxa_Result daxa_cmd_blit_image_to_image_sized(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *source, size_t sizeof_source, const daxa_ImageRegion *destination,
        size_t sizeof_destination, daxa_Filter filter);
static inline daxa_Result daxa_cmd_blit_image_to_image(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *source, const daxa_ImageRegion *destination, daxa_Filter filter) {
    return daxa_cmd_blit_image_to_image_sized(recorder, source, sizeof *source, destination,
        sizeof *destination, filter);
}

// Sets every texel of mips and layers that are ready for DAXA_ACCESS_TRANSFER_WRITE.
daxa_Result daxa_cmd_clear_image_sized(daxa_CommandRecorder *recorder, const daxa_ImageSlice *slice,
        size_t sizeof_slice, const daxa_ClearValue *value, size_t sizeof_value);
static inline daxa_Result daxa_cmd_clear_image(daxa_CommandRecorder *recorder,
        const daxa_ImageSlice *slice, const daxa_ClearValue *value) {
    return daxa_cmd_clear_image_sized(recorder, slice, sizeof *slice, value, sizeof *value);
}

// Fills each mip after the first by halving the one before. `before` is the last access of mip 0,
// and every mip is left ready for `after`.
daxa_Result daxa_cmd_generate_mips(daxa_CommandRecorder *recorder, daxa_ImageId image,
        daxa_AccessFlags before, daxa_AccessFlags after);

// Opens a device.
daxa_Result daxa_create_device_sized(const daxa_DeviceInfo *info, size_t sizeof_info,
        daxa_Device **device);
static inline daxa_Result daxa_create_device(const daxa_DeviceInfo *info, daxa_Device **device) {
    return daxa_create_device_sized(info, sizeof *info, device);
}

// Releases the handle. The device closes once every object made from it is released too: it then
// waits for its work, reports the resources that were never destroyed, and frees them.
daxa_Result daxa_release_device(daxa_Device **device);

// Reclaims now whatever was destroyed and is no longer in use. This also happens by itself.
daxa_Result daxa_collect_garbage(const daxa_Device *device);

// Gives totals for memory, and for zombies and what they wait on.
daxa_Result daxa_get_statistics_sized(const daxa_Device *device, daxa_Statistics *statistics,
        size_t sizeof_statistics);
static inline daxa_Result daxa_get_statistics(const daxa_Device *device,
        daxa_Statistics *statistics) {
    return daxa_get_statistics_sized(device, statistics, sizeof *statistics);
}

// Describes the adapter that a device runs on. The features are those that the device has on.
daxa_Result daxa_get_adapter_info_sized(const daxa_Device *device, daxa_AdapterInfo *info,
        size_t sizeof_info);
static inline daxa_Result daxa_get_adapter_info(const daxa_Device *device, daxa_AdapterInfo *info) {
    return daxa_get_adapter_info_sized(device, info, sizeof *info);
}

// Tells whether the device's shaders check their IDs and addresses.
daxa_Result daxa_is_checked(const daxa_Device *device, daxa_b32 *checked);

// Takes the faults of the work that has finished since the last call, oldest first. On a device
// that is not checked the list is empty.
daxa_Result daxa_take_faults(const daxa_Device *device, daxa_FaultList **faults);

// Gives the number of faults in a list.
daxa_Result daxa_get_fault_count(const daxa_FaultList *faults, size_t *count);

// Gives one fault of a list.
daxa_Result daxa_get_fault_sized(const daxa_FaultList *faults, size_t index, daxa_Fault *fault,
        size_t sizeof_fault);
static inline daxa_Result daxa_get_fault(const daxa_FaultList *faults, size_t index,
        daxa_Fault *fault) {
    return daxa_get_fault_sized(faults, index, fault, sizeof *fault);
}

// Releases a list of faults, and their texts.
daxa_Result daxa_release_fault_list(daxa_FaultList **faults);

// The view of the whole image, which lives and dies with it.
daxa_ImageViewId daxa_default_view(daxa_ImageId image);

// A view's slot without its generation, as the `value` of a daxa_ImageViewIndex.
uint32_t daxa_view_index(daxa_ImageViewId view);

// A buffer's slot without its generation, as the `value` of a daxa_BufferIndex.
uint32_t daxa_buffer_index(daxa_BufferId buffer);

// A sampler's slot without its generation, as the `value` of a daxa_SamplerIndex.
uint32_t daxa_sampler_index(daxa_SamplerId sampler);

// Tells whether images of this format can be sampled, and used for storage, on this device.
daxa_Result daxa_get_format_usage(const daxa_Device *device, daxa_Format format,
        daxa_ImageUsageFlags *usage);

// Creates an image and its default view. Its first barrier starts from DAXA_ACCESS_NONE.
daxa_Result daxa_create_image_sized(const daxa_Device *device, const daxa_ImageInfo *info,
        size_t sizeof_info, daxa_ImageId *image);
static inline daxa_Result daxa_create_image(const daxa_Device *device, const daxa_ImageInfo *info,
        daxa_ImageId *image) {
    return daxa_create_image_sized(device, info, sizeof *info, image);
}

// Makes the image and all its views stale at once. It stays as a destroyed buffer does, and until
// its further views are destroyed too.
daxa_Result daxa_destroy_image(const daxa_Device *device, daxa_ImageId image);

// Tells whether the ID names an image of this device that has not been destroyed.
daxa_Result daxa_is_image_valid(const daxa_Device *device, daxa_ImageId image, daxa_b32 *valid);

// Gives the sampler that goes with the image, as an ID that lasts as long as the image.
daxa_Result daxa_get_image_sampler(const daxa_Device *device, daxa_ImageId image,
        daxa_SamplerId *sampler);

// Fills a region with exactly its bytes, after all that was submitted to the main queue, and
// waits. `before` is the last access of its mip and layers, and they are left ready for `after`.
daxa_Result daxa_write_image_sized(const daxa_Device *device, const daxa_ImageRegion *region,
        size_t sizeof_region, const void *data, size_t size, daxa_AccessFlags before,
        daxa_AccessFlags after);
static inline daxa_Result daxa_write_image(const daxa_Device *device,
        const daxa_ImageRegion *region, const void *data, size_t size, daxa_AccessFlags before,
        daxa_AccessFlags after) {
    return daxa_write_image_sized(device, region, sizeof *region, data, size, before, after);
}

// Reads exactly the bytes of a region, after all that was submitted to the main queue. `access` is
// the last access of its mip and layers, and they are ready for it again afterwards.
daxa_Result daxa_read_image_sized(const daxa_Device *device, const daxa_ImageRegion *region,
        size_t sizeof_region, void *data, size_t size, daxa_AccessFlags access);
static inline daxa_Result daxa_read_image(const daxa_Device *device, const daxa_ImageRegion *region,
        void *data, size_t size, daxa_AccessFlags access) {
    return daxa_read_image_sized(device, region, sizeof *region, data, size, access);
}

// Begins a command list. Until that has run or is released, nothing that is destroyed after this
// call is reclaimed.
daxa_Result daxa_create_command_recorder_sized(const daxa_Device *device,
        const daxa_CommandRecorderInfo *info, size_t sizeof_info, daxa_CommandRecorder **recorder);
static inline daxa_Result daxa_create_command_recorder(const daxa_Device *device,
        const daxa_CommandRecorderInfo *info, daxa_CommandRecorder **recorder) {
    return daxa_create_command_recorder_sized(device, info, sizeof *info, recorder);
}

// Ends the recording. The recorder can then only be released.
daxa_Result daxa_finish_commands(daxa_CommandRecorder *recorder, daxa_CommandList **list);

// Releases a recorder, with its commands if it was not finished.
daxa_Result daxa_release_command_recorder(daxa_CommandRecorder **recorder);

// Releases a list. If it was submitted, its work goes on.
daxa_Result daxa_release_command_list(daxa_CommandList **list);

// Opens a named group of commands for debugging tools.
daxa_Result daxa_cmd_begin_label(daxa_CommandRecorder *recorder, const char *name);

// Closes the innermost open label. Finishing closes any that are left.
daxa_Result daxa_cmd_end_label(daxa_CommandRecorder *recorder);

// Gives a new ID for a sampler. Equal descriptions share one slot, and each ID is destroyed by
// itself.
daxa_Result daxa_create_sampler_sized(const daxa_Device *device, const daxa_SamplerInfo *info,
        size_t sizeof_info, daxa_SamplerId *sampler);
static inline daxa_Result daxa_create_sampler(const daxa_Device *device,
        const daxa_SamplerInfo *info, daxa_SamplerId *sampler) {
    return daxa_create_sampler_sized(device, info, sizeof *info, sampler);
}

// Makes this ID stale at once. Other IDs of the same sampler go on working.
daxa_Result daxa_destroy_sampler(const daxa_Device *device, daxa_SamplerId sampler);

// Tells whether the ID names a sampler of this device and has not been destroyed.
daxa_Result daxa_is_sampler_valid(const daxa_Device *device, daxa_SamplerId sampler,
        daxa_b32 *valid);

// Creates a timeline semaphore.
daxa_Result daxa_create_timeline_semaphore_sized(const daxa_Device *device,
        const daxa_TimelineSemaphoreInfo *info, size_t sizeof_info,
        daxa_TimelineSemaphore **semaphore);
static inline daxa_Result daxa_create_timeline_semaphore(const daxa_Device *device,
        const daxa_TimelineSemaphoreInfo *info, daxa_TimelineSemaphore **semaphore) {
    return daxa_create_timeline_semaphore_sized(device, info, sizeof *info, semaphore);
}

// Gives the value that it has now.
daxa_Result daxa_get_semaphore_value(const daxa_TimelineSemaphore *semaphore, uint64_t *value);

// Raises it from the host. `value` is above every value signalled so far, and below every one that
// a submit has yet to signal.
daxa_Result daxa_signal_semaphore(const daxa_TimelineSemaphore *semaphore, uint64_t value);

// Blocks until it has reached `value`, or gives DAXA_RESULT_TIMEOUT.
daxa_Result daxa_wait_semaphore(const daxa_TimelineSemaphore *semaphore, uint64_t value,
        uint64_t timeout_ns);

// Releases a semaphore, even while it is in use.
daxa_Result daxa_release_timeline_semaphore(daxa_TimelineSemaphore **semaphore);

// Compiles a shader, for checked mode if the device is checked. The message of a failure has the
// file and line of each mistake.
daxa_Result daxa_compile_shader_sized(const daxa_Device *device, const daxa_ShaderInfo *info,
        size_t sizeof_info, daxa_Shader **shader);
static inline daxa_Result daxa_compile_shader(const daxa_Device *device,
        const daxa_ShaderInfo *info, daxa_Shader **shader) {
    return daxa_compile_shader_sized(device, info, sizeof *info, shader);
}

// Copies `size` bytes of ready SPIR-V, of either byte order and any alignment.
daxa_Result daxa_create_shader_from_spirv(const void *spirv, size_t size, daxa_Shader **shader);

// Gives the shader's SPIR-V and its size in bytes. It lasts until the shader is released.
daxa_Result daxa_get_shader_spirv(const daxa_Shader *shader, const uint32_t **spirv, size_t *size);

// Gives the compiler's warnings, one a line, or "". They last until the shader is released.
daxa_Result daxa_get_shader_warnings(const daxa_Shader *shader, const char **warnings);

// Releases a shader. Pipelines that were made from it go on working.
daxa_Result daxa_release_shader(daxa_Shader **shader);

// Allocates empty slots that follow one another in the table.
daxa_Result daxa_allocate_slots_sized(const daxa_Device *device, const daxa_SlotRangeInfo *info,
        size_t sizeof_info, daxa_SlotRange *range);
static inline daxa_Result daxa_allocate_slots(const daxa_Device *device,
        const daxa_SlotRangeInfo *info, daxa_SlotRange *range) {
    return daxa_allocate_slots_sized(device, info, sizeof *info, range);
}

// Gives a range `count` slots, and keeps their contents. Growing may move it. From an empty range
// this allocates, and to a count of 0 it frees. On failure the range stands.
daxa_Result daxa_resize_slots(const daxa_Device *device, daxa_SlotRange *range, uint32_t count);

// Frees `count` slots of a range. They keep their contents for command lists begun earlier.
daxa_Result daxa_free_slots(const daxa_Device *device, daxa_SlotRange range, uint32_t first,
        uint32_t count);

// Points `count` slots of a range at null, which reads zero and drops writes.
daxa_Result daxa_clear_slots(const daxa_Device *device, daxa_SlotRange range, uint32_t first,
        uint32_t count);

// Points a slot at a buffer. The slot does not keep the buffer alive.
daxa_Result daxa_set_buffer_slot(const daxa_Device *device, daxa_SlotRange range, uint32_t slot,
        daxa_BufferId buffer);

// Points a slot at a view. The slot does not keep the view alive.
daxa_Result daxa_set_view_slot(const daxa_Device *device, daxa_SlotRange range, uint32_t slot,
        daxa_ImageViewId view);

// Gives the ID by which shaders reach a slot of a range of buffers.
daxa_Result daxa_get_buffer_slot_id(daxa_SlotRange range, uint32_t slot, daxa_BufferId *id);

// Gives the ID by which shaders reach a slot of a range of views.
daxa_Result daxa_get_view_slot_id(daxa_SlotRange range, uint32_t slot, daxa_ImageViewId *id);

// Points a slot from DAXA_DECL_RESERVED_BUFFER at a buffer, or with the null ID at null.
daxa_Result daxa_set_reserved_buffer(const daxa_Device *device, daxa_BufferId slot,
        daxa_BufferId buffer);

// Points a slot from DAXA_DECL_RESERVED_VIEW at a view, or with the null ID at null.
daxa_Result daxa_set_reserved_view(const daxa_Device *device, daxa_ImageViewId slot,
        daxa_ImageViewId view);

// Sets the 2D texture that empty slots show when sampled, or with the null ID sets none.
daxa_Result daxa_set_missing_texture(const daxa_Device *device, daxa_ImageViewId view);

// Points a slot at a buffer for the command lists that begin later, at no cost to the others.
daxa_Result daxa_stream_buffer_slot(const daxa_Device *device, daxa_SlotRange range, uint32_t slot,
        daxa_BufferId buffer);

// Points a slot at a view for the command lists that begin later, at no cost to the others.
daxa_Result daxa_stream_view_slot(const daxa_Device *device, daxa_SlotRange range, uint32_t slot,
        daxa_ImageViewId view);

// As daxa_set_reserved_buffer, for the command lists that begin later.
daxa_Result daxa_stream_reserved_buffer(const daxa_Device *device, daxa_BufferId slot,
        daxa_BufferId buffer);

// As daxa_set_reserved_view, for the command lists that begin later.
daxa_Result daxa_stream_reserved_view(const daxa_Device *device, daxa_ImageViewId slot,
        daxa_ImageViewId view);

// Sends work to its queue, and never waits for the GPU. `submission` may be NULL. The lists can
// then only be released; if the call fails, none of them runs.
daxa_Result daxa_submit_sized(const daxa_Device *device, const daxa_SubmitInfo *info,
        size_t sizeof_info, daxa_Submission **submission);
static inline daxa_Result daxa_submit(const daxa_Device *device, const daxa_SubmitInfo *info,
        daxa_Submission **submission) {
    return daxa_submit_sized(device, info, sizeof *info, submission);
}

// Tells whether the work has finished, and never blocks.
daxa_Result daxa_is_submission_finished(const daxa_Submission *submission, daxa_b32 *finished);

// Blocks until the work has finished, or gives DAXA_RESULT_TIMEOUT.
daxa_Result daxa_wait_submission(const daxa_Submission *submission, uint64_t timeout_ns);

// Releases the handle. The work goes on.
daxa_Result daxa_release_submission(daxa_Submission **submission);

// Blocks until all that was submitted so far has finished, or gives DAXA_RESULT_TIMEOUT.
daxa_Result daxa_wait_idle(const daxa_Device *device, uint64_t timeout_ns);

// Copies bytes to memory that belongs to the list, and gives their address for its shaders. That
// is a multiple of 16, needs no barrier, and is good until the list has run.
daxa_Result daxa_cmd_upload(daxa_CommandRecorder *recorder, const void *data, size_t size,
        daxa_DeviceAddress *address);

// Records a copy of bytes to a buffer, which is DAXA_ACCESS_TRANSFER_WRITE. They are taken now.
daxa_Result daxa_cmd_write_buffer(daxa_CommandRecorder *recorder, daxa_BufferId buffer,
        uint64_t offset, const void *data, size_t size);

// The same for the tightly packed texels of a region.
daxa_Result daxa_cmd_write_image_sized(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *region, size_t sizeof_region, const void *data, size_t size);
static inline daxa_Result daxa_cmd_write_image(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *region, const void *data, size_t size) {
    return daxa_cmd_write_image_sized(recorder, region, sizeof *region, data, size);
}

// Records a copy of bytes of a buffer for the host, which is DAXA_ACCESS_TRANSFER_READ.
daxa_Result daxa_cmd_read_buffer(daxa_CommandRecorder *recorder, daxa_BufferId buffer,
        uint64_t offset, uint64_t size, daxa_Readback **readback);

// The same for the texels of a region, tightly packed.
daxa_Result daxa_cmd_read_image_sized(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *region, size_t sizeof_region, daxa_Readback **readback);
static inline daxa_Result daxa_cmd_read_image(daxa_CommandRecorder *recorder,
        const daxa_ImageRegion *region, daxa_Readback **readback) {
    return daxa_cmd_read_image_sized(recorder, region, sizeof *region, readback);
}

// Copies out all the bytes once the list has run, or gives DAXA_RESULT_TIMEOUT. With a timeout of
// zero it never blocks.
daxa_Result daxa_wait_readback(const daxa_Readback *readback, uint64_t timeout_ns, void *data,
        size_t size);

// Releases a readback, even before its list has run.
daxa_Result daxa_release_readback(daxa_Readback **readback);

// Creates a further view of an image.
daxa_Result daxa_create_image_view_sized(const daxa_Device *device, const daxa_ImageViewInfo *info,
        size_t sizeof_info, daxa_ImageViewId *view);
static inline daxa_Result daxa_create_image_view(const daxa_Device *device,
        const daxa_ImageViewInfo *info, daxa_ImageViewId *view) {
    return daxa_create_image_view_sized(device, info, sizeof *info, view);
}

// Destroys a view from daxa_create_image_view, before or after its image.
daxa_Result daxa_destroy_image_view(const daxa_Device *device, daxa_ImageViewId view);

// Tells whether the ID names a view of this device, and neither it nor its image was destroyed.
daxa_Result daxa_is_image_view_valid(const daxa_Device *device, daxa_ImageViewId view,
        daxa_b32 *valid);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DAXA_H */
