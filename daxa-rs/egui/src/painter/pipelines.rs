//! A pipeline for each kind of pass and texture that has been drawn with.

use daxa::{
    Blend, ColorChannels, ColorTarget, Device, Format, RasterPipeline, RasterPipelineInfo,
    RenderPass, Result,
};
use parking_lot::Mutex;

use crate::shaders::{Accessor, PAINT_FRAGMENT, PAINT_VERTEX};

#[derive(Default)]
pub(super) struct Pipelines(Mutex<Vec<Entry>>);

struct Entry {
    colors: Vec<Option<Format>>,
    rest: (Option<Format>, u32, Accessor, bool),
    pipeline: RasterPipeline,
}

impl Pipelines {
    pub(super) fn get(
        &self,
        device: &Device,
        pass: &RenderPass<'_>,
        accessor: Accessor,
        blends: bool,
    ) -> Result<RasterPipeline> {
        let (colors, rest) =
            (pass.color_formats(), (pass.depth_format(), pass.samples(), accessor, blends));
        let mut entries = self.0.lock();
        if let Some(entry) = entries.iter().find(|it| it.colors == colors && it.rest == rest) {
            return Ok(entry.pipeline.clone());
        }
        let mut info = RasterPipelineInfo::new(PAINT_VERTEX.load()?)
            .fragment(PAINT_FRAGMENT.load_for(accessor)?)
            .depth_test(false)
            .depth_write(false)
            .samples(pass.samples())
            .name("egui");
        info.depth = pass.depth_format();
        for (number, format) in colors.iter().enumerate() {
            // Any format will do for a gap.
            let target = ColorTarget::new(format.unwrap_or(Format::Rgba8Unorm));
            info.colors.push(match number {
                0 if blends => target.blend(Blend::PREMULTIPLIED_ALPHA),
                0 => target,
                _ => target.write_mask(ColorChannels::empty()),
            });
        }
        // SAFETY: a `Picture` draws only indices that lie within its vertices, and a `Source` is a
        // live, sampled view that `accessor` fits.
        let pipeline = unsafe { device.create_raster_pipeline(&info) }?;
        entries.push(Entry { colors: colors.to_vec(), rest, pipeline: pipeline.clone() });
        Ok(pipeline)
    }
}
