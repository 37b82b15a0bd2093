//! What a device may offer beyond the minimum.

use ash::vk;

bitflags::bitflags! {
    /// Optional features. A device switches on all that its adapter has.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Features: u64 {
        /// Presenting to a window.
        const SWAPCHAIN = 1 << 0;
        /// Empty slots read zero and drop writes. Without it, placeholders fill them.
        const NULL_DESCRIPTOR = 1 << 1;
        /// Task and mesh shaders.
        const MESH_SHADER = 1 << 2;
        /// Building a BLAS or a TLAS.
        const ACCELERATION_STRUCTURE = 1 << 3;
        /// Ray queries in any shader.
        const RAY_QUERY = 1 << 4;
        /// Ray-tracing pipelines.
        const RAY_TRACING_PIPELINE = 1 << 5;
        /// Variable-rate shading, by draw and from an attachment.
        const SHADING_RATE = 1 << 6;
        /// Tessellation shaders.
        const TESSELLATION = 1 << 7;
        /// The primitive's number in a fragment shader.
        const PRIMITIVE_ID = 1 << 8;
        /// Drawing triangles as lines or points.
        const WIREFRAME = 1 << 9;
        /// Clamping depth instead of clipping.
        const DEPTH_CLAMP = 1 << 10;
        /// Draws whose count comes from a buffer.
        const DRAW_INDIRECT_COUNT = 1 << 11;
        /// Anisotropic filtering.
        const ANISOTROPY = 1 << 12;
        /// The block-compressed formats BC1 to BC7.
        const BC_FORMATS = 1 << 13;
        /// Loading from a storage image whose format the shader does not declare, for all common
        /// formats. Without it, some still allow that: see `Device::format_features`.
        const FORMATLESS_READ = 1 << 14;
        /// Multisampled storage images.
        const MULTISAMPLED_STORAGE = 1 << 15;
        /// 64-bit floats in shaders.
        const FLOAT64 = 1 << 16;
        /// 16-bit floats in shaders and buffers.
        const FLOAT16 = 1 << 17;
        /// 16-bit integers in shaders and buffers.
        const INT16 = 1 << 18;
        /// 8-bit integers in shaders and buffers.
        const INT8 = 1 << 19;
        /// 64-bit integer atomics on buffers.
        const INT64_ATOMICS = 1 << 20;
        /// 64-bit integer images, and atomics on them.
        const IMAGE_INT64 = 1 << 21;
        /// Atomic addition of 32-bit floats in buffers.
        const FLOAT_ATOMICS = 1 << 22;
        /// Variable-rate shading by draw. `SHADING_RATE` implies it; Intel's Iris Xe has only this.
        const DRAW_SHADING_RATE = 1 << 23;
        /// The subgroup's clock in shaders, and the device's where the GPU has that too.
        const SHADER_CLOCK = 1 << 24;
        /// Samplers that take the minimum or the maximum of texels.
        const MIN_MAX_SAMPLER = 1 << 25;
        /// Drawing every pixel that a primitive touches.
        const CONSERVATIVE_RASTERIZATION = 1 << 26;
        /// Blend factors that come from a second output of the fragment shader.
        const DUAL_SOURCE_BLEND = 1 << 27;
        /// Lines of another width than one pixel.
        const WIDE_LINES = 1 << 28;
        /// Occlusion queries that count samples exactly.
        const PRECISE_OCCLUSION = 1 << 29;
        /// Queries that count vertices, primitives and shader invocations.
        const PIPELINE_STATISTICS = 1 << 30;
        /// The block-compressed ASTC formats, in low dynamic range.
        const ASTC_FORMATS = 1 << 31;
        /// The block-compressed ETC2 and EAC formats.
        const ETC2_FORMATS = 1 << 32;
        /// The error of a lost device names the buffer at the address that faulted.
        const DEVICE_FAULT = 1 << 33;
        /// Pipelines can give the driver's figures for their machine code.
        const SHADER_STATISTICS = 1 << 34;
    }
}

impl Features {
    /// The pipeline stages that do not exist on a device with these features.
    pub(crate) fn absent_stages(self) -> vk::PipelineStageFlags2 {
        use vk::PipelineStageFlags2 as S;
        [
            (Self::MESH_SHADER, S::TASK_SHADER_EXT | S::MESH_SHADER_EXT),
            (Self::ACCELERATION_STRUCTURE, S::ACCELERATION_STRUCTURE_BUILD_KHR),
            (Self::RAY_TRACING_PIPELINE, S::RAY_TRACING_SHADER_KHR),
            (Self::SHADING_RATE, S::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR),
        ]
        .into_iter()
        .filter(|(feature, _)| !self.contains(*feature))
        .fold(S::NONE, |all, (_, stages)| all | stages)
    }

    /// The names of these features, for a message.
    pub(crate) fn names(self) -> String {
        self.iter_names().map(|(name, _)| name).collect::<Vec<_>>().join(", ")
    }
}
