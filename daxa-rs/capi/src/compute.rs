//! Compute pipelines, and the commands that run them.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use daxa::SpecializationValue;

use crate::boundary::{
    Growable, Outcome, Text, array, call, decode, give, need, numbered, read, release,
};
use crate::buffer::bytes_of;
use crate::code::Code;
use crate::device::{Device, open};
use crate::id::{Bool32, BufferId};
use crate::recorder::{CommandRecorder, record};
use crate::shader::Shader;

/// A compute shader, ready to dispatch.
pub struct ComputePipeline(daxa::ComputePipeline);

/// The type of a specialisation constant, and so the member of its value that is read.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum ConstantKind {
    /// `u32`
    U32 = 0,
    /// `i32`
    I32 = 1,
    /// `f32`
    F32 = 2,
    /// `u64`
    U64 = 3,
    /// `i64`
    I64 = 4,
    /// `f64`
    F64 = 5,
    /// A boolean, in `u32`.
    B32 = 6,
}

/// The value of a specialisation constant.
#[derive(Clone, Copy)]
#[repr(C)]
#[expect(missing_docs, reason = "each member is named after its type")]
pub union ConstantValue {
    pub u32: u32,
    pub i32: i32,
    pub f32: f32,
    pub u64: u64,
    pub i64: i64,
    pub f64: f64,
}

numbered!(ConstantKind => ConstantKind {
    U32 => Self::U32, I32 => Self::I32, F32 => Self::F32, U64 => Self::U64, I64 => Self::I64,
    F64 => Self::F64, B32 => Self::B32,
});

/// Sets a specialisation constant.
#[repr(C)]
pub struct Constant {
    /// Its `constant_id` in the shader.
    pub id: u32,
    /// Its type.
    pub kind: MaybeUninit<ConstantKind>,
    /// Its value.
    pub value: ConstantValue,
}

impl Constant {
    fn rust(&self) -> Outcome<SpecializationValue> {
        let kind = decode(self.kind, "the kind of one of constants")?;
        // SAFETY: the kind says which member the program set, and any bits are a number.
        Ok(unsafe {
            match kind {
                ConstantKind::U32 => self.value.u32.into(),
                ConstantKind::I32 => self.value.i32.into(),
                ConstantKind::F32 => self.value.f32.into(),
                ConstantKind::U64 => self.value.u64.into(),
                ConstantKind::I64 => self.value.i64.into(),
                ConstantKind::F64 => self.value.f64.into(),
                ConstantKind::B32 => (self.value.u32 != 0).into(),
            }
        })
    }
}

/// Describes a compute pipeline.
#[repr(C)]
pub struct ComputePipelineInfo {
    /// The compute shader. Required.
    pub shader: *const Shader,
    /// The entry point, where ready SPIR-V has several for compute.
    pub entry_point: Text,
    /// The specialisation constants to set.
    pub constants: *const Constant,
    /// Their number.
    pub constant_count: usize,
    /// The name that errors and debugging tools show. NULL is the shader's.
    pub name: Text,
    /// The invocations that each subgroup has to have. 0 lets the driver choose.
    pub subgroup_size: u32,
    /// Whether every invocation of each subgroup is launched. The width of the workgroup then has
    /// to be a multiple of `subgroup_size`, or without one of the adapter's `max_subgroup_size`.
    pub full_subgroups: Bool32,
}

// SAFETY: any bits will do, and it has no padding.
unsafe impl Growable for ComputePipelineInfo {}

impl ComputePipelineInfo {
    /// # Safety
    ///
    /// Its shader is null or alive, and its array has the length that it states.
    unsafe fn rust(&self) -> Outcome<daxa::ComputePipelineInfo> {
        // SAFETY: the caller's promise.
        let (shader, constants) = unsafe {
            (self.shader.as_ref(), array(self.constants, self.constant_count, "constants")?)
        };
        let mut shader = need(shader, "shader")?.shader.clone();
        if let Some(name) = self.entry_point.get() {
            shader = shader.entry_point(name);
        }
        for constant in constants {
            shader = shader.constant(constant.id, constant.rust()?);
        }
        if self.subgroup_size != 0 {
            shader = shader.subgroup_size(self.subgroup_size);
        }
        let info = daxa::ComputePipelineInfo::new(shader.full_subgroups(self.full_subgroups != 0));
        Ok(if let Some(name) = self.name.get() { info.name(name) } else { info })
    }
}

/// Creates a compute pipeline. A shader that holds an address can write anywhere, so here you vouch
/// that its SPIR-V is valid, that it stays within live resources, and that barriers and semaphores
/// order its accesses. Checked mode tests the second of these.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_create_compute_pipeline_sized(
    device: Option<&Device>,
    info: *const ComputePipelineInfo,
    sizeof_info: usize,
    pipeline: Option<&mut MaybeUninit<Option<Box<ComputePipeline>>>>,
) -> Code {
    call("daxa_create_compute_pipeline", || {
        give(pipeline, "pipeline", || {
            // SAFETY: the caller passes a struct of that size, whose pointers are good.
            let info = unsafe { read(info, sizeof_info, "info")?.rust() }?;
            // SAFETY: the caller vouches for the shader.
            let pipeline = unsafe { open(device)?.create_compute_pipeline(&info) }?;
            Ok(Some(Box::new(ComputePipeline(pipeline))))
        })
    })
}

/// Releases a pipeline, even while it is in use.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_release_compute_pipeline(
    pipeline: Option<&mut Option<Box<ComputePipeline>>>,
) -> Code {
    call("daxa_release_compute_pipeline", || release(pipeline))
}

/// Sets the pipeline for the dispatches that follow.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_set_pipeline(
    recorder: Option<&mut CommandRecorder>,
    pipeline: Option<&ComputePipeline>,
) -> Code {
    record("daxa_cmd_set_pipeline", recorder, |commands| {
        commands.set_pipeline(&need(pipeline, "pipeline")?.0);
        Ok(())
    })
}

/// Sets the push constant for the dispatches that follow. They fail if their shader expects another
/// size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_cmd_push_constant(
    recorder: Option<&mut CommandRecorder>,
    data: *const c_void,
    size: usize,
) -> Code {
    record("daxa_cmd_push_constant", recorder, |commands| {
        // SAFETY: the caller passes that many bytes.
        commands.push_constant_bytes(unsafe { array(data.cast(), size, "data") }?);
        Ok(())
    })
}

/// Gives bytes of a buffer to one of the eight uniform slots. A multiple of 256 always does as the
/// offset.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_set_uniform_buffer(
    recorder: Option<&mut CommandRecorder>,
    slot: u32,
    buffer: BufferId,
    offset: u64,
    size: u64,
) -> Code {
    record("daxa_cmd_set_uniform_buffer", recorder, |commands| {
        commands.set_uniform_buffer(slot, bytes_of(buffer, offset, size));
        Ok(())
    })
}

/// Runs this many workgroups along each axis. Zero along any runs none.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_dispatch(
    recorder: Option<&mut CommandRecorder>,
    x: u32,
    y: u32,
    z: u32,
) -> Code {
    record("daxa_cmd_dispatch", recorder, |commands| {
        commands.dispatch(x, y, z);
        Ok(())
    })
}

/// Dispatches with the three counts at `offset` in a buffer, which is DAXA_ACCESS_INDIRECT_READ.
#[unsafe(no_mangle)]
pub extern "C" fn daxa_cmd_dispatch_indirect(
    recorder: Option<&mut CommandRecorder>,
    buffer: BufferId,
    offset: u64,
) -> Code {
    record("daxa_cmd_dispatch_indirect", recorder, |commands| {
        commands.dispatch_indirect(buffer.rust().slice(offset..));
        Ok(())
    })
}
