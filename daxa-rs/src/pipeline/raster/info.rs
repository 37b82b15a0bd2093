//! The description of a raster pipeline.

use super::{ColorTarget, CullMode, DepthBias, FrontFace, Stencil, Topology};
use crate::types::{CompareOp, Format, Name, Shader, ShaderStage, name_setter, setters};

/// Describes a raster pipeline. It has no vertex input: shaders read vertices through addresses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RasterPipelineInfo {
    /// The shaders, at most one for each stage, in any order.
    pub shaders: Vec<(ShaderStage, Shader)>,
    /// The colour attachments, by the location of the fragment shader's output.
    pub colors: Vec<ColorTarget>,
    /// The format of the depth and stencil attachment, if there is one.
    pub depth: Option<Format>,
    /// The number of samples in a texel of every attachment.
    pub samples: u32,
    /// How vertices make primitives. A mesh shader says that itself.
    pub topology: Topology,
    /// Whether an index with all bits set starts a new strip.
    pub primitive_restart: bool,
    /// Whether triangles are drawn as their edges.
    pub wireframe: bool,
    /// Which triangles are left out.
    pub cull_mode: CullMode,
    /// Which triangles face the viewer.
    pub front_face: FrontFace,
    /// Whether depth is tested, where the attachment has one. Without the test none is written.
    pub depth_test: bool,
    /// Whether fragments that pass write their depth.
    pub depth_write: bool,
    /// When a fragment's depth passes.
    pub depth_compare: CompareOp,
    /// What is added to the depth of triangles.
    pub depth_bias: DepthBias,
    /// Whether depth is clamped to the viewport's range, instead of clipped.
    pub depth_clamp: bool,
    /// The stencil test of front faces, and that of back faces.
    pub stencil: [Stencil; 2],
    /// Whether the alpha of colour 0 decides how many samples are covered.
    pub alpha_to_coverage: bool,
    /// Whether it is compiled for variable-rate shading from the start.
    pub shading_rates: bool,
    /// Whether every pixel that a primitive touches is drawn.
    pub conservative: bool,
    /// The width of lines and of wireframe, in pixels.
    pub line_width: f32,
    /// The views that it is compiled for from the start. Zero is a pass without multiview.
    pub view_mask: u32,
    /// The name that errors and debugging tools show.
    pub name: Name,
}

impl RasterPipelineInfo {
    /// A pipeline that draws triangle lists with a vertex shader, and has its name. It culls
    /// nothing, and has no fragment shader or attachment yet.
    pub fn new(vertex: Shader) -> Self {
        Self::starting_with(ShaderStage::Vertex, vertex)
    }

    /// The same with a mesh shader. It needs [`Features::MESH_SHADER`](crate::Features).
    pub fn new_mesh(mesh: Shader) -> Self {
        Self::starting_with(ShaderStage::Mesh, mesh)
    }

    /// Sets the fragment shader. Without one, only depth and stencil are written.
    #[must_use]
    pub fn fragment(self, fragment: Shader) -> Self {
        self.with(ShaderStage::Fragment, fragment)
    }

    /// Sets the task shader that launches the mesh shader.
    #[must_use]
    pub fn task(self, task: Shader) -> Self {
        self.with(ShaderStage::Task, task)
    }

    /// Draws patches of `patch_size` vertices, and divides them with these shaders. It needs
    /// [`Features::TESSELLATION`](crate::Features).
    #[must_use]
    pub fn tessellation(self, control: Shader, evaluation: Shader, patch_size: u32) -> Self {
        self.with(ShaderStage::TessellationControl, control)
            .with(ShaderStage::TessellationEvaluation, evaluation)
            .topology(Topology::Patches(patch_size))
    }

    /// Adds the next colour attachment: a [`Format`], or a [`ColorTarget`] to blend.
    #[must_use]
    pub fn color(mut self, target: impl Into<ColorTarget>) -> Self {
        self.colors.push(target.into());
        self
    }

    /// Sets the format of the depth and stencil attachment. Unless told otherwise, a lesser depth
    /// passes and is written.
    #[must_use]
    pub fn depth(mut self, format: Format) -> Self {
        self.depth = Some(format);
        self
    }

    /// Sets the stencil test of front faces, and that of back faces.
    #[must_use]
    pub fn stencil(mut self, front: Stencil, back: Stencil) -> Self {
        self.stencil = [front, back];
        self
    }

    setters! {
        /// Sets the number of samples in a texel of every attachment.
        samples: u32,
        /// Sets how vertices make primitives.
        topology: Topology,
        /// Lets an index with all bits set start a new strip.
        primitive_restart: bool,
        /// Draws triangles as their edges. It needs [`Features::WIREFRAME`](crate::Features).
        wireframe: bool,
        /// Sets which triangles are left out.
        cull_mode: CullMode,
        /// Sets which triangles face the viewer.
        front_face: FrontFace,
        /// Sets whether depth is tested. Without the test none is written.
        depth_test: bool,
        /// Sets whether fragments that pass write their depth.
        depth_write: bool,
        /// Sets when a fragment's depth passes.
        depth_compare: CompareOp,
        /// Sets what is added to the depth of triangles.
        depth_bias: DepthBias,
        /// Clamps depth instead of clipping. It needs [`Features::DEPTH_CLAMP`](crate::Features).
        depth_clamp: bool,
        /// Lets the alpha of colour 0 decide how many samples are covered.
        alpha_to_coverage: bool,
        /// Compiles it for variable-rate shading now, instead of once more when it first draws with
        /// a rate. It needs [`Features::DRAW_SHADING_RATE`](crate::Features).
        shading_rates: bool,
        /// Draws every pixel that a primitive touches, and not only those whose centre it covers.
        /// It needs [`Features::CONSERVATIVE_RASTERIZATION`](crate::Features).
        conservative: bool,
        /// Sets the width of lines and of wireframe, in pixels. Any but 1 needs
        /// [`Features::WIDE_LINES`](crate::Features).
        line_width: f32,
        /// Compiles it now for passes with this [`view_mask`](crate::RenderPassInfo::view_mask),
        /// instead of once more when it first draws in one.
        view_mask: u32,
    }
    name_setter!();

    pub(super) fn has(&self, stage: ShaderStage) -> bool {
        self.shaders.iter().any(|(other, _)| *other == stage)
    }

    fn with(mut self, stage: ShaderStage, shader: Shader) -> Self {
        self.shaders.retain(|(other, _)| *other != stage);
        self.shaders.push((stage, shader));
        self
    }

    fn starting_with(stage: ShaderStage, shader: Shader) -> Self {
        Self {
            name: shader.name.clone(),
            shaders: vec![(stage, shader)],
            colors: Vec::new(),
            depth: None,
            samples: 1,
            topology: Topology::Triangles,
            primitive_restart: false,
            wireframe: false,
            cull_mode: CullMode::None,
            front_face: FrontFace::CounterClockwise,
            depth_test: true,
            depth_write: true,
            depth_compare: CompareOp::Less,
            depth_bias: DepthBias::NONE,
            depth_clamp: false,
            stencil: [Stencil::OFF; 2],
            alpha_to_coverage: false,
            shading_rates: false,
            conservative: false,
            line_width: 1.0,
            view_mask: 0,
        }
    }
}
