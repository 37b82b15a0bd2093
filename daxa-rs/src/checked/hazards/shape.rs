//! Numbers the texels of an image, so that a set of them is [`Bits`].

use std::ops::Range;

use super::bits::Bits;
use crate::resource::Subresources;
use crate::types::{Aspect, Format, ImageInfo, ViewType, mip_extent};

/// Texels count up by column, row, slice, layer, mip and plane. Every mip has the room of the
/// first, and stencil is a plane of its own beside depth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    extent: [u32; 3],
    pub(super) mips: u32,
    pub(super) layers: u32,
    pub(super) format: Format,
    pub(super) is_volume: bool,
    /// Code that we do not see may use it between submits.
    pub(super) is_foreign: bool,
    /// For one in a memory block: what tells that block from others, its offset there, and its size.
    pub(super) placed: Option<(usize, u64, u64)>,
}

impl Shape {
    pub(crate) fn new(
        info: &ImageInfo,
        is_foreign: bool,
        placed: Option<(usize, u64, u64)>,
    ) -> Self {
        let &ImageInfo { extent, mips, layers, format, .. } = info;
        let is_volume = info.view_type == ViewType::D3;
        Self { extent, mips, layers, format, is_volume, is_foreign, placed }
    }

    /// The planes of an aspect, or all.
    pub(super) fn planes(&self, aspect: Option<Aspect>) -> Range<u32> {
        match aspect {
            Some(Aspect::Depth) if !self.format.has_depth() => 0..0,
            Some(Aspect::Stencil) if !self.format.has_stencil() => 0..0,
            _ if !(self.format.has_depth() && self.format.has_stencil()) => 0..1,
            None => 0..2,
            Some(Aspect::Stencil) => 1..2,
            Some(_) => 0..1,
        }
    }

    pub(super) fn subresource_count(&self) -> usize {
        (self.planes(None).end * self.mips * self.layers) as usize
    }

    pub(super) fn subresource(&self, plane: u32, mip: u32, layer: u32) -> u64 {
        ((plane * self.mips + mip) * self.layers + layer).into()
    }

    /// The plane, mip and layer.
    pub(super) fn parts(&self, subresource: u64) -> [u32; 3] {
        let number = subresource as u32;
        [number / self.layers / self.mips, number / self.layers % self.mips, number % self.layers]
    }

    pub(super) fn mip_extent(&self, mip: u32) -> [u32; 3] {
        mip_extent(self.extent, mip)
    }

    pub(super) fn position(&self, subresource: u64, [x, y, z]: [u32; 3]) -> u64 {
        let [width, height, depth] = self.extent.map(u64::from);
        ((subresource * depth + u64::from(z)) * height + u64::from(y)) * width + u64::from(x)
    }

    /// The texels of some compressed blocks in one row of them. `columns` ascend.
    pub(super) fn blocks(
        &self,
        subresource: u64,
        columns: impl Iterator<Item = u32> + Clone,
        [row, z]: [u32; 2],
    ) -> Bits {
        let ([across, down], mut bits) = (self.format.block_extent(), Bits::default());
        let [width, height, depth] = self.mip_extent(self.parts(subresource)[1]);
        let covered = |block: u32, side: u32, end: u32| {
            [block, block.saturating_add(1)].map(|it| it.saturating_mul(side).min(end))
        };
        let [top, bottom] = covered(row, down, height);
        for y in (top..bottom).filter(|_| z < depth) {
            for column in columns.clone() {
                let [left, right] = covered(column, across, width);
                let at = |x| self.position(subresource, [x, y, z]);
                bits.push_range(at(left)..at(right));
            }
        }
        bits
    }

    /// The subresource and the texel.
    pub(super) fn locate(&self, at: u64) -> (u64, [u64; 3]) {
        let [width, height, depth] = self.extent.map(u64::from);
        (
            at / width / height / depth,
            [at % width, at / width % height, at / width / height % depth],
        )
    }

    /// All the room of some subresources.
    pub(super) fn room(&self, subresources: Range<u64>) -> Range<u64> {
        self.position(subresources.start, [0; 3])..self.position(subresources.end, [0; 3])
    }

    /// The texels of a subresource, without the rest of its room.
    pub(super) fn real_texels(&self, subresource: u64) -> Bits {
        let ([width, height, depth], mut bits) =
            (self.mip_extent(self.parts(subresource)[1]), Bits::default());
        for (z, y) in (0..depth).flat_map(|z| (0..height).map(move |y| (z, y))) {
            let row = self.position(subresource, [0, y, z]);
            bits.push_range(row..row + u64::from(width));
        }
        bits
    }

    /// The subresources in which `bits` has a texel.
    pub(super) fn subresources_of(self, bits: &Bits) -> impl Iterator<Item = u64> {
        let from = move |at: u64| Some(self.locate(bits.next(at)?).0);
        std::iter::successors(from(0), move |last| from(self.position(last + 1, [0; 3])))
    }

    /// The texels of a box, or all, in each of some subresources.
    pub(super) fn texels(
        &self,
        planes: Range<u32>,
        of: Subresources,
        area: Option<&[Range<u32>; 3]>,
    ) -> Bits {
        let mut bits = Bits::default();
        let mips = |plane| (of.first_mip..of.first_mip + of.mips).map(move |mip| (plane, mip));
        for (plane, mip) in planes.flat_map(mips) {
            let first = self.subresource(plane, mip, of.first_layer);
            let (layers, size) = (first..first + u64::from(of.layers), self.mip_extent(mip));
            let Some([x, y, z]) = area.filter(|&area| *area != size.map(|side| 0..side)) else {
                bits.push_range(self.room(layers));
                continue;
            };
            for (layer, z) in layers.flat_map(|layer| z.clone().map(move |z| (layer, z))) {
                for y in y.start..y.end.min(size[1]) {
                    let row = self.position(layer, [0, y, z]);
                    bits.push_range(row + u64::from(x.start)..row + u64::from(x.end.min(size[0])));
                }
            }
        }
        bits
    }
}
