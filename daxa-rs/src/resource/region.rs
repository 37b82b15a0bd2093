//! Parts of an image, checked against it.

use ash::vk;

use super::{Image, Store};
use crate::error::{Result, ensure};
use crate::timeline::Pin;
use crate::types::{Aspect, ImageRegion, ImageSlice, span};

/// Mips and layers that an image is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Subresources {
    pub(crate) first_mip: u32,
    pub(crate) mips: u32,
    pub(crate) first_layer: u32,
    pub(crate) layers: u32,
}

/// A box of whole blocks that is known to lie in a live image.
#[derive(Clone, Copy)]
pub(crate) struct Texels<'a> {
    pub(crate) image: &'a Image,
    /// One mip.
    pub(crate) subresources: Subresources,
    pub(crate) aspect: Aspect,
    pub(crate) offset: [u32; 3],
    pub(crate) extent: [u32; 3],
}

impl Subresources {
    pub(crate) fn to_vk(self, aspect_mask: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange {
            aspect_mask,
            base_mip_level: self.first_mip,
            level_count: self.mips,
            base_array_layer: self.first_layer,
            layer_count: self.layers,
        }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.mips == 0 || self.layers == 0
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        let overlap = |a: u32, a_count: u32, b: u32, b_count: u32| {
            span::overlap(a.into(), a_count.into(), b.into(), b_count.into())
        };
        overlap(self.first_mip, self.mips, other.first_mip, other.mips)
            && overlap(self.first_layer, self.layers, other.first_layer, other.layers)
    }
}

impl Image {
    /// There may be none.
    #[inline]
    pub(crate) fn subresources(&self, slice: ImageSlice) -> Result<Subresources> {
        self.subresources_of(slice, self.info.layers)
    }

    /// The same, if the image counts as having so many layers.
    #[inline]
    pub(super) fn subresources_of(&self, slice: ImageSlice, layers: u32) -> Result<Subresources> {
        let check = |things: &str, first: u32, count: Option<u32>, all: u32| {
            let count = count.unwrap_or(all.checked_sub(first).unwrap_or(1));
            let (end, label) = (u64::from(first) + u64::from(count), self.label());
            ensure!(
                end <= all.into(),
                OutOfBounds,
                "{things} {first}..{end} do not fit in {label}, which has {all}"
            );
            Ok(count)
        };
        Ok(Subresources {
            first_mip: slice.first_mip,
            mips: check("mips", slice.first_mip, slice.mip_count, self.info.mips)?,
            first_layer: slice.first_layer,
            layers: check("layers", slice.first_layer, slice.layer_count, layers)?,
        })
    }

    /// The aspect that was asked for if the image has it, or with `None` its default one.
    pub(super) fn aspect(&self, aspect: Option<Aspect>) -> Result<Aspect> {
        let format = self.info.format;
        let aspect = aspect.unwrap_or(format.default_aspect());
        ensure!(
            format.aspects().contains(aspect.to_vk()),
            FormatMismatch,
            "{} has the format {format:?}, which has no {aspect:?} aspect",
            self.label()
        );
        Ok(aspect)
    }
}

impl Texels<'_> {
    pub(crate) fn is_empty(&self) -> bool {
        self.subresources.is_empty() || self.extent.contains(&0)
    }

    /// The bytes of one block in a buffer.
    pub(crate) fn block_size(&self) -> u64 {
        if self.aspect == Aspect::Stencil { 1 } else { self.image.info.format.block_size().into() }
    }

    /// The number of blocks along each axis.
    pub(crate) fn blocks(&self) -> [u32; 3] {
        let ([width, height, depth], block) = (self.extent, self.image.info.format.block_extent());
        [width.div_ceil(block[0]), height.div_ceil(block[1]), depth]
    }

    /// The bytes that they take in a buffer, tightly packed.
    pub(crate) fn byte_size(&self) -> u64 {
        let blocks: u64 = self.blocks().into_iter().map(u64::from).product();
        blocks * u64::from(self.subresources.layers) * self.block_size()
    }

    /// Fails unless `given` is exactly that many bytes.
    pub(crate) fn require_size(&self, given: usize) -> Result<()> {
        let (needed, label) = (self.byte_size(), self.image.label());
        ensure!(
            needed == given as u64,
            InvalidSize,
            "that region of {label} takes {needed} bytes, not {given}"
        );
        Ok(())
    }

    /// Cuts `region`, whose texels these are, into parts of at most `most` bytes, or of one row.
    /// They come in the order of their bytes, each with its size.
    pub(crate) fn parts(&self, region: ImageRegion, most: u64) -> Vec<(ImageRegion, usize)> {
        if self.is_empty() {
            // One all the same, since the barriers around it count.
            return vec![(region, 0)];
        }
        let ([width, height, depth], [_, side]) =
            (self.extent, self.image.info.format.block_extent());
        let row_bytes = u64::from(self.blocks()[0]) * self.block_size();
        let rows = (most / row_bytes).clamp(1, self.blocks()[1].into());
        // Layers and the slices of a volume alike, as no image has both.
        let (planes, step) = (depth * self.subresources.layers, rows as u32 * side);
        let together = if step >= height { (most / (rows * row_bytes)).max(1) as u32 } else { 1 };
        let mut parts = Vec::new();
        for plane in (0..planes).step_by(together as usize) {
            for y in (0..height).step_by(step as usize) {
                let (count, height) = (together.min(planes - plane), step.min(height - y));
                let ([z, depth], [layer, layers]) =
                    if depth > 1 { ([plane, count], [0, 1]) } else { ([0, 1], [plane, count]) };
                let part = ImageRegion {
                    first_layer: self.subresources.first_layer + layer,
                    layer_count: Some(layers),
                    offset: [self.offset[0], self.offset[1] + y, self.offset[2] + z],
                    extent: Some([width, height, depth]),
                    ..region
                };
                let bytes = row_bytes * u64::from(height.div_ceil(side)) * u64::from(count);
                parts.push((part, bytes as usize));
            }
        }
        parts
    }

    /// Their side of a copy with a buffer, at offset zero of that.
    pub(crate) fn vk_copy(&self) -> vk::BufferImageCopy {
        vk::BufferImageCopy::default()
            .image_subresource(self.vk_layers())
            .image_offset(self.vk_corners()[0])
            .image_extent(self.vk_extent())
    }

    pub(crate) fn vk_layers(&self) -> vk::ImageSubresourceLayers {
        vk::ImageSubresourceLayers {
            aspect_mask: self.aspect.to_vk(),
            mip_level: self.subresources.first_mip,
            base_array_layer: self.subresources.first_layer,
            layer_count: self.subresources.layers,
        }
    }

    /// The first texel, and the one past the last.
    pub(crate) fn vk_corners(&self) -> [vk::Offset3D; 2] {
        let end = [0, 1, 2].map(|axis| self.offset[axis] + self.extent[axis]);
        [self.offset, end].map(|[x, y, z]| vk::Offset3D { x: x as i32, y: y as i32, z: z as i32 })
    }

    pub(crate) fn vk_extent(&self) -> vk::Extent3D {
        let [width, height, depth] = self.extent;
        vk::Extent3D { width, height, depth }
    }
}

impl Store {
    /// Checks a region against its image.
    pub(crate) fn texels<'a>(&'a self, region: ImageRegion, pin: &'a Pin) -> Result<Texels<'a>> {
        let image = &**self.image(region.image, pin)?;
        let (subresources, aspect) =
            (image.subresources(region.slice())?, image.aspect(region.aspect)?);
        let (ImageRegion { mip, offset, .. }, label) = (region, image.label());
        let size = image.info.mip_extent(mip);
        let rest = || [0, 1, 2].map(|axis| size[axis].checked_sub(offset[axis]).unwrap_or(1));
        let extent = region.extent.unwrap_or_else(rest);
        ensure!(
            (0..3).all(|axis| span::fits(
                offset[axis].into(),
                extent[axis].into(),
                size[axis].into()
            )),
            OutOfBounds,
            "{extent:?} texels at {offset:?} do not fit in mip {mip} of {label}, which has {size:?}"
        );
        let block @ [across, down] = image.info.format.block_extent();
        let whole_blocks = |axis: usize| {
            offset[axis].is_multiple_of(block[axis])
                && (extent[axis].is_multiple_of(block[axis])
                    || offset[axis] + extent[axis] == size[axis])
        };
        ensure!(
            whole_blocks(0) && whole_blocks(1),
            Misaligned,
            "{extent:?} texels at {offset:?} cut through the {across}x{down} blocks of {label}"
        );
        Ok(Texels { image, subresources, aspect, offset, extent })
    }
}
