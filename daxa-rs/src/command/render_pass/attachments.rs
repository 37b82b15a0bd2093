//! Checks the attachments of a render pass, and begins it.

use ash::vk;
use smallvec::SmallVec;

use super::attachable::attachable;
use super::info::INLINE_COLORS;
use super::{Attachment, Load, Rect, RenderPassInfo, shading_rate};
use crate::command::CommandRecorder;
use crate::error::{Result, ensure, error};
use crate::id::ImageViewId;
use crate::pipeline::raster::{RasterPipelineInfo, view_count};
use crate::resource::View;
use crate::table::Resource;
use crate::types::{Format, ImageLayout, ImageUsage, Label, Queue, SampleKind};

/// What an open pass draws to.
#[derive(Default)]
pub(super) struct Targets {
    /// `None` for a gap.
    pub(super) colors: SmallVec<[Option<Format>; INLINE_COLORS]>,
    /// A mask of the gaps.
    pub(super) gaps: u32,
    pub(super) depth: Option<Format>,
    /// For depth, and for stencil.
    pub(super) read_only: [bool; 2],
    pub(super) samples: Option<u32>,
    pub(super) area: Rect,
    pub(super) view_mask: u32,
}

/// The views of a pass so far.
struct Gathered<'a> {
    recorder: &'a CommandRecorder,
    /// Those that are resolved to, too.
    views: SmallVec<[&'a View; 2 * INLINE_COLORS + 2]>,
    targets: Targets,
}

impl Targets {
    /// Fails unless a pipeline was made for attachments like these.
    #[inline]
    pub(super) fn check(&self, pipeline: &RasterPipelineInfo, pass: Label<'_>) -> Result<()> {
        let label = pipeline.name.label("pipeline");
        let wanted = pipeline.colors.iter().map(|target| target.format);
        ensure!(
            self.colors.len() == wanted.len()
                && (self.colors.iter().zip(wanted.clone()))
                    .all(|(given, wanted)| given.is_none_or(|given| given == wanted)),
            FormatMismatch,
            "{label} was made for the colour attachments {}, and {pass} has {}",
            list(wanted.map(Some)),
            list(self.colors.iter().copied())
        );
        ensure!(
            self.depth == pipeline.depth,
            FormatMismatch,
            "{label} was made for the depth attachment {}, and {pass} has {}",
            list(pipeline.depth.into_iter().map(Some)),
            list(self.depth.into_iter().map(Some))
        );
        let samples = self.samples.unwrap_or(pipeline.samples);
        ensure!(
            samples == pipeline.samples,
            FormatMismatch,
            "{label} was made for {} samples, and {pass} has {samples}",
            pipeline.samples
        );
        Ok(())
    }
}

fn list(formats: impl Iterator<Item = Option<Format>>) -> String {
    let names = formats.map(|format| format.map_or("a gap".into(), |format| format!("{format:?}")));
    format!("[{}]", names.collect::<Vec<_>>().join(", "))
}

/// The pass is open if this succeeds.
pub(super) fn begin(recorder: &CommandRecorder, info: &RenderPassInfo) -> Result<Targets> {
    let (gpu, label) = (&recorder.store.gpu, info.name.label("render pass"));
    recorder.require_queue(Queue::Main, "a render pass")?;
    let (count, most) = (info.colors.len(), gpu.limits.max_color_attachments.min(u32::BITS));
    ensure!(
        count <= most as usize,
        LimitExceeded,
        "{label} has {count} colour attachments; the device allows {most}"
    );

    let mut gathered = Gathered { recorder, views: SmallVec::new(), targets: Targets::default() };
    let mut colors = SmallVec::<[_; INLINE_COLORS]>::new();
    for attachment in &info.colors {
        colors.push(gathered.color(attachment)?);
    }
    let mut depth = info.depth.map(|depth| gathered.depth(&depth, info.read_only)).transpose()?;
    let area = gathered.area(info.area, label)?;
    let layers = gathered.layers(info.view_mask, label)?;

    let mut covered = area;
    if area.extent.contains(&0) {
        // Vulkan has no empty pass, so this one covers a pixel and leaves it alone.
        covered = Rect::new([0; 2], [1; 2]);
        colors.iter_mut().chain(depth.iter_mut().flatten()).for_each(leave_alone);
    }
    let mut rendering = vk::RenderingInfo::default()
        .render_area(covered.to_vk())
        .layer_count(layers)
        .view_mask(info.view_mask)
        .color_attachments(&colors);
    if let Some(([depth, stencil], format)) = depth.as_ref().zip(gathered.targets.depth) {
        if format.has_depth() {
            rendering = rendering.depth_attachment(depth);
        }
        if format.has_stencil() {
            rendering = rendering.stencil_attachment(stencil);
        }
    }
    let mut rates = (info.shading_rates)
        .map(|(id, texel_size)| shading_rate::attachment(recorder, id, texel_size, covered, layers))
        .transpose()?;
    if let Some((id, _)) = info.shading_rates {
        let image = &recorder.store.view(id, &recorder.list.pin)?.image;
        let is_apart = gathered.views.iter().all(|view| view.image.raw != image.raw);
        ensure!(is_apart, Overlap, "{} is both drawn to and the shading rates", image.label());
    }
    if let Some(rates) = &mut rates {
        rendering = rendering.push_next(rates);
    }
    recorder.note(|it| it.render_pass(info, area, layers));
    // SAFETY: the list is recording outside a pass, its pin keeps the views, and all were checked.
    unsafe { gpu.device.cmd_begin_rendering(recorder.list.commands(), &rendering) };
    Ok(Targets { area, view_mask: info.view_mask, ..gathered.targets })
}

/// Any other store counts as a write, which would race with the shaders that sample.
fn leave_alone(attachment: &mut vk::RenderingAttachmentInfo<'_>) {
    attachment.load_op = vk::AttachmentLoadOp::LOAD;
    attachment.store_op = vk::AttachmentStoreOp::NONE;
    attachment.resolve_mode = vk::ResolveModeFlags::NONE;
}

impl<'a> Gathered<'a> {
    fn color(&mut self, attachment: &Attachment) -> Result<vk::RenderingAttachmentInfo<'static>> {
        if attachment.view.is_null() {
            ensure!(attachment.resolve.is_null(), NullId, "a null view cannot be resolved");
            self.targets.gaps |= 1 << self.targets.colors.len();
            self.targets.colors.push(None);
            return Ok(vk::RenderingAttachmentInfo::default());
        }
        let (raw, format) = self.translate(attachment, ImageUsage::COLOR_ATTACHMENT)?;
        self.targets.colors.push(Some(format));
        Ok(raw)
    }

    /// The attachments for depth and for stencil.
    fn depth(
        &mut self,
        attachment: &Attachment,
        read_only: [bool; 2],
    ) -> Result<[vk::RenderingAttachmentInfo<'static>; 2]> {
        let (raw, format) = self.translate(attachment, ImageUsage::DEPTH_STENCIL_ATTACHMENT)?;
        (self.targets.depth, self.targets.read_only) = (Some(format), read_only);
        let layout = match read_only {
            [false, false] => return Ok([raw; 2]),
            [true, false] => ImageLayout::DepthReadStencilWrite,
            [false, true] => ImageLayout::DepthWriteStencilRead,
            [true, true] => ImageLayout::ReadOnly,
        };
        ensure!(
            attachment.resolve.is_null(),
            InvalidArgument,
            "depth and stencil can be resolved only by a pass that writes both"
        );
        Ok(read_only.map(|is_read_only| {
            let mut raw = raw.image_layout(layout.to_vk(format));
            if is_read_only {
                leave_alone(&mut raw);
            }
            raw
        }))
    }

    fn translate(
        &mut self,
        attachment: &Attachment,
        usage: ImageUsage,
    ) -> Result<(vk::RenderingAttachmentInfo<'static>, Format)> {
        let view = self.add(attachment.view, usage)?;
        let (label, format, samples) = (view.label(), view.format, view.image.info.samples);
        let others = *self.targets.samples.get_or_insert(samples);
        ensure!(
            samples == others,
            FormatMismatch,
            "{label} has {samples} samples, and the attachments before it have {others}"
        );
        let layout = ImageLayout::Attachment.to_vk(format);
        let raw = vk::RenderingAttachmentInfo::default().image_view(view.raw).image_layout(layout);
        let raw = match attachment.load {
            Load::Keep => raw.load_op(vk::AttachmentLoadOp::LOAD),
            Load::Discard => raw.load_op(vk::AttachmentLoadOp::DONT_CARE),
            Load::Clear(value) => {
                raw.load_op(vk::AttachmentLoadOp::CLEAR).clear_value(value.to_vk(format, label)?)
            }
        };
        let raw = raw.store_op(match attachment.store {
            true => vk::AttachmentStoreOp::STORE,
            false => vk::AttachmentStoreOp::DONT_CARE,
        });
        if attachment.resolve.is_null() {
            return Ok((raw, format));
        }

        let resolved = self.add(attachment.resolve, usage)?;
        let resolved_samples = resolved.image.info.samples;
        ensure!(
            samples > 1 && resolved_samples == 1 && resolved.format == format,
            FormatMismatch,
            "{label} ({format:?}, {samples} samples) cannot be resolved to {} ({:?}, \
             {resolved_samples}); that takes one format, and goes from several samples to one",
            resolved.label(),
            resolved.format
        );
        let mode = match format.is_color() && format.sample_kind() == SampleKind::Float {
            true => vk::ResolveModeFlags::AVERAGE,
            false => vk::ResolveModeFlags::SAMPLE_ZERO,
        };
        Ok((
            raw.resolve_mode(mode).resolve_image_view(resolved.raw).resolve_image_layout(layout),
            format,
        ))
    }

    fn add(&mut self, id: ImageViewId, usage: ImageUsage) -> Result<&'a View> {
        let view = attachable(self.recorder, id, usage)?;
        let overlaps = |other: &&View| {
            let (a, b) = (view.subresources, other.subresources);
            view.image.raw == other.image.raw
                && a.first_mip == b.first_mip
                && a.first_layer < b.first_layer + b.layers
                && b.first_layer < a.first_layer + a.layers
        };
        ensure!(
            !self.views.iter().any(overlaps),
            Overlap,
            "a layer of {} is attached twice",
            view.image.label()
        );
        self.views.push(view);
        Ok(view)
    }

    /// The number of layers up to the last that the pass draws to.
    fn layers(&self, view_mask: u32, pass: Label<'_>) -> Result<u32> {
        let gpu = &self.recorder.store.gpu;
        let thinnest = self.views.iter().min_by_key(|view| view.subresources.layers);
        let layers = thinnest.map_or(1, |view| view.subresources.layers);
        if view_mask == 0 {
            return Ok(layers.min(gpu.limits.max_framebuffer_layers));
        }
        let views = view_count(gpu, view_mask, pass)?;
        if let Some(view) = thinnest {
            ensure!(
                views <= layers,
                OutOfBounds,
                "the view mask {view_mask:#b} of {pass} needs {views} layers, and {} has {layers}",
                view.label()
            );
        }
        Ok(views)
    }

    fn area(&self, given: Option<Rect>, pass: Label<'_>) -> Result<Rect> {
        let whole = |view: &View| Rect::new([0; 2], view.size());
        let area = given.or(self.views.first().map(|view| whole(view))).ok_or_else(|| {
            error!(InvalidArgument, "{pass} has no attachments, so it needs an area")
        })?;
        if area.extent.contains(&0) {
            return Ok(area);
        }
        for view in &self.views {
            ensure!(
                given.is_some() || whole(view) == area,
                InvalidSize,
                "{} is {:?} and {} is {:?}; give {pass} attachments of one size, or an area",
                self.views[0].label(),
                area.extent,
                view.label(),
                view.size()
            );
            ensure!(
                whole(view).contains(&area),
                OutOfBounds,
                "the area of {pass}, {area:?}, does not fit in {} ({:?})",
                view.label(),
                view.size()
            );
        }
        let limits = &self.recorder.store.gpu.limits;
        let most = [limits.max_framebuffer_width, limits.max_framebuffer_height];
        ensure!(
            Rect::new([0; 2], most).contains(&area),
            LimitExceeded,
            "the area of {pass} is {area:?}; the device allows {most:?}"
        );
        Ok(area)
    }
}
