//! What a repaired module needs of the device, by the names that Vulkan has for it.
//!
//! The facts are those of the specification's appendix "Vulkan Environment for SPIR-V".

use rspirv::spirv::{BuiltIn, Capability, ExecutionMode, ExecutionModel, Op, Scope, StorageClass};

use super::instruction::{Instruction, text_words};
use super::module::Module;
use crate::error::{Result, error};
use crate::types::Features;

/// A pattern for the capabilities of atomics on other types than 32-bit integers.
macro_rules! atomics {
    () => {
        Int64Atomics
            | AtomicFloat16AddEXT
            | AtomicFloat32AddEXT
            | AtomicFloat64AddEXT
            | AtomicFloat16MinMaxEXT
            | AtomicFloat32MinMaxEXT
            | AtomicFloat64MinMaxEXT
    };
}
pub(super) use atomics;

/// A feature, extension or property that the device has to have on.
pub(crate) struct Need {
    pub(crate) name: String,
    /// What in the shader needs it.
    pub(crate) reason: String,
}

impl Need {
    /// Whether the library cannot tell which feature this is.
    pub(crate) fn is_unknown(&self) -> bool {
        self.name == UNSUPPORTED
    }
}

/// The extensions of SPIR-V that Vulkan 1.3 has built in.
const CORE_EXTENSIONS: [&str; 20] = [
    "SPV_EXT_demote_to_helper_invocation",
    "SPV_EXT_descriptor_indexing",
    "SPV_EXT_physical_storage_buffer",
    "SPV_EXT_shader_viewport_index_layer",
    "SPV_KHR_16bit_storage",
    "SPV_KHR_8bit_storage",
    "SPV_KHR_device_group",
    "SPV_KHR_float_controls",
    "SPV_KHR_integer_dot_product",
    "SPV_KHR_multiview",
    "SPV_KHR_non_semantic_info",
    "SPV_KHR_physical_storage_buffer",
    "SPV_KHR_shader_draw_parameters",
    "SPV_KHR_storage_buffer_storage_class",
    "SPV_KHR_terminate_invocation",
    "SPV_KHR_variable_pointers",
    "SPV_KHR_vulkan_memory_model",
    // These are only notes, which `remove_notes` keeps from the driver.
    "SPV_GOOGLE_decorate_string",
    "SPV_GOOGLE_hlsl_functionality1",
    "SPV_GOOGLE_user_type",
];

/// What the public features stand for.
const FEATURES: [(&str, Features); 17] = [
    ("shaderFloat64", Features::FLOAT64),
    ("shaderFloat16", Features::FLOAT16),
    ("shaderInt16", Features::INT16),
    ("VK_KHR_shader_clock", Features::SHADER_CLOCK),
    ("shaderInt8", Features::INT8),
    ("storageBuffer8BitAccess", Features::INT8),
    ("shaderBufferInt64Atomics", Features::INT64_ATOMICS),
    ("shaderImageInt64Atomics", Features::IMAGE_INT64),
    ("shaderBufferFloat32AtomicAdd", Features::FLOAT_ATOMICS),
    ("shaderStorageImageMultisample", Features::MULTISAMPLED_STORAGE),
    ("tessellationShader", Features::TESSELLATION),
    ("geometryShader", Features::PRIMITIVE_ID),
    ("VK_EXT_mesh_shader", Features::MESH_SHADER),
    ("VK_KHR_ray_query", Features::RAY_QUERY),
    ("VK_KHR_ray_tracing_pipeline", Features::RAY_TRACING_PIPELINE),
    ("VK_KHR_fragment_shading_rate", Features::DRAW_SHADING_RATE),
    ("VK_EXT_shader_image_atomic_int64", Features::IMAGE_INT64),
];

impl Module {
    /// The public features that the shader needs. Its other needs have none.
    pub(crate) fn features(&self) -> Features {
        let needs = self.needs();
        let needed = FEATURES.iter().filter(|(name, _)| needs.iter().any(|it| it.name == *name));
        needed.map(|&(_, feature)| feature).collect()
    }

    /// Fails on a capability or instruction that the grammar lacks, as its needs cannot be told.
    pub(crate) fn check_known(&self) -> Result<()> {
        let label = self.label();
        let mut numbers = self.each(Op::Capability).map(|it| it.arg(0));
        if let Some(number) = numbers.find(|&it| Capability::from_u32(it).is_none()) {
            return Err(error!(
                MissingFeature,
                "{label} needs the unknown SPIR-V capability {number}"
            ));
        }
        match self.all().find(|it| it.grammar().is_none()).map(|it| it.opcode()) {
            Some(number) => {
                Err(error!(InvalidSpirv, "{label} has the unknown SPIR-V opcode {number}"))
            }
            None => Ok(()),
        }
    }

    /// Rewrites what has a second form, if `has` says that the device lacks the first.
    pub(crate) fn adapt(&mut self, has: impl Fn(&str) -> bool) -> Result<()> {
        if !has("shaderRelaxedExtendedInstruction") {
            self.remove_forward_debug_references()?;
        }
        // One extension under two names. The compilers each know one, and so do many drivers.
        let names = ["SPV_KHR_compute_shader_derivatives", "SPV_NV_compute_shader_derivatives"];
        let offered = names.into_iter().find(|name| has(&behind_extension(name)));
        self.apply(|e| {
            for it in e.module.each(Op::Extension).filter(|it| names.contains(&&*it.text_from(0))) {
                offered.inspect(|name| *e.args(it) = text_words(name));
            }
        })
    }

    pub(crate) fn needs(&self) -> Vec<Need> {
        let mut needs = Vec::new();
        for it in self.all() {
            let mut need = |name: &str, reason: &str| {
                if !name.is_empty() && needs.iter().all(|it: &Need| it.name != name) {
                    needs.push(Need { name: name.into(), reason: reason.into() });
                }
            };
            match it.op {
                Op::Capability if let Some(capability) = Capability::from_u32(it.arg(0)) => {
                    let reason = format!("the SPIR-V capability {capability:?}");
                    need(behind_capability(capability).unwrap_or(UNSUPPORTED), &reason);
                }
                Op::Extension if !CORE_EXTENSIONS.contains(&&*it.text_from(0)) => {
                    need(&behind_extension(&it.text_from(0)), &it.text_from(0));
                }
                Op::ExecutionMode if let Some(name) = behind_mode(it) => {
                    need(&name, "an execution mode")
                }
                Op::ReadClockKHR => match self.value(it.arg(2)) == Some(Scope::Subgroup as u64) {
                    true => need("shaderSubgroupClock", "a clock"),
                    false => need("shaderDeviceClock", "a real-time clock"),
                },
                Op::GroupNonUniformQuadBroadcast | Op::GroupNonUniformQuadSwap
                    if !self.runs_as(ExecutionModel::Fragment)
                        && !self.runs_as(ExecutionModel::GLCompute) =>
                {
                    need("subgroupQuadOperationsInAllStages", "a quad operation in this stage");
                }
                _ if let Some(name) = self.behind_atomic(it) => need(&name, "an atomic operation"),
                _ => {}
            }
        }
        if self.find_built_in(StorageClass::Output, BuiltIn::PrimitiveShadingRateKHR).is_some() {
            let name = match self.runs_as(ExecutionModel::MeshEXT) {
                true => "primitiveFragmentShadingRateMeshShader",
                false => "primitiveFragmentShadingRate",
            };
            needs.push(Need { name: name.into(), reason: "a primitive's shading rate".into() });
        }
        // A refusal names the first that is missing, and this one says the least.
        needs.sort_by_key(|it| it.name == UNSUPPORTED);
        needs
    }

    /// Vulkan has a feature for each type, kind of memory and kind of operation.
    fn behind_atomic(&self, it: Instruction<'_>) -> Option<String> {
        let pointer = self.type_of(it.arg(it.atomic_pointer()?));
        let ty = self.scalar_of(pointer.arg(2));
        let memory = match StorageClass::from_u32(pointer.arg(1))? {
            StorageClass::Image => "Image",
            StorageClass::Workgroup | StorageClass::TaskPayloadWorkgroupEXT => "Shared",
            _ => "Buffer",
        };
        let operation = match it.op {
            Op::AtomicFAddEXT => "AtomicAdd",
            Op::AtomicFMinEXT | Op::AtomicFMaxEXT => "AtomicMinMax",
            _ => "Atomics",
        };
        match (ty.op, ty.arg(1)) {
            (Op::TypeFloat, bits) => Some(format!("shader{memory}Float{bits}{operation}")),
            (Op::TypeInt, bits) if bits != 32 => Some(format!("shader{memory}Int{bits}Atomics")),
            _ => None,
        }
    }

    pub(crate) fn makes_lines(&self) -> bool {
        let lines = [ExecutionMode::Isolines as u32, ExecutionMode::OutputLinesEXT as u32];
        self.each(Op::ExecutionMode).any(|it| lines.contains(&it.arg(1)))
    }

    pub(crate) fn writes_layer(&self) -> bool {
        self.find_built_in(StorageClass::Output, BuiltIn::Layer).is_some()
    }

    pub(crate) fn uses_subgroups(&self) -> bool {
        self.code()
            .any(|it| it.grammar().is_some_and(|it| it.opname.starts_with("GroupNonUniform")))
    }
}

/// The need of a capability that no device of this library has on.
const UNSUPPORTED: &str = "a Vulkan feature that this library does not switch on";

/// Empty if every device has it, or if its extension or its uses tell what is needed.
fn behind_capability(capability: Capability) -> Option<&'static str> {
    use Capability::*;
    Some(match capability {
        Matrix
        | Shader
        | InputAttachment
        | Sampled1D
        | Image1D
        | SampledBuffer
        | ImageBuffer
        | ImageQuery
        | DerivativeControl
        | StorageImageExtendedFormats
        | DeviceGroup
        | ShaderNonUniform
        | GroupNonUniform => "",
        // Vulkan 1.3 has these by format, with no feature.
        StorageImageReadWithoutFormat | StorageImageWriteWithoutFormat => "",
        // No adapter is used without these.
        Int64
        | ImageCubeArray
        | SampledCubeArray
        | DrawParameters
        | RuntimeDescriptorArray
        | PhysicalStorageBufferAddresses
        | SampledImageArrayNonUniformIndexing
        | StorageBufferArrayNonUniformIndexing
        | StorageImageArrayNonUniformIndexing => "",
        atomics!()
        | ShaderClockKHR
        | DenormPreserve
        | DenormFlushToZero
        | SignedZeroInfNanPreserve
        | RoundingModeRTE
        | RoundingModeRTZ => "",
        StencilExportEXT
        | SubgroupBallotKHR
        | SubgroupVoteKHR
        | SampleMaskPostDepthCoverage
        | ImageReadWriteLodAMD
        | ImageGatherBiasLodAMD
        | Groups
        | GroupNonUniformPartitionedEXT => "",

        Geometry => "geometryShader",
        Tessellation => "tessellationShader",
        TessellationPointSize | GeometryPointSize => "shaderTessellationAndGeometryPointSize",
        Float64 => "shaderFloat64",
        Float16 => "shaderFloat16",
        Int16 => "shaderInt16",
        Int8 => "shaderInt8",
        Int64ImageEXT => "shaderImageInt64Atomics",
        ImageGatherExtended => "shaderImageGatherExtended",
        StorageImageMultisample | ImageMSArray => "shaderStorageImageMultisample",
        UniformBufferArrayDynamicIndexing => "shaderUniformBufferArrayDynamicIndexing",
        SampledImageArrayDynamicIndexing => "shaderSampledImageArrayDynamicIndexing",
        StorageBufferArrayDynamicIndexing => "shaderStorageBufferArrayDynamicIndexing",
        StorageImageArrayDynamicIndexing => "shaderStorageImageArrayDynamicIndexing",
        UniformBufferArrayNonUniformIndexing => "shaderUniformBufferArrayNonUniformIndexing",
        ClipDistance => "shaderClipDistance",
        CullDistance => "shaderCullDistance",
        SampleRateShading | InterpolationFunction => "sampleRateShading",
        SparseResidency => "shaderResourceResidency",
        MinLod => "shaderResourceMinLod",
        MultiViewport => "multiViewport",
        MultiView => "multiview",
        ShaderLayer => "shaderOutputLayer",
        ShaderViewportIndex => "shaderOutputViewportIndex",
        ShaderViewportIndexLayerEXT => "VK_EXT_shader_viewport_index_layer",
        VariablePointers => "variablePointers",
        VariablePointersStorageBuffer => "variablePointersStorageBuffer",
        StorageBuffer16BitAccess => "storageBuffer16BitAccess",
        UniformAndStorageBuffer16BitAccess => "uniformAndStorageBuffer16BitAccess",
        StoragePushConstant16 => "storagePushConstant16",
        StorageInputOutput16 => "storageInputOutput16",
        StorageBuffer8BitAccess => "storageBuffer8BitAccess",
        UniformAndStorageBuffer8BitAccess => "uniformAndStorageBuffer8BitAccess",
        StoragePushConstant8 => "storagePushConstant8",
        VulkanMemoryModel => "vulkanMemoryModel",
        VulkanMemoryModelDeviceScope => "vulkanMemoryModelDeviceScope",
        DemoteToHelperInvocation => "shaderDemoteToHelperInvocation",
        DotProduct | DotProductInputAll | DotProductInput4x8Bit | DotProductInput4x8BitPacked => {
            "shaderIntegerDotProduct"
        }
        GroupNonUniformVote => "VK_SUBGROUP_FEATURE_VOTE_BIT",
        GroupNonUniformArithmetic => "VK_SUBGROUP_FEATURE_ARITHMETIC_BIT",
        GroupNonUniformBallot => "VK_SUBGROUP_FEATURE_BALLOT_BIT",
        GroupNonUniformShuffle => "VK_SUBGROUP_FEATURE_SHUFFLE_BIT",
        GroupNonUniformShuffleRelative => "VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT",
        GroupNonUniformClustered => "VK_SUBGROUP_FEATURE_CLUSTERED_BIT",
        GroupNonUniformQuad => "VK_SUBGROUP_FEATURE_QUAD_BIT",
        GroupNonUniformRotateKHR => "shaderSubgroupRotate",
        QuadControlKHR => "shaderQuadControl",
        ExpectAssumeKHR => "shaderExpectAssume",
        FloatControls2 => "shaderFloatControls2",
        MeshShadingEXT => "VK_EXT_mesh_shader",
        RayQueryKHR => "VK_KHR_ray_query",
        RayTracingKHR => "VK_KHR_ray_tracing_pipeline",
        RayTraversalPrimitiveCullingKHR => "rayTraversalPrimitiveCulling",
        RayCullMaskKHR => "rayTracingMaintenance1",
        FragmentShadingRateKHR => "VK_KHR_fragment_shading_rate",
        FragmentBarycentricKHR => "fragmentShaderBarycentric",
        FragmentShaderSampleInterlockEXT => "fragmentShaderSampleInterlock",
        FragmentShaderPixelInterlockEXT => "fragmentShaderPixelInterlock",
        FragmentShaderShadingRateInterlockEXT => "fragmentShaderShadingRateInterlock",
        ComputeDerivativeGroupQuadsKHR => "computeDerivativeGroupQuads",
        ComputeDerivativeGroupLinearKHR => "computeDerivativeGroupLinear",
        WorkgroupMemoryExplicitLayoutKHR => "workgroupMemoryExplicitLayout",
        WorkgroupMemoryExplicitLayout8BitAccessKHR => "workgroupMemoryExplicitLayout8BitAccess",
        WorkgroupMemoryExplicitLayout16BitAccessKHR => "workgroupMemoryExplicitLayout16BitAccess",
        ShaderSMBuiltinsNV => "shaderSMBuiltins",
        _ => return None,
    })
}

/// Most extensions have the same name in Vulkan.
fn behind_extension(name: &str) -> String {
    match name {
        "SPV_AMD_gpu_shader_half_float" => "shaderFloat16",
        "SPV_AMD_gpu_shader_int16" => "shaderInt16",
        "SPV_EXT_fragment_fully_covered" => "VK_EXT_conservative_rasterization",
        "SPV_EXT_fragment_invocation_density" => "VK_EXT_fragment_density_map",
        "SPV_EXT_shader_atomic_float_add" => "VK_EXT_shader_atomic_float",
        "SPV_EXT_shader_atomic_float16_add" | "SPV_EXT_shader_atomic_float_min_max" => {
            "VK_EXT_shader_atomic_float2"
        }
        "SPV_EXT_shader_image_int64" => "VK_EXT_shader_image_atomic_int64",
        "SPV_KHR_expect_assume" => "VK_KHR_shader_expect_assume",
        "SPV_KHR_float_controls2" => "VK_KHR_shader_float_controls2",
        "SPV_KHR_maximal_reconvergence" => "VK_KHR_shader_maximal_reconvergence",
        "SPV_KHR_post_depth_coverage" => "VK_EXT_post_depth_coverage",
        "SPV_KHR_quad_control" => "VK_KHR_shader_quad_control",
        "SPV_KHR_ray_cull_mask" => "VK_KHR_ray_tracing_maintenance1",
        "SPV_KHR_ray_tracing" => "VK_KHR_ray_tracing_pipeline",
        "SPV_KHR_relaxed_extended_instruction" => "VK_KHR_shader_relaxed_extended_instruction",
        "SPV_KHR_shader_ballot" => "VK_EXT_shader_subgroup_ballot",
        "SPV_KHR_subgroup_rotate" => "VK_KHR_shader_subgroup_rotate",
        "SPV_KHR_subgroup_uniform_control_flow" => "VK_KHR_shader_subgroup_uniform_control_flow",
        "SPV_KHR_subgroup_vote" => "VK_EXT_shader_subgroup_vote",
        "SPV_NV_shading_rate" => "VK_NV_shading_rate_image",
        _ => return name.replacen("SPV_", "VK_", 1),
    }
    .into()
}

fn behind_mode(it: Instruction<'_>) -> Option<String> {
    use ExecutionMode::*;
    let controls = [
        DenormPreserve,
        DenormFlushToZero,
        SignedZeroInfNanPreserve,
        RoundingModeRTE,
        RoundingModeRTZ,
    ];
    let mode = ExecutionMode::from_u32(it.arg(1)).filter(|mode| controls.contains(mode))?;
    Some(format!("shader{mode:?}Float{}", it.arg(2)))
}
