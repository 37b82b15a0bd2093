//! Result codes, and the message behind them.

use std::ffi::c_char;

use daxa::ErrorKind;

use crate::boundary::last_message;

/// What a call returns. Later versions may add codes, so treat all but zero as failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Code {
    /// The call did what it says.
    Success = 0,
    /// A pointer is NULL where the call needs one.
    NullPointer = 1,
    /// An enum or a set of flags has a value that this library does not know.
    UnknownEnum = 2,
    /// A struct from a newer header sets a field that this library does not have.
    UnknownField = 3,
    /// A bug in this library. Release the device.
    Internal = 4,
    /// No Vulkan driver was found, or none of its adapters will do.
    NoAdapter = 5,
    /// Validation was asked for, and the Khronos layer is not installed.
    NoValidationLayer = 6,
    /// The call needs an optional feature that this device lacks.
    MissingFeature = 7,
    /// The device was lost. Every later call gives this error too.
    DeviceLost = 8,
    /// Host or device memory ran out, even after garbage was reclaimed.
    OutOfMemory = 9,
    /// A wait ended before the awaited work did.
    Timeout = 10,
    /// The driver failed in a way that has no name of its own here.
    Vulkan = 11,
    /// The null ID was given where a resource is needed.
    NullId = 12,
    /// The ID or slot range was destroyed or freed, or was never handed out.
    StaleId = 13,
    /// The ID or object belongs to another device.
    ForeignObject = 14,
    /// The ID or slot range is of another kind than the call needs.
    WrongKind = 15,
    /// The bindless table has no room left for this kind of resource.
    TableFull = 16,
    /// A size or count is zero, or differs from the one required.
    InvalidSize = 17,
    /// A size or count is past a limit of the device or of this library.
    LimitExceeded = 18,
    /// A range of bytes, texels, mips, layers, slots or queries lies outside its object.
    OutOfBounds = 19,
    /// An offset or size is not a multiple of what it has to be.
    Misaligned = 20,
    /// The source and the destination of a copy overlap.
    Overlap = 21,
    /// The device cannot use this format in this way.
    UnsupportedFormat = 22,
    /// Two formats or sample counts that have to agree do not.
    FormatMismatch = 23,
    /// The resource was not created with the usage or memory that the call needs.
    MissingUsage = 24,
    /// The access does not apply to this resource, or needs two image layouts at once.
    InvalidAccess = 25,
    /// The recorder's queue cannot run this command.
    WrongQueue = 26,
    /// Values that are each fine contradict one another, or one makes no sense.
    InvalidArgument = 27,
    /// The object is not in a state that allows the call.
    InvalidState = 28,
    /// A command needs a pipeline, and none of the right kind is set.
    NoPipeline = 29,
    /// The pipeline reads a push constant or uniform slot that was not set.
    MissingInput = 30,
    /// The host and the shader disagree about a struct's size, offsets or scalar kinds.
    LayoutMismatch = 31,
    /// A timeline semaphore would stand still or go backwards.
    TimelineOrder = 32,
    /// The bytes are not SPIR-V that this library can run.
    InvalidSpirv = 33,
    /// A shader did not compile.
    ShaderCompile = 34,
    /// The compiler for the shader's language was not found.
    NoCompiler = 35,
    /// A file could not be read or written.
    Io = 36,
}

macro_rules! same_kinds {
    ($($name:ident),+) => {
        impl From<ErrorKind> for Code {
            fn from(kind: ErrorKind) -> Self {
                match kind {
                    $(ErrorKind::$name => Self::$name,)+
                    // The rest come from calls that only Rust has.
                    _ => Self::Internal,
                }
            }
        }
    };
}

same_kinds! {
    NoAdapter, NoValidationLayer, MissingFeature, DeviceLost, OutOfMemory, Timeout, Vulkan,
    NullId, StaleId, ForeignObject, WrongKind, TableFull, InvalidSize, LimitExceeded, OutOfBounds,
    Misaligned, Overlap, UnsupportedFormat, FormatMismatch, MissingUsage, InvalidAccess,
    WrongQueue, InvalidArgument, InvalidState, NoPipeline, MissingInput, LayoutMismatch,
    TimelineOrder, InvalidSpirv, ShaderCompile, NoCompiler, Io
}

/// The full message of this thread's last failed call, in UTF-8, or "" if there was none. It lasts
/// until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_error_message() -> *const c_char {
    last_message()
}
