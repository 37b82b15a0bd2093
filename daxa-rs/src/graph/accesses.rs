//! What follows from a set of accesses.

use crate::{Access, AccessSet, ImageLayout, ImageUsage, Queue};

#[inline]
pub(super) fn writes(accesses: AccessSet) -> bool {
    accesses.iter().any(Access::is_write)
}

/// The layout that all of them need, if there is one.
pub(super) fn layout(accesses: AccessSet) -> Option<ImageLayout> {
    let mut layouts = accesses.iter().map(Access::layout);
    let first = layouts.next()??;
    layouts.try_fold(first, |all, one| all.with(one?))
}

pub(super) fn usage(accesses: AccessSet) -> ImageUsage {
    let usage = |access| match access {
        Access::ColorAttachment => ImageUsage::COLOR_ATTACHMENT,
        Access::DepthAttachment | Access::DepthRead => ImageUsage::DEPTH_STENCIL_ATTACHMENT,
        Access::DepthReadStencilWrite | Access::DepthWriteStencilRead => {
            ImageUsage::DEPTH_STENCIL_ATTACHMENT
        }
        Access::ShadingRateRead => ImageUsage::SHADING_RATE,
        // It may stand for a copy, on a format that cannot be stored to.
        Access::General => ImageUsage::empty(),
        _ if access.layout() == Some(ImageLayout::General) => ImageUsage::STORAGE,
        _ if access.layout() == Some(ImageLayout::ReadOnly) => ImageUsage::SAMPLED,
        _ => ImageUsage::empty(),
    };
    accesses.iter().map(usage).collect()
}

pub(super) fn applies_to_buffers(access: Access) -> bool {
    use ImageLayout::{General, TransferDst, TransferSrc};
    matches!(access.layout(), None | Some(General | TransferSrc | TransferDst))
}

pub(super) fn applies_to_structures(access: Access) -> bool {
    use Access::{BuildRead, BuildWrite, General, TraceRead};
    matches!(access, BuildRead | BuildWrite | TraceRead | General)
}

pub(super) fn is_attachment(access: Access) -> bool {
    use Access::*;
    matches!(
        access,
        ColorAttachment
            | DepthAttachment
            | DepthRead
            | DepthReadStencilWrite
            | DepthWriteStencilRead
            | ShadingRateRead
    )
}

/// Whether a command on `queue` can make it.
pub(super) fn runs_on(access: Access, queue: Queue) -> bool {
    use Access::*;
    match access {
        None | Present | HostRead => false,
        General | TransferRead | TransferWrite => true,
        ComputeRead | ComputeWrite | ComputeReadWrite | ComputeSampled | IndirectRead
        | RayTracingRead | RayTracingWrite | RayTracingReadWrite | RayTracingSampled
        | BuildRead | BuildWrite | TraceRead => queue != Queue::Transfer,
        _ => queue == Queue::Main,
    }
}
