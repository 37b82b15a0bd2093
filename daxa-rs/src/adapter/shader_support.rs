//! What a device lets shaders do, by the names that Vulkan has for it.

use std::collections::HashSet;

use ash::vk;

use super::extras::Extras;
use super::feature_chain::members_on;
use super::physical::Adapter;
use super::shader_extensions::ShaderExtensions;
use crate::types::Features;

#[derive(Default)]
pub(crate) struct ShaderSupport {
    /// The features, extensions and properties that are on, each as its [`key`].
    on: HashSet<String>,
    /// Where the user has added extensions: those that the library knows or the adapter has.
    known: Option<HashSet<String>>,
    /// The stages that have subgroup operations.
    pub(crate) subgroup_stages: vk::ShaderStageFlags,
    /// The stages that can be given a size of subgroup.
    pub(crate) sized_subgroup_stages: vk::ShaderStageFlags,
    pub(crate) max_hit_attribute_size: u32,
    pub(crate) mesh: vk::PhysicalDeviceMeshShaderPropertiesEXT<'static>,
}

impl ShaderSupport {
    /// For a device that was made with these features and extras.
    pub(super) fn new(
        instance: &ash::Instance,
        adapter: &mut Adapter,
        features: Features,
        extras: &Extras,
    ) -> Self {
        let Adapter { raw: adapter, chain, extensions: offered, .. } = adapter;
        let known = offered
            .iter()
            .map(|it| &**it)
            .chain(ShaderExtensions::known().map(|it| it as &std::ffi::CStr));
        let known = known.map(|it| key(&it.to_string_lossy()));
        let asked = extras.device_extensions.iter().filter_map(|name| name.to_str().ok());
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
        unsafe { instance.get_physical_device_properties2(*adapter, &mut head) };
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
            on: names.chain(operations.map(|it| it.1)).map(key).chain(asked.map(key)).collect(),
            known: extras.extend_device().then(|| known.collect()),
            subgroup_stages: v11.subgroup_supported_stages,
            sized_subgroup_stages: v13.required_subgroup_size_stages,
            max_hit_attribute_size: rays.max_ray_hit_attribute_size,
            mesh,
        }
    }

    /// Whether the user has added extensions, and so answers for what the library does not know.
    pub(crate) fn is_extended(&self) -> bool {
        self.known.is_some()
    }

    /// Whether this may be an added extension, whose name in Vulkan differs from that in SPIR-V.
    pub(crate) fn may_be_added(&self, name: &str) -> bool {
        name.starts_with("VK_")
            && !name.ends_with("_BIT")
            && self.known.as_ref().is_some_and(|known| !known.contains(&key(name)))
    }

    /// Whether the feature, extension or property of this name in the specification is on.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.on.contains(&key(name))
    }
}

/// The same for `shaderInt8` and for ash's `shader_int8`.
fn key(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}
