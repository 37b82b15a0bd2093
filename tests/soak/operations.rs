//! The operations that a thread picks from. Resources are destroyed while lists still use them.

use daxa::*;

use crate::worker::{Known, Worker};

const MAX_BUFFERS: usize = 48;
const MAX_IMAGES: usize = 16;
const MAX_SAMPLERS: usize = 4;

/// Does one operation. The numbers are chances in ten thousand.
pub(crate) fn any(worker: &mut Worker<'_>) {
    if worker.buffers.len() < 2 {
        return create_buffer(worker);
    }
    match worker.random.u32(..10_000) {
        0..1800 if worker.buffers.len() < MAX_BUFFERS => create_buffer(worker),
        0..3400 => destroy_buffer(worker),
        3400..4100 if worker.images.len() < MAX_IMAGES => create_image(worker),
        3400..4700 => destroy_image(worker),
        4700..6200 => dispatch(worker),
        6200..6400 => dispatch_through_stream(worker),
        6400..6700 => write(worker),
        6700..7700 => copy(worker),
        7700..9000 => {
            let buffer = worker.buffers[worker.random.usize(..worker.buffers.len())];
            worker.report(buffer);
        }
        9000..9400 => worker.submit(false),
        9400..9450 => worker.submit(true),
        9450..9650 => swap_sampler(worker),
        9650..9800 => abandon_a_list(worker),
        9800..9900 => write_timestamp(worker),
        9900..9960 => resize_range(worker),
        9960..9995 => dispatch_through_range(worker),
        _ => worker.shared.replace_pipeline(),
    }
}

fn create_buffer(worker: &mut Worker<'_>) {
    // From pieces of a shared Vulkan buffer to buffers of their own.
    let size = 4 << worker.random.u32(..16);
    let kinds = [Memory::Device, Memory::Upload, Memory::Readback, Memory::DeviceMapped];
    let memory = kinds[worker.random.usize(..kinds.len())];
    let id = worker.shared.device.create_buffer(&BufferInfo::new(size).memory(memory)).unwrap();
    let word = worker.random.u32(..);
    // Filling all of it would spoil a neighbour that was given the same bytes.
    worker.recorder().clear_buffer(id, word);
    worker.buffers.push(Known { id, word });
}

fn destroy_buffer(worker: &mut Worker<'_>) {
    let buffer = worker.buffers.swap_remove(worker.random.usize(..worker.buffers.len()));
    worker.report(buffer);
    let (device, mut id) = (&worker.shared.device, buffer.id);
    if worker.random.bool() {
        let mut orphans = worker.shared.orphans.lock().unwrap();
        orphans.push(id);
        if orphans.len() < 4 {
            return;
        }
        id = orphans.remove(0);
    }
    device.destroy_buffer(id).unwrap();
    assert_eq!(device.destroy_buffer(id).unwrap_err().kind(), ErrorKind::StaleId);
}

fn create_image(worker: &mut Worker<'_>) {
    let (device, side) = (&worker.shared.device, 1 << worker.random.u32(..7));
    let info = ImageInfo::new_2d(Format::R32Uint, side, side).usage(ImageUsage::SAMPLED);
    let image = device.create_image(&info).unwrap();
    let view = match worker.random.bool() {
        true => device.create_image_view(&ImageViewInfo::new(image)).unwrap(),
        false => image.default_view(),
    };
    let word = worker.random.u32(..);
    let recorder = worker.recorder();
    recorder.image_barrier(image, Access::None, Access::TransferWrite);
    match word % 2 {
        0 => recorder.clear_image(image, [word; 4]),
        _ => recorder.write_image(image, &vec![word; (side * side) as usize]),
    }
    recorder.image_barrier(image, Access::TransferWrite, Access::ComputeSampled);
    worker.images.push(Known { id: (image, view), word });
}

pub(crate) fn destroy_image(worker: &mut Worker<'_>) {
    if worker.images.is_empty() {
        return create_image(worker);
    }
    let (image, view) = worker.images.swap_remove(worker.random.usize(..worker.images.len())).id;
    let device = &worker.shared.device;
    let mut own_view = (view != image.default_view()).then_some(view);
    if let Some(view) = own_view.take_if(|_| worker.random.bool()) {
        device.destroy_image_view(view).unwrap();
    }
    device.destroy_image(image).unwrap();
    if let Some(view) = own_view {
        device.destroy_image_view(view).unwrap();
    }
}

fn dispatch(worker: &mut Worker<'_>) {
    let target = worker.random.usize(..worker.buffers.len());
    fold_into(worker, target, worker.buffers[target].id);
}

/// Folds in what the loader thread has streamed into a slot, which is always the slot's number.
fn dispatch_through_stream(worker: &mut Worker<'_>) {
    let (target, slots) = (worker.random.usize(..worker.buffers.len()), worker.shared.streamed);
    let slot = worker.random.u32(..slots.len());
    fold_texel_into(worker, target, worker.buffers[target].id, (slots.view(slot).unwrap(), slot));
}

/// Runs the kernel on the buffer at `target`, which the shader reaches as `through`.
fn fold_into(worker: &mut Worker<'_>, target: usize, through: BufferId) {
    let image = worker.images.get(worker.random.usize(..=worker.images.len()));
    let texel = image.map_or((ImageViewId::NULL, 0), |image| (image.id.1, image.word));
    fold_texel_into(worker, target, through, texel);
}

fn fold_texel_into(
    worker: &mut Worker<'_>,
    target: usize,
    through: BufferId,
    (view, texel): (ImageViewId, u32),
) {
    let (addend, pipeline) =
        (worker.random.u32(..), worker.shared.pipeline.lock().unwrap().clone());
    let recorder = worker.recorder();
    let pointer = recorder.upload(&addend).address().0;
    recorder.set_pipeline(&pipeline);
    recorder.push_constant(&[through.to_bits(), pointer, view.index().into()]);
    recorder.dispatch(1, 1, 1);
    let word = &mut worker.buffers[target].word;
    *word = word.wrapping_mul(3).wrapping_add(addend).wrapping_add(texel);
}

fn write(worker: &mut Worker<'_>) {
    let (target, word) = (worker.random.usize(..worker.buffers.len()), worker.random.u32(..));
    let id = worker.buffers[target].id;
    let words = worker.shared.device.buffer_info(id).unwrap().size as usize / 4;
    worker.recorder().write_buffer(id, &vec![word; words]);
    worker.buffers[target].word = word;
}

fn copy(worker: &mut Worker<'_>) {
    let count = worker.buffers.len();
    let from = worker.random.usize(..count);
    let to = (from + worker.random.usize(1..count)) % count;
    let (source, target) = (worker.buffers[from], worker.buffers[to].id);
    worker.recorder().copy_buffer_to_buffer(source.id.slice(..4), target);
    worker.buffers[to].word = source.word;
}

/// There are few descriptions, so the threads share Vulkan samplers.
fn swap_sampler(worker: &mut Worker<'_>) {
    let device = &worker.shared.device;
    let filter = if worker.random.bool() { Filter::Nearest } else { Filter::Linear };
    let mode = if worker.random.bool() { AddressMode::Repeat } else { AddressMode::ClampToEdge };
    let info = SamplerInfo::new().filter(filter).address_mode(mode);
    worker.samplers.push(device.create_sampler(&info).unwrap());
    if worker.samplers.len() > MAX_SAMPLERS {
        device.destroy_sampler(worker.samplers.remove(0)).unwrap();
    }
}

/// The model is left as it is, so a later report shows whether the list ran after all.
fn abandon_a_list(worker: &mut Worker<'_>) {
    let info = CommandRecorderInfo::new().queue(Queue::Transfer);
    let mut recorder = worker.shared.device.create_command_recorder(&info).unwrap();
    recorder.copy_buffer_to_buffer(worker.buffers[0].id.slice(..4), worker.buffers[1].id);
    if worker.random.bool() {
        drop(recorder.finish().unwrap());
    }
}

fn write_timestamp(worker: &mut Worker<'_>) {
    let pool = worker.shared.device.create_timestamp_pool(&TimestampPoolInfo::new(1)).unwrap();
    worker.recorder().write_timestamp(&pool, 0);
}

fn resize_range(worker: &mut Worker<'_>) {
    let count = worker.random.u32(..16);
    worker.range = worker.shared.device.resize_slots(worker.range, count).unwrap();
}

fn dispatch_through_range(worker: &mut Worker<'_>) {
    let Some(slot) = worker.random.choice(0..worker.range.len()) else {
        return resize_range(worker);
    };
    let target = worker.random.usize(..worker.buffers.len());
    worker.shared.device.set_slot(worker.range, slot, worker.buffers[target].id).unwrap();
    fold_into(worker, target, worker.range.buffer(slot).unwrap());
}
