//! The shaders of one pipeline, checked and turned into Vulkan modules.

use std::ffi::CString;

use ash::vk;

use super::interface::Interface;
use super::statistics::capture_flags;
use super::{BindPoint, Pipeline, PipelineCache, needs, subgroups};
use crate::error::{Result, ensure};
use crate::resource::Store;
use crate::spirv::Module;
use crate::types::layout::ScalarKind;
use crate::types::{Name, Shader, ShaderStage, Subgroups};

/// A stage as Vulkan takes it.
struct Stage {
    stage: ShaderStage,
    module: vk::ShaderModule,
    entry_point: CString,
    constants: Vec<vk::SpecializationMapEntry>,
    values: Vec<u8>,
    subgroups: Subgroups,
}

/// Gathers the stages of a pipeline, then builds it.
pub(crate) struct Stages<'a> {
    store: &'a Store,
    name: &'a Name,
    /// In the order in which they were added. They may change until the pipeline is built.
    pub(super) modules: Vec<(ShaderStage, Module)>,
    stages: Vec<Stage>,
    interface: Interface,
}

impl<'a> Stages<'a> {
    /// For the pipeline of this name.
    pub(crate) fn new(store: &'a Store, name: &'a Name) -> Result<Self> {
        store.gpu.alive()?;
        Ok(Self {
            store,
            name,
            modules: Vec::new(),
            stages: Vec::new(),
            interface: Interface::default(),
        })
    }

    /// Adds the next stage.
    ///
    /// # Safety
    ///
    /// The SPIR-V has to be valid for Vulkan, beyond what is checked here.
    pub(crate) unsafe fn add(&mut self, stage: ShaderStage, shader: &Shader) -> Result<()> {
        let (gpu, label) = (&self.store.gpu, self.name.label("pipeline"));
        let mut module = Module::for_stage(shader, stage)?;
        module.adapt(|name| gpu.shaders.has(name))?;
        needs::check(gpu, stage, &module)?;
        self.interface.add(&module, label)?;
        let (size, most) =
            (self.interface.push_constant.size(), gpu.adapter.limits.max_push_constant_size);
        ensure!(
            size <= most.into(),
            LimitExceeded,
            "the push constant of {label} has {size} bytes, and the device allows {most}; move the \
             rest behind a pointer"
        );
        self.modules.push((stage, module));
        Ok(())
    }

    /// Hands a module to the driver.
    fn load(&mut self, stage: ShaderStage, mut module: Module) -> Result<()> {
        let gpu = &self.store.gpu;
        let subgroups = subgroups::request(gpu, stage, &module)?;
        module.remove_notes()?;
        if let Some(checker) = &self.store.checker {
            let widest_access = checker.instrument(&mut module, stage, self.name)?;
            self.store.with_room(|| checker.make_spare(widest_access))?;
        } else if gpu.has_narrow_offsets {
            module.narrow_offsets()?;
        }
        let shader = &module.shader;
        let raw = self.store.with_room(|| {
            let create = vk::ShaderModuleCreateInfo::default().code(shader.spirv());
            // SAFETY: whoever added the stage vouches for the code.
            unsafe { gpu.device.create_shader_module(&create, None) }
                .map_err(|result| gpu.fail(result, format_args!("load {}", module.label())))
        })?;
        gpu.set_name(raw, &shader.name);
        let entry_point = Name::from(&*module.entry_point_name()).to_c_string();
        let mut stage = Stage {
            stage,
            module: raw,
            entry_point,
            constants: Vec::new(),
            values: Vec::new(),
            subgroups,
        };
        for &(constant_id, value) in &shader.constants {
            let offset = stage.values.len() as u32;
            match value.kind.map_or(4, ScalarKind::size) {
                8 => stage.values.extend(value.bits.to_ne_bytes()),
                _ => stage.values.extend((value.bits as u32).to_ne_bytes()),
            }
            let size = stage.values.len() - offset as usize;
            stage.constants.push(vk::SpecializationMapEntry { constant_id, offset, size });
        }
        self.stages.push(stage);
        Ok(())
    }

    /// Calls `create` with the stages in the order they were added, the pipeline layout, the
    /// cache and the flags that every pipeline has. It makes one Vulkan pipeline, and is called
    /// again if memory ran out.
    pub(crate) fn build(
        mut self,
        bind_point: BindPoint,
        cache: &PipelineCache,
        create: impl Fn(
            &[vk::PipelineShaderStageCreateInfo<'_>],
            vk::PipelineLayout,
            vk::PipelineCache,
            vk::PipelineCreateFlags,
        ) -> ash::prelude::VkResult<vk::Pipeline>,
    ) -> Result<Pipeline> {
        for (stage, module) in std::mem::take(&mut self.modules) {
            self.load(stage, module)?;
        }
        let (store, label) = (self.store, self.name.label("pipeline"));
        let constants: Vec<_> = (self.stages.iter())
            .map(|stage| {
                vk::SpecializationInfo::default().map_entries(&stage.constants).data(&stage.values)
            })
            .collect();
        let mut sizes: Vec<_> = (self.stages.iter())
            .map(|stage| {
                let info = vk::PipelineShaderStageRequiredSubgroupSizeCreateInfo::default();
                stage.subgroups.size.map(|size| info.required_subgroup_size(size))
            })
            .collect();
        let infos: Vec<_> = (self.stages.iter().zip(&constants).zip(&mut sizes))
            .map(|((stage, constants), size)| {
                let flags = match stage.subgroups.are_full {
                    true => vk::PipelineShaderStageCreateFlags::REQUIRE_FULL_SUBGROUPS,
                    false => vk::PipelineShaderStageCreateFlags::empty(),
                };
                let info = vk::PipelineShaderStageCreateInfo::default()
                    .flags(flags)
                    .stage(stage.stage.to_vk())
                    .module(stage.module)
                    .name(&stage.entry_point)
                    .specialization_info(constants);
                size.as_mut().map_or(info, |size| info.push_next(size))
            })
            .collect();
        let raw = store.with_room(|| {
            store.table.lock().require_sets(self.interface.set_mask)?;
            create(&infos, store.table.layout.pipeline, *cache.read(), capture_flags(&store.gpu))
                .map_err(|result| store.gpu.fail(result, format_args!("create {label}")))
        })?;
        Ok(Pipeline::new(
            &store.gpu,
            raw,
            bind_point,
            self.name,
            std::mem::take(&mut self.interface),
        ))
    }
}

impl Drop for Stages<'_> {
    fn drop(&mut self) {
        for stage in &self.stages {
            // SAFETY: a pipeline does not need its modules once it is made.
            unsafe { self.store.gpu.device.destroy_shader_module(stage.module, None) };
        }
    }
}
