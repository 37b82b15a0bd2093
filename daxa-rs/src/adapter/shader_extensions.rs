//! The extensions that only add to what shaders may do. They cost nothing unless a shader uses them,
//! so a device switches on all that its adapter has.

use std::ffi::{CStr, c_void};

use ash::vk::{self, StructureType as S};

/// The most features that one of the extensions has.
const MAX_SWITCHES: usize = 12;

struct Extension {
    name: &'static CStr,
    /// The version of Vulkan's headers that has it first, or 0 if that came before 1.3.239. A
    /// validation layer reports what is newer than itself as a mistake.
    since: u32,
    /// Its struct of features, with the names of all the members in their order.
    features: Option<(S, &'static [&'static str])>,
}

const fn plain(name: &'static CStr) -> Extension {
    Extension { name, since: 0, features: None }
}

const fn with(name: &'static CStr, since: u32, ty: S, names: &'static [&'static str]) -> Extension {
    Extension { name, since, features: Some((ty, names)) }
}

pub(super) const FLOAT_ATOMICS: &CStr = c"VK_EXT_shader_atomic_float";
pub(super) const CLOCK: &CStr = c"VK_KHR_shader_clock";
pub(super) const RAY_MAINTENANCE: &CStr = c"VK_KHR_ray_tracing_maintenance1";
const DERIVATIVES: (S, &[&str]) = (
    S::PHYSICAL_DEVICE_COMPUTE_SHADER_DERIVATIVES_FEATURES_NV,
    &["computeDerivativeGroupQuads", "computeDerivativeGroupLinear"],
);

#[rustfmt::skip]
const EXTENSIONS: &[Extension] = &[
    plain(c"VK_AMD_gcn_shader"),
    plain(c"VK_AMD_shader_ballot"),
    plain(c"VK_AMD_shader_explicit_vertex_parameter"),
    plain(c"VK_AMD_shader_image_load_store_lod"),
    plain(c"VK_AMD_shader_trinary_minmax"),
    plain(c"VK_AMD_texture_gather_bias_lod"),
    plain(c"VK_EXT_post_depth_coverage"),
    plain(c"VK_EXT_shader_stencil_export"),
    plain(c"VK_EXT_shader_subgroup_ballot"),
    plain(c"VK_EXT_shader_subgroup_vote"),
    plain(c"VK_EXT_shader_viewport_index_layer"),
    plain(c"VK_NV_shader_subgroup_partitioned"),
    with(c"VK_EXT_fragment_shader_interlock", 0, S::PHYSICAL_DEVICE_FRAGMENT_SHADER_INTERLOCK_FEATURES_EXT, &[
        "fragmentShaderSampleInterlock", "fragmentShaderPixelInterlock", "fragmentShaderShadingRateInterlock",
    ]),
    with(FLOAT_ATOMICS, 0, S::PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_FEATURES_EXT, &[
        "shaderBufferFloat32Atomics", "shaderBufferFloat32AtomicAdd", "shaderBufferFloat64Atomics", "shaderBufferFloat64AtomicAdd",
        "shaderSharedFloat32Atomics", "shaderSharedFloat32AtomicAdd", "shaderSharedFloat64Atomics", "shaderSharedFloat64AtomicAdd",
        "shaderImageFloat32Atomics", "shaderImageFloat32AtomicAdd", "sparseImageFloat32Atomics", "sparseImageFloat32AtomicAdd",
    ]),
    with(c"VK_EXT_shader_atomic_float2", 0, S::PHYSICAL_DEVICE_SHADER_ATOMIC_FLOAT_2_FEATURES_EXT, &[
        "shaderBufferFloat16Atomics", "shaderBufferFloat16AtomicAdd", "shaderBufferFloat16AtomicMinMax",
        "shaderBufferFloat32AtomicMinMax", "shaderBufferFloat64AtomicMinMax",
        "shaderSharedFloat16Atomics", "shaderSharedFloat16AtomicAdd", "shaderSharedFloat16AtomicMinMax",
        "shaderSharedFloat32AtomicMinMax", "shaderSharedFloat64AtomicMinMax",
        "shaderImageFloat32AtomicMinMax", "sparseImageFloat32AtomicMinMax",
    ]),
    with(c"VK_KHR_compute_shader_derivatives", 295, DERIVATIVES.0, DERIVATIVES.1),
    with(c"VK_NV_compute_shader_derivatives", 0, DERIVATIVES.0, DERIVATIVES.1),
    with(c"VK_KHR_fragment_shader_barycentric", 0, S::PHYSICAL_DEVICE_FRAGMENT_SHADER_BARYCENTRIC_FEATURES_KHR, &["fragmentShaderBarycentric"]),
    with(RAY_MAINTENANCE, 0, S::PHYSICAL_DEVICE_RAY_TRACING_MAINTENANCE_1_FEATURES_KHR, &[
        "rayTracingMaintenance1", "rayTracingPipelineTraceRaysIndirect2",
    ]),
    with(CLOCK, 0, S::PHYSICAL_DEVICE_SHADER_CLOCK_FEATURES_KHR, &["shaderSubgroupClock", "shaderDeviceClock"]),
    with(c"VK_KHR_shader_expect_assume", 276, S::PHYSICAL_DEVICE_SHADER_EXPECT_ASSUME_FEATURES_KHR, &["shaderExpectAssume"]),
    with(c"VK_KHR_shader_float_controls2", 276, S::PHYSICAL_DEVICE_SHADER_FLOAT_CONTROLS_2_FEATURES_KHR, &["shaderFloatControls2"]),
    with(c"VK_KHR_shader_maximal_reconvergence", 276, S::PHYSICAL_DEVICE_SHADER_MAXIMAL_RECONVERGENCE_FEATURES_KHR, &["shaderMaximalReconvergence"]),
    with(c"VK_KHR_shader_quad_control", 276, S::PHYSICAL_DEVICE_SHADER_QUAD_CONTROL_FEATURES_KHR, &["shaderQuadControl"]),
    // ash has no name for this struct yet.
    with(c"VK_KHR_shader_relaxed_extended_instruction", 288, S::from_raw(1_000_558_000), &["shaderRelaxedExtendedInstruction"]),
    with(c"VK_KHR_shader_subgroup_rotate", 276, S::PHYSICAL_DEVICE_SHADER_SUBGROUP_ROTATE_FEATURES_KHR, &[
        "shaderSubgroupRotate", "shaderSubgroupRotateClustered",
    ]),
    with(c"VK_KHR_shader_subgroup_uniform_control_flow", 0, S::PHYSICAL_DEVICE_SHADER_SUBGROUP_UNIFORM_CONTROL_FLOW_FEATURES_KHR, &[
        "shaderSubgroupUniformControlFlow",
    ]),
    with(c"VK_KHR_workgroup_memory_explicit_layout", 0, S::PHYSICAL_DEVICE_WORKGROUP_MEMORY_EXPLICIT_LAYOUT_FEATURES_KHR, &[
        "workgroupMemoryExplicitLayout", "workgroupMemoryExplicitLayoutScalarBlockLayout",
        "workgroupMemoryExplicitLayout8BitAccess", "workgroupMemoryExplicitLayout16BitAccess",
    ]),
    with(c"VK_NV_shader_sm_builtins", 0, S::PHYSICAL_DEVICE_SHADER_SM_BUILTINS_FEATURES_NV, &["shaderSMBuiltins"]),
];

/// Any of Vulkan's structs of features, which are all a head and a row of booleans.
#[derive(Clone)]
#[repr(C)]
struct Switches {
    ty: S,
    next: *mut c_void,
    on: [vk::Bool32; MAX_SWITCHES],
}

/// Those of the extensions that an adapter has, with their features.
#[derive(Clone, Default)]
pub(super) struct ShaderExtensions(Vec<(&'static Extension, Switches)>);

impl ShaderExtensions {
    /// All that the library knows of.
    pub(super) fn known() -> impl Iterator<Item = &'static CStr> {
        EXTENSIONS.iter().map(|it| it.name)
    }

    /// `layer_version` is that of the validation layer's headers, if it is on.
    pub(super) fn new(has: impl Fn(&CStr) -> bool, layer_version: Option<u32>) -> Self {
        let usable = EXTENSIONS
            .iter()
            .filter(|it| has(it.name) && layer_version.is_none_or(|version| version >= it.since));
        let switches = |it: &Extension| Switches {
            ty: it.features.map_or(S::default(), |(ty, _)| ty),
            next: std::ptr::null_mut(),
            on: [vk::FALSE; MAX_SWITCHES],
        };
        Self(usable.map(|it| (it, switches(it))).collect())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static CStr> {
        self.0.iter().map(|(extension, _)| extension.name)
    }

    pub(super) fn remove(&mut self, name: &CStr) {
        self.0.retain(|(extension, _)| extension.name != name);
    }

    /// Each feature by its name. Where two extensions share a struct, the first one's counts.
    pub(super) fn switches(&mut self) -> impl Iterator<Item = (&'static str, &mut vk::Bool32)> {
        self.structs().flat_map(|(names, switches)| names.iter().copied().zip(&mut switches.on))
    }

    /// Takes the features from a struct of Vulkan's, if it is one of these.
    ///
    /// # Safety
    ///
    /// `from` points at a struct of the type `ty`.
    pub(super) unsafe fn copy(&mut self, ty: S, from: *const c_void) {
        for (names, switches) in self.structs().filter(|(_, it)| it.ty == ty) {
            // SAFETY: it has one boolean for each name, where `Switches` has them.
            unsafe {
                let first = from.byte_add(std::mem::offset_of!(Switches, on)).cast();
                switches.on.as_mut_ptr().copy_from(first, names.len());
            }
        }
    }

    /// Puts the structs in front of a chain, and gives its new start.
    pub(super) fn link(&mut self, rest: *mut c_void) -> *mut c_void {
        self.structs().fold(rest, |next, (_, switches)| {
            switches.next = next;
            std::ptr::from_mut(switches).cast()
        })
    }

    fn structs(&mut self) -> impl Iterator<Item = (&'static [&'static str], &mut Switches)> {
        let mut seen = std::collections::HashSet::new();
        self.0.iter_mut().filter_map(move |(extension, switches)| {
            let (ty, names) = extension.features?;
            seen.insert(ty).then_some((names, switches))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_old_validation_layer_never_sees_a_newer_extension() {
        let has = |version| {
            ShaderExtensions::new(|_| true, version)
                .names()
                .any(|it| it == c"VK_KHR_shader_quad_control")
        };
        assert_eq!([Some(239), Some(341), None].map(has), [false, true, true]);
    }

    #[test]
    fn a_struct_has_room_for_its_features_and_is_linked_once() {
        assert!(
            EXTENSIONS.iter().filter_map(|it| it.features).all(|it| it.1.len() <= MAX_SWITCHES)
        );
        let mut all = ShaderExtensions::new(|_| true, None);
        assert_eq!(all.switches().filter(|it| it.0 == "computeDerivativeGroupQuads").count(), 1);
    }
}
