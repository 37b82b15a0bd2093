//! What empty slots show on a device without null descriptors.

use std::time::Duration;

use super::Device;
use crate::command::CommandRecorderInfo;
use crate::error::Result;
use crate::id::RawId;
use crate::table::{BufferEntry, Placeholders, ViewEntry};
use crate::types::{Access, BufferInfo, ClearValue, Features, Format, ImageInfo, ImageUsage};

/// What shaders can reach through an empty buffer slot where nothing checks its bounds.
const BUFFER_SIZE: u64 = 64 << 10;

impl Device {
    /// Returns the IDs of the resources that it made. No descriptor set may exist yet.
    pub(super) fn create_placeholders(&self) -> Result<Vec<RawId>> {
        if self.features().contains(Features::NULL_DESCRIPTOR) {
            return Ok(Vec::new());
        }
        // Two images, so that a stray store never shows in a sample.
        let texel = ImageInfo::new_2d(Format::Rgba8Unorm, 1, 1).name("placeholder");
        let sampled = self.create_image(&texel)?;
        let storage = self.create_image(&texel.usage(ImageUsage::STORAGE))?;
        let buffer = self.create_buffer(&BufferInfo::new(BUFFER_SIZE).name("placeholder"))?;

        let mut recorder = self.create_command_recorder(&CommandRecorderInfo::new())?;
        for (image, access) in [(sampled, Access::ComputeSampled), (storage, Access::General)] {
            recorder.image_barrier(image, Access::None, Access::TransferWrite);
            recorder.clear_image(image, ClearValue::Zero);
            recorder.image_barrier(image, Access::TransferWrite, access);
        }
        recorder.clear_buffer(buffer, 0);
        recorder.barrier(Access::General, Access::General);
        self.submit(recorder.finish()?)?.wait(Duration::MAX)?;

        let (store, pin) = (&self.store, self.store.pin()?);
        let at = store.buffer(buffer, &pin)?.at;
        // With bounds checks, a range too short for any word reads zero and drops writes.
        let range = if store.gpu.robust { 1 } else { BUFFER_SIZE };
        let view = ViewEntry {
            storage: store.view(storage.into(), &pin)?.raw,
            ..store.view(sampled.into(), &pin)?.entry()
        };
        let entry =
            BufferEntry { raw: at.raw, offset: at.offset, range, address: 0, reads_zero: true };
        store.table.lock().set_placeholders(Placeholders { buffer: entry, view });
        Ok(vec![sampled.raw(), storage.raw(), buffer.raw()])
    }
}
