//! What the machine's GPUs can do.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use daxa::Features;

use crate::boundary::{
    Growable, Numbered, Outcome, call, decode_flags, give, numbered, write_array,
};
use crate::code::Code;
use crate::id::Bool32;

/// An optional feature. A device switches on all that its adapter has.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Feature {
    /// Empty slots read zero and drop writes. Without it, placeholders fill them.
    NullDescriptor = 0x1,
    /// Anisotropic filtering.
    Anisotropy = 0x2,
    /// The block-compressed formats BC1 to BC7.
    BcFormats = 0x4,
    /// Loading from a storage image whose format the shader does not declare.
    FormatlessRead = 0x8,
    /// Multisampled storage images.
    MultisampledStorage = 0x10,
    /// 64-bit floats in shaders.
    Float64 = 0x20,
    /// 16-bit floats in shaders and buffers.
    Float16 = 0x40,
    /// 16-bit integers in shaders and buffers.
    Int16 = 0x80,
    /// 8-bit integers in shaders and buffers.
    Int8 = 0x100,
    /// 64-bit integer atomics on buffers.
    Int64Atomics = 0x200,
    /// 64-bit integer images, and atomics on them.
    ImageInt64 = 0x400,
    /// Atomic addition of 32-bit floats in buffers.
    FloatAtomics = 0x800,
    /// The subgroup's clock in shaders.
    ShaderClock = 0x1000,
    /// The block-compressed ASTC formats, in low dynamic range.
    AstcFormats = 0x2000,
    /// The block-compressed ETC2 and EAC formats.
    Etc2Formats = 0x4000,
}

/// Values of daxa_Feature, joined with `|`.
pub type FeatureFlags = u64;

numbered!(Feature => Features {
    NullDescriptor => Features::NULL_DESCRIPTOR,
    Anisotropy => Features::ANISOTROPY,
    BcFormats => Features::BC_FORMATS,
    FormatlessRead => Features::FORMATLESS_READ,
    MultisampledStorage => Features::MULTISAMPLED_STORAGE,
    Float64 => Features::FLOAT64,
    Float16 => Features::FLOAT16,
    Int16 => Features::INT16,
    Int8 => Features::INT8,
    Int64Atomics => Features::INT64_ATOMICS,
    ImageInt64 => Features::IMAGE_INT64,
    FloatAtomics => Features::FLOAT_ATOMICS,
    ShaderClock => Features::SHADER_CLOCK,
    AstcFormats => Features::ASTC_FORMATS,
    Etc2Formats => Features::ETC2_FORMATS,
});

pub(crate) fn features(flags: FeatureFlags, what: &str) -> Outcome<Features> {
    Ok(decode_flags::<Feature>(flags, what)?.collect())
}

/// What sort of processor an adapter is.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum AdapterKind {
    /// None of the others.
    Other = 0,
    /// A driver that runs on the CPU.
    Cpu = 1,
    /// A GPU inside a virtual machine.
    Virtual = 2,
    /// A GPU that shares the CPU's memory.
    Integrated = 3,
    /// A GPU with its own memory.
    Discrete = 4,
}

/// A GPU, or a driver that stands in for one, with the limits that a program is likely to meet.
#[repr(C)]
pub struct AdapterInfo {
    /// The name that its driver gives it.
    pub name: [c_char; 256],
    /// What sort of processor it is.
    pub kind: AdapterKind,
    /// Whether it has all that this library needs.
    pub usable: Bool32,
    /// The PCI number of its vendor.
    pub vendor_id: u32,
    /// The vendor's number for it.
    pub device_id: u32,
    /// The optional features that it has.
    pub features: FeatureFlags,
    /// The bytes in its largest heap of device memory.
    pub device_memory: u64,
    /// The most bytes in a buffer.
    pub max_buffer_size: u64,
    /// The most bytes that a shader reaches through a buffer's ID. Its address reaches all.
    pub max_storage_buffer_range: u64,
    /// The most bytes in a uniform slot.
    pub max_uniform_buffer_range: u64,
    /// What the offset of a uniform slot has to be a multiple of.
    pub uniform_buffer_alignment: u64,
    /// The most bytes in a push constant: from 128 to 256.
    pub max_push_constant_size: u32,
    /// The most texels along a side of a 2D image.
    pub max_image_side: u32,
    /// The most workgroups in a dispatch, along each axis.
    pub max_workgroup_count: [u32; 3],
    /// The most invocations in a workgroup, along each axis.
    pub max_workgroup_size: [u32; 3],
    /// The most invocations in a workgroup, in all.
    pub max_workgroup_invocations: u32,
    /// The most anisotropy of a sampler.
    pub max_anisotropy: f32,
    /// The most bytes of shared memory in a compute shader.
    pub max_shared_memory_size: u32,
    /// The invocations in a subgroup as a rule.
    pub subgroup_size: u32,
    /// The fewest invocations in a subgroup.
    pub min_subgroup_size: u32,
    /// The most invocations in a subgroup.
    pub max_subgroup_size: u32,
    /// The most subgroups in the workgroup of a shader that requires their size.
    pub max_workgroup_subgroups: u32,
    /// Zero.
    pub reserved: u32,
}

// SAFETY: the library only writes it, and it has no padding.
unsafe impl Growable for AdapterInfo {}

impl AdapterInfo {
    pub(crate) fn new(adapter: &daxa::AdapterInfo, features: Features) -> Self {
        let mut name = [0; 256];
        let fitting = &adapter.name[..adapter.name.floor_char_boundary(name.len() - 1)];
        for (to, byte) in name.iter_mut().zip(fitting.bytes()) {
            *to = c_char::from_ne_bytes([byte]);
        }
        let present = Feature::TABLE.iter().filter(|row| features.contains(row.1));
        let limits = &adapter.limits;
        Self {
            name,
            kind: match adapter.kind {
                daxa::AdapterKind::Cpu => AdapterKind::Cpu,
                daxa::AdapterKind::Virtual => AdapterKind::Virtual,
                daxa::AdapterKind::Integrated => AdapterKind::Integrated,
                daxa::AdapterKind::Discrete => AdapterKind::Discrete,
                _ => AdapterKind::Other,
            },
            usable: adapter.lacks.is_empty().into(),
            vendor_id: adapter.vendor_id,
            device_id: adapter.device_id,
            features: present.map(|row| u64::from(row.0)).sum(),
            device_memory: adapter.device_memory,
            max_buffer_size: limits.max_buffer_size,
            max_storage_buffer_range: limits.max_storage_buffer_range,
            max_uniform_buffer_range: limits.max_uniform_buffer_range,
            uniform_buffer_alignment: limits.uniform_buffer_alignment,
            max_push_constant_size: limits.max_push_constant_size,
            max_image_side: limits.max_image_side,
            max_workgroup_count: limits.max_workgroup_count,
            max_workgroup_size: limits.max_workgroup_size,
            max_workgroup_invocations: limits.max_workgroup_invocations,
            max_anisotropy: limits.max_anisotropy,
            max_shared_memory_size: limits.max_shared_memory_size,
            subgroup_size: limits.subgroup_size,
            min_subgroup_size: limits.min_subgroup_size,
            max_subgroup_size: limits.max_subgroup_size,
            max_workgroup_subgroups: limits.max_workgroup_subgroups,
            reserved: 0,
        }
    }
}

/// Counts the machine's adapters, and describes the first `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn daxa_list_adapters_sized(
    adapters: *mut AdapterInfo,
    sizeof_adapters: usize,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> Code {
    call("daxa_list_adapters", || {
        give(count, "count", || {
            let all = daxa::adapters()?;
            let infos = all.iter().map(|adapter| AdapterInfo::new(adapter, adapter.features));
            // SAFETY: the caller has room for `capacity` of them.
            unsafe { write_array(adapters, capacity, sizeof_adapters, "adapters", infos) }?;
            Ok(all.len())
        })
    })
}
