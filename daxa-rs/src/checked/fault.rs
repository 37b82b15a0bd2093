//! The reports that checked mode gives to the program.

use std::fmt;
use std::panic::Location;

use crate::id::ResourceId;
use crate::types::Name;

/// How many different faults wait to be taken at most.
const MAX_KEPT: usize = 4096;

/// What a shader or a command did wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultKind {
    /// It used the ID or an address of something that was destroyed before its list began.
    UseAfterDestroy,
    /// It used bits that are no ID of the right kind in the table that its command saw.
    InvalidId,
    /// Its accessor does not fit the view: in dimension, samples, texel type, or sampled or storage.
    WrongViewType,
    /// It left the buffer that its pointer or descriptor belongs to, or a range of slots.
    Overrun,
    /// It went through an address that is less aligned than its type requires.
    Misaligned,
    /// It went through a null pointer.
    NullPointer,
    /// It went through an address that belongs to no buffer.
    WildPointer,
    /// It touched a resource that its frame-graph node did not declare, or wrote one declared as
    /// read. [`restrict_access`](crate::CommandRecorder::restrict_access) and
    /// [`restrict_writes`](crate::CommandRecorder::restrict_writes) do the same without the graph.
    Undeclared,
    /// It read what an earlier command wrote, with no sufficient barrier or wait between the two.
    ReadAfterWrite,
    /// It wrote what an earlier command wrote, with no sufficient barrier or wait between the two.
    WriteAfterWrite,
    /// It wrote what an earlier command read, with no sufficient barrier or wait between the two.
    WriteAfterRead,
    /// It used an image that was not ready for that, or it is an image barrier whose `before` needs
    /// another layout than the image was in.
    WrongLayout,
    /// It read memory that nothing has written, on a device with
    /// [`report_unwritten`](crate::DeviceInfo::report_unwritten).
    NeverWritten,
}

/// The bad accesses of one kind that one line of a shader, or one call of a recorder, made to one
/// resource.
///
/// Those that lack a barrier or read unwritten memory took place. The others did not: reads gave zero, and writes were
/// dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What was wrong.
    pub kind: FaultKind,
    /// The name of the pipeline.
    pub pipeline: Name,
    /// The name of the shader.
    pub shader: Name,
    /// The recorder's method, if the fault is a command's own. The two names are then empty.
    pub command: Option<&'static str>,
    /// The source file of that call, or of the shader if its SPIR-V has line information.
    pub file: Option<String>,
    /// The line in that file, from 1.
    pub line: Option<u32>,
    /// How many accesses failed, over all invocations. For a missing barrier it counts commands.
    pub count: u64,
    /// The name of the resource or slot range, if one is known. An unnamed view has its image's.
    pub resource: Option<Name>,
    /// The ID of that resource or slot.
    pub resource_id: Option<ResourceId>,
    /// For a use after destroy, the place of the call that destroyed the resource.
    pub destroyed_at: Option<&'static Location<'static>>,
    /// The frame-graph node or the restriction under which the shader ran.
    pub scope: Option<Name>,
    /// What the first of the accesses did, in words.
    pub detail: String,
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UseAfterDestroy => "use after destroy",
            Self::InvalidId => "invalid ID",
            Self::WrongViewType => "wrong view type",
            Self::Overrun => "overrun",
            Self::Misaligned => "misaligned access",
            Self::NullPointer => "null pointer",
            Self::WildPointer => "wild pointer",
            Self::Undeclared => "undeclared access",
            Self::ReadAfterWrite => "read after write",
            Self::WriteAfterWrite => "write after write",
            Self::WriteAfterRead => "write after read",
            Self::WrongLayout => "wrong layout",
            Self::NeverWritten => "read of unwritten memory",
        })
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}")?,
            _ => write!(f, "{}", self.shader.label("shader"))?,
        }
        match self.command {
            Some(command) => write!(f, ": {} in {command}", self.kind)?,
            None => write!(f, ": {} in {}", self.kind, self.pipeline.label("pipeline"))?,
        }
        if let Some(scope) = &self.scope {
            write!(f, " under {scope:?}")?;
        }
        match self.count {
            1 => write!(f, ", once: {}", self.detail),
            count => write!(f, ", {count} times: {}", self.detail),
        }
    }
}

impl std::error::Error for Fault {}

/// The faults that have not been taken.
#[derive(Default)]
pub(super) struct Faults(pub(super) Vec<Fault>);

impl Faults {
    /// Adds a fault, and says whether it is news. A repeat only adds to the count.
    pub(super) fn add(&mut self, fault: &Fault) -> bool {
        fn identity(fault: &Fault) -> impl PartialEq {
            let Fault { line, kind, resource, pipeline, shader, file, scope, destroyed_at, .. } =
                fault;
            // A program that makes the same mistake each frame does so with a new ID each time.
            let id =
                fault.resource_id.filter(|_| resource.as_ref().is_some_and(|name| name.is_empty()));
            (line, kind, resource, id, pipeline, shader, file, scope, destroyed_at, fault.command)
        }
        if let Some(same) = self.0.iter_mut().find(|kept| identity(kept) == identity(fault)) {
            same.count = same.count.saturating_add(fault.count);
            return false;
        }
        if self.0.len() < MAX_KEPT {
            self.0.push(fault.clone());
        }
        true
    }
}
