//! The logical device and its allocator, which every Vulkan object of ours keeps alive.

use std::fmt;
use std::mem::ManuallyDrop;
use std::sync::OnceLock;

use ash::prelude::VkResult;
use ash::{ext, khr, vk};

use super::clock::Clock;
use super::feature_chain::Subset;
use super::heaps::Heaps;
use super::info::{AdapterInfo, AdapterKind};
use super::instance::{Instance, one_at_a_time};
use super::loss::Evidence;
use super::messages::Messages;
use super::options::DeviceInfo;
use super::physical::Adapter;
use super::queue_plan::QueuePlan;
use super::setup::Setup;
use super::shader_support::ShaderSupport;
use super::table_size::{SetLayout, TableSize};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::types::{Features, Format, Name};

pub(crate) struct Gpu {
    pub(crate) device: ash::Device,
    pub(crate) allocator: ManuallyDrop<vk_mem::Allocator>,
    pub(crate) physical: vk::PhysicalDevice,
    pub(crate) adapter: AdapterInfo,
    /// The optional features that are on.
    pub(crate) features: Features,
    pub(crate) limits: vk::PhysicalDeviceLimits,
    /// How far ahead of its value a timeline semaphore can be signalled.
    pub(crate) max_timeline_step: u64,
    /// Accesses past the end of a buffer's descriptor are harmless.
    pub(crate) robust: bool,
    /// Every offset into a buffer fits in 32 bits, and wider ones would cost time.
    pub(crate) has_narrow_offsets: bool,
    pub(crate) shaders: ShaderSupport,
    pub(crate) queues: QueuePlan,
    pub(crate) clock: Clock,
    pub(crate) table_size: TableSize,
    pub(crate) messages: Messages,
    pub(crate) debug_utils: Option<ext::debug_utils::Device>,
    pub(crate) push_descriptor: khr::push_descriptor::Device,
    /// The functions of these extensions may be called only where their feature is on.
    pub(crate) mesh_shader: ext::mesh_shader::Device,
    pub(crate) shading_rate: khr::fragment_shading_rate::Device,
    pub(crate) acceleration_structure: khr::acceleration_structure::Device,
    pub(crate) ray_tracing: khr::ray_tracing_pipeline::Device,
    pub(crate) executables: khr::pipeline_executable_properties::Device,
    /// The user wants to ask pipelines for the driver's figures.
    pub(crate) keeps_statistics: bool,
    /// A frame debugger is attached, and someone will read the names of Vulkan objects.
    pub(crate) captured: bool,
    pub(crate) heaps: Heaps,
    subset: Option<Subset>,
    format_features: Vec<vk::FormatFeatureFlags2>,
    pub(crate) evidence: Evidence,
    /// The text of the error, once the device is lost.
    lost: OnceLock<String>,
    // Last, so that it drops after the device.
    pub(crate) instance: Instance,
}

impl Gpu {
    pub(crate) fn new(info: &DeviceInfo) -> Result<Self> {
        let instance = Instance::new(info)?;
        let adapters = Adapter::list(&instance)?;
        let mut setup = Setup::new(info, instance, adapters, info.adapter.as_deref())?;
        let device = setup.create_device(info)?;
        Self::on(info, setup, device)
    }

    /// `device` was made as `setup` says. It is ours if the instance is.
    pub(super) fn on(info: &DeviceInfo, setup: Setup, device: ash::Device) -> Result<Self> {
        let Setup { instance, mut adapter, queues, features } = setup;
        let accepts = |layout: &SetLayout| accepts_set(&device, layout);
        let (table_size, allocator) =
            TableSize::new(adapter.descriptor_limits, adapter.info.kind, info, accepts)
                .and_then(|size| Ok((size, create_allocator(&instance.raw, &device, &adapter)?)))
                .inspect_err(|_| {
                    if !instance.is_foreign {
                        // SAFETY: nothing was made from the device.
                        one_at_a_time(|| unsafe { device.destroy_device(None) });
                    }
                })?;

        let raw = &instance.raw;
        let shaders = ShaderSupport::new(raw, &mut adapter, features, &info.extras);
        let format_features = Format::ALL.iter().map(|format| {
            let mut features = vk::FormatProperties3::default();
            let mut head = vk::FormatProperties2::default().push_next(&mut features);
            // SAFETY: the adapter came from this instance, and has Vulkan 1.3.
            unsafe {
                raw.get_physical_device_format_properties2(adapter.raw, format.to_vk(), &mut head)
            };
            features.optimal_tiling_features
        });
        let named = instance.has_extension(ext::debug_utils::NAME);
        let tells_faults = features.contains(Features::DEVICE_FAULT);
        let gpu = Self {
            allocator: ManuallyDrop::new(allocator),
            physical: adapter.raw,
            features,
            limits: adapter.limits,
            max_timeline_step: adapter.max_timeline_step,
            robust: adapter.can_be_robust && adapter.chain.is_robust(),
            has_narrow_offsets: adapter.largest_buffer <= 1 << 32
                && adapter.info.kind != AdapterKind::Cpu,
            shaders,
            clock: Clock::new(queues.timestamp_bits(), adapter.limits.timestamp_period),
            queues,
            table_size,
            messages: info.messages.clone(),
            debug_utils: named.then(|| ext::debug_utils::Device::new(raw, &device)),
            push_descriptor: khr::push_descriptor::Device::new(raw, &device),
            mesh_shader: ext::mesh_shader::Device::new(raw, &device),
            shading_rate: khr::fragment_shading_rate::Device::new(raw, &device),
            acceleration_structure: khr::acceleration_structure::Device::new(raw, &device),
            ray_tracing: khr::ray_tracing_pipeline::Device::new(raw, &device),
            executables: khr::pipeline_executable_properties::Device::new(raw, &device),
            keeps_statistics: info.shader_statistics,
            captured: is_captured(raw, adapter.raw),
            heaps: Heaps::new(&adapter.memory, adapter.has_budget),
            subset: adapter.chain.subset,
            format_features: format_features.collect(),
            evidence: Evidence::new(
                tells_faults.then(|| ext::device_fault::Device::new(raw, &device)),
            ),
            lost: OnceLock::new(),
            adapter: adapter.info,
            device,
            instance,
        };
        gpu.set_name(gpu.device.handle(), &info.name);
        Ok(gpu)
    }

    /// Fails once the device is lost.
    #[inline]
    pub(crate) fn alive(&self) -> Result<()> {
        match self.lost.get() {
            None => Ok(()),
            Some(_) => Err(self.lose()),
        }
    }

    /// Notes that the device is lost, for every later call.
    #[cold]
    pub(crate) fn lose(&self) -> Error {
        Error::new(ErrorKind::DeviceLost, self.lost.get_or_init(|| self.evidence.explain_loss()))
    }

    /// The error for a Vulkan call that failed to do `action`. Every failure has to pass here.
    #[cold]
    pub(crate) fn fail(&self, result: vk::Result, action: fmt::Arguments<'_>) -> Error {
        match result {
            vk::Result::ERROR_DEVICE_LOST => self.lose(),
            _ => Error::from_vulkan(result, action),
        }
    }

    /// Fails unless the device has the features that `what` needs.
    #[inline]
    pub(crate) fn require(&self, features: Features, what: impl fmt::Display) -> Result<()> {
        ensure!(
            self.features.contains(features),
            MissingFeature,
            "{what} needs the feature {}, which is not available on {}; see Device::features",
            (features - self.features).names(),
            self.adapter.name
        );
        Ok(())
    }

    /// Fails if the driver implements only a part of Vulkan, as MoltenVK does, and `has` says that
    /// `what` is outside that part.
    pub(crate) fn require_portable(
        &self,
        has: impl FnOnce(Subset) -> vk::Bool32,
        what: impl fmt::Display,
    ) -> Result<()> {
        let name = &self.adapter.name;
        ensure!(self.subset.map(has) != Some(vk::FALSE), MissingFeature, "{name} has no {what}");
        Ok(())
    }

    /// What optimally tiled images of a format can do.
    pub(crate) fn format_features(&self, format: Format) -> vk::FormatFeatureFlags2 {
        self.format_features[format as usize]
    }

    /// Gives a name to an object of this device that no other thread can reach yet.
    #[inline]
    pub(crate) fn set_name(&self, object: impl vk::Handle, name: &Name) {
        let (false, Some(debug_utils)) = (name.is_empty(), &self.debug_utils) else { return };
        let name = name.to_c_string();
        let info =
            vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
        // SAFETY: the object is this device's, and the caller has it to itself.
        let named = unsafe { debug_utils.set_debug_utils_object_name(&info) };
        // An object works as well without its name, but a lost device has to be remembered.
        if named == Err(vk::Result::ERROR_DEVICE_LOST) {
            self.lose();
        }
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: every allocation and object holds the `Gpu`, so none is left.
        unsafe {
            ManuallyDrop::drop(&mut self.allocator);
            if !self.instance.is_foreign {
                one_at_a_time(|| self.device.destroy_device(None));
            }
        }
    }
}

/// Repeats a wait for idleness until it succeeds or the device is lost, but not for ever. It is for
/// callers that free what the work uses whatever comes of it.
pub(crate) fn insist_on_idle(wait: impl Fn() -> VkResult<()>) -> VkResult<()> {
    const ATTEMPTS: usize = 8;
    (1..ATTEMPTS).fold(wait(), |idle, _| match idle {
        Ok(()) | Err(vk::Result::ERROR_DEVICE_LOST) => idle,
        Err(_) => wait(),
    })
}

fn create_allocator(
    instance: &ash::Instance,
    device: &ash::Device,
    adapter: &Adapter,
) -> Result<vk_mem::Allocator> {
    let mut info = vk_mem::AllocatorCreateInfo::new(instance, device, adapter.raw);
    info.vulkan_api_version = vk::API_VERSION_1_3;
    info.flags = vk_mem::AllocatorCreateFlags::BUFFER_DEVICE_ADDRESS;
    info.flags.set(vk_mem::AllocatorCreateFlags::EXT_MEMORY_BUDGET, adapter.has_budget);
    // SAFETY: the `Gpu` drops the allocator before the device and the instance.
    unsafe { vk_mem::Allocator::new(info) }
        .map_err(|result| Error::from_vulkan(result, format_args!("create the memory allocator")))
}

fn accepts_set(device: &ash::Device, layout: &SetLayout) -> bool {
    let mut answer = vk::DescriptorSetLayoutSupport::default();
    // SAFETY: the device has the features that the layout needs.
    layout.describe(|info| unsafe { device.get_descriptor_set_layout_support(info, &mut answer) });
    answer.supported == vk::TRUE
}

fn is_captured(instance: &ash::Instance, adapter: vk::PhysicalDevice) -> bool {
    // SAFETY: the adapter has Vulkan 1.3.
    let count = unsafe { instance.get_physical_device_tool_properties_len(adapter) };
    let mut tools = vec![vk::PhysicalDeviceToolProperties::default(); count.unwrap_or(0)];
    // SAFETY: as above, and the slice has the length that was asked for.
    !tools.is_empty()
        && unsafe { instance.get_physical_device_tool_properties(adapter, &mut tools) }.is_ok()
        && tools.iter().any(|tool| tool.purposes.contains(vk::ToolPurposeFlags::TRACING))
}
