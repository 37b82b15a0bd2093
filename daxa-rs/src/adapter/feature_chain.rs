//! Vulkan's feature structs: read from an adapter, then handed back to make the device.

use std::ffi::{CStr, c_void};

use ash::{ext, khr, vk};

use super::extras::links;
use super::instance::Instance;
use super::shader_extensions::{CLOCK, FLOAT_ATOMICS, RAY_MAINTENANCE, ShaderExtensions};
use crate::types::Features;

/// The extensions behind the features that need some.
const EXTENSIONS: &[(Features, &[&CStr])] = &[
    (Features::SWAPCHAIN, &[khr::swapchain::NAME]),
    (Features::NULL_DESCRIPTOR, &[ext::robustness2::NAME]),
    (Features::MESH_SHADER, &[ext::mesh_shader::NAME]),
    (
        Features::ACCELERATION_STRUCTURE,
        &[khr::acceleration_structure::NAME, khr::deferred_host_operations::NAME],
    ),
    (Features::RAY_QUERY, &[khr::ray_query::NAME]),
    (Features::RAY_TRACING_PIPELINE, &[khr::ray_tracing_pipeline::NAME]),
    (Features::DRAW_SHADING_RATE, &[khr::fragment_shading_rate::NAME]),
    (Features::IMAGE_INT64, &[ext::shader_image_atomic_int64::NAME]),
    (Features::FLOAT_ATOMICS, &[FLOAT_ATOMICS]),
    (Features::SHADER_CLOCK, &[CLOCK]),
    (Features::DEVICE_FAULT, &[ext::device_fault::NAME]),
    (Features::SHADER_STATISTICS, &[khr::pipeline_executable_properties::NAME]),
    (Features::CONSERVATIVE_RASTERIZATION, &[ext::conservative_rasterization::NAME]),
];

/// The extensions that these features need.
fn extensions_of(features: Features) -> impl Iterator<Item = &'static CStr> {
    let needed = EXTENSIONS.iter().filter(move |(feature, _)| features.contains(*feature));
    needed.flat_map(|(_, names)| names.iter().copied())
}

/// The features whose extensions, if they need any, are all offered.
pub(super) fn features_offered(has_extension: impl Fn(&CStr) -> bool) -> Features {
    let offered = |&feature: &Features| extensions_of(feature).all(&has_extension);
    Features::all().iter().filter(offered).collect()
}

/// The features less those that depend on one which is absent.
pub(super) fn without_orphans(features: Features) -> Features {
    let dependents = [
        (Features::ACCELERATION_STRUCTURE, Features::RAY_QUERY | Features::RAY_TRACING_PIPELINE),
        (Features::DRAW_SHADING_RATE, Features::SHADING_RATE),
    ];
    let orphans = dependents.into_iter().filter(|&(base, _)| !features.contains(base));
    orphans.fold(features, |left, (_, orphans)| left - orphans)
}

/// Names the members of a struct that are on.
macro_rules! members_on {
    ($of:expr, $($member:ident)+) => {
        [$((stringify!($member), $of.$member)),+].into_iter().filter(|it| it.1 == vk::TRUE).map(|it| it.0)
    };
}
pub(super) use members_on;

pub(super) type Subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR<'static>;

#[derive(Clone, Default)]
pub(super) struct FeatureChain {
    core: vk::PhysicalDeviceFeatures,
    v11: vk::PhysicalDeviceVulkan11Features<'static>,
    v12: vk::PhysicalDeviceVulkan12Features<'static>,
    v13: vk::PhysicalDeviceVulkan13Features<'static>,
    robustness: vk::PhysicalDeviceRobustness2FeaturesEXT<'static>,
    mesh: vk::PhysicalDeviceMeshShaderFeaturesEXT<'static>,
    structures: vk::PhysicalDeviceAccelerationStructureFeaturesKHR<'static>,
    ray_query: vk::PhysicalDeviceRayQueryFeaturesKHR<'static>,
    ray_pipeline: vk::PhysicalDeviceRayTracingPipelineFeaturesKHR<'static>,
    rate: vk::PhysicalDeviceFragmentShadingRateFeaturesKHR<'static>,
    image_int64: vk::PhysicalDeviceShaderImageAtomicInt64FeaturesEXT<'static>,
    fault: vk::PhysicalDeviceFaultFeaturesEXT<'static>,
    executables: vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR<'static>,
    shader_extensions: ShaderExtensions,
    /// What a driver that implements only a part of Vulkan does have. `None` for any other.
    pub(super) subset: Option<Subset>,
}

impl FeatureChain {
    /// Asks an adapter of Vulkan 1.3 or later, which has the extensions of `offered`.
    pub(super) fn query(
        instance: &Instance,
        adapter: vk::PhysicalDevice,
        offered: Features,
        has_extension: impl Fn(&CStr) -> bool,
    ) -> Self {
        let mut chain = Self::blank(has_extension, instance.layer_version);
        let mut head = chain.link(offered);
        // SAFETY: the chain holds only structs that the adapter's version and extensions know.
        unsafe { instance.raw.get_physical_device_features2(adapter, &mut head) };
        chain.core = head.features;
        chain
    }

    /// What is on in a device that was made from `info`, with the extensions of `has_extension`.
    ///
    /// # Safety
    ///
    /// The pointers in `info` are valid.
    pub(super) unsafe fn enabled_by(
        info: &vk::DeviceCreateInfo<'_>,
        has_extension: impl Fn(&CStr) -> bool,
    ) -> Self {
        unsafe fn copy<T: vk::TaggedStructure + Copy>(
            to: &mut T,
            ty: vk::StructureType,
            from: *const c_void,
        ) {
            if ty == T::STRUCTURE_TYPE {
                // SAFETY: a struct in a chain is of the type that it states.
                *to = unsafe { *from.cast() };
            }
        }
        let mut chain = Self::blank(has_extension, None);
        // SAFETY: the caller's promise.
        unsafe {
            let core = info.p_enabled_features.as_ref().copied().unwrap_or_default();
            let mut head = vk::PhysicalDeviceFeatures2::default().features(core);
            for (ty, from) in links(info.p_next) {
                macro_rules! copy {
                    ($($field:ident)+) => { $(copy(&mut chain.$field, ty, from);)+ };
                }
                copy!(v11 v12 v13 robustness mesh structures ray_query ray_pipeline rate image_int64);
                copy!(fault executables);
                copy(&mut head, ty, from);
                chain.subset.iter_mut().for_each(|subset| copy(subset, ty, from));
                chain.shader_extensions.copy(ty, from);
            }
            chain.core = head.features;
        }
        chain
    }

    fn blank(has_extension: impl Fn(&CStr) -> bool, layer_version: Option<u32>) -> Self {
        Self {
            subset: has_extension(khr::portability_subset::NAME).then(Subset::default),
            shader_extensions: ShaderExtensions::new(has_extension, layer_version),
            ..Self::default()
        }
    }

    pub(super) fn is_robust(&self) -> bool {
        self.core.robust_buffer_access == vk::TRUE
    }

    /// Links the structs that `features` need, anew.
    pub(super) fn link(&mut self, features: Features) -> vk::PhysicalDeviceFeatures2<'_> {
        let mut head = vk::PhysicalDeviceFeatures2::default().features(self.core);
        macro_rules! link {
            ($($field:ident $(if $feature:ident)?,)+) => {$(
                self.$field.p_next = std::ptr::null_mut();
                if features.contains(Features::empty() $(| Features::$feature)?) {
                    head = head.push_next(&mut self.$field);
                }
            )+};
        }
        link! {
            v11,
            v12,
            v13,
            robustness if NULL_DESCRIPTOR,
            mesh if MESH_SHADER,
            structures if ACCELERATION_STRUCTURE,
            ray_query if RAY_QUERY,
            ray_pipeline if RAY_TRACING_PIPELINE,
            rate if DRAW_SHADING_RATE,
            image_int64 if IMAGE_INT64,
            fault if DEVICE_FAULT,
            executables if SHADER_STATISTICS,
        }
        if let Some(subset) = &mut self.subset {
            subset.p_next = std::ptr::null_mut();
            head = head.push_next(subset);
        }
        head.p_next = self.shader_extensions.link(head.p_next);
        head
    }

    /// The extensions to switch on for these features, and those for shaders.
    pub(super) fn extensions(&self, features: Features) -> impl Iterator<Item = &'static CStr> {
        let among_the_shaders = Features::FLOAT_ATOMICS | Features::SHADER_CLOCK;
        extensions_of(features - among_the_shaders).chain(self.shader_extensions.names())
    }

    /// The names of the features that are on, of those that a shader or its pipeline can need.
    pub(super) fn shader_features(&mut self) -> Vec<&'static str> {
        let mut names: Vec<_> = members_on!(
            self.core,
            geometry_shader tessellation_shader shader_tessellation_and_geometry_point_size
            shader_float64 shader_int16 shader_image_gather_extended shader_storage_image_multisample
            shader_uniform_buffer_array_dynamic_indexing shader_sampled_image_array_dynamic_indexing
            shader_storage_buffer_array_dynamic_indexing shader_storage_image_array_dynamic_indexing
            shader_clip_distance shader_cull_distance sample_rate_shading shader_resource_residency
            shader_resource_min_lod multi_viewport
        )
        .collect();
        names.extend(members_on!(
            self.v11,
            multiview multiview_tessellation_shader
            variable_pointers variable_pointers_storage_buffer storage_buffer16_bit_access
            uniform_and_storage_buffer16_bit_access storage_push_constant16 storage_input_output16
        ));
        names.extend(members_on!(
            self.v12,
            shader_float16 shader_int8 storage_buffer8_bit_access storage_push_constant8
            uniform_and_storage_buffer8_bit_access shader_buffer_int64_atomics
            shader_shared_int64_atomics shader_uniform_buffer_array_non_uniform_indexing
            shader_output_layer shader_output_viewport_index vulkan_memory_model
            vulkan_memory_model_device_scope
        ));
        names.extend(
            members_on!(self.v13, shader_demote_to_helper_invocation shader_integer_dot_product
            compute_full_subgroups),
        );
        names.extend(members_on!(self.image_int64, shader_image_int64_atomics));
        names.extend(members_on!(self.rate, primitive_fragment_shading_rate));
        names.extend(members_on!(self.mesh, primitive_fragment_shading_rate_mesh_shader multiview_mesh_shader));
        let culls = self.ray_query.ray_query | self.ray_pipeline.ray_traversal_primitive_culling;
        names.extend((culls == vk::TRUE).then_some("rayTraversalPrimitiveCulling"));
        let own = self.shader_extensions.switches().filter(|(_, on)| **on == vk::TRUE);
        names.extend(own.map(|(name, _)| name));
        names
    }

    /// The required features that are off, by their names in the specification.
    pub(super) fn lacks(&self) -> Vec<&'static str> {
        let Self { core, v11, v12, v13, .. } = self;
        [
            (core.shader_int64, "shaderInt64"),
            (core.image_cube_array, "imageCubeArray"),
            (core.independent_blend, "independentBlend"),
            (core.draw_indirect_first_instance, "drawIndirectFirstInstance"),
            (core.multi_draw_indirect, "multiDrawIndirect"),
            (core.vertex_pipeline_stores_and_atomics, "vertexPipelineStoresAndAtomics"),
            (core.fragment_stores_and_atomics, "fragmentStoresAndAtomics"),
            (
                core.shader_storage_image_write_without_format,
                "shaderStorageImageWriteWithoutFormat",
            ),
            (v11.shader_draw_parameters, "shaderDrawParameters"),
            (v12.buffer_device_address, "bufferDeviceAddress"),
            (v12.scalar_block_layout, "scalarBlockLayout"),
            (v12.timeline_semaphore, "timelineSemaphore"),
            (v12.host_query_reset, "hostQueryReset"),
            (v12.runtime_descriptor_array, "runtimeDescriptorArray"),
            (v12.descriptor_binding_partially_bound, "descriptorBindingPartiallyBound"),
            (
                v12.descriptor_binding_variable_descriptor_count,
                "descriptorBindingVariableDescriptorCount",
            ),
            (
                v12.descriptor_binding_update_unused_while_pending,
                "descriptorBindingUpdateUnusedWhilePending",
            ),
            (
                v12.descriptor_binding_sampled_image_update_after_bind
                    & v12.descriptor_binding_storage_image_update_after_bind
                    & v12.descriptor_binding_storage_buffer_update_after_bind,
                "descriptorBinding*UpdateAfterBind",
            ),
            // Whether the hardware does this natively is a property, and does not matter.
            (
                v12.shader_sampled_image_array_non_uniform_indexing
                    & v12.shader_storage_image_array_non_uniform_indexing
                    & v12.shader_storage_buffer_array_non_uniform_indexing,
                "shader*ArrayNonUniformIndexing",
            ),
            (v13.dynamic_rendering, "dynamicRendering"),
            (v13.synchronization2, "synchronization2"),
            (v13.maintenance4, "maintenance4"),
        ]
        .into_iter()
        .filter_map(|(on, name)| (on == vk::FALSE).then_some(name))
        .collect()
    }

    /// Those of the `offered` features whose switches are all on.
    pub(super) fn features(&mut self, offered: Features) -> Features {
        let off = self.switches().into_iter().filter(|(_, switch)| **switch == vk::FALSE);
        without_orphans(off.fold(offered, |left, (feature, _)| left - feature))
    }

    /// Switches off the optional features outside `features`, and all that would only cost time.
    /// Bounds checks stay on if `robust`.
    pub(super) fn restrict(&mut self, features: Features, robust: bool) {
        self.core.robust_buffer_access &= vk::Bool32::from(robust);
        self.v13.robust_image_access &= vk::Bool32::from(robust);
        for (feature, switch) in self.switches() {
            if !features.intersects(feature) {
                *switch = vk::FALSE;
            }
        }
        let has = |feature| vk::Bool32::from(features.contains(feature));
        self.rate.primitive_fragment_shading_rate &= has(Features::DRAW_SHADING_RATE);
        self.ray_pipeline.ray_traversal_primitive_culling &= has(Features::RAY_TRACING_PIPELINE);
        self.mesh.primitive_fragment_shading_rate_mesh_shader &=
            self.rate.primitive_fragment_shading_rate;
        if !features.contains(Features::ACCELERATION_STRUCTURE) {
            self.shader_extensions.remove(RAY_MAINTENANCE);
        }
        if !features.contains(Features::SHADER_CLOCK) {
            self.shader_extensions.remove(CLOCK);
        }
        for switch in [
            &mut self.v11.protected_memory,
            &mut self.v12.buffer_device_address_capture_replay,
            &mut self.v12.buffer_device_address_multi_device,
            &mut self.robustness.robust_buffer_access2,
            &mut self.robustness.robust_image_access2,
            &mut self.mesh.mesh_shader_queries,
            &mut self.fault.device_fault_vendor_binary,
            &mut self.structures.acceleration_structure_capture_replay,
            &mut self.ray_pipeline.ray_tracing_pipeline_shader_group_handle_capture_replay,
            &mut self.ray_pipeline.ray_tracing_pipeline_shader_group_handle_capture_replay_mixed,
        ] {
            *switch = vk::FALSE;
        }
    }

    fn switches(&mut self) -> Vec<(Features, &mut vk::Bool32)> {
        use Features as F;
        let Self { core, v11, v12, structures, rate, .. } = self;
        let mut switches = vec![
            (F::NULL_DESCRIPTOR, &mut self.robustness.null_descriptor),
            (F::MESH_SHADER, &mut self.mesh.mesh_shader),
            (F::MESH_SHADER, &mut self.mesh.task_shader),
            (F::ACCELERATION_STRUCTURE, &mut structures.acceleration_structure),
            (
                F::ACCELERATION_STRUCTURE,
                &mut structures.descriptor_binding_acceleration_structure_update_after_bind,
            ),
            (F::RAY_QUERY, &mut self.ray_query.ray_query),
            (F::RAY_TRACING_PIPELINE, &mut self.ray_pipeline.ray_tracing_pipeline),
            (F::DRAW_SHADING_RATE, &mut rate.pipeline_fragment_shading_rate),
            (F::SHADING_RATE, &mut rate.attachment_fragment_shading_rate),
            (F::TESSELLATION, &mut core.tessellation_shader),
            (F::PRIMITIVE_ID, &mut core.geometry_shader),
            (F::WIREFRAME, &mut core.fill_mode_non_solid),
            (F::DEPTH_CLAMP, &mut core.depth_clamp),
            (F::DRAW_INDIRECT_COUNT, &mut v12.draw_indirect_count),
            (F::ANISOTROPY, &mut core.sampler_anisotropy),
            (F::BC_FORMATS, &mut core.texture_compression_bc),
            (F::FORMATLESS_READ, &mut core.shader_storage_image_read_without_format),
            (F::MULTISAMPLED_STORAGE, &mut core.shader_storage_image_multisample),
            (F::FLOAT64, &mut core.shader_float64),
            (F::FLOAT16, &mut v12.shader_float16),
            (F::INT16, &mut core.shader_int16),
            (F::FLOAT16 | F::INT16, &mut v11.storage_buffer16_bit_access),
            (F::INT8, &mut v12.shader_int8),
            (F::INT8, &mut v12.storage_buffer8_bit_access),
            (F::INT64_ATOMICS, &mut v12.shader_buffer_int64_atomics),
            (F::IMAGE_INT64, &mut self.image_int64.shader_image_int64_atomics),
            (F::MIN_MAX_SAMPLER, &mut v12.sampler_filter_minmax),
            (F::DUAL_SOURCE_BLEND, &mut core.dual_src_blend),
            (F::DEVICE_FAULT, &mut self.fault.device_fault),
            (F::SHADER_STATISTICS, &mut self.executables.pipeline_executable_info),
            (F::WIDE_LINES, &mut core.wide_lines),
            (F::PRECISE_OCCLUSION, &mut core.occlusion_query_precise),
            (F::PIPELINE_STATISTICS, &mut core.pipeline_statistics_query),
            (F::ASTC_FORMATS, &mut core.texture_compression_astc_ldr),
            (F::ETC2_FORMATS, &mut core.texture_compression_etc2),
        ];
        switches.extend(self.shader_extensions.switches().filter_map(
            |(name, switch)| match name {
                "shaderBufferFloat32AtomicAdd" => Some((F::FLOAT_ATOMICS, switch)),
                "shaderSubgroupClock" => Some((F::SHADER_CLOCK, switch)),
                _ => None,
            },
        ));
        switches
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_every_optional_feature() -> FeatureChain {
        let mut chain = FeatureChain::default();
        chain.switches().into_iter().for_each(|(_, switch)| *switch = vk::TRUE);
        chain
    }

    #[test]
    fn an_older_intel_gpu_only_loses_the_features_it_lacks() {
        let mut chain = with_every_optional_feature();
        let required = chain.lacks();
        chain.core.shader_float64 = vk::FALSE;
        chain.core.shader_storage_image_read_without_format = vk::FALSE;
        let expected = Features::all() - Features::FLOAT64 - Features::FORMATLESS_READ;
        assert_eq!(chain.features(Features::all()), expected);
        assert_eq!(chain.lacks(), required);
    }

    #[test]
    fn moltenvk_without_robustness2_has_no_null_descriptors() {
        let offered = features_offered(|name| name != ext::robustness2::NAME);
        let features = with_every_optional_feature().features(offered);
        assert_eq!(features, Features::all() - Features::NULL_DESCRIPTOR);
        assert!(extensions_of(features).all(|name| name != ext::robustness2::NAME));
    }

    #[test]
    fn a_gpu_with_no_rate_attachments_keeps_the_rates_by_draw() {
        let mut chain = with_every_optional_feature();
        chain.rate.attachment_fragment_shading_rate = vk::FALSE;
        assert_eq!(chain.features(Features::all()), Features::all() - Features::SHADING_RATE);
    }

    #[test]
    fn rays_need_acceleration_structures() {
        let offered = features_offered(|name| name != khr::deferred_host_operations::NAME);
        let features = with_every_optional_feature().features(offered);
        assert!(!features.intersects(Features::RAY_QUERY | Features::RAY_TRACING_PIPELINE));
    }

    #[test]
    fn restricting_never_switches_anything_on() {
        let mut chain = FeatureChain::default();
        chain.restrict(Features::all(), true);
        assert!(chain.switches().iter().all(|(_, switch)| **switch == vk::FALSE));
    }
}
