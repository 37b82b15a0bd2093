//! Copies between buffers and images, and filling a buffer.
//!
//! A source is accessed as `TransferRead`, and a destination as `TransferWrite`.

use ash::vk::{self, ImageLayout as Layout, ImageUsageFlags as Usage};
use smallvec::SmallVec;

use super::CommandRecorder;
use crate::error::{Result, ensure};
use crate::resource::{Bytes, Texels};
use crate::table::Resource;
use crate::types::{Access, Aspect, BufferSlice, ImageRegion, Queue, span};

impl CommandRecorder {
    /// Copies all the bytes of `source` to the start of `destination`, which may be longer.
    #[inline]
    #[track_caller]
    pub fn copy_buffer_to_buffer(
        &mut self,
        source: impl Into<BufferSlice>,
        destination: impl Into<BufferSlice>,
    ) {
        let (source, destination) = (source.into(), destination.into());
        let find = |slice| self.store.find_bytes(slice, &self.list.pin);
        if !self.pass_is_open
            && self.list.checks.is_none()
            && let (Some(from), Some(to)) = (find(source), find(destination))
            && (1..=to.len).contains(&from.len)
            && !from.buffer.may_alias(to.buffer)
        {
            // SAFETY: the list's pin keeps both buffers, which are apart and have the ranges.
            return unsafe { self.direct.copy_buffer(from.place(), to.place(), from.len) };
        }
        self.copy_with_every_check([source, destination]);
    }

    #[cold]
    #[track_caller]
    fn copy_with_every_check(&mut self, [source, destination]: [BufferSlice; 2]) {
        self.record("copy_buffer_to_buffer", |this| {
            let from = this.bytes(source)?;
            let to = this.bytes(destination)?.first(from.len)?;
            if from.len == 0 {
                return Ok(());
            }
            if from.buffer.may_alias(to.buffer) {
                check_apart(from, to)?;
            }
            this.note(|it| it.buffer_copy(from, to));
            // SAFETY: the list's pin keeps both buffers, and the ranges were checked.
            unsafe { this.direct.copy_buffer(from.place(), to.place(), from.len) };
            Ok(())
        });
    }

    /// Fills bytes of a buffer with copies of `value`. Their offset and number are multiples of 4.
    /// The access is [`Access::TransferWrite`].
    #[track_caller]
    pub fn clear_buffer(&mut self, bytes: impl Into<BufferSlice>, value: u32) {
        let slice = bytes.into();
        self.record("clear_buffer", |this| {
            let to = this.bytes(slice)?;
            if to.len == 0 {
                return Ok(());
            }
            let to = to.aligned(4)?;
            let (len, label) = (to.len, to.buffer.label());
            ensure!(
                len.is_multiple_of(4),
                Misaligned,
                "{len} bytes of {label} are not whole 4-byte words"
            );
            this.note(|it| it.bytes(Access::TransferWrite, to));
            // SAFETY: the list is recording, its pin keeps the buffer, and the range was checked.
            unsafe {
                this.device().cmd_fill_buffer(
                    this.list.commands(),
                    to.raw(),
                    to.offset(),
                    len,
                    value,
                )
            };
            Ok(())
        });
    }

    /// Copies tightly packed texels from the start of `source` into an image that is ready for
    /// [`Access::TransferWrite`].
    #[track_caller]
    pub fn copy_buffer_to_image(
        &mut self,
        source: impl Into<BufferSlice>,
        destination: impl Into<ImageRegion>,
    ) {
        let (source, destination) = (source.into(), destination.into());
        self.record("copy_buffer_to_image", |this| {
            let copy = this.buffer_and_image(source, destination, Usage::TRANSFER_DST)?;
            let Some((buffer, image, region)) = copy else { return Ok(()) };
            let layout = Layout::TRANSFER_DST_OPTIMAL;
            // SAFETY: the list is recording, its pin keeps both, and the region was checked.
            unsafe {
                this.device().cmd_copy_buffer_to_image(
                    this.list.commands(),
                    buffer,
                    image,
                    layout,
                    &[region],
                )
            };
            Ok(())
        });
    }

    /// Copies texels of an image that is ready for
    /// [`Access::TransferRead`] to the start of `destination`,
    /// tightly packed.
    #[track_caller]
    pub fn copy_image_to_buffer(
        &mut self,
        source: impl Into<ImageRegion>,
        destination: impl Into<BufferSlice>,
    ) {
        let (source, destination) = (source.into(), destination.into());
        self.record("copy_image_to_buffer", |this| {
            let copy = this.buffer_and_image(destination, source, Usage::TRANSFER_SRC)?;
            let Some((buffer, image, region)) = copy else { return Ok(()) };
            let layout = Layout::TRANSFER_SRC_OPTIMAL;
            // SAFETY: the list is recording, its pin keeps both, and the region was checked.
            unsafe {
                this.device().cmd_copy_image_to_buffer(
                    this.list.commands(),
                    image,
                    layout,
                    buffer,
                    &[region],
                )
            };
            Ok(())
        });
    }

    /// Copies the bits of texels between images whose texels, or blocks, have the same size.
    ///
    /// A destination with no extent of its own takes the source's. Layers of a 2D image can be
    /// copied to and from the slices of a 3D image. Unless a region names an aspect, depth and
    /// stencil both go.
    #[track_caller]
    pub fn copy_image_to_image(
        &mut self,
        source: impl Into<ImageRegion>,
        destination: impl Into<ImageRegion>,
    ) {
        let [source, destination] = same_aspect(source.into(), destination.into());
        self.record("copy_image_to_image", |this| {
            let from = this.texels(source)?;
            let to = this.texels(this.sized_like(destination, &from)?)?;
            this.check_image_pair(&from, &to)?;
            check_same_bits(&from, &to)?;
            if from.is_empty() && to.is_empty() {
                return Ok(());
            }
            check_same_shape(&from, &to)?;
            let regions: SmallVec<[_; 2]> = (aspects(source, &from))
                .map(|aspect| vk::ImageCopy {
                    src_subresource: from.vk_layers().aspect_mask(aspect),
                    src_offset: from.vk_corners()[0],
                    dst_subresource: to.vk_layers().aspect_mask(aspect),
                    dst_offset: to.vk_corners()[0],
                    extent: from.vk_extent().depth(from.extent[2].max(to.extent[2])),
                })
                .collect();
            this.note(|it| it.image_copy([source, destination], [&from, &to]));
            let (src, dst) = (Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL);
            // SAFETY: the list is recording, its pin keeps both, and the regions were checked.
            unsafe {
                this.device().cmd_copy_image(
                    this.list.commands(),
                    from.image.raw,
                    src,
                    to.image.raw,
                    dst,
                    &regions,
                )
            };
            Ok(())
        });
    }

    /// What a copy and a blit both need of their two images.
    pub(super) fn check_image_pair(&self, from: &Texels<'_>, to: &Texels<'_>) -> Result<()> {
        self.check_copyable(from, Usage::TRANSFER_SRC)?;
        self.check_copyable(to, Usage::TRANSFER_DST)?;
        ensure!(
            from.image.raw != to.image.raw
                || from.is_empty()
                || !from.subresources.overlaps(to.subresources),
            Overlap,
            "the source and the destination share a mip and layer of {}, which cannot be in two \
             layouts",
            from.image.label()
        );
        Ok(())
    }

    fn check_copyable(&self, texels: &Texels<'_>, usage: Usage) -> Result<()> {
        if !texels.image.info.format.is_color() {
            self.require_queue(Queue::Main, "copying depth or stencil")?;
        }
        texels.image.require(usage, "the copy")
    }

    /// `region` with as many blocks as `like`, if it has no extent.
    fn sized_like(&self, region: ImageRegion, like: &Texels<'_>) -> Result<ImageRegion> {
        if region.extent.is_some() {
            return Ok(region);
        }
        let (info, [width, height, depth]) =
            (&self.store.image(region.image, &self.list.pin)?.info, shape(like));
        let (block, size) = (info.format.block_extent(), info.mip_extent(region.mip));
        // The last block may reach past the edge of the mip.
        let texels = |axis: usize, blocks: u32| {
            let side = block[axis];
            let (whole, left) = (blocks * side, size[axis].saturating_sub(region.offset[axis]));
            if like.image.info.format.is_compressed() && side > 1 {
                like.extent[axis]
            } else if left.div_ceil(side) == blocks {
                left
            } else {
                whole
            }
        };
        let is_volume = info.view_type.image_type() == vk::ImageType::TYPE_3D;
        let layer_count = region.layer_count.or((!is_volume).then_some(depth));
        let extent = Some([texels(0, width), texels(1, height), if is_volume { depth } else { 1 }]);
        Ok(ImageRegion { extent, layer_count, ..region })
    }

    /// The texels of `region`, if they can be copied to or from a buffer.
    pub(super) fn texels_for_buffer(
        &self,
        region: ImageRegion,
        usage: Usage,
    ) -> Result<Texels<'_>> {
        let texels = self.texels(region)?;
        self.check_copyable(&texels, usage)?;
        ensure!(
            texels.image.info.samples == 1,
            InvalidArgument,
            "{} is multisampled; resolve it before a copy with a buffer",
            texels.image.label()
        );
        Ok(texels)
    }

    /// `None` if there are no texels to copy.
    fn buffer_and_image(
        &self,
        slice: BufferSlice,
        region: ImageRegion,
        usage: Usage,
    ) -> Result<Option<(vk::Buffer, vk::Image, vk::BufferImageCopy)>> {
        let texels = self.texels_for_buffer(region, usage)?;
        let by_words = !texels.image.info.format.is_color() || self.queue() == Queue::Transfer;
        let alignment = texels.block_size().max(if by_words { 4 } else { 1 });
        let bytes = self.bytes(slice)?.first(texels.byte_size())?;
        if texels.is_empty() {
            return Ok(None);
        }
        let offset = bytes.aligned(alignment)?.offset();
        self.note(|it| it.mixed_copy(bytes, region.image, &texels, usage == Usage::TRANSFER_DST));
        Ok(Some((bytes.raw(), texels.image.raw, texels.vk_copy().buffer_offset(offset))))
    }
}

/// The two regions of a copy or blit, where one that names no aspect takes the other's.
pub(super) fn same_aspect(source: ImageRegion, destination: ImageRegion) -> [ImageRegion; 2] {
    let named = source.aspect.or(destination.aspect);
    [source, destination].map(|region| ImageRegion { aspect: region.aspect.or(named), ..region })
}

/// The aspects that a copy or blit from `texels` carries: the one that `region` names, or else all.
pub(super) fn aspects(
    region: ImageRegion,
    texels: &Texels<'_>,
) -> impl Iterator<Item = vk::ImageAspectFlags> {
    let has_both = texels.aspect == Aspect::Depth && texels.image.info.format.has_stencil();
    let stencil = (has_both && region.aspect.is_none()).then_some(Aspect::Stencil);
    std::iter::once(texels.aspect).chain(stencil).map(Aspect::to_vk)
}

/// The blocks along each axis, with layers and slices counted alike.
fn shape(texels: &Texels<'_>) -> [u32; 3] {
    let [width, height, depth] = texels.blocks();
    [width, height, depth * texels.subresources.layers]
}

fn check_same_bits(from: &Texels<'_>, to: &Texels<'_>) -> Result<()> {
    let [a, b] = [from, to].map(|it| (it.image.info.format, it.aspect, it.image.info.samples));
    let both_compressed = a.0.is_compressed() && b.0.is_compressed();
    let same_size = a.0.is_color()
        && b.0.is_color()
        && from.block_size() == to.block_size()
        && (!both_compressed || a.0.block_extent() == b.0.block_extent());
    ensure!(
        (same_size || a.0 == b.0) && (a.1, a.2) == (b.1, b.2),
        FormatMismatch,
        "{} cannot be copied to {}: their formats, aspects and samples are {a:?} and {b:?}",
        from.image.label(),
        to.image.label()
    );
    Ok(())
}

fn check_same_shape(from: &Texels<'_>, to: &Texels<'_>) -> Result<()> {
    let [a, b] = [from, to].map(|it| &it.image.info);
    let [a_is_row, b_is_row] = [a, b].map(|it| it.view_type.image_type() == vk::ImageType::TYPE_1D);
    // Between two compressed images Vulkan counts texels, also in a block that an edge cuts short.
    let by_texels = a.format.is_compressed() && b.format.is_compressed();
    ensure!(
        shape(from) == shape(to)
            && a_is_row == b_is_row
            && (!by_texels || from.extent[..2] == to.extent[..2]),
        InvalidSize,
        "{:?} texels in {} layers of {} ({:?}) do not match {:?} in {} of {} ({:?})",
        from.extent,
        from.subresources.layers,
        from.image.label(),
        a.view_type,
        to.extent,
        to.subresources.layers,
        to.image.label(),
        b.view_type
    );
    Ok(())
}

fn check_apart(from: Bytes<'_>, to: Bytes<'_>) -> Result<()> {
    ensure!(
        !span::overlap(from.memory_offset(), from.len, to.memory_offset(), to.len),
        Overlap,
        "{} bytes from offset {} of {} overlap those at offset {} of {}",
        from.len,
        from.start,
        from.buffer.label(),
        to.start,
        to.buffer.label()
    );
    Ok(())
}
