//! The reports of checked mode.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use crate::boundary::{
    Growable, c_string, call, give, need, refuse, release, without_our_places, write,
};
use crate::code::Code;
use crate::device::{Device, open};
use crate::id::Bool32;

/// What a shader did wrong.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum FaultKind {
    /// None of the others.
    Other = 0,
    /// It used the ID or an address of something that was destroyed before its list began.
    UseAfterDestroy = 1,
    /// It used bits that are no ID of the right kind.
    InvalidId = 2,
    /// Its accessor does not fit the view.
    WrongViewType = 3,
    /// It left its buffer, or a range of slots.
    Overrun = 4,
    /// It went through an address that is less aligned than its type requires.
    Misaligned = 5,
    /// It went through a null pointer.
    NullPointer = 6,
    /// It went through an address that belongs to no buffer.
    WildPointer = 7,
}

/// The bad accesses of one kind that one line of a shader made to one resource. None of them took
/// place. Its texts are "" where unknown, and last until their list is released.
#[repr(C)]
pub struct Fault {
    /// What was wrong.
    pub kind: FaultKind,
    /// The line in `file`, from 1, or 0 if the SPIR-V has no lines.
    pub line: u32,
    /// How many accesses failed, over all invocations.
    pub count: u64,
    /// The bits of the ID of the resource or slot, or 0.
    pub resource_id: u64,
    /// The name of the resource or slot range.
    pub resource: *const c_char,
    /// The name of the pipeline.
    pub pipeline: *const c_char,
    /// The source file.
    pub file: *const c_char,
    /// The whole report, in words.
    pub message: *const c_char,
}

// SAFETY: the library only writes it, and it has no padding.
unsafe impl Growable for Fault {}

/// Faults that were taken from a device.
pub struct FaultList(Vec<Kept>);

/// A fault with the texts that C points at.
struct Kept {
    fault: daxa::Fault,
    resource: CString,
    pipeline: CString,
    file: CString,
    message: CString,
}

impl Kept {
    fn new(fault: daxa::Fault) -> Self {
        Self {
            resource: c_string(fault.resource.as_deref().unwrap_or_default()),
            pipeline: c_string(&fault.pipeline),
            file: c_string(fault.file.as_deref().unwrap_or_default()),
            message: c_string(&without_our_places(&fault.to_string())),
            fault,
        }
    }

    fn lend(&self) -> Fault {
        use daxa::{FaultKind as Rust, ResourceId};
        Fault {
            kind: match self.fault.kind {
                Rust::UseAfterDestroy => FaultKind::UseAfterDestroy,
                Rust::InvalidId => FaultKind::InvalidId,
                Rust::WrongViewType => FaultKind::WrongViewType,
                Rust::Overrun => FaultKind::Overrun,
                Rust::Misaligned => FaultKind::Misaligned,
                Rust::NullPointer => FaultKind::NullPointer,
                Rust::WildPointer => FaultKind::WildPointer,
                _ => FaultKind::Other,
            },
            line: self.fault.line.unwrap_or(0),
            count: self.fault.count,
            resource_id: match self.fault.resource_id {
                Some(ResourceId::Buffer(id)) => id.to_bits(),
                Some(ResourceId::Image(id)) => id.to_bits(),
                Some(ResourceId::ImageView(id)) => id.to_bits(),
                Some(ResourceId::Sampler(id)) => id.to_bits(),
                _ => 0,
            },
            resource: self.resource.as_ptr(),
            pipeline: self.pipeline.as_ptr(),
            file: self.file.as_ptr(),
            message: self.message.as_ptr(),
        }
    }
}

/// Tells whether the device's shaders check their IDs and addresses.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_is_checked(
    device: Option<&Device>,
    checked: Option<&mut MaybeUninit<Bool32>>,
) -> Code {
    call("daxa_is_checked", || give(checked, "checked", || Ok(open(device)?.is_checked().into())))
}

/// Takes the faults of the work that has finished since the last call, oldest first. On a device
/// that is not checked the list is empty.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_take_faults(
    device: Option<&Device>,
    faults: Option<&mut MaybeUninit<Option<Box<FaultList>>>>,
) -> Code {
    call("daxa_take_faults", || {
        give(faults, "faults", || {
            let kept = open(device)?.take_faults().into_iter().map(Kept::new).collect();
            Ok(Some(Box::new(FaultList(kept))))
        })
    })
}

/// Gives the number of faults in a list.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_get_fault_count(
    faults: Option<&FaultList>,
    count: Option<&mut MaybeUninit<usize>>,
) -> Code {
    call("daxa_get_fault_count", || give(count, "count", || Ok(need(faults, "faults")?.0.len())))
}

/// Gives one fault of a list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_get_fault_sized(
    faults: Option<&FaultList>,
    index: usize,
    fault: *mut Fault,
    sizeof_fault: usize,
) -> Code {
    let find = || {
        let all = &need(faults, "faults")?.0;
        match all.get(index) {
            Some(kept) => Ok(kept.lend()),
            None => refuse!(OutOfBounds, "fault {index} is not in a list of {}", all.len()),
        }
    };
    // SAFETY: the caller has room for that many bytes.
    call("daxa_get_fault", || unsafe { write(fault, sizeof_fault, "fault", find) })
}

/// Releases a list of faults, and their texts.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_fault_list(faults: Option<&mut Option<Box<FaultList>>>) -> Code {
    call("daxa_release_fault_list", || release(faults))
}
