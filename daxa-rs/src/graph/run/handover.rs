//! What a new plan takes over from the last one.

use std::collections::HashMap;

use super::Executable;
use crate::graph::compile::{Form, Life, Physical, Plan};

/// For each physical resource of `plan`, the number of its namesake in `old`.
pub(super) fn namesakes(plan: &Plan, old: &Plan) -> Vec<Option<usize>> {
    let numbers: HashMap<_, _> = old.physicals.iter().map(Physical::key).zip(0..).collect();
    plan.physicals.iter().map(|physical| numbers.get(&physical.key()).copied()).collect()
}

impl Executable {
    /// Takes the heaps, images and buffers of `old` that this plan has unchanged, but for history.
    pub(super) fn take_unchanged(&mut self, old: &mut Self, namesakes: &[Option<usize>]) {
        for (heap, &origin) in self.heaps.iter_mut().zip(&self.plan.kept_heaps) {
            *heap = old.heaps[origin].take();
        }
        for (number, physical) in self.plan.physicals.iter().enumerate() {
            let Some(origin) = namesakes[number] else { continue };
            let was = &old.plan.physicals[origin];
            let place = physical.place.map(|it| (self.plan.kept_heaps.get(it.heap), it.offset));
            if matches!(physical.life, Life::Transient | Life::Current { .. })
                && !matches!(physical.form, Form::Blob(_))
                && physical.form == was.form
                && place == was.place.as_ref().map(|it| (Some(&it.heap), it.offset))
            {
                self.objects[number] = std::mem::take(&mut old.objects[origin]);
            }
        }
        self.imports.take_unchanged(&self.ranges, &mut self.objects, old, namesakes);
        self.uniforms.take_if_large_enough(&mut old.uniforms);
    }
}
