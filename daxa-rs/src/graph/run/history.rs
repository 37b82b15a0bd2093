//! Pairs of objects that trade places after each frame.
//!
//! A new plan has new pairs, since their usage may differ. Its first frame copies into them what
//! the old ones held.

use std::collections::HashMap;

use super::Object;
use crate::graph::History;
use crate::graph::compile::{Form, Life, Plan};
use crate::{
    Access, AccessSet, BufferId, BufferInfo, ClearValue, CommandRecorder, Device, ImageInfo, Result,
};

pub(in crate::graph) struct Histories(Vec<Pair>);

struct Pair {
    current: usize,
    previous: usize,
    first_frame: History,
    /// What `previous` is ready for between frames.
    rest: AccessSet,
    /// The history of an earlier plan, and what it is ready for.
    heirloom: Option<(Object, AccessSet)>,
}

impl Histories {
    pub(super) fn new(plan: &Plan) -> Self {
        let pair = |current: usize| {
            let Life::Current { previous } = plan.physicals[current].life else { return None };
            let previous = previous as usize;
            let Life::Previous { first_frame, rest } = plan.physicals[previous].life else {
                return None;
            };
            Some(Pair { current, previous, first_frame, rest, heirloom: None })
        };
        Self((0..plan.physicals.len()).filter_map(pair).collect())
    }

    /// Takes the history out of `objects`, for a later plan to inherit.
    pub(super) fn set_aside(&mut self, objects: &mut [Object]) {
        for pair in &mut self.0 {
            if pair.heirloom.is_none() && objects[pair.previous].has_contents {
                pair.heirloom = Some((std::mem::take(&mut objects[pair.previous]), pair.rest));
            }
        }
    }

    /// Takes over what has kept its name, repetition, type and size.
    pub(super) fn inherit(
        &mut self,
        plan: &Plan,
        objects: &mut [Object],
        old: &mut Self,
        old_plan: &Plan,
    ) {
        let mut old: HashMap<_, _> = (old.0.iter_mut())
            .map(|pair| (&old_plan.physicals[pair.previous], &mut pair.heirloom))
            .map(|(physical, heirloom)| {
                ((&physical.name, physical.index), (&physical.form, heirloom))
            })
            .collect();
        for pair in &mut self.0 {
            let physical = &plan.physicals[pair.previous];
            let Some((form, heirloom)) = old.remove(&(&physical.name, physical.index)) else {
                continue;
            };
            let is_alike = match (form, &physical.form) {
                (Form::Image(a), Form::Image(b)) => {
                    let mut a = a.clone().usage(b.usage);
                    a.queue = b.queue;
                    a == *b
                }
                (a, b) => a == b,
            };
            match heirloom.take_if(|_| is_alike) {
                Some((object, _)) if object.blob.is_some() => objects[pair.previous] = object,
                heirloom => pair.heirloom = heirloom,
            }
        }
    }

    pub(in crate::graph) fn reset(&mut self, device: &Device, objects: &mut [Object]) {
        self.release(device);
        self.0.iter().for_each(|pair| objects[pair.previous].has_contents = false);
    }

    pub(super) fn release(&mut self, device: &Device) {
        for (mut object, _) in self.0.iter_mut().filter_map(|pair| pair.heirloom.take()) {
            object.destroy(device);
        }
    }

    /// Fills each history that no frame of this plan has written.
    pub(super) fn prepare(
        &self,
        device: &Device,
        plan: &Plan,
        objects: &mut [Object],
        commands: &mut CommandRecorder,
    ) -> Result<()> {
        for pair in &self.0 {
            let object = &mut objects[pair.previous];
            if object.has_contents && pair.heirloom.is_none() {
                continue;
            }
            match &plan.physicals[pair.previous].form {
                Form::Image(info) => pair.prepare_image(info, object, commands),
                Form::Blob(blob) => {
                    object.blob.iter_mut().for_each(|value| (blob.reset)(&mut **value))
                }
                Form::Buffer(size) => pair.prepare_buffer(device, *size, object, commands)?,
                Form::ImportedImage | Form::ImportedBuffer => {}
            }
            object.has_contents = pair.heirloom.is_some();
        }
        Ok(())
    }

    /// Makes what the frame has written the history of the next.
    pub(super) fn turn_over(&mut self, device: &Device, objects: &mut [Object]) {
        self.release(device);
        for pair in &self.0 {
            objects.swap(pair.current, pair.previous);
            objects[pair.previous].has_contents = true;
        }
    }
}

impl Pair {
    fn prepare_image(&self, info: &ImageInfo, object: &Object, commands: &mut CommandRecorder) {
        let (image, anything) = (object.image, Access::None | Access::General);
        if self.heirloom.is_none() && self.first_frame == History::Undefined {
            return commands.image_barrier(image, anything, self.rest);
        }
        commands.image_barrier(image, anything, Access::TransferWrite);
        match &self.heirloom {
            None => commands.clear_image(image, ClearValue::Zero),
            Some((old, rest)) => {
                commands.image_barrier(old.image, *rest, Access::TransferRead);
                for mip in 0..info.mips {
                    commands
                        .copy_image_to_image(old.image.region().mip(mip), image.region().mip(mip));
                }
            }
        }
        commands.image_barrier(image, Access::TransferWrite, self.rest);
    }

    fn prepare_buffer(
        &self,
        device: &Device,
        size: u64,
        object: &Object,
        commands: &mut CommandRecorder,
    ) -> Result<()> {
        commands.barrier(Access::General, Access::TransferRead | Access::TransferWrite);
        match &self.heirloom {
            Some((old, _)) => commands.copy_buffer_to_buffer(old.buffer, object.buffer),
            None if self.first_frame == History::Zeroed => {
                zero(device, object.buffer, size, commands)?
            }
            None => {}
        }
        commands.barrier(Access::TransferWrite, self.rest);
        Ok(())
    }
}

/// A clear covers whole words only, so the last bytes are copied.
fn zero(
    device: &Device,
    buffer: BufferId,
    size: u64,
    commands: &mut CommandRecorder,
) -> Result<()> {
    let words = size & !3;
    if words != 0 {
        commands.clear_buffer(buffer.slice(..words), 0);
    }
    if words == size {
        return Ok(());
    }
    let zeros = device.create_buffer(&BufferInfo::new(4))?;
    commands.clear_buffer(zeros, 0);
    commands.barrier(Access::TransferWrite, Access::TransferRead);
    commands.copy_buffer_to_buffer(zeros.slice(..size - words), buffer.slice(words..));
    device.destroy_buffer(zeros)
}
