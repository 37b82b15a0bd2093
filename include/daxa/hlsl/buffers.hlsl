// Push constants, uniform slots, buffer pointers and buffer descriptors.

#define DAXA_DECL_PUSH_CONSTANT(T, NAME) [[vk::push_constant]] ConstantBuffer<T, ScalarDataLayout> NAME;

// Slang has no way to choose a cbuffer's layout in the source. The library's compiler passes
// -fvk-use-scalar-layout; whoever runs slangc on a shader with uniform slots must do so too.
#define DAXA_DECL_UNIFORM_BUFFER(SLOT) [[vk::binding(SLOT, _DAXA_UNIFORM_SET)]] cbuffer

// The alias keeps a comma out of the macro, where it would split the argument of another.
typealias _daxa_ReadPtr<T> = Ptr<T, Access.Read>;
#define daxa_BufferPtr(T) _daxa_ReadPtr<T>
#define daxa_RWBufferPtr(T) Ptr<T>

// A read-write pointer goes wherever a read-only one does, as in GLSL.
extension<T> Ptr<T, Access.Read>
{
    __implicit_conversion(100) [ForceInline] __init(Ptr<T> p) { return Ptr<T, Access.Read>(uint64_t(p)); }
}

// A user may have macros with the usual names of generic parameters.
#define _DAXA_POINTER_GENERICS _daxa_T, let _daxa_A : Access
#define _DAXA_POINTER Ptr<_daxa_T, _daxa_A>

// Slang's own operators hand an index to SPIR-V as it is, which takes every index as signed.
// Without __readNone, a `static const` could not use these.
#define _DAXA_DECL_POINTER_OPERATOR(SIGN)                                                \
    [__readNone] [ForceInline]                                                           \
    _DAXA_POINTER operator SIGN<_DAXA_POINTER_GENERICS, _daxa_I : __BuiltinIntegerType>( \
        _DAXA_POINTER p, _daxa_I i) { return __getOffsetPtr(p, SIGN i.toInt64()); }
_DAXA_DECL_POINTER_OPERATOR(+)
_DAXA_DECL_POINTER_OPERATOR(-)

// These take the place of Slang's, which need the Vulkan memory model and lose their effect on a struct,
// a matrix or a boolean. The limit changes no address. It tells the library which accesses to make
// coherent, as a member of a GLSL block is: across the device, whatever the scope.
#define _DAXA_COHERENT(p) (*Ptr<_daxa_T>(min(uint64_t(p), 0xFFFFFFFFFFFFFFDAull)))
[ForceInline] _daxa_T loadCoherent<let _daxa_N : int, let _daxa_S : MemoryScope, _DAXA_POINTER_GENERICS>(_DAXA_POINTER p)
{
    return _DAXA_COHERENT(p);
}
[ForceInline] void storeCoherent<let _daxa_N : int, let _daxa_S : MemoryScope, _daxa_T>(Ptr<_daxa_T> p, _daxa_T value)
{
    _DAXA_COHERENT(p) = value;
}

// The stride of T in memory. Slang's sizeof gives a boolean 1 byte, and drops a struct's tail padding.
#define daxa_sizeof(T) uint(uint64_t(Ptr<T>(uint64_t(0)) + 1))

// Slang's pointers and buffers are generic, so there is nothing to declare.
#define DAXA_FWD_DECL_BUFFER_PTR(T)
#define DAXA_DECL_BUFFER_PTR_ALIGN(T, N)
#define DAXA_DECL_BUFFER_PTR(T)

#define deref(p) (*_DAXA_HERE(p))
#define deref_i(p, i) (*(_DAXA_HERE(p) + (i)))
#define advance(p, i) (_DAXA_HERE(p) + (i))
#define as_address(p) uint64_t(p)

_DAXA_ADDRESS_TABLE StructuredBuffer<uint64_t> _daxa_addresses;
#define daxa_id_to_address(id) _daxa_addresses[_DAXA_BUFFER_INDEX(id)]

// Slang lays structured buffers out as std430 unless a flag says otherwise. The plain names are
// redirected too, so that a variable or parameter of the plain type can hold an accessor's result.
typealias _daxa_StructuredBuffer<T, L : IBufferDataLayout = ScalarDataLayout> = StructuredBuffer<T, L>;
typealias _daxa_RWStructuredBuffer<T, L : IBufferDataLayout = ScalarDataLayout> = RWStructuredBuffer<T, L>;
#define StructuredBuffer _daxa_StructuredBuffer
#define RWStructuredBuffer _daxa_RWStructuredBuffer

_DAXA_BUFFER_TABLE __DynamicResource _daxa_buffers[];
#define _DAXA_BUFFER(id) _DAXA_DESCRIPTOR(_daxa_buffers, _DAXA_BUFFER_INDEX(id))
#define daxa_ByteAddressBuffer(id) _DAXA_BUFFER(id)<ByteAddressBuffer>()
#define daxa_RWByteAddressBuffer(id) _DAXA_BUFFER(id)<RWByteAddressBuffer>()
#define daxa_StructuredBuffer(T, id) _DAXA_BUFFER(id)<StructuredBuffer<T> >()
#define daxa_RWStructuredBuffer(T, id) _DAXA_BUFFER(id)<RWStructuredBuffer<T> >()
