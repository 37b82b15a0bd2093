//! Ray-tracing pipelines.
//!
//! A pipeline owns its shader binding table, whose records hold no data and follow the order of the
//! lists in `RayTracingPipelineInfo`. Start at `info.rs`.

mod binding_table;
mod info;

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use ash::vk;
pub use info::{HitGroup, RayTracingPipelineInfo};

use self::binding_table::BindingTable;
use super::{BindPoint, Pipeline, PipelineCache, PushConstantLayout, ShaderStatistics, Stages};
use crate::error::{Result, api, ensure};
use crate::resource::{Deferred, Store};
use crate::types::{Features, Shader, ShaderStage};

/// Ray-tracing shaders with their binding table, ready to trace. Cheap to clone, and can be dropped
/// while it is in use.
#[derive(Clone)]
pub struct RayTracingPipeline(pub(crate) Deferred<RayTracingParts>);

pub(crate) struct RayTracingParts {
    pub(crate) pipeline: Arc<Pipeline>,
    pub(crate) table: BindingTable,
    pub(crate) max_invocations: u32,
}

impl Deref for RayTracingParts {
    type Target = Pipeline;

    fn deref(&self) -> &Pipeline {
        &self.pipeline
    }
}

/// Gathers the stages of a pipeline, and the groups that name them by their place.
struct Groups<'a> {
    stages: Stages<'a>,
    /// Each stage that was added. Hit groups often share one.
    added: Vec<(ShaderStage, &'a Shader)>,
    groups: Vec<vk::RayTracingShaderGroupCreateInfoKHR<'static>>,
}

impl RayTracingPipeline {
    /// # Safety
    ///
    /// As for `Device::create_ray_tracing_pipeline`.
    pub(crate) unsafe fn new(
        store: &Arc<Store>,
        cache: &PipelineCache,
        info: &RayTracingPipelineInfo,
    ) -> Result<Self> {
        let (gpu, label) = (&store.gpu, info.name.label("pipeline"));
        let stages = Stages::new(store, &info.name)?;
        gpu.require(Features::RAY_TRACING_PIPELINE, label)?;
        let limits = gpu.ray_tracing_limits();
        let (depth, most) = (info.max_recursion_depth, limits.max_recursion_depth);
        ensure!(
            depth <= most,
            LimitExceeded,
            "{label} asks for {depth} levels of rays; the device allows {most}"
        );

        let mut all = Groups { stages, added: Vec::new(), groups: Vec::new() };
        // SAFETY: the caller vouches for the shaders.
        unsafe {
            all.add_each(ShaderStage::RayGeneration, std::slice::from_ref(&info.ray_generation))?;
            all.add_each(ShaderStage::Miss, &info.miss_shaders)?;
            info.hit_groups.iter().try_for_each(|group| all.add_hit_group(group))?;
            all.add_each(ShaderStage::Callable, &info.callable_shaders)?;
        }
        let pipeline =
            all.stages.build(BindPoint::RayTracing, cache, |stages, layout, cache, flags| {
                let create = [vk::RayTracingPipelineCreateInfoKHR::default()
                    .flags(flags)
                    .stages(stages)
                    .groups(&all.groups)
                    .max_pipeline_ray_recursion_depth(depth)
                    .layout(layout)];
                let now = vk::DeferredOperationKHR::null();
                // SAFETY: the stages were checked, and each group names stages of the right kinds.
                unsafe { gpu.ray_tracing.create_ray_tracing_pipelines(now, cache, &create, None) }
                    .map(|all| all[0])
                    .map_err(|(_, result)| result)
            })?;

        let counts =
            [1, info.miss_shaders.len(), info.hit_groups.len(), info.callable_shaders.len()];
        let table = store.with_room(|| BindingTable::new(gpu, &pipeline, counts))?;
        let max_invocations = limits.max_trace_invocations;
        let parts = RayTracingParts { pipeline: Arc::new(pipeline), table, max_invocations };
        Ok(Self(Deferred::new(store, parts.table.size, parts)))
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Where its shaders expect the scalars of the push constant.
    pub fn push_constant_layout(&self) -> &PushConstantLayout {
        &self.0.interface.push_constant
    }

    /// As [`ComputePipeline::statistics`](crate::ComputePipeline::statistics), for all its shaders.
    #[track_caller]
    pub fn statistics(&self) -> Result<Vec<ShaderStatistics>> {
        api("statistics", || self.0.statistics())
    }

    /// The Vulkan pipeline, which stays this object's.
    pub fn raw(&self) -> vk::Pipeline {
        self.0.raw
    }
}

impl fmt::Debug for RayTracingPipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RayTracingPipeline").field(&self.name()).finish()
    }
}

impl<'a> Groups<'a> {
    /// Adds a group for each of `shaders`.
    ///
    /// # Safety
    ///
    /// As for [`Stages::add`].
    unsafe fn add_each(&mut self, stage: ShaderStage, shaders: &'a [Shader]) -> Result<()> {
        for shader in shaders {
            // SAFETY: the caller's promise is the same.
            let place = unsafe { self.place_of(stage, Some(shader)) }?;
            let group = empty_group(vk::RayTracingShaderGroupTypeKHR::GENERAL);
            self.groups.push(group.general_shader(place));
        }
        Ok(())
    }

    /// # Safety
    ///
    /// As for [`Stages::add`].
    unsafe fn add_hit_group(&mut self, group: &'a HitGroup) -> Result<()> {
        let HitGroup { intersection, any_hit, closest_hit } = group;
        let kind = match intersection {
            Some(_) => vk::RayTracingShaderGroupTypeKHR::PROCEDURAL_HIT_GROUP,
            None => vk::RayTracingShaderGroupTypeKHR::TRIANGLES_HIT_GROUP,
        };
        // SAFETY: the caller's promise is the same.
        let mut place =
            |stage, it: &'a Option<Shader>| unsafe { self.place_of(stage, it.as_ref()) };
        let group = empty_group(kind)
            .intersection_shader(place(ShaderStage::Intersection, intersection)?)
            .any_hit_shader(place(ShaderStage::AnyHit, any_hit)?)
            .closest_hit_shader(place(ShaderStage::ClosestHit, closest_hit)?);
        self.groups.push(group);
        Ok(())
    }

    /// The place of `shader` among the stages, where it is added unless a clone of it was.
    ///
    /// # Safety
    ///
    /// As for [`Stages::add`].
    unsafe fn place_of(&mut self, stage: ShaderStage, shader: Option<&'a Shader>) -> Result<u32> {
        let Some(shader) = shader else { return Ok(vk::SHADER_UNUSED_KHR) };
        let known = self.added.iter().position(|&(other_stage, other)| {
            Arc::ptr_eq(&shader.words, &other.words)
                && shader.subgroups == other.subgroups
                && (stage, &shader.entry_point, &shader.constants)
                    == (other_stage, &other.entry_point, &other.constants)
        });
        if let Some(place) = known {
            return Ok(place as u32);
        }
        // SAFETY: the caller's promise is the same.
        unsafe { self.stages.add(stage, shader) }?;
        self.added.push((stage, shader));
        Ok(self.added.len() as u32 - 1)
    }
}

fn empty_group(
    kind: vk::RayTracingShaderGroupTypeKHR,
) -> vk::RayTracingShaderGroupCreateInfoKHR<'static> {
    vk::RayTracingShaderGroupCreateInfoKHR::default()
        .ty(kind)
        .general_shader(vk::SHADER_UNUSED_KHR)
        .intersection_shader(vk::SHADER_UNUSED_KHR)
        .any_hit_shader(vk::SHADER_UNUSED_KHR)
        .closest_hit_shader(vk::SHADER_UNUSED_KHR)
}
