//! The instance, the device, and the plain Vulkan objects that the raw contender is built from.
//!
//! A measuring process exits when it is done, so long-lived objects are never destroyed.

use anyhow::{Context, Result};
use ash::vk;

pub struct Gpu {
    _entry: ash::Entry,
    pub instance: ash::Instance,
    pub adapter: vk::PhysicalDevice,
    pub device: ash::Device,
    pub family: u32,
    pub pipeline_flags: vk::PipelineCreateFlags,
}

/// One descriptor set, and the layout of the pipelines that use it.
pub struct Bindings {
    pub set: vk::DescriptorSet,
    pub layout: vk::PipelineLayout,
    pub stages: vk::ShaderStageFlags,
}

impl Gpu {
    pub fn new() -> Result<Self> {
        Self::open(false)
    }

    /// With `statistics`, pipelines keep the driver's figures for their code.
    pub fn open(statistics: bool) -> Result<Self> {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let instance_info = vk::InstanceCreateInfo::default().application_info(&application);
        let features = vk::PhysicalDeviceFeatures::default()
            .shader_storage_buffer_array_dynamic_indexing(true)
            .shader_storage_image_array_dynamic_indexing(true)
            .shader_sampled_image_array_dynamic_indexing(true);
        let mut v12 = vk::PhysicalDeviceVulkan12Features::default()
            .timeline_semaphore(true)
            .runtime_descriptor_array(true)
            .descriptor_binding_partially_bound(true)
            .descriptor_binding_update_unused_while_pending(true)
            .descriptor_binding_storage_buffer_update_after_bind(true)
            .descriptor_binding_storage_image_update_after_bind(true)
            .descriptor_binding_sampled_image_update_after_bind(true);
        let mut v13 = vk::PhysicalDeviceVulkan13Features::default()
            .synchronization2(true)
            .maintenance4(true)
            .dynamic_rendering(true);
        let mut figures = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
            .pipeline_executable_info(true);
        let extensions = [ash::khr::pipeline_executable_properties::NAME.as_ptr()];
        // SAFETY: the system's loader is trusted, and the infos are valid for Vulkan 1.3.
        unsafe {
            let entry = ash::Entry::load()?;
            let instance = entry.create_instance(&instance_info, None)?;
            // The same preference as the other contenders have.
            let adapter = (instance.enumerate_physical_devices()?.into_iter())
                .min_by_key(|&adapter| {
                    match instance.get_physical_device_properties(adapter).device_type {
                        vk::PhysicalDeviceType::DISCRETE_GPU => 0,
                        vk::PhysicalDeviceType::INTEGRATED_GPU => 1,
                        _ => 2,
                    }
                })
                .context("no Vulkan driver: run scripts/setup")?;
            let family = (instance.get_physical_device_queue_family_properties(adapter).iter())
                .position(|family| family.queue_flags.contains(vk::QueueFlags::COMPUTE))
                .context("no compute queue")? as u32;
            let queues = [vk::DeviceQueueCreateInfo::default()
                .queue_family_index(family)
                .queue_priorities(&[1.0])];
            let mut info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_features(&features)
                .push_next(&mut v12)
                .push_next(&mut v13);
            let mut pipeline_flags = vk::PipelineCreateFlags::empty();
            if statistics {
                info = info.enabled_extension_names(&extensions).push_next(&mut figures);
                pipeline_flags = vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR;
            }
            let device = instance.create_device(adapter, &info, None)?;
            Ok(Self { _entry: entry, instance, adapter, device, family, pipeline_flags })
        }
    }

    /// The adapter's name and its driver's version.
    pub fn description(&self) -> Result<String> {
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
        // SAFETY: the adapter belongs to the instance.
        unsafe { self.instance.get_physical_device_properties2(self.adapter, &mut properties) };
        let name = properties.properties.device_name_as_c_str()?.to_string_lossy().into_owned();
        Ok(format!("{name}, {}", driver.driver_info_as_c_str()?.to_string_lossy()))
    }

    /// A set with one binding of `count` descriptors for each of `kinds`.
    pub fn bindings(
        &self,
        kinds: &[vk::DescriptorType],
        count: u32,
        stages: vk::ShaderStageFlags,
    ) -> Result<Bindings> {
        let bindings: Vec<_> = (kinds.iter().zip(0..))
            .map(|(&kind, binding)| {
                vk::DescriptorSetLayoutBinding::default()
                    .binding(binding)
                    .descriptor_type(kind)
                    .descriptor_count(count)
                    .stage_flags(stages)
            })
            .collect();
        let bindless = vk::DescriptorBindingFlags::UPDATE_AFTER_BIND
            | vk::DescriptorBindingFlags::UPDATE_UNUSED_WHILE_PENDING
            | vk::DescriptorBindingFlags::PARTIALLY_BOUND;
        let flags = vec![if count > 1 { bindless } else { Default::default() }; kinds.len()];
        let mut flags =
            vk::DescriptorSetLayoutBindingFlagsCreateInfo::default().binding_flags(&flags);
        let after_bind = vk::DescriptorSetLayoutCreateFlags::UPDATE_AFTER_BIND_POOL;
        let set_info = vk::DescriptorSetLayoutCreateInfo::default()
            .flags(if count > 1 { after_bind } else { Default::default() })
            .bindings(&bindings)
            .push_next(&mut flags);
        let sizes: Vec<_> = kinds
            .iter()
            .map(|&ty| vk::DescriptorPoolSize { ty, descriptor_count: count })
            .collect();
        let pool_info = vk::DescriptorPoolCreateInfo::default()
            .flags(vk::DescriptorPoolCreateFlags::UPDATE_AFTER_BIND)
            .max_sets(1)
            .pool_sizes(&sizes);
        let push = [vk::PushConstantRange::default().stage_flags(stages).size(16)];
        // SAFETY: the features for these flags are on, and the pool fits the set.
        unsafe {
            let layouts = [self.device.create_descriptor_set_layout(&set_info, None)?];
            let pool = self.device.create_descriptor_pool(&pool_info, None)?;
            let info = vk::DescriptorSetAllocateInfo::default()
                .descriptor_pool(pool)
                .set_layouts(&layouts);
            let set = self.device.allocate_descriptor_sets(&info)?[0];
            let info = vk::PipelineLayoutCreateInfo::default()
                .set_layouts(&layouts)
                .push_constant_ranges(&push);
            Ok(Bindings { set, layout: self.device.create_pipeline_layout(&info, None)?, stages })
        }
    }

    pub fn pipeline(&self, bindings: &Bindings, spirv: &[u8]) -> Result<vk::Pipeline> {
        let info = vk::ComputePipelineCreateInfo::default()
            .flags(self.pipeline_flags)
            .stage(self.stage(vk::ShaderStageFlags::COMPUTE, spirv)?)
            .layout(bindings.layout);
        // SAFETY: the shader was written for these bindings.
        let made =
            unsafe { self.device.create_compute_pipelines(Default::default(), &[info], None) };
        Ok(made.map_err(|(_, error)| error)?[0])
    }

    pub fn stage(
        &self,
        stage: vk::ShaderStageFlags,
        spirv: &[u8],
    ) -> Result<vk::PipelineShaderStageCreateInfo<'static>> {
        let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv))?;
        let info = vk::ShaderModuleCreateInfo::default().code(&code);
        // SAFETY: the code comes from a compiler.
        let module = unsafe { self.device.create_shader_module(&info, None) }?;
        Ok(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"))
    }

    pub fn timeline(&self) -> Result<vk::Semaphore> {
        let mut kind =
            vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        let info = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
        // SAFETY: the feature is on.
        Ok(unsafe { self.device.create_semaphore(&info, None) }?)
    }
}

/// A command pool whose command buffers are kept and used again after each reset.
pub struct CommandPool {
    pool: vk::CommandPool,
    lists: Vec<vk::CommandBuffer>,
    used: usize,
    needs_reset: bool,
}

impl CommandPool {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(gpu.family);
        // SAFETY: the device has a queue of this family.
        let pool = unsafe { gpu.device.create_command_pool(&info, None) }?;
        Ok(Self { pool, lists: Vec::new(), used: 0, needs_reset: false })
    }

    pub fn begin(&mut self, device: &ash::Device) -> Result<vk::CommandBuffer> {
        let once = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the pool is borrowed, and lists from `used` on are not in use.
        unsafe {
            if std::mem::take(&mut self.needs_reset) {
                device.reset_command_pool(self.pool, vk::CommandPoolResetFlags::empty())?;
            }
            if self.used == self.lists.len() {
                let info = vk::CommandBufferAllocateInfo::default()
                    .command_pool(self.pool)
                    .command_buffer_count(1);
                self.lists.extend(device.allocate_command_buffers(&info)?);
            }
            device.begin_command_buffer(self.lists[self.used], &once)?;
        }
        self.used += 1;
        Ok(self.lists[self.used - 1])
    }

    /// The pool is reset by the next `begin`, so that each thread resets its own.
    ///
    /// # Safety
    /// None of the pool's lists may be pending, or be submitted later.
    pub unsafe fn recycle(&mut self) {
        self.needs_reset |= std::mem::take(&mut self.used) > 0;
    }
}
