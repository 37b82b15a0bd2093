// Push constants, uniform slots, buffer pointers and buffer descriptors.

#define DAXA_DECL_PUSH_CONSTANT(T, NAME) [[vk::push_constant]] ConstantBuffer<T, ScalarDataLayout> NAME;

// Slang has no way to choose a cbuffer's layout in the source. The library's compiler passes
// -fvk-use-scalar-layout; whoever runs slangc on a shader with uniform slots must do so too.
#define DAXA_DECL_UNIFORM_BUFFER(SLOT) [[vk::binding(SLOT, _DAXA_UNIFORM_SET)]] cbuffer

// The alias keeps a comma out of the macro, where it would split the argument of another.
typealias _daxa_ReadPtr<T> = Ptr<T, Access.Read>;
#ifdef DAXA_WRITABLE_BUFFER_PTR
#define daxa_BufferPtr(T) Ptr<T>
#else
#define daxa_BufferPtr(T) _daxa_ReadPtr<T>
#endif
#define daxa_RWBufferPtr(T) Ptr<T>

// A read-write pointer goes wherever a read-only one does, as in GLSL.
extension<T> Ptr<T, Access.Read>
{
    __implicit_conversion(100) [ForceInline] __init(Ptr<T> p) { return Ptr<T, Access.Read>(uint64_t(p)); }
}

// Code for Daxa hands a read-only pointer to functions that take a `T*`. That gets a warning.
extension<T> Ptr<T>
{
    [deprecated("a daxa_BufferPtr is read-only, and becomes writable here; use daxa_RWBufferPtr, or define DAXA_WRITABLE_BUFFER_PTR")]
    __implicit_conversion(400) [ForceInline] __init(Ptr<T, Access.Read> p) { return Ptr<T>(uint64_t(p)); }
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

// These are functions, so that a user's methods may have their names. Only an intrinsic can give a
// place to write to.
#define _DAXA_ANY_GENERICS _DAXA_POINTER_GENERICS, let _daxa_S : AddressSpace, _daxa_L : IBufferDataLayout
#define _DAXA_ANY_POINTER Ptr<_daxa_T, _daxa_A, _daxa_S, _daxa_L>
#define _DAXA_PLACE Ref<_daxa_T, _daxa_A, _daxa_S>
#define _DAXA_POINTER_HELPERS(DEREF, DEREF_I, AS_ADDRESS) \
    __intrinsic_op(0) _DAXA_PLACE DEREF<_DAXA_ANY_GENERICS>(_DAXA_ANY_POINTER p); \
    __intrinsic_op(getOffsetPtr) _DAXA_PLACE DEREF_I<_DAXA_ANY_GENERICS>(_DAXA_ANY_POINTER p, int64_t i); \
    /* Slang would round a float. This overload gives nothing, so that its use is an error. */ \
    void DEREF_I<_DAXA_ANY_GENERICS, _daxa_F : __BuiltinFloatingPointType>(_DAXA_ANY_POINTER p, _daxa_F i) {} \
    [__readNone] [ForceInline] uint64_t AS_ADDRESS<_DAXA_ANY_GENERICS>(_DAXA_ANY_POINTER p) { return uint64_t(p); } \
    [__readNone] [ForceInline] uint64_t AS_ADDRESS(uint64_t p) { return p; }

// Macros reach past a variable of the same name, and know the line of a use inside a user's macro,
// which checked mode reports. A shader that fails with or without them is tried the other way.
#ifndef _DAXA_POINTER_MACROS
#define _DAXA_POINTER_MACROS _DAXA_CHECKED
#endif
#if _DAXA_POINTER_MACROS
_DAXA_POINTER_HELPERS(_daxa_deref, _daxa_deref_i, _daxa_as_address)
#define deref(...) _daxa_deref(_DAXA_HERE(__VA_ARGS__))
#define deref_i(p, ...) _daxa_deref_i(_DAXA_HERE(p), __VA_ARGS__)
#define as_address(...) _daxa_as_address(__VA_ARGS__)
#else
_DAXA_POINTER_HELPERS(deref, deref_i, as_address)
#endif

// A variable would hide a function called `advance`, and it is a common name for one. So with two
// arguments the name is changed, in a user's declaration and in its calls alike.
#define _DAXA_NINTH(_1, _2, _3, _4, _5, _6, _7, _8, NAME, ...) NAME
#define advance(...) \
    _DAXA_NINTH(__VA_ARGS__, advance, advance, advance, advance, advance, advance, _daxa_advance, advance, 0)(__VA_ARGS__)
[__readNone] [ForceInline]
_DAXA_ANY_POINTER _daxa_advance<_DAXA_ANY_GENERICS>(_DAXA_ANY_POINTER p, int64_t i) { return __getOffsetPtr(p, i); }
void _daxa_advance<_DAXA_ANY_GENERICS, _daxa_F : __BuiltinFloatingPointType>(_DAXA_ANY_POINTER p, _daxa_F i) {}
[__readNone] [ForceInline] uint64_t _daxa_advance(uint64_t p, uint64_t i) { return p + i; }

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
