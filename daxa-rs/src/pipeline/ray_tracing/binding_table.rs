//! The shader binding table, in which a trace finds the shaders of each group.

use std::sync::Arc;

use ash::vk;

use crate::adapter::{Gpu, RawBuffer};
use crate::error::Result;
use crate::pipeline::Pipeline;
use crate::types::Memory;

/// One value each for the ray-generation shader, miss shaders, hit groups and callable shaders.
pub(super) type Regions<T> = [T; 4];

pub(crate) struct BindingTable {
    pub(crate) regions: Regions<vk::StridedDeviceAddressRegionKHR>,
    pub(super) size: u64,
    _buffer: RawBuffer,
}

/// Where the records lie. A record is only a handle, as shaders find their data through the table.
#[derive(Debug, PartialEq, Eq)]
struct Plan {
    stride: usize,
    starts: Regions<usize>,
    size: usize,
}

impl Plan {
    fn new(
        device: &vk::PhysicalDeviceRayTracingPipelinePropertiesKHR<'_>,
        counts: Regions<usize>,
    ) -> Self {
        let (handle, alignment) =
            (device.shader_group_handle_size, device.shader_group_handle_alignment);
        let (stride, mut size) = (handle.next_multiple_of(alignment) as usize, 0_usize);
        let starts = counts.map(|count| {
            let start = size.next_multiple_of(device.shader_group_base_alignment as usize);
            size = start + count * stride;
            start
        });
        Self { stride, starts, size }
    }
}

impl BindingTable {
    /// For a pipeline that has `counts` groups, in the order of the regions.
    pub(super) fn new(gpu: &Arc<Gpu>, pipeline: &Pipeline, counts: Regions<usize>) -> Result<Self> {
        let (device, label) = (gpu.ray_pipeline_properties(), pipeline.label());
        let (handle, groups) =
            (device.shader_group_handle_size as usize, counts.iter().sum::<usize>());
        // SAFETY: the pipeline has that many groups.
        let handles = unsafe {
            let (functions, raw) = (&gpu.ray_tracing, pipeline.raw);
            functions.get_ray_tracing_shader_group_handles(raw, 0, groups as u32, handle * groups)
        }
        .map_err(|result| gpu.fail(result, format_args!("read the shader groups of {label}")))?;

        let Plan { stride, starts, size } = Plan::new(&device, counts);
        let mut bytes = vec![0; size];
        let offsets = (starts.into_iter().zip(counts))
            .flat_map(|(start, count)| (start..).step_by(stride).take(count));
        for (offset, group) in offsets.zip(handles.chunks(handle)) {
            bytes[offset..offset + handle].copy_from_slice(group);
        }
        // No device may ask for more alignment than every buffer has.
        let buffer = RawBuffer::new(gpu, size as u64, Memory::DeviceMapped, &pipeline.name)?;
        if let Some(host) = buffer.host {
            // SAFETY: the buffer is new, mapped, and of this size.
            unsafe { host.0.as_ptr().copy_from(bytes.as_ptr(), size) };
        }
        let regions = std::array::from_fn(|region| match counts[region] {
            0 => vk::StridedDeviceAddressRegionKHR::default(),
            count => vk::StridedDeviceAddressRegionKHR {
                device_address: buffer.address + starts[region] as u64,
                stride: stride as u64,
                size: (count * stride) as u64,
            },
        });
        Ok(Self { regions, size: size as u64, _buffer: buffer })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_and_regions_each_have_their_own_alignment() {
        let device = vk::PhysicalDeviceRayTracingPipelinePropertiesKHR::default()
            .shader_group_handle_size(32)
            .shader_group_handle_alignment(32)
            .shader_group_base_alignment(64);
        let expected = Plan { stride: 32, starts: [0, 64, 192, 192], size: 256 };
        assert_eq!(Plan::new(&device, [1, 3, 0, 2]), expected);
    }
}
