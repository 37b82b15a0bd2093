//! A thread that keeps replacing the textures of some slots, which the others read meanwhile.

use std::collections::VecDeque;

use daxa::*;

use crate::support::PATIENCE;
use crate::worker::Shared;

pub(crate) struct Loader<'a> {
    shared: &'a Shared,
    random: fastrand::Rng,
    /// Every texel of a texture is the number of its slot.
    textures: Vec<Option<Owned<ImageId>>>,
    uploads: VecDeque<(Submission, u32, Owned<ImageId>)>,
}

impl<'a> Loader<'a> {
    /// Fills every slot.
    pub(crate) fn new(shared: &'a Shared) -> Self {
        let textures = (0..shared.streamed.len()).map(|_| None).collect();
        let random = fastrand::Rng::with_seed(7);
        let mut this = Self { shared, random, textures, uploads: VecDeque::new() };
        (0..shared.streamed.len()).for_each(|slot| this.upload(slot));
        this.stream_down_to(0);
        this
    }

    pub(crate) fn run(&mut self, count: u32) {
        for _ in 0..count {
            let slot = self.random.u32(..self.shared.streamed.len());
            self.upload(slot);
            self.stream_down_to(3);
        }
    }

    fn upload(&mut self, slot: u32) {
        let (device, side) = (&self.shared.device, 1 << self.random.u32(..8));
        let info = ImageInfo::new_2d(Format::R32Uint, side, side).usage(ImageUsage::SAMPLED);
        let image = device.own(device.create_image(&info).unwrap());
        let info = CommandRecorderInfo::new().queue(Queue::Transfer);
        let mut recorder = device.create_command_recorder(&info).unwrap();
        recorder.image_barrier(*image, Access::None, Access::TransferWrite);
        recorder.write_image(*image, &vec![slot; (side * side) as usize]);
        recorder.image_barrier(*image, Access::TransferWrite, Access::ComputeSampled);
        self.uploads.push_back((device.submit(recorder.finish().unwrap()).unwrap(), slot, image));
    }

    fn stream_down_to(&mut self, count: usize) {
        let surplus = self.uploads.len().saturating_sub(count);
        for (upload, slot, image) in self.uploads.drain(..surplus) {
            upload.wait(PATIENCE).unwrap();
            self.shared.device.stream_slot(self.shared.streamed, slot, *image).unwrap();
            // That destroys the one before, which open lists still read through the slot.
            self.textures[slot as usize] = Some(image);
        }
    }
}
