//! The views that nodes ask for.

use std::collections::HashMap;

use smallvec::SmallVec;

use crate::graph::accesses;
use crate::graph::compile::{Life, Physical, Plan};
use crate::graph::declare::{Description, Look};
use crate::graph::subresources::{Span, Subresources};
use crate::{Device, ImageId, ImageInfo, ImageViewId, ImageViewInfo, Result, ViewType};

/// For each physical resource, the distinct views that it needs.
pub(super) type ViewRequests = Vec<SmallVec<[ViewRequest; 1]>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::graph) struct ViewRequest {
    /// For an attachment of a volume, the layers are slices.
    range: Subresources,
    look: Look,
    is_attachment: bool,
}

impl ViewRequest {
    /// It is null if the image lacks the range, or is only for copies.
    pub(super) fn create(
        self,
        device: &Device,
        image: ImageId,
        info: &ImageInfo,
    ) -> Result<ImageViewId> {
        let Self { range: wanted, look, .. } = self;
        let is_of_slices = self.is_attachment && info.view_type == ViewType::D3;
        let layers = if is_of_slices { info.mip_extent(wanted.mips.start)[2] } else { info.layers };
        let range = wanted.within(info.mips, layers);
        // This goes by the request, so that a view's type does not change with the layer count.
        let is_array = matches!(info.view_type, ViewType::D1Array | ViewType::D2Array);
        let is_one_layer = match wanted.layers.len() {
            1 => is_array || info.layers > 1,
            _ => range.layers.len() == 1 && !is_array && info.layers > 1,
        };
        let view_type = match info.view_type {
            _ if is_of_slices => Some(ViewType::D2Array),
            _ if look.view_type.is_some() || !is_one_layer => look.view_type,
            ViewType::D1Array => Some(ViewType::D1),
            _ => Some(ViewType::D2),
        };
        if range == Subresources::ALL.within(info.mips, info.layers)
            && view_type.is_none_or(|it| it == info.view_type)
            && look.format.is_none_or(|it| it == info.format)
            && look.aspect.is_none()
        {
            return Ok(image.default_view());
        }
        if info.usage.is_empty() || !is_of_slices && !wanted.fits(info.mips, layers) {
            return Ok(ImageViewId::NULL);
        }
        let mut view = ImageViewInfo::new(image).name(format!("{} ({range})", info.name));
        // Slices that an imported volume lacks are for the device to refuse.
        view.slice = if wanted.fits(info.mips, layers) { range } else { wanted }.of(image);
        (view.view_type, view.format, view.aspect) = (view_type, look.format, look.aspect);
        device.create_image_view(&view)
    }
}

/// For each use, its number among the views of its object; and those views.
pub(super) fn number_views(description: &Description, plan: &Plan) -> (Vec<u32>, ViewRequests) {
    let mut requests: ViewRequests = vec![SmallVec::new(); plan.physicals.len()];
    // An image and its history trade places, so both need the views of either.
    let mut owners: Vec<_> = (0..plan.physicals.len()).collect();
    for (current, physical) in plan.physicals.iter().enumerate() {
        if let Life::Current { previous } = physical.life {
            owners[previous as usize] = current;
        }
    }
    let mut numbers = HashMap::new();
    let mut views = vec![0; plan.uses.len()];
    for step in &plan.steps {
        let infos = step.node.iter().flat_map(|&key| &description.nodes[key].requests);
        for (info, place) in infos.zip(step.use_range()) {
            let used = &plan.uses[place];
            let physical = plan.physicals.get(used.physical as usize);
            let Some(physical) = physical.filter(|it| Physical::is_image(it)) else { continue };
            let mut range = used.range;
            // All the layers are an array even if there is one, and that one alone is not.
            if physical.is_volume || info.range.layers.end == Span::OPEN {
                range.layers = info.range.layers;
            }
            let may_be_volume =
                physical.is_volume || matches!(physical.life, Life::Imported { .. });
            let is_attachment = may_be_volume && info.access.iter().any(accesses::is_attachment);
            let (owner, request) = (
                owners[used.physical as usize],
                ViewRequest { range, look: info.look, is_attachment },
            );
            views[place] = *numbers.entry((owner, request)).or_insert_with(|| {
                requests[owner].push(request);
                requests[owner].len() as u32 - 1
            });
        }
    }
    for (physical, owner) in owners.into_iter().enumerate().filter(|(a, b)| a != b) {
        requests[physical] = requests[owner].clone();
    }
    (views, requests)
}
