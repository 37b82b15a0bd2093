//! Barriers, from the access before and the access after.

use ash::vk::{self, AccessFlags2, PipelineStageFlags2 as Stages};

use super::CommandRecorder;
use crate::error::{Result, ensure, error};
use crate::resource::{Image, ImageMemory, Subresources};
use crate::types::{Access, AccessSet, Features, ImageLayout, ImageSlice, Queue, ViewType};

/// Image barriers are handed to Vulkan this many at a time, from the stack.
const BATCH: usize = 16;

/// One image's part in [`CommandRecorder::barriers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageBarrier {
    /// The mips and layers.
    pub slice: ImageSlice,
    /// How they were used last. With [`Access::None`] among these, their contents are discarded.
    pub before: AccessSet,
    /// How they are used next.
    pub after: AccessSet,
}

impl ImageBarrier {
    /// As [`CommandRecorder::image_barrier`] takes them.
    pub fn new(
        slice: impl Into<ImageSlice>,
        before: impl Into<AccessSet>,
        after: impl Into<AccessSet>,
    ) -> Self {
        Self { slice: slice.into(), before: before.into(), after: after.into() }
    }
}

/// The accesses whose stages exist on a queue of a device with these features.
pub(crate) fn native_accesses(queue: Queue, features: Features) -> AccessSet {
    let copies = Stages::ALL_TRANSFER | Stages::ALL_COMMANDS | Stages::HOST;
    let stages = match queue {
        Queue::Main => !Stages::NONE,
        Queue::Compute => {
            copies
                | Stages::COMPUTE_SHADER
                | Stages::DRAW_INDIRECT
                | Stages::RAY_TRACING_SHADER_KHR
                | Stages::ACCELERATION_STRUCTURE_BUILD_KHR
        }
        Queue::Transfer => copies,
    } & !features.absent_stages();
    let traces = queue != Queue::Transfer
        && features.intersects(Features::RAY_QUERY | Features::RAY_TRACING_PIPELINE);
    let all = Access::ALL.iter().copied();
    all.filter(|&access| {
        stages.contains(access.to_vk().0) && (traces || access != Access::TraceRead)
    })
    .collect()
}

/// Vulkan's masks for `accesses`. One that is not `native` happened on another queue, or cannot
/// happen at all, and is covered by the widest masks.
#[inline]
fn masks(accesses: AccessSet, native: AccessSet) -> (Stages, AccessFlags2) {
    accesses.iter().fold((Stages::NONE, AccessFlags2::NONE), |(stages, flags), access| {
        let (more_stages, more_flags) =
            if native.contains(access) { access } else { Access::General }.to_vk();
        (stages | more_stages, flags | more_flags)
    })
}

/// The one layout in which `image` allows all of `accesses`.
fn layout_for(image: &Image, accesses: AccessSet) -> Result<vk::ImageLayout> {
    use vk::ImageUsageFlags as Usage;
    let (label, mut shared) = (image.label(), None);
    for access in accesses.iter() {
        let layout = access.layout().filter(|&layout| layout != ImageLayout::Undefined);
        let layout = layout
            .ok_or_else(|| error!(InvalidAccess, "{label} cannot be made ready for {access:?}"))?;
        shared = shared.map_or(Some(layout), |shared: ImageLayout| shared.with(layout));
        ensure!(
            shared.is_some(),
            InvalidAccess,
            "{label} cannot be ready for {accesses:?} at once, as they need different layouts"
        );
        let usage = match (access, layout) {
            (Access::General, _) => continue,
            (Access::Present, _) => {
                let shown =
                    matches!(image.memory, ImageMemory::Swapchain(_) | ImageMemory::Imported);
                ensure!(
                    shown,
                    InvalidAccess,
                    "{label} is not from a swapchain, so it cannot be presented"
                );
                continue;
            }
            (Access::ColorAttachment, _) => Usage::COLOR_ATTACHMENT,
            (Access::DepthAttachment | Access::DepthRead, _) => Usage::DEPTH_STENCIL_ATTACHMENT,
            (Access::DepthReadStencilWrite | Access::DepthWriteStencilRead, _) => {
                Usage::DEPTH_STENCIL_ATTACHMENT
            }
            (_, ImageLayout::ReadOnly) => Usage::SAMPLED,
            (_, ImageLayout::TransferSrc) => Usage::TRANSFER_SRC,
            (_, ImageLayout::TransferDst) => Usage::TRANSFER_DST,
            (_, ImageLayout::ShadingRate) => Usage::FRAGMENT_SHADING_RATE_ATTACHMENT_KHR,
            _ => Usage::STORAGE,
        };
        image.require(usage, format_args!("the access {access:?}"))?;
    }
    let layout = shared
        .ok_or_else(|| error!(InvalidAccess, "a barrier on {label} needs an access after it"))?;
    Ok(layout.to_vk(image.info.format))
}

impl CommandRecorder {
    /// Makes the accesses `after` wait for the accesses `before`: for all buffers, and for images
    /// that keep their layout, such as storage images between two dispatches.
    #[inline]
    pub fn barrier(&mut self, before: impl Into<AccessSet>, after: impl Into<AccessSet>) {
        let memory = self.memory_barrier(before.into(), after.into());
        self.note(|it| it.barrier(&memory));
        self.emit(&[memory], &[]);
    }

    /// Makes mips and layers of an image ready for the accesses `after`.
    ///
    /// `before` has to say how they were last made ready, or their contents become undefined.
    /// [`Access::None`] alone waits for nothing, so it is for a new image. To discard the contents
    /// of a used one, add its last access: `Access::None | Access::DepthAttachment`.
    #[track_caller]
    pub fn image_barrier(
        &mut self,
        slice: impl Into<ImageSlice>,
        before: impl Into<AccessSet>,
        after: impl Into<AccessSet>,
    ) {
        let (slice, before, after) = (slice.into(), before.into(), after.into());
        self.record("image_barrier", |this| this.make_ready(slice, before, after));
    }

    /// A [`barrier`](Self::barrier) and several [`image_barrier`](Self::image_barrier)s as one,
    /// so that the GPU stalls once. With two empty sets it has only the image barriers.
    #[inline]
    #[track_caller]
    pub fn barriers(
        &mut self,
        before: impl Into<AccessSet>,
        after: impl Into<AccessSet>,
        images: &[ImageBarrier],
    ) {
        let (before, after) = (before.into(), after.into());
        let memory = [self.memory_barrier(before, after)];
        let memory = &memory[..usize::from(!(before | after).is_empty())];
        self.note(|it| memory.iter().for_each(|memory| it.barrier(memory)));
        if !images.is_empty() {
            self.record("barriers", |this| this.emit_batches(memory, images));
        } else if !memory.is_empty() {
            self.emit(memory, &[]);
        }
    }

    pub(super) fn make_ready(
        &self,
        slice: ImageSlice,
        before: AccessSet,
        after: AccessSet,
    ) -> Result<()> {
        if let Some(barrier) = self.translate(&ImageBarrier { slice, before, after })? {
            self.emit(&[], &[barrier]);
        }
        Ok(())
    }

    /// The barrier for parts of an image that are known to exist.
    fn transition(
        &self,
        image: &Image,
        subresources: Subresources,
        before: AccessSet,
        after: AccessSet,
    ) -> Result<vk::ImageMemoryBarrier2<'static>> {
        let discards = before.is_empty() || before.contains(Access::None);
        let memory = self.memory_barrier(before, after);
        let mut range = subresources.to_vk(image.info.format.aspects());
        if image.info.view_type == ViewType::D3 {
            // Later versions of Vulkan can count a volume's slices as its layers.
            range.layer_count = vk::REMAINING_ARRAY_LAYERS;
        }
        Ok(vk::ImageMemoryBarrier2::default()
            .src_stage_mask(memory.src_stage_mask)
            .src_access_mask(memory.src_access_mask)
            .dst_stage_mask(memory.dst_stage_mask)
            .dst_access_mask(memory.dst_access_mask)
            .old_layout(if discards {
                vk::ImageLayout::UNDEFINED
            } else {
                layout_for(image, before)?
            })
            .new_layout(layout_for(image, after)?)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(image.raw)
            .subresource_range(range))
    }

    #[inline]
    pub(super) fn emit(
        &self,
        memory: &[vk::MemoryBarrier2<'_>],
        images: &[vk::ImageMemoryBarrier2<'_>],
    ) {
        if self.pass_is_open {
            return;
        }
        let info =
            vk::DependencyInfo::default().memory_barriers(memory).image_memory_barriers(images);
        // SAFETY: the list is recording outside a render pass, the masks suit its queue, and its
        // pin keeps the images.
        unsafe { self.device().cmd_pipeline_barrier2(self.list.commands(), &info) };
    }

    fn emit_batches(
        &self,
        mut memory: &[vk::MemoryBarrier2<'_>],
        images: &[ImageBarrier],
    ) -> Result<()> {
        for images in images.chunks(BATCH) {
            let mut raw = smallvec::SmallVec::<[_; BATCH]>::new();
            for image in images {
                if let Some(barrier) = self.translate(image)? {
                    raw.push(barrier);
                }
            }
            self.emit(std::mem::take(&mut memory), &raw);
        }
        Ok(())
    }

    #[inline]
    fn memory_barrier(&self, before: AccessSet, after: AccessSet) -> vk::MemoryBarrier2<'static> {
        let ((src_stage_mask, src_access_mask), (dst_stage_mask, dst_access_mask)) =
            (masks(before, self.native), masks(after, self.native));
        vk::MemoryBarrier2 {
            src_stage_mask,
            src_access_mask,
            dst_stage_mask,
            dst_access_mask,
            ..Default::default()
        }
    }

    /// `None` for no mips or no layers.
    #[inline]
    fn translate(
        &self,
        barrier: &ImageBarrier,
    ) -> Result<Option<vk::ImageMemoryBarrier2<'static>>> {
        let image = self.image(barrier.slice.image)?;
        let subresources = image.subresources(barrier.slice)?;
        let raw = self.transition(image, subresources, barrier.before, barrier.after)?;
        self.note(|it| {
            it.image_barrier(
                &self.memory_barrier(barrier.before, barrier.after),
                barrier,
                subresources,
            )
        });
        Ok((!subresources.is_empty()).then_some(raw))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stages(access: Access, queue: Queue, features: Features) -> Stages {
        masks(access.into(), native_accesses(queue, features)).0
    }

    #[test]
    fn a_stage_that_the_queue_or_the_device_lacks_is_widened() {
        let (all, none) = (Features::all(), Features::empty());
        assert_eq!(stages(Access::FragmentSampled, Queue::Main, all), Stages::FRAGMENT_SHADER);
        assert_eq!(stages(Access::FragmentSampled, Queue::Compute, all), Stages::ALL_COMMANDS);
        assert_eq!(stages(Access::ComputeWrite, Queue::Compute, all), Stages::COMPUTE_SHADER);
        assert_eq!(stages(Access::ComputeWrite, Queue::Transfer, all), Stages::ALL_COMMANDS);
        assert_eq!(stages(Access::TransferRead, Queue::Transfer, all), Stages::ALL_TRANSFER);
        assert_eq!(stages(Access::RayTracingRead, Queue::Main, none), Stages::ALL_COMMANDS);
        assert_eq!(stages(Access::None, Queue::Transfer, none), Stages::NONE);
    }

    #[test]
    fn a_set_has_the_masks_of_all_its_accesses() {
        let native = native_accesses(Queue::Main, Features::all());
        assert_eq!(
            masks(Access::ComputeWrite | Access::IndirectRead, native),
            (
                Stages::COMPUTE_SHADER | Stages::DRAW_INDIRECT,
                AccessFlags2::SHADER_STORAGE_WRITE | AccessFlags2::INDIRECT_COMMAND_READ
            )
        );
    }
}
