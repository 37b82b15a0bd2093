//! Pairs of objects that trade places after each frame.
//!
//! A new plan takes over the pairs that it has unchanged. Where their usage has grown it has new
//! ones, and its first frame copies into them what the old ones held.

use super::Object;
use super::views::ViewRequests;
use crate::graph::History;
use crate::graph::compile::{Form, Life, Plan, has_same_texels};
use crate::{Access, AccessSet, ClearValue, CommandRecorder, Device, ImageInfo, Result};

pub(in crate::graph) struct Histories(Vec<Pair>);

struct Pair {
    current: usize,
    previous: usize,
    first_frame: History,
    /// What `previous` is ready for between frames.
    rest: AccessSet,
    /// The history of an earlier plan, and what it is ready for.
    heirloom: Option<(Object, AccessSet)>,
    /// What `previous` is ready for, if it is from an earlier plan and no frame has run since.
    old_rest: Option<AccessSet>,
}

impl Histories {
    pub(super) fn new(plan: &Plan) -> Self {
        let pair = |current: usize| {
            let Life::Current { previous } = plan.physicals[current].life else { return None };
            let previous = previous as usize;
            let Life::Previous { first_frame, rest } = plan.physicals[previous].life else {
                return None;
            };
            Some(Pair { current, previous, first_frame, rest, heirloom: None, old_rest: None })
        };
        let mut pairs: Vec<_> = (0..plan.physicals.len()).filter_map(pair).collect();
        pairs.sort_unstable_by_key(|pair| pair.previous);
        Self(pairs)
    }

    /// Takes the history out of `objects`, for a later plan to inherit.
    pub(super) fn set_aside(&mut self, objects: &mut [Object]) {
        for pair in &mut self.0 {
            if pair.heirloom.is_none() && objects[pair.previous].has_contents {
                let rest = pair.old_rest.take().unwrap_or(pair.rest);
                pair.heirloom = Some((std::mem::take(&mut objects[pair.previous]), rest));
            }
        }
    }

    /// Which physical resources of `plan` will be objects that were set aside here. These get the
    /// views that they need there, so that inheriting cannot fail.
    pub(super) fn ready_for(
        &mut self,
        device: &Device,
        plan: &Plan,
        requests: &ViewRequests,
        namesakes: &[Option<usize>],
    ) -> Result<Vec<bool>> {
        let mut is_kept = vec![false; plan.physicals.len()];
        for (number, physical) in plan.physicals.iter().enumerate() {
            let Some((object, _)) = self.heirloom(namesakes[number]).and_then(|it| it.as_mut())
            else {
                continue;
            };
            is_kept[number] = object.form.as_ref() == Some(&physical.form);
            if let (true, Form::Image(info)) = (is_kept[number], &physical.form) {
                object.set_image(device, object.image, info, &requests[number])?;
            }
        }
        Ok(is_kept)
    }

    /// Takes over what has kept its name, repetition, type and size.
    pub(super) fn inherit(
        &mut self,
        plan: &Plan,
        objects: &mut [Object],
        old: &mut Self,
        namesakes: &[Option<usize>],
    ) {
        for pair in &mut self.0 {
            let form = &plan.physicals[pair.previous].form;
            let is_alike = |(object, _): &mut (Object, _)| match (&object.form, form) {
                (Some(Form::Image(a)), Form::Image(b)) => has_same_texels(a, b),
                (a, b) => a.as_ref() == Some(b),
            };
            match old.heirloom(namesakes[pair.previous]).and_then(|it| it.take_if(is_alike)) {
                Some((object, rest)) if object.form.as_ref() == Some(form) => {
                    (objects[pair.previous], pair.old_rest) = (object, Some(rest))
                }
                heirloom => pair.heirloom = heirloom,
            }
        }
    }

    /// That of the pair whose history has this number.
    fn heirloom(&mut self, previous: Option<usize>) -> Option<&mut Option<(Object, AccessSet)>> {
        let place = self.0.binary_search_by_key(&previous?, |pair| pair.previous).ok()?;
        Some(&mut self.0[place].heirloom)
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
        plan: &Plan,
        objects: &mut [Object],
        commands: &mut CommandRecorder,
    ) {
        for pair in &self.0 {
            let object = &mut objects[pair.previous];
            if object.has_contents && pair.heirloom.is_none() {
                if let Some(old_rest) = pair.old_rest.filter(|_| !object.image.is_null()) {
                    commands.image_barrier(object.image, old_rest, pair.rest);
                }
                continue;
            }
            match &plan.physicals[pair.previous].form {
                Form::Image(info) => pair.prepare_image(info, object, commands),
                Form::Blob(blob) => {
                    object.blob.iter_mut().for_each(|value| (blob.reset)(&mut **value))
                }
                Form::Buffer(size) => pair.prepare_buffer(*size, object, commands),
                Form::ImportedImage | Form::ImportedBuffer | Form::ImportedStructure => {}
            }
            object.has_contents = pair.heirloom.is_some();
        }
    }

    /// Makes what the frame has written the history of the next.
    pub(super) fn turn_over(&mut self, device: &Device, objects: &mut [Object]) {
        self.release(device);
        for pair in &mut self.0 {
            pair.old_rest = None;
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

    fn prepare_buffer(&self, size: u64, object: &Object, commands: &mut CommandRecorder) {
        if self.first_frame == History::Zeroed {
            commands.barrier(Access::General, Access::TransferWrite);
            // A clear covers whole words only.
            let words = size & !3;
            commands.clear_buffer(object.buffer.slice(..words), 0);
            commands
                .write_buffer(object.buffer.slice(words..), &[0_u8; 3][..(size - words) as usize]);
        }
        commands.barrier(Access::General, self.rest);
    }
}
