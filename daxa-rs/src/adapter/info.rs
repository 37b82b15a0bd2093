//! What an adapter says about itself.

use crate::types::Features;

/// What sort of processor an adapter is. The best for heavy work compares greatest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum AdapterKind {
    /// None of the others.
    #[default]
    Other,
    /// A driver that runs on the CPU.
    Cpu,
    /// A GPU inside a virtual machine.
    Virtual,
    /// A GPU that shares the CPU's memory.
    Integrated,
    /// A GPU with its own memory.
    Discrete,
}

/// The limits that a program is likely to meet.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The most bytes in a push constant: from 128 to 256.
    pub max_push_constant_size: u32,
    /// The most bytes in a buffer.
    pub max_buffer_size: u64,
    /// The most bytes that a shader reaches through a buffer's ID. Its address reaches all.
    pub max_storage_buffer_range: u64,
    /// The most bytes in a uniform slot.
    pub max_uniform_buffer_range: u64,
    /// What the offset of a uniform slot has to be a multiple of.
    pub uniform_buffer_alignment: u64,
    /// The size of the pages that a buffer and an image in one memory block must not share.
    pub buffer_image_granularity: u64,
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
    /// The invocations in a subgroup as a rule. The driver may choose another size for a shader
    /// that does not [require one](crate::Shader::subgroup_size).
    pub subgroup_size: u32,
    /// The fewest invocations in a subgroup.
    pub min_subgroup_size: u32,
    /// The most invocations in a subgroup.
    pub max_subgroup_size: u32,
    /// The most subgroups in the workgroup of a shader that requires their size.
    pub max_workgroup_subgroups: u32,
    /// The most views in a render pass: at least 6.
    pub max_views: u32,
    /// The width of the widest line, in pixels.
    pub max_line_width: f32,
    /// The fewest pixels that a texel of a shading-rate image covers. Zero without that feature.
    pub min_shading_rate_texel_size: [u32; 2],
    /// The most pixels that a texel of a shading-rate image covers. Zero without that feature.
    pub max_shading_rate_texel_size: [u32; 2],
}

/// A GPU, or a driver that stands in for one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AdapterInfo {
    /// The name that its driver gives it.
    pub name: String,
    /// What sort of processor it is.
    pub kind: AdapterKind,
    /// The PCI number of its vendor.
    pub vendor_id: u32,
    /// The vendor's number for it.
    pub device_id: u32,
    /// The version of its driver, in the vendor's own encoding.
    pub driver_version: u32,
    /// Changes whenever the driver's pipeline caches become useless.
    pub pipeline_cache_uuid: [u8; 16],
    /// The bytes in its largest heap of device memory.
    pub device_memory: u64,
    /// The optional features that it has.
    pub features: Features,
    /// Its limits.
    pub limits: Limits,
    /// What this library needs and it lacks. It can be used if this is empty.
    pub lacks: Vec<String>,
}
