//! Views of images, the default ones too.

use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ash::vk;

use super::ImageMemory;
use super::{Image, Store, Subresources};
use crate::checked::{Shape, Subject};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::id::{ImageId, ImageViewId, RawId};
use crate::table::{Entry, Resource, ViewEntry};
use crate::timeline::Pin;
use crate::types::{
    Aspect, Format, ImageInfo, ImageLayout, ImageSlice, ImageUsage, ImageViewInfo, Name,
    SampleKind, ViewType,
};

pub(crate) struct View {
    /// Null if `usage` is empty, since Vulkan has no views just for copies.
    pub(crate) raw: vk::ImageView,
    pub(crate) image: Arc<Image>,
    /// Null for a default view, whose own ID it is.
    image_id: ImageId,
    pub(crate) subresources: Subresources,
    pub(crate) view_type: ViewType,
    pub(crate) format: Format,
    pub(crate) aspect: Aspect,
    /// Those of the image's uses that the view's format allows.
    pub(crate) usage: ImageUsage,
    pub(super) is_default: bool,
    pub(super) pointed_at: AtomicBool,
    name: Name,
}

impl Resource for View {
    fn noun(&self) -> &'static str {
        if self.is_default { "image" } else { "view" }
    }

    fn name(&self) -> &Name {
        &self.name
    }

    fn bytes(&self) -> u64 {
        if self.is_default { self.image.bytes() } else { 0 }
    }

    fn was_pointed_at(&self) -> bool {
        self.pointed_at.load(Ordering::Relaxed)
    }
}

impl View {
    /// Its description with nothing left open. `id` is its own.
    pub(crate) fn info(&self, id: ImageViewId) -> ImageViewInfo {
        let image = if self.is_default { ImageId::from_bits(id.to_bits()) } else { self.image_id };
        let Subresources { first_mip, mips, first_layer, layers } = self.subresources;
        ImageViewInfo::new(image)
            .mips(first_mip..first_mip + mips)
            .layers(first_layer..first_layer + layers)
            .view_type(self.view_type)
            .format(self.format)
            .aspect(self.aspect)
            .name(&self.name)
    }

    /// The width and height of its first mip, in its own texels.
    pub(crate) fn size(&self) -> [u32; 2] {
        let info = &self.image.info;
        let [width, height, _] = info.mip_extent(self.subresources.first_mip);
        let is_of_blocks = info.is_block_view(self.format);
        let [across, down] = if is_of_blocks { info.format.block_extent() } else { [1, 1] };
        [width.div_ceil(across), height.div_ceil(down)]
    }

    pub(crate) fn sample_kind(&self) -> SampleKind {
        if self.aspect == Aspect::Stencil { SampleKind::Uint } else { self.format.sample_kind() }
    }

    pub(crate) fn entry(&self) -> ViewEntry {
        let raw_for =
            |usage| if self.usage.contains(usage) { self.raw } else { vk::ImageView::null() };
        ViewEntry {
            sampled: raw_for(ImageUsage::SAMPLED),
            sampled_layout: ImageLayout::ReadOnly.to_vk(self.format),
            storage: raw_for(ImageUsage::STORAGE),
            reads_zero: true,
        }
    }

    /// The view of all of an image, which needs no checks. The Vulkan view is still to be made.
    #[inline]
    pub(super) fn whole(image: Arc<Image>) -> Self {
        let ImageInfo { view_type, format, mips, layers, usage, .. } = image.info;
        Self {
            raw: vk::ImageView::null(),
            image_id: ImageId::NULL,
            name: image.info.name.clone(),
            pointed_at: AtomicBool::new(false),
            subresources: Subresources { first_mip: 0, mips, first_layer: 0, layers },
            view_type,
            format,
            aspect: format.default_aspect(),
            usage: usage & image.gpu.format_usage(format),
            is_default: true,
            image,
        }
    }

    /// Settles what `info` leaves open, and checks the rest. The Vulkan view is still to be made.
    fn plan(image: Arc<Image>, info: &ImageViewInfo) -> Result<Self> {
        let (own_type, own_format) = (image.info.view_type, image.info.format);
        let (label, image_label) = (info.name.label("view"), image.label());
        let is_of_slices = own_type == ViewType::D3
            && matches!(info.view_type, Some(ViewType::D2 | ViewType::D2Array));
        let subresources = match is_of_slices {
            true => slices(&image, info)?,
            false => image.subresources(info.slice)?,
        };
        let (aspect, Subresources { mips, layers, .. }) =
            (image.aspect(info.aspect)?, subresources);
        if subresources.is_empty() {
            let is_chosen = [info.slice.mip_count, info.slice.layer_count].contains(&Some(0));
            return Err(Error::new(
                if is_chosen { ErrorKind::InvalidSize } else { ErrorKind::OutOfBounds },
                format!("{label} would show {mips} mips and {layers} layers of {image_label}"),
            ));
        }

        let view_type = info.view_type.unwrap_or(match own_type {
            _ if own_type.allows_layers(layers) => own_type,
            _ if layers == 1 => ViewType::D2,
            _ => ViewType::D2Array,
        });
        ensure!(
            (view_type.image_type() == own_type.image_type() || is_of_slices)
                && (own_type.is_cube() || !view_type.is_cube())
                && view_type.allows_layers(layers),
            InvalidArgument,
            "{label} cannot show {layers} layers of {image_label}, of type {own_type:?}, as \
             {view_type:?}"
        );

        let format = info.format.unwrap_or(own_format);
        let is_of_blocks = image.info.is_block_view(format);
        ensure!(
            own_format.can_view_as(format) || is_of_blocks,
            FormatMismatch,
            "{label} cannot show {image_label} as {format:?}: its texels are {own_format:?}"
        );
        ensure!(
            image.info.allows_view_format(format),
            MissingUsage,
            "{label} shows {image_label} as {format:?}, which it was not made for; list that in \
             ImageInfo::view_formats{}",
            if is_of_blocks { "" } else { ", or set mutable_format" }
        );
        ensure!(
            !is_of_blocks || (mips, layers) == (1, 1),
            InvalidArgument,
            "{label} shows the blocks of {image_label} as texels, which takes one mip and one \
             layer, not {mips} and {layers}"
        );

        if format != own_format {
            let what = format_args!("views of another format, as {label} is");
            image.gpu.require_portable(|it| it.image_view_format_reinterpretation, what)?;
        }

        let mut usage = image.info.usage & image.gpu.format_usage(format);
        if is_of_slices {
            usage &= ImageUsage::COLOR_ATTACHMENT | ImageUsage::DEPTH_STENCIL_ATTACHMENT;
        }
        ensure!(
            !usage.is_empty(),
            MissingUsage,
            "{label} would be of no use: {image_label} is for {:?}, and {format:?} allows none \
             of that",
            image.info.usage
        );
        Ok(Self {
            raw: vk::ImageView::null(),
            image_id: info.slice.image,
            name: info.name.clone(),
            pointed_at: AtomicBool::new(false),
            image,
            subresources,
            view_type,
            format,
            aspect,
            usage,
            is_default: false,
        })
    }

    fn create_raw(&mut self) -> Result<()> {
        let gpu = &self.image.gpu;
        // Left alone, an sRGB view would inherit a storage usage that its format does not have.
        let mut usage = vk::ImageViewUsageCreateInfo::default().usage(self.usage.to_vk());
        let info = vk::ImageViewCreateInfo::default()
            .image(self.image.raw)
            .view_type(self.view_type.to_vk())
            .format(self.format.to_vk())
            .subresource_range(self.subresources.to_vk(self.aspect.to_vk()))
            .push_next(&mut usage);
        // SAFETY: `plan` has checked the view against the image.
        self.raw = unsafe { gpu.device.create_image_view(&info, None) }.map_err(|result| {
            gpu.fail(result, format_args!("create a view of {}", self.image.label()))
        })?;
        gpu.set_name(self.raw, &self.name);
        Ok(())
    }
}

/// The slices of a volume that a 2D view shows as its layers. They are those of one mip.
fn slices(image: &Image, info: &ImageViewInfo) -> Result<Subresources> {
    let (label, image_label) = (info.name.label("view"), image.label());
    ensure!(
        image.info.has_slice_views(),
        InvalidArgument,
        "{label} cannot show slices of {image_label}, of type D3: only an attachment can, and the \
         image is for {:?}",
        image.info.usage
    );
    let what = format_args!("views of slices, as {label} is");
    image.gpu.require_portable(|it| it.image_view2_d_on3_d_image, what)?;
    let slice = ImageSlice { mip_count: info.slice.mip_count.or(Some(1)), ..info.slice };
    let found = image.subresources_of(slice, image.info.mip_extent(slice.first_mip)[2])?;
    let mips = found.mips;
    ensure!(
        mips <= 1,
        InvalidArgument,
        "{label} shows slices, which are of one mip and not {mips}"
    );
    Ok(found)
}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: a view drops only after its zombie's wait, and a null handle is allowed.
        unsafe { self.image.gpu.device.destroy_image_view(self.raw, None) };
    }
}

impl Store {
    /// A view that is alive, as is its image.
    #[inline]
    pub(crate) fn view<'a>(&'a self, id: ImageViewId, pin: &'a Pin) -> Result<&'a View> {
        let view = self.views.get(id.raw(), pin)?;
        ensure!(
            !view.image.destroyed.load(Ordering::SeqCst),
            StaleId,
            "{} went stale when {} was destroyed",
            view.label(),
            view.image.label()
        );
        Ok(view)
    }

    pub(crate) fn create_view(&self, info: &ImageViewInfo) -> Result<ImageViewId> {
        let image = self.image(info.slice.image, &self.pin()?)?.clone();
        let id = self.with_room(|| self.add_view(View::plan(image.clone(), info)?))?;
        Ok(ImageViewId::from_bits(id.0))
    }

    /// This also takes a view that went stale with its image.
    pub(crate) fn destroy_view(
        &self,
        id: ImageViewId,
        at: &'static Location<'static>,
    ) -> Result<()> {
        self.destroy(&self.views, id.raw(), at, |view| {
            let label = view.label();
            ensure!(
                !view.is_default,
                WrongKind,
                "this is the default view of {label}; use destroy_image"
            );
            Ok(())
        })
    }

    #[inline]
    pub(super) fn add_view(&self, mut view: View) -> Result<RawId> {
        if !view.usage.is_empty() {
            view.create_raw()?;
        }
        let (view_type, kind, usage, entry) =
            (view.view_type, view.sample_kind(), view.usage, view.entry());
        let (image, multisampled) =
            ((!view.is_default).then_some(view.image_id.raw()), view.image.info.samples > 1);
        let features = self.gpu.format_features(view.format);
        let is_foreign =
            matches!(view.image.memory, ImageMemory::Imported | ImageMemory::Swapchain(_));
        let placed = match &view.image.memory {
            ImageMemory::Placed(block, offset, size) => {
                Some((Arc::as_ptr(block).addr(), *offset, *size))
            }
            _ => None,
        };
        let (shape, subresources, aspect) =
            (Shape::new(&view.image.info, is_foreign, placed), view.subresources, view.aspect);
        self.register(&self.views, view, Entry::View(entry), |id| Subject::View {
            image: image.unwrap_or(id),
            view_type,
            kind,
            multisampled,
            shape,
            subresources,
            aspect,
            sampled: usage.contains(ImageUsage::SAMPLED),
            storage: usage.contains(ImageUsage::STORAGE),
            formatless_read: features
                .contains(vk::FormatFeatureFlags2::STORAGE_READ_WITHOUT_FORMAT),
        })
    }
}
