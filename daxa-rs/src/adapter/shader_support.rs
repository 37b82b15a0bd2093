//! What a device lets shaders do, by the names that Vulkan has for it.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use ash::vk;

use super::feature_chain::FeatureChain;
use crate::types::Features;

#[derive(Default)]
pub(crate) struct ShaderSupport {
    /// The features, extensions and properties that are on, each as its [`key`].
    on: HashSet<String>,
    /// The stages that have subgroup operations.
    pub(crate) subgroup_stages: vk::ShaderStageFlags,
    /// The stages that can be given one of the sizes, and how many subgroups a workgroup then has.
    pub(crate) sized_subgroup_stages: vk::ShaderStageFlags,
    pub(crate) max_sized_subgroups: u32,
    subgroup_sizes: [u32; 2],
    pub(crate) max_hit_attribute_size: u32,
    pub(crate) mesh: vk::PhysicalDeviceMeshShaderPropertiesEXT<'static>,
}

/// Names the members of a struct that are on.
macro_rules! members_on {
    ($of:expr, $($member:ident)+) => {
        [$((stringify!($member), $of.$member)),+].into_iter().filter(|it| it.1 == vk::TRUE).map(|it| it.0)
    };
}
pub(super) use members_on;

impl ShaderSupport {
    /// For a device that was made with `chain` and `features`.
    pub(super) fn new(
        instance: &ash::Instance,
        adapter: vk::PhysicalDevice,
        chain: &mut FeatureChain,
        features: Features,
    ) -> Self {
        let mut v11 = vk::PhysicalDeviceVulkan11Properties::default();
        let mut v12 = vk::PhysicalDeviceVulkan12Properties::default();
        let mut v13 = vk::PhysicalDeviceVulkan13Properties::default();
        let mut mesh = vk::PhysicalDeviceMeshShaderPropertiesEXT::default();
        let mut rays = vk::PhysicalDeviceRayTracingPipelinePropertiesKHR::default();
        let mut head = vk::PhysicalDeviceProperties2::default()
            .push_next(&mut v11)
            .push_next(&mut v12)
            .push_next(&mut v13);
        if features.contains(Features::MESH_SHADER) {
            head = head.push_next(&mut mesh);
        }
        if features.contains(Features::RAY_TRACING_PIPELINE) {
            head = head.push_next(&mut rays);
        }
        // SAFETY: the adapter has Vulkan 1.3, and the extension of any other struct in the chain.
        unsafe { instance.get_physical_device_properties2(adapter, &mut head) };
        mesh.p_next = std::ptr::null_mut();

        use vk::SubgroupFeatureFlags as Operations;
        let operations = [
            (Operations::VOTE, "VK_SUBGROUP_FEATURE_VOTE_BIT"),
            (Operations::ARITHMETIC, "VK_SUBGROUP_FEATURE_ARITHMETIC_BIT"),
            (Operations::BALLOT, "VK_SUBGROUP_FEATURE_BALLOT_BIT"),
            (Operations::SHUFFLE, "VK_SUBGROUP_FEATURE_SHUFFLE_BIT"),
            (Operations::SHUFFLE_RELATIVE, "VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT"),
            (Operations::CLUSTERED, "VK_SUBGROUP_FEATURE_CLUSTERED_BIT"),
            (Operations::QUAD, "VK_SUBGROUP_FEATURE_QUAD_BIT"),
        ];
        let operations =
            operations.into_iter().filter(|it| v11.subgroup_supported_operations.contains(it.0));
        let properties = members_on!(v11, subgroup_quad_operations_in_all_stages).chain(members_on!(
            v12,
            shader_signed_zero_inf_nan_preserve_float16 shader_signed_zero_inf_nan_preserve_float32
            shader_signed_zero_inf_nan_preserve_float64 shader_denorm_preserve_float16
            shader_denorm_preserve_float32 shader_denorm_preserve_float64
            shader_denorm_flush_to_zero_float16 shader_denorm_flush_to_zero_float32
            shader_denorm_flush_to_zero_float64 shader_rounding_mode_rte_float16
            shader_rounding_mode_rte_float32 shader_rounding_mode_rte_float64
            shader_rounding_mode_rtz_float16 shader_rounding_mode_rtz_float32
            shader_rounding_mode_rtz_float64
        ));
        let extensions: Vec<_> =
            chain.extensions(features).filter_map(|name| name.to_str().ok()).collect();
        let names = chain.shader_features().into_iter().chain(extensions).chain(properties);
        Self {
            on: names.chain(operations.map(|it| it.1)).map(key).collect(),
            subgroup_stages: v11.subgroup_supported_stages,
            sized_subgroup_stages: v13.required_subgroup_size_stages,
            max_sized_subgroups: v13.max_compute_workgroup_subgroups,
            subgroup_sizes: [v13.min_subgroup_size, v13.max_subgroup_size],
            max_hit_attribute_size: rays.max_ray_hit_attribute_size,
            mesh,
        }
    }

    /// Whether the feature, extension or property of this name in the specification is on.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.on.contains(&key(name))
    }

    /// The sizes are the powers of two in this range.
    pub(crate) fn subgroup_sizes(&self) -> RangeInclusive<u32> {
        self.subgroup_sizes[0]..=self.subgroup_sizes[1]
    }
}

/// The same for `shaderInt8` and for ash's `shader_int8`.
fn key(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}
