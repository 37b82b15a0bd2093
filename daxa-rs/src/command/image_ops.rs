//! Clearing, scaling and filling the mips of images.

use ash::vk::{self, FormatFeatureFlags2 as Can, ImageLayout as Layout};
use smallvec::SmallVec;

use super::CommandRecorder;
use super::copy::{aspects, same_aspect};
use crate::error::{Result, ensure};
use crate::types::{Access, ClearValue, Filter, ImageRegion, ImageSlice, Queue};

impl CommandRecorder {
    /// Sets every texel of mips and layers that are ready for [`TransferWrite`](Access::TransferWrite).
    #[track_caller]
    pub fn clear_image(&mut self, slice: impl Into<ImageSlice>, value: impl Into<ClearValue>) {
        let (slice, value) = (slice.into(), value.into());
        self.record("clear_image", |this| {
            let image = this.image(slice.image)?;
            let (format, label) = (image.info.format, image.label());
            ensure!(
                !format.is_compressed(),
                UnsupportedFormat,
                "{label} is compressed; copy blocks to it instead"
            );
            image.require(vk::ImageUsageFlags::TRANSFER_DST, "the clear")?;
            let value = value.to_vk(format, label)?;
            let subresources = image.subresources(slice)?;
            let range = [subresources.to_vk(format.aspects())];
            if subresources.is_empty() {
                return Ok(());
            }
            this.note(|it| it.subresources(Access::TransferWrite, slice.image, subresources));
            let (device, commands, layout) =
                (this.device(), this.list.commands(), Layout::TRANSFER_DST_OPTIMAL);
            if format.is_color() {
                this.require_queue(Queue::Compute, "clearing an image")?;
                // SAFETY: the list is recording, its pin keeps the image, and the value is a colour.
                unsafe {
                    device.cmd_clear_color_image(commands, image.raw, layout, &value.color, &range)
                };
            } else {
                this.require_queue(Queue::Main, "clearing depth or stencil")?;
                // SAFETY: as above, with a value for depth and stencil.
                unsafe {
                    device.cmd_clear_depth_stencil_image(
                        commands,
                        image.raw,
                        layout,
                        &value.depth_stencil,
                        &range,
                    )
                };
            }
            Ok(())
        });
    }

    /// Scales `source`, ready for [`TransferRead`](Access::TransferRead), onto `destination`, ready for
    /// [`TransferWrite`](Access::TransferWrite), converting between their formats. Unless a region names an
    /// aspect, depth and stencil both go.
    #[track_caller]
    pub fn blit_image_to_image(
        &mut self,
        source: impl Into<ImageRegion>,
        destination: impl Into<ImageRegion>,
        filter: Filter,
    ) {
        let (source, destination) = (source.into(), destination.into());
        self.record("blit_image_to_image", |this| this.blit(source, destination, filter));
    }

    pub(super) fn blit(
        &self,
        source: ImageRegion,
        destination: ImageRegion,
        filter: Filter,
    ) -> Result<()> {
        let [source, destination] = same_aspect(source, destination);
        let (from, to) = (&self.texels(source)?, &self.texels(destination)?);
        self.require_queue(Queue::Main, "a blit")?;
        self.check_image_pair(from, to)?;
        let smoothing =
            if filter == Filter::Linear { Can::SAMPLED_IMAGE_FILTER_LINEAR } else { Can::empty() };
        for (texels, needs) in [(from, Can::BLIT_SRC | smoothing), (to, Can::BLIT_DST)] {
            let (info, label) = (&texels.image.info, texels.image.label());
            let format = info.format;
            ensure!(
                info.samples == 1,
                InvalidArgument,
                "{label} is multisampled; resolve it before a blit"
            );
            ensure!(
                self.store.gpu.format_features(format).contains(needs)
                    && (format.is_color() || filter == Filter::Nearest),
                UnsupportedFormat,
                "this device cannot blit {label}, of format {format:?}, that way round with the \
                 {filter:?} filter"
            );
        }
        let ((a, a_label), (b, b_label)) = (
            (from.image.info.format, from.image.label()),
            (to.image.info.format, to.image.label()),
        );
        ensure!(
            from.aspect == to.aspect
                && (a == b || (a.is_color() && b.is_color() && a.sample_kind() == b.sample_kind())),
            FormatMismatch,
            "a blit cannot convert {a_label} ({a:?}, {:?}) to {b_label} ({b:?}, {:?})",
            from.aspect,
            to.aspect
        );
        if from.is_empty() || to.is_empty() {
            return Ok(());
        }
        let layers = [from, to].map(|texels| texels.subresources.layers);
        let has_volume = [from, to]
            .iter()
            .any(|it| it.image.info.view_type.image_type() == vk::ImageType::TYPE_3D);
        ensure!(
            layers[0] == layers[1]
                && (!has_volume || [from, to].iter().all(|it| it.subresources.first_layer == 0)),
            InvalidSize,
            "a blit needs as many layers of {a_label} as of {b_label}, not {layers:?}; with a 3D \
             image, layer 0"
        );
        let regions: SmallVec<[_; 2]> = (aspects(source, from))
            .map(|aspect| vk::ImageBlit {
                src_subresource: from.vk_layers().aspect_mask(aspect),
                src_offsets: from.vk_corners(),
                dst_subresource: to.vk_layers().aspect_mask(aspect),
                dst_offsets: to.vk_corners(),
            })
            .collect();
        self.note(|it| it.image_copy([source, destination], [from, to]));
        let (src, dst) = (Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL);
        // SAFETY: the list is recording, its pin keeps both, and regions and formats were checked.
        unsafe {
            self.device().cmd_blit_image(
                self.list.commands(),
                from.image.raw,
                src,
                to.image.raw,
                dst,
                &regions,
                filter.to_vk(),
            )
        };
        Ok(())
    }
}
