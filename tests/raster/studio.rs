//! Draws coloured columns on a small canvas, and reads them back as letters.

use std::ops::{Deref, Range};

use daxa::shader::ShaderInfo;
use daxa::*;

use crate::support::{self, TestDevice};
use crate::{Push, Quad, SIDE};

pub(crate) const COLOR: Format = Format::Rgba8Unorm;
pub(crate) const DEPTH: Format = Format::D32Float;
pub(crate) const DEPTH_STENCIL: Format = Format::D32FloatS8Uint;
pub(crate) const FAR: ClearValue = ClearValue::DepthStencil(1.0, 0);

pub(crate) const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
pub(crate) const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
pub(crate) const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];

/// A device with synchronisation validation.
pub(crate) struct Studio(TestDevice);

impl Deref for Studio {
    type Target = TestDevice;

    fn deref(&self) -> &TestDevice {
        &self.0
    }
}

/// A quad of full height. With a range that runs backwards it faces away.
pub(crate) fn columns(x: Range<u32>, depth: f32, color: [f32; 4]) -> Quad {
    quad([x.start as f32, 0.0], [x.end as f32, SIDE as f32], depth, color)
}

pub(crate) fn quad(from: [f32; 2], to: [f32; 2], depth: f32, color: [f32; 4]) -> Quad {
    Quad { from: from.into(), to: to.into(), depth, color: color.into() }
}

/// Two columns each of red, green, blue and red.
pub(crate) fn four_bars() -> [Quad; 4] {
    [(0, RED), (2, GREEN), (4, BLUE), (6, RED)].map(|(x, color)| columns(x..x + 2, 0.5, color))
}

pub(crate) fn source(stage: ShaderStage) -> ShaderInfo {
    ShaderInfo::file(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/raster/quads.glsl")).stage(stage)
}

/// A colour attachment that is cleared to zero.
pub(crate) fn cleared(view: impl Into<ImageViewId>) -> RenderPassInfo {
    RenderPassInfo::new().color(Attachment::new(view).clear(ClearValue::Zero))
}

pub(crate) fn target_info(format: Format) -> ImageInfo {
    ImageInfo::new_2d(format, SIDE, SIDE).usage(match format.is_color() {
        true => ImageUsage::COLOR_ATTACHMENT,
        false => ImageUsage::DEPTH_STENCIL_ATTACHMENT | ImageUsage::SAMPLED,
    })
}

impl Studio {
    pub(crate) fn new() -> Self {
        Self::with(DeviceInfo::new())
    }

    pub(crate) fn with(info: DeviceInfo) -> Self {
        Self(support::device_with(info.validation(Validation::Synchronization)))
    }

    #[track_caller]
    pub(crate) fn compile(&self, source: &ShaderInfo) -> Shader {
        self.compile_shader(source).unwrap_or_else(|error| panic!("{error}"))
    }

    pub(crate) fn stage(&self, stage: ShaderStage) -> Shader {
        self.compile(&source(stage))
    }

    /// A fragment shader with the input `color`, these declarations and this body.
    pub(crate) fn fragment(&self, outputs: &str, body: &str) -> Shader {
        self.compile(
            &source(ShaderStage::Fragment).define("OUTPUTS", outputs).define("FRAGMENT", body),
        )
    }

    /// The vertex shader alone.
    pub(crate) fn bare(&self) -> RasterPipelineInfo {
        RasterPipelineInfo::new(self.stage(ShaderStage::Vertex)).name("quads")
    }

    /// With the fragment shader, and no attachments.
    pub(crate) fn shaded(&self) -> RasterPipelineInfo {
        self.bare().fragment(self.stage(ShaderStage::Fragment))
    }

    /// With one attachment of [`COLOR`].
    pub(crate) fn plain(&self) -> RasterPipelineInfo {
        self.shaded().color(COLOR)
    }

    pub(crate) fn meshes(&self, mesh: &ShaderInfo) -> RasterPipelineInfo {
        let fragment = self.stage(ShaderStage::Fragment);
        RasterPipelineInfo::new_mesh(self.compile(mesh))
            .fragment(fragment)
            .color(COLOR)
            .name("meshes")
    }

    pub(crate) fn try_pipeline(&self, info: &RasterPipelineInfo) -> Result<RasterPipeline> {
        // SAFETY: the tests' shaders read only the quads that they are given, or run in checked mode.
        unsafe { self.create_raster_pipeline(info) }
    }

    #[track_caller]
    pub(crate) fn pipeline(&self, info: &RasterPipelineInfo) -> RasterPipeline {
        self.try_pipeline(info).unwrap()
    }

    /// An image that is ready to be drawn to.
    pub(crate) fn target_of(&self, info: &ImageInfo) -> ImageId {
        let image = self.create_image(info).unwrap();
        self.run(|commands| commands.image_barrier(image, Access::None, drawn(info.format)));
        image
    }

    pub(crate) fn target(&self, format: Format) -> ImageId {
        self.target_of(&target_info(format))
    }

    pub(crate) fn push(&self, quads: &[Quad]) -> Push {
        Push { quads: self.address(self.buffer_of(quads)).into(), ..Push::default() }
    }

    /// Runs one pass, with the pipeline and the quads set.
    #[track_caller]
    pub(crate) fn pass(
        &self,
        info: &RenderPassInfo,
        pipeline: &RasterPipeline,
        quads: &[Quad],
        draw: impl FnOnce(&mut RenderPass<'_>),
    ) {
        let push = self.push(quads);
        self.run(|commands| {
            let attachments = Access::ColorAttachment | Access::DepthAttachment;
            commands.barrier(attachments, attachments);
            let mut pass = commands.begin_render_pass(info);
            pass.set_pipeline(pipeline);
            pass.push_constant(&push);
            draw(&mut pass);
        });
    }

    /// The same on a new canvas, which it returns.
    #[track_caller]
    pub(crate) fn paint(
        &self,
        pipeline: &RasterPipeline,
        quads: &[Quad],
        draw: impl FnOnce(&mut RenderPass<'_>),
    ) -> ImageId {
        let canvas = self.target(COLOR);
        self.pass(&cleared(canvas), pipeline, quads, draw);
        canvas
    }

    pub(crate) fn texels<T: bytemuck::Pod>(&self, region: impl Into<ImageRegion>) -> Vec<T> {
        let region = region.into();
        self.read_image(region, drawn(self.image_info(region.image).unwrap().format)).unwrap()
    }

    /// A letter for each pixel of a pure colour, and a dot for one that is zero.
    pub(crate) fn rows(&self, region: impl Into<ImageRegion>) -> Vec<String> {
        let letter = |pixel: &[u8; 4]| match pixel {
            [0, 0, 0, 0] => '.',
            [255, 0, 0, 255] => 'R',
            [0, 255, 0, 255] => 'G',
            [0, 0, 255, 255] => 'B',
            _ => '?',
        };
        let pixels = self.texels::<[u8; 4]>(region);
        pixels.chunks(SIDE as usize).map(|row| row.iter().map(letter).collect()).collect()
    }

    /// The row of a picture whose rows are all alike.
    #[track_caller]
    pub(crate) fn row(&self, region: impl Into<ImageRegion>) -> String {
        let mut rows = self.rows(region);
        assert!(rows.iter().all(|row| *row == rows[0]), "{rows:#?}");
        rows.swap_remove(0)
    }
}

fn drawn(format: Format) -> Access {
    if format.is_color() { Access::ColorAttachment } else { Access::DepthAttachment }
}

/// Asserts that 8-bit channels are within rounding of values from 0 to 1.
#[track_caller]
pub(crate) fn assert_near(pixel: [u8; 4], expected: [f32; 4]) {
    let near =
        |(got, wanted): (u8, f32)| (f32::from(got) - wanted.clamp(0.0, 1.0) * 255.0).abs() < 1.6;
    assert!(pixel.into_iter().zip(expected).all(near), "{pixel:?} is not 255 times {expected:?}");
}
