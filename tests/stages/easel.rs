//! Compiles the stages of one source, draws with them, and reads back all that was drawn.

use std::ops::Deref;

use daxa::ShaderStage::*;
use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, TestDevice};

pub(crate) const SIDE: usize = 8;
pub(crate) const TARGETS: usize = 4;
/// What a channel holds if nothing was drawn to it.
pub(crate) const BLANK: f32 = -7.0;
const COLOR: Format = Format::Rgba32Float;
const DEPTH: Format = Format::D32FloatS8Uint;

pub(crate) type Pixel = [f32; 4];

/// A triangle over the whole canvas, for HLSL's vertex or mesh stage.
pub(crate) const CORNER: &str =
    "float4 corner(uint i) { return float4(i == 1 ? 3 : -1, i == 2 ? 3 : -1, 0, 1); }\n";

/// The name of a stage's entry point in HLSL. In GLSL, its capitals are defined as a macro.
pub(crate) fn name_of(stage: ShaderStage) -> &'static str {
    match stage {
        Vertex => "vertex",
        TessellationControl => "hull",
        TessellationEvaluation => "domain",
        Task => "task",
        Mesh => "mesh",
        Fragment => "pixel",
        RayGeneration => "generate",
        Miss => "miss",
        Intersection => "intersect",
        AnyHit => "any_hit",
        ClosestHit => "closest_hit",
        Callable => "callable",
        _ => "main",
    }
}

/// A file of this folder in both languages.
pub(crate) fn twins(name: &str) -> [Source; 2] {
    [("glsl", false), ("hlsl", true)].map(|(extension, is_hlsl)| {
        let path = format!("{}/tests/stages/{name}.{extension}", env!("CARGO_MANIFEST_DIR"));
        Source { info: ShaderInfo::file(path), is_hlsl }
    })
}

pub(crate) fn glsl(text: &str) -> Source {
    Source { info: ShaderInfo::glsl(text), is_hlsl: false }
}

pub(crate) fn hlsl(text: &str) -> Source {
    Source { info: ShaderInfo::hlsl(format!("{CORNER}{text}")), is_hlsl: true }
}

#[derive(Clone)]
pub(crate) struct Source {
    info: ShaderInfo,
    is_hlsl: bool,
}

impl Source {
    pub(crate) fn define(self, name: &str, value: impl std::fmt::Display) -> Self {
        Self { info: self.info.define(name, value), ..self }
    }

    pub(crate) fn stage(&self, stage: ShaderStage) -> ShaderInfo {
        let info = self.info.clone().stage(stage);
        match self.is_hlsl {
            true => info.entry_point(name_of(stage)),
            false => info.define(name_of(stage).to_uppercase(), 1),
        }
    }
}

/// Two layers of every attachment, row after row.
pub(crate) struct Picture {
    pub(crate) colors: [Vec<Pixel>; TARGETS],
    pub(crate) depth: Vec<f32>,
    pub(crate) stencil: Vec<u8>,
}

impl Picture {
    pub(crate) fn at(&self, target: usize, [x, y, layer]: [usize; 3]) -> Pixel {
        self.colors[target][(layer * SIDE + y) * SIDE + x]
    }

    /// How many pixels of the first target were drawn to.
    pub(crate) fn covered(&self) -> usize {
        self.colors[0].iter().filter(|pixel| pixel[0] != BLANK).count()
    }

    #[track_caller]
    pub(crate) fn assert_same(&self, other: &Self) {
        for (target, (ours, theirs)) in self.colors.iter().zip(&other.colors).enumerate() {
            for (place, (&a, &b)) in ours.iter().zip(theirs).enumerate() {
                assert!(is_near(a, b), "target {target}, pixel {place}: {a:?} is not {b:?}");
            }
        }
        assert_eq!((&self.depth, &self.stencil), (&other.depth, &other.stencil));
    }
}

pub(crate) fn is_near(a: Pixel, b: Pixel) -> bool {
    a.into_iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-3)
}

pub(crate) struct Easel(TestDevice);

impl Deref for Easel {
    type Target = TestDevice;

    fn deref(&self) -> &TestDevice {
        &self.0
    }
}

impl Easel {
    pub(crate) fn new() -> Self {
        Self::with(DeviceInfo::new())
    }

    pub(crate) fn with(info: DeviceInfo) -> Self {
        Self(support::device_with(info))
    }

    #[track_caller]
    pub(crate) fn shader(&self, source: &Source, stage: ShaderStage) -> Shader {
        self.compile_shader(&source.stage(stage)).unwrap_or_else(|error| panic!("{error}"))
    }

    /// A pipeline of the source's vertex and fragment stages.
    #[track_caller]
    pub(crate) fn pair(&self, source: &Source) -> RasterPipelineInfo {
        RasterPipelineInfo::new(self.shader(source, Vertex)).fragment(self.shader(source, Fragment))
    }

    /// Adds the attachments. Every fragment passes their tests.
    pub(crate) fn pipeline(&self, info: &RasterPipelineInfo) -> Result<RasterPipeline> {
        let stencil = Stencil::new(CompareOp::Always).pass(StencilOp::Replace);
        let info = (0..TARGETS).fold(info.clone(), |info, _| info.color(COLOR)).depth(DEPTH);
        let info = info.depth_compare(CompareOp::Always).stencil(stencil, stencil);
        // SAFETY: the tests' raster shaders reach no resource.
        unsafe { self.create_raster_pipeline(&info) }
    }

    /// With several samples, the picture has their averages, and no depth or stencil.
    #[track_caller]
    pub(crate) fn draw(
        &self,
        info: &RasterPipelineInfo,
        draw: impl FnOnce(&mut RenderPass<'_>),
    ) -> Picture {
        let pipeline = self.pipeline(info).unwrap_or_else(|error| panic!("{error}"));
        let image = |format: Format, samples| {
            let usage = match format.is_color() {
                true => ImageUsage::COLOR_ATTACHMENT,
                false => ImageUsage::DEPTH_STENCIL_ATTACHMENT,
            };
            let info = ImageInfo::new_2d(format, SIDE as u32, SIDE as u32).layers(2);
            self.create_image(&info.samples(samples).usage(usage)).unwrap()
        };
        let (targets, depth) =
            ([(); TARGETS].map(|()| image(COLOR, 1)), image(DEPTH, info.samples));
        self.run(|commands| {
            commands.image_barrier(depth, Access::None, Access::DepthAttachment);
            let far = Attachment::new(depth).clear(ClearValue::DepthStencil(1.0, 0));
            let mut pass = RenderPassInfo::new().depth(far);
            for target in targets {
                commands.image_barrier(target, Access::None, Access::ColorAttachment);
                let mut attachment = Attachment::new(target);
                if info.samples > 1 {
                    let samples = image(COLOR, info.samples);
                    commands.image_barrier(samples, Access::None, Access::ColorAttachment);
                    attachment = Attachment::new(samples).resolve(target);
                }
                pass = pass.color(attachment.clear([BLANK; 4]));
            }
            let mut pass = commands.begin_render_pass(&pass);
            pass.set_pipeline(&pipeline);
            draw(&mut pass);
        });
        let colors = targets.map(|it| self.read_image(it, Access::ColorAttachment).unwrap());
        let mut picture = Picture { colors, depth: Vec::new(), stencil: Vec::new() };
        if info.samples == 1 {
            let (region, access) = (depth.region(), Access::DepthAttachment);
            picture.depth = self.read_image(region.aspect(Aspect::Depth), access).unwrap();
            picture.stencil = self.read_image(region.aspect(Aspect::Stencil), access).unwrap();
        }
        picture
    }

    /// The first pixel of each target, after a draw of three vertices.
    #[track_caller]
    pub(crate) fn first_pixels(&self, info: &RasterPipelineInfo) -> [Pixel; TARGETS] {
        self.draw(info, |pass| pass.draw(0..3, 0..1)).colors.map(|pixels| pixels[0])
    }

    /// Draws with a pipeline from each language, and gives the picture that they have to share.
    #[track_caller]
    pub(crate) fn compare(
        &self,
        infos: [RasterPipelineInfo; 2],
        draw: impl Fn(&mut RenderPass<'_>),
    ) -> Picture {
        let [glsl, hlsl] = infos.map(|info| self.draw(&info, &draw));
        glsl.assert_same(&hlsl);
        hlsl
    }
}
