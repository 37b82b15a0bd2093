//! What a draw samples, and how a user's view becomes that.

use daxa::{
    AddressMode, Device, ErrorKind, Filter, FormatFeatures, ImageId, ImageUsage, ImageViewId,
    Owned, Queue, Reduction, ResourceId, Result, SamplerId, SamplerInfo, ViewType,
};

use crate::shaders::{Accessor, is_linear, sample_kind};

/// A sampled view that `accessor` fits, and a sampler that suits it.
pub(super) struct Source {
    /// The shader draws magenta for null.
    pub(super) view: ImageViewId,
    pub(super) sampler: SamplerId,
    pub(super) accessor: Accessor,
    pub(super) is_linear: bool,
    /// What was made for it. The lists that have begun can use that after it drops.
    _owned: Vec<Owned<ResourceId>>,
}

impl Source {
    pub(super) fn missing() -> Self {
        Self::plain(ImageViewId::NULL, SamplerId::NULL, Vec::new())
    }

    /// For a 2D view of encoded colours.
    pub(super) fn plain(
        view: ImageViewId,
        sampler: SamplerId,
        owned: Vec<Owned<ResourceId>>,
    ) -> Self {
        Self { view, sampler, accessor: Accessor::PLAIN, is_linear: false, _owned: owned }
    }

    /// Only for a list that has begun, which keeps alive whatever is found alive here.
    pub(super) fn of_user(device: &Device, id: ImageViewId) -> Result<Self> {
        use ErrorKind::{ForeignObject, NullId, StaleId, WrongKind};
        let id = match device.slot_target(id) {
            Some(ResourceId::ImageView(target)) => target,
            _ => id,
        };
        match Self::of_view(device, id) {
            Err(error) if matches!(error.kind(), NullId | StaleId | ForeignObject | WrongKind) => {
                log::debug!("egui cannot draw a texture: {error}");
                Ok(Self::missing())
            }
            found => found,
        }
    }

    fn of_view(device: &Device, mut id: ImageViewId) -> Result<Self> {
        let view = device.image_view_info(id)?;
        let image_id: ImageId = view.slice.image;
        let image = device.image_info(image_id)?;
        let (format, shape) =
            (view.format.unwrap_or(image.format), view.view_type.unwrap_or(image.view_type));
        let is_of_slices = image.view_type == ViewType::D3 && shape != ViewType::D3;
        if !(image.usage & device.format_usage(format)).contains(ImageUsage::SAMPLED)
            || image.queue.is_some_and(|queue| queue != Queue::Main)
            || is_of_slices
        {
            log::debug!("egui cannot draw {:?}, which the main queue cannot sample", view.name);
            return Ok(Self::missing());
        }

        let mut owned = Vec::new();
        let flat = match shape {
            ViewType::D1 | ViewType::D1Array => ViewType::D1,
            ViewType::D3 => ViewType::D3,
            _ => ViewType::D2,
        };
        let (aspect, first) = (view.aspect, view.slice.first_layer);
        if flat != shape {
            id = device.create_image_view(&view.layers(first..=first).view_type(flat))?;
            owned.push(device.own(id.into()));
        }

        let filters = device.format_features(format).contains(FormatFeatures::LINEAR_FILTER);
        let is_ordinary =
            |it: SamplerInfo| it.compare.is_none() && it.reduction == Reduction::Average;
        let mut sampler = image.sampler;
        if !(filters && !sampler.is_null() && device.sampler_info(sampler).is_ok_and(is_ordinary)) {
            let filter = if filters { Filter::Linear } else { Filter::Nearest };
            let info = SamplerInfo::new().filter(filter).address_mode(AddressMode::ClampToEdge);
            sampler = device.create_sampler(&info.name("egui"))?;
            owned.push(device.own(sampler.into()));
        }
        let accessor = Accessor::new(flat, image.samples, sample_kind(format, aspect));
        Ok(Self { view: id, sampler, accessor, is_linear: is_linear(format), _owned: owned })
    }
}
