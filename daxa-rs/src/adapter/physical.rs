//! Reads a physical device.

use std::ffi::{CStr, CString};

use ash::{khr, vk};

use super::created::Created;
use super::feature_chain::{FeatureChain, features_offered};
use super::info::{AdapterInfo, AdapterKind, Limits};
use super::instance::Instance;
use super::options::DeviceInfo;
use super::queue_plan::QueuePlan;
use super::table_size::DescriptorLimits;
use crate::error::{Error, Result, api};
use crate::types::Features;

/// The most bytes of push constants on any device.
const MAX_PUSH_CONSTANT_SIZE: u32 = 256;

/// Lists the machine's adapters, also those that cannot be used.
///
/// # Errors
///
/// `NoAdapter` if there is no Vulkan loader or driver.
#[track_caller]
pub fn adapters() -> Result<Vec<AdapterInfo>> {
    api("adapters", || {
        let instance = Instance::new(&DeviceInfo::new())?;
        Ok(Adapter::list(&instance)?.into_iter().map(|adapter| adapter.info).collect())
    })
}

/// All that was read from a physical device.
pub(super) struct Adapter {
    pub(super) raw: vk::PhysicalDevice,
    pub(super) info: AdapterInfo,
    pub(super) limits: vk::PhysicalDeviceLimits,
    pub(super) descriptor_limits: DescriptorLimits,
    pub(super) max_timeline_step: u64,
    /// The size of the largest buffer that Vulkan allows, a sparse one included.
    pub(super) largest_buffer: u64,
    /// Bounds checks can be on for descriptors that are updated after binding.
    pub(super) can_be_robust: bool,
    pub(super) memory: vk::PhysicalDeviceMemoryProperties,
    pub(super) has_budget: bool,
    pub(super) extensions: Vec<CString>,
    pub(super) queues: Option<QueuePlan>,
    pub(super) chain: FeatureChain,
}

impl Adapter {
    pub(super) fn list(instance: &Instance) -> Result<Vec<Self>> {
        // SAFETY: the instance is alive.
        match unsafe { instance.raw.enumerate_physical_devices() } {
            Ok(all) => all.into_iter().map(|raw| Self::read(instance, raw, None)).collect(),
            // How the loader says that none of its drivers found hardware.
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Ok(Vec::new()),
            Err(result) => Err(Error::from_vulkan(result, format_args!("list the adapters"))),
        }
    }

    /// Counts the extensions that `info` asks for, and it has not, among what it lacks.
    pub(super) fn demand(&mut self, info: &DeviceInfo) {
        let absent =
            info.extras.device_extensions.iter().filter(|it| !self.extensions.contains(it));
        self.info.lacks.extend(absent.map(|name| name.to_string_lossy().into_owned()));
    }

    /// With `created`, it has only what that device has on.
    pub(super) fn read(
        instance: &Instance,
        raw: vk::PhysicalDevice,
        created: Option<&Created<'_>>,
    ) -> Result<Self> {
        // SAFETY: `raw` came from this instance.
        let (properties, memory, mut families, extensions) = unsafe {
            (
                instance.raw.get_physical_device_properties(raw),
                instance.raw.get_physical_device_memory_properties(raw),
                instance.raw.get_physical_device_queue_family_properties(raw),
                instance.raw.enumerate_device_extension_properties(raw),
            )
        };
        let extensions = extensions
            .map_err(|result| Error::from_vulkan(result, format_args!("list device extensions")))?;
        let names = extensions.iter().filter_map(|it| it.extension_name_as_c_str().ok());
        let mut extensions: Vec<CString> = names.map(Into::into).collect();
        if let Some(created) = created {
            created.narrow(&mut extensions, &mut families);
        }
        let has = |name: &CStr| extensions.iter().any(|it| **it == *name);

        let mut adapter = Self {
            raw,
            info: describe(&properties, &memory),
            limits: properties.limits,
            descriptor_limits: DescriptorLimits::default(),
            max_timeline_step: 0,
            largest_buffer: u64::MAX,
            can_be_robust: false,
            memory,
            has_budget: has(ash::ext::memory_budget::NAME),
            extensions: extensions.clone(),
            queues: QueuePlan::new(&families),
            chain: FeatureChain::default(),
        };
        if properties.api_version < vk::API_VERSION_1_3 {
            let minor = vk::api_version_minor(properties.api_version);
            adapter.info.lacks.push(format!("Vulkan 1.3 (it has 1.{minor})"));
            return Ok(adapter);
        }

        let mut offered = features_offered(has);
        if !instance.has_extension(khr::surface::NAME) {
            offered -= Features::SWAPCHAIN;
        }
        adapter.chain = match created {
            Some(created) => created.features(has),
            None => FeatureChain::query(instance, raw, offered, has),
        };
        adapter.info.features = adapter.chain.features(offered);
        adapter.read_later_limits(&instance.raw);

        let others = [
            (has(khr::push_descriptor::NAME), "VK_KHR_push_descriptor"),
            (adapter.queues.is_some(), "a queue for both graphics and compute"),
        ];
        let others = others.into_iter().filter_map(|(has, name)| (!has).then_some(name));
        adapter.info.lacks =
            adapter.chain.lacks().into_iter().chain(others).map(Into::into).collect();
        Ok(adapter)
    }

    /// Reads the limits that came after Vulkan 1.0.
    fn read_later_limits(&mut self, instance: &ash::Instance) {
        let mut v11 = vk::PhysicalDeviceVulkan11Properties::default();
        let mut v12 = vk::PhysicalDeviceVulkan12Properties::default();
        let mut v13 = vk::PhysicalDeviceVulkan13Properties::default();
        let mut structures = vk::PhysicalDeviceAccelerationStructurePropertiesKHR::default();
        let mut rates = vk::PhysicalDeviceFragmentShadingRatePropertiesKHR::default();
        let mut head = vk::PhysicalDeviceProperties2::default()
            .push_next(&mut v11)
            .push_next(&mut v12)
            .push_next(&mut v13);
        if self.info.features.contains(Features::ACCELERATION_STRUCTURE) {
            head = head.push_next(&mut structures);
        }
        if self.info.features.contains(Features::SHADING_RATE) {
            head = head.push_next(&mut rates);
        }
        // SAFETY: the adapter has Vulkan 1.3, and the extension of any other struct in the chain.
        unsafe { instance.get_physical_device_properties2(self.raw, &mut head) };

        let sides = |extent: vk::Extent2D| [extent.width, extent.height];
        self.info.limits = Limits {
            max_buffer_size: v13.max_buffer_size.min(v11.max_memory_allocation_size),
            subgroup_size: v11.subgroup_size,
            min_subgroup_size: v13.min_subgroup_size,
            max_subgroup_size: v13.max_subgroup_size,
            max_workgroup_subgroups: v13.max_compute_workgroup_subgroups,
            max_views: v11.max_multiview_view_count.min(u32::BITS),
            min_shading_rate_texel_size: sides(
                rates.min_fragment_shading_rate_attachment_texel_size,
            ),
            max_shading_rate_texel_size: sides(
                rates.max_fragment_shading_rate_attachment_texel_size,
            ),
            ..self.info.limits
        };
        self.max_timeline_step = v12.max_timeline_semaphore_value_difference;
        self.largest_buffer = v13.max_buffer_size;
        self.can_be_robust = v12.robust_buffer_access_update_after_bind == vk::TRUE;
        self.descriptor_limits = DescriptorLimits {
            of_one_kind: [
                v12.max_per_stage_descriptor_update_after_bind_storage_buffers,
                v12.max_per_stage_descriptor_update_after_bind_sampled_images,
                v12.max_per_stage_descriptor_update_after_bind_storage_images,
                v12.max_descriptor_set_update_after_bind_storage_buffers,
                v12.max_descriptor_set_update_after_bind_sampled_images,
                v12.max_descriptor_set_update_after_bind_storage_images,
            ]
            .into_iter()
            .fold(u32::MAX, u32::min),
            in_one_set: v11.max_per_set_descriptors,
            understates_sets: v12.driver_id == vk::DriverId::MOLTENVK,
            in_all: v12
                .max_per_stage_update_after_bind_resources
                .min(v12.max_update_after_bind_descriptors_in_all_pools),
            samplers: (self.limits.max_sampler_allocation_count)
                .min(v12.max_per_stage_descriptor_update_after_bind_samplers)
                .min(v12.max_descriptor_set_update_after_bind_samplers),
            structures: structures
                .max_per_stage_descriptor_update_after_bind_acceleration_structures
                .min(structures.max_descriptor_set_update_after_bind_acceleration_structures),
        };
    }
}

fn describe(
    properties: &vk::PhysicalDeviceProperties,
    memory: &vk::PhysicalDeviceMemoryProperties,
) -> AdapterInfo {
    let limits = &properties.limits;
    let heaps = memory.memory_heaps_as_slice().iter();
    let local = heaps.filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
    AdapterInfo {
        name: properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into_owned(),
        kind: match properties.device_type {
            vk::PhysicalDeviceType::DISCRETE_GPU => AdapterKind::Discrete,
            vk::PhysicalDeviceType::INTEGRATED_GPU => AdapterKind::Integrated,
            vk::PhysicalDeviceType::VIRTUAL_GPU => AdapterKind::Virtual,
            vk::PhysicalDeviceType::CPU => AdapterKind::Cpu,
            _ => AdapterKind::Other,
        },
        vendor_id: properties.vendor_id,
        device_id: properties.device_id,
        driver_version: properties.driver_version,
        pipeline_cache_uuid: properties.pipeline_cache_uuid,
        device_memory: local.map(|heap| heap.size).max().unwrap_or(0),
        features: Features::empty(),
        limits: Limits {
            max_push_constant_size: limits.max_push_constants_size.min(MAX_PUSH_CONSTANT_SIZE),
            max_storage_buffer_range: limits.max_storage_buffer_range.into(),
            max_uniform_buffer_range: limits.max_uniform_buffer_range.into(),
            uniform_buffer_alignment: limits.min_uniform_buffer_offset_alignment,
            buffer_image_granularity: limits.buffer_image_granularity,
            max_image_side: limits.max_image_dimension2_d,
            max_workgroup_count: limits.max_compute_work_group_count,
            max_workgroup_size: limits.max_compute_work_group_size,
            max_workgroup_invocations: limits.max_compute_work_group_invocations,
            max_anisotropy: limits.max_sampler_anisotropy,
            max_shared_memory_size: limits.max_compute_shared_memory_size,
            max_line_width: limits.line_width_range[1],
            ..Limits::default()
        },
        lacks: Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn push_constants_follow_the_driver_up_to_256_bytes() {
        for (reported, expected) in [(128, 128), (256, 256), (4096, 256)] {
            let mut properties = vk::PhysicalDeviceProperties::default();
            properties.limits.max_push_constants_size = reported;
            let info = describe(&properties, &Default::default());
            assert_eq!(info.limits.max_push_constant_size, expected);
        }
    }
}
