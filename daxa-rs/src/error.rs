//! The one error type: what went wrong, on which object, and in which call.

use std::fmt;
use std::panic::Location;

use ash::vk;

/// The result of a call into this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The cause of an [`Error`], for code that reacts to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No Vulkan driver was found, or none of its adapters will do.
    NoAdapter,
    /// Validation was asked for, and the Khronos layer is not installed.
    NoValidationLayer,
    /// The call needs an optional feature that this device lacks.
    MissingFeature,
    /// The device was lost. Every later call gives this error too.
    DeviceLost,
    /// Host or device memory ran out, even after garbage was reclaimed.
    OutOfMemory,
    /// A wait ended before the awaited work did.
    Timeout,
    /// The driver failed in a way that has no name of its own here.
    Vulkan,
    /// The null ID was given where a resource is needed.
    NullId,
    /// The ID or slot range was destroyed or freed, or was never handed out.
    StaleId,
    /// The ID or object belongs to another device.
    ForeignObject,
    /// The ID or slot range is of another kind than the call needs.
    WrongKind,
    /// The bindless table has no room left for this kind of resource.
    TableFull,
    /// A size or count is zero, or differs from the one required.
    InvalidSize,
    /// A size or count is past a limit of the device or of this library.
    LimitExceeded,
    /// A range of bytes, texels, mips, layers, slots or queries lies outside its object.
    OutOfBounds,
    /// An offset or size is not a multiple of what it has to be.
    Misaligned,
    /// The source and the destination of a copy overlap.
    Overlap,
    /// The device cannot use this format in this way.
    UnsupportedFormat,
    /// Two formats or sample counts that have to agree do not.
    FormatMismatch,
    /// The resource was not created with the usage or memory that the call needs.
    MissingUsage,
    /// The access does not apply to this resource, or needs two image layouts at once.
    InvalidAccess,
    /// The recorder's queue cannot run this command.
    WrongQueue,
    /// Values that are each fine contradict one another, or one makes no sense.
    InvalidArgument,
    /// The object is not in a state that allows the call.
    InvalidState,
    /// A command needs a pipeline, and none of the right kind is set.
    NoPipeline,
    /// The pipeline reads a push constant or uniform slot that was not set.
    MissingInput,
    /// The host and the shader disagree about a struct's size, offsets or scalar kinds.
    LayoutMismatch,
    /// A timeline semaphore would stand still or go backwards.
    TimelineOrder,
    /// The bytes are not SPIR-V that this library can run.
    InvalidSpirv,
    /// A shader did not compile.
    ShaderCompile,
    /// The compiler for the shader's language was not found.
    NoCompiler,
    /// A file could not be read or written.
    Io,
    /// The window's surface is gone or cannot be presented to.
    Surface,
    /// A frame graph could not be compiled or run.
    Graph,
}

/// An error from this library. Its text names the call, the object and what would be right.
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    call: Option<(&'static str, &'static Location<'static>)>,
    source: Option<std::sync::Arc<dyn std::error::Error + Send + Sync>>,
}

impl Error {
    /// Makes an error, for code that builds on this library and reports in its terms.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), call: None, source: None }))
    }

    /// Attaches the error that holds the details, for [`source`](std::error::Error::source).
    #[must_use]
    pub fn with_source(mut self, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        self.0.source = Some(std::sync::Arc::new(source));
        self
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The text, without the call and its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the call that failed, where it is known.
    pub fn call(&self) -> Option<&'static str> {
        self.0.call.map(|(name, _)| name)
    }

    /// The place in the caller's source of the call that failed, where it is known.
    pub fn location(&self) -> Option<&'static Location<'static>> {
        self.0.call.map(|(_, location)| location)
    }

    /// Names the public call. The outermost one wins, as that is the one the user wrote.
    #[cold]
    pub(crate) fn in_call(mut self, name: &'static str, at: &'static Location<'static>) -> Self {
        self.0.call = Some((name, at));
        self
    }

    /// Translates the failure of a Vulkan call that was meant to do `action`.
    #[cold]
    pub(crate) fn from_vulkan(result: vk::Result, action: fmt::Arguments<'_>) -> Self {
        let kind = match result {
            vk::Result::ERROR_DEVICE_LOST => ErrorKind::DeviceLost,
            vk::Result::ERROR_OUT_OF_HOST_MEMORY
            | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY
            | vk::Result::ERROR_OUT_OF_POOL_MEMORY
            | vk::Result::ERROR_FRAGMENTATION
            | vk::Result::ERROR_FRAGMENTED_POOL
            | vk::Result::ERROR_MEMORY_MAP_FAILED => ErrorKind::OutOfMemory,
            vk::Result::ERROR_TOO_MANY_OBJECTS => ErrorKind::LimitExceeded,
            vk::Result::ERROR_FORMAT_NOT_SUPPORTED => ErrorKind::UnsupportedFormat,
            vk::Result::ERROR_SURFACE_LOST_KHR | vk::Result::ERROR_NATIVE_WINDOW_IN_USE_KHR => {
                ErrorKind::Surface
            }
            vk::Result::TIMEOUT => ErrorKind::Timeout,
            _ => ErrorKind::Vulkan,
        };
        Self::new(kind, format!("could not {action}: the driver returned {result:?}"))
    }
}

impl Clone for Error {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((name, at)) = self.0.call {
            write!(f, "{name} at {}:{}: ", at.file(), at.line())?;
        }
        f.write_str(&self.0.message)
    }
}

// `main` and `unwrap` print this form, so it has to read as well as the other.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}

/// Runs the body of a public call, and puts the call's name and its caller's place on any error.
#[inline(always)]
#[track_caller]
pub(crate) fn api<T>(name: &'static str, body: impl FnOnce() -> Result<T>) -> Result<T> {
    let at = Location::caller();
    body().map_err(|error| error.in_call(name, at))
}

/// Builds an error out of line, so that checks on hot paths stay small.
#[cold]
#[inline(never)]
pub(crate) fn build(kind: ErrorKind, message: impl FnOnce() -> String) -> Error {
    Error::new(kind, message())
}

/// An [`Error`] of a kind, with a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::error::build($crate::error::ErrorKind::$kind, || format!($($message)+))
    };
}

/// Returns an error of a kind unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $kind:ident, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::error::error!($kind, $($message)+));
        }
    };
}

pub(crate) use {ensure, error};
