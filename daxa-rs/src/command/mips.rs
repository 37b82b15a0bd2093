//! Filling an image's mips, so that every texel counts by the area that it covers.
//!
//! A linear blit that halves an even side is an exact average. Along an odd side it would skip
//! texels, so such a side is first resampled to the even length below it, in a scratch image.

use std::panic::Location;
use std::sync::Arc;

use ash::vk::FormatFeatureFlags2 as Can;

use super::CommandRecorder;
use crate::error::Result;
use crate::id::ImageId;
use crate::resource::Store;
use crate::types::{Access, AccessSet, Filter, ImageInfo, ImageRegion, ImageUsage, ViewType};

/// Odd sides up to this are resampled exactly. A longer one is only stretched, which puts a
/// texel's weight off by at most 1/64.
const EXACT_SIDE: u32 = 31;
/// The most texels of a scratch image for the exact way.
const EXACT_TEXELS: u64 = 4 << 20;

/// An image that a recorder keeps for resampling, and destroys when it is done.
pub(super) struct Scratch {
    store: Arc<Store>,
    info: ImageInfo,
    id: ImageId,
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // This fails only on a lost device.
        drop(self.store.destroy_image(self.id, false, Location::caller()));
    }
}

impl CommandRecorder {
    /// Fills each mip after the first from the one before, in every layer.
    ///
    /// `before` is the last access of mip 0, and afterwards every mip is ready for `after`. Each
    /// texel is the average of those that it covers, at any size, and for sRGB in linear light. A
    /// format that the device cannot filter, such as integers or depth, takes the nearest texel.
    /// Odd sides need scratch images, which are freed once the list has run.
    #[track_caller]
    pub fn generate_mips(
        &mut self,
        image: ImageId,
        before: impl Into<AccessSet>,
        after: impl Into<AccessSet>,
    ) {
        let (before, after) = (before.into(), after.into());
        self.record("generate_mips", |this| {
            let info = this.image(image)?.info.clone();
            let features = this.store.gpu.format_features(info.format);
            let is_smooth =
                info.format.is_color() && features.contains(Can::SAMPLED_IMAGE_FILTER_LINEAR);
            let filter = if is_smooth { Filter::Linear } else { Filter::Nearest };

            this.make_ready(image.region().slice(), before, Access::TransferRead.into())?;
            for mip in 1..info.mips {
                let mut source = image.region().mip(mip - 1);
                // Where the blit is refused, its error should name the user's image.
                if is_smooth && features.contains(Can::BLIT_SRC | Can::BLIT_DST) {
                    source = this.with_even_sides(source, &info)?;
                }
                this.blit_anew(source, image.region().mip(mip), filter)?;
            }
            this.make_ready(image.slice(), Access::TransferRead.into(), after)
        });
    }

    /// A picture whose sides are even or 1, and whose pairs of texels average to the next mip of
    /// `source`.
    fn with_even_sides(
        &mut self,
        mut source: ImageRegion,
        info: &ImageInfo,
    ) -> Result<ImageRegion> {
        let mut extent = info.mip_extent(source.mip);
        let limits = &self.store.gpu.limits;
        let longest = match info.view_type {
            ViewType::D3 => limits.max_image_dimension3_d,
            _ => limits.max_image_dimension1_d.min(limits.max_image_dimension2_d),
        };
        for axis in 0..3 {
            let (side, mut wide) = (extent[axis], extent);
            if side % 2 == 0 || !(3..=EXACT_SIDE).contains(&side) {
                continue;
            }
            wide[axis] = 2 * side * side;
            let texels = wide.into_iter().chain([info.layers]).map(u64::from).product::<u64>();
            if wide[axis] > longest || texels > EXACT_TEXELS {
                continue;
            }
            // New texel j has to lie (j + 1) / side of the way from old texel j to the next. No
            // one blit samples there, but one from a stretched copy does, less a texel at each end.
            let stretched = self.resampled(source, wide, info)?;
            let mut offset = [0; 3];
            (offset[axis], wide[axis], extent[axis]) = (1, wide[axis] - 2, side - 1);
            source = self.resampled(stretched.offset(offset).extent(wide), extent, info)?;
        }
        let even = extent.map(|side| (side - side % 2).max(1));
        if even == extent { Ok(source) } else { self.resampled(source, even, info) }
    }

    /// `source` at another size, in a scratch image of the kind of `like`.
    fn resampled(
        &mut self,
        source: ImageRegion,
        extent: [u32; 3],
        like: &ImageInfo,
    ) -> Result<ImageRegion> {
        let mut info = ImageInfo::new_2d(like.format, 1, 1).usage(ImageUsage::empty());
        info.view_type = if like.view_type.is_cube() { ViewType::D2Array } else { like.view_type };
        (info.extent, info.layers) = (extent, like.layers);
        let info = info.queue(self.queue()).name("scratch for mips");
        let id = match self.scratch.iter().find(|scratch| scratch.info == info) {
            Some(scratch) => scratch.id,
            None => {
                let id = self.store.create_image(&info)?;
                self.scratch.push(Scratch { store: self.store.clone(), info, id });
                id
            }
        };
        self.blit_anew(source, id.region(), Filter::Linear).map(|()| id.region())
    }

    /// Replaces the contents of `target`, and leaves it ready to be read.
    fn blit_anew(&self, source: ImageRegion, target: ImageRegion, filter: Filter) -> Result<()> {
        let (read, write) = (Access::TransferRead.into(), Access::TransferWrite.into());
        // Whatever used the old contents has to be done, and is not known here.
        self.make_ready(target.slice(), Access::None | Access::General, write)?;
        self.blit(source, target, filter)?;
        self.make_ready(target.slice(), write, read)
    }
}
