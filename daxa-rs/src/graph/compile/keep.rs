//! Keeps what an edit does not change as the last plan had it, so that it need not be made anew.

use std::collections::HashMap;

use super::plan::{Form, Life, Physical, Place, Plan};
use super::transient::{Owners, Transient};
use crate::ImageInfo;

/// New resources look for gaps in kept heaps until this many pairs have been compared.
const MOST_COMPARISONS: usize = 1 << 20;

/// Gives each image the uses that it had as well. Switching off a reader then changes nothing, and
/// switching it on changes the image once.
pub(super) fn widen_images(plan: &mut Plan, last: &Plan) {
    let last: HashMap<_, _> = last.physicals.iter().map(|it| (it.key(), &it.form)).collect();
    for physical in &mut plan.physicals {
        if let (Some(Form::Image(old)), Form::Image(new)) =
            (last.get(&physical.key()), &mut physical.form)
            && has_same_texels(old, new)
        {
            new.usage |= old.usage;
            new.queue = new.queue.filter(|_| new.queue == old.queue);
            let mut formats = old.view_formats.clone();
            formats.extend(new.view_formats.iter().filter(|it| !old.view_formats.contains(it)));
            new.view_formats = formats;
        }
    }
}

/// Whether one can be copied to the other as it is.
pub(in crate::graph) fn has_same_texels(a: &ImageInfo, b: &ImageInfo) -> bool {
    let texels =
        |it: &ImageInfo| (it.view_type, it.format, it.extent, it.mips, it.layers, it.samples);
    texels(a) == texels(b)
}

/// Places the transients that can stay where `last` had them, and those that fit between these.
pub(super) fn places(plan: &mut Plan, transients: &[Transient], last: &Plan) {
    let before = last.physicals.iter().filter(|it| matches!(it.life, Life::Transient));
    let earlier: HashMap<_, _> = before.map(|it| (it.key(), it)).collect();
    let was =
        |transient: &Transient| earlier.get(&plan.physicals[transient.physical].key()).copied();
    // A new resolution changes most of the memory, and what is left should not hold on to the rest.
    let is_resized =
        |transient: &Transient| match (was(transient), &plan.physicals[transient.physical].form) {
            (
                Some(Physical { form: Form::Image(old), resolution: Some(_), .. }),
                Form::Image(new),
            ) => old.extent != new.extent,
            _ => false,
        };
    if plan.is_aliased != last.is_aliased || transients.iter().any(is_resized) {
        return;
    }

    let may_follow = |first: &Transient, then: &Transient| plan.is_aliased && first.precedes(then);
    let mut owners = vec![Owners::<&Transient>::default(); last.heaps.len()];
    let mut heaps = vec![Vec::<(&Transient, u64)>::new(); last.heaps.len()];
    let mut newcomers = Vec::new();
    for transient in transients {
        let place =
            was(transient).filter(|old| old.form == plan.physicals[transient.physical].form);
        let is_free = |place: &Place| {
            owners[place.heap].within(place.bytes()).all(|owner| may_follow(owner, transient))
        };
        match place.and_then(|old| old.place).filter(is_free) {
            Some(place) => {
                owners[place.heap].take(place.bytes(), transient);
                heaps[place.heap].push((transient, place.offset));
            }
            None => newcomers.push(transient),
        }
    }

    for transient in newcomers.into_iter().take(MOST_COMPARISONS / transients.len().max(1)) {
        let needs = transient.needs;
        for (heap, has) in heaps.iter_mut().zip(&last.heaps).filter(|(heap, _)| !heap.is_empty()) {
            let rivals = heap
                .iter()
                .filter(|(it, _)| !may_follow(it, transient) && !may_follow(transient, it));
            let mut taken: Vec<_> = rivals.map(|&(it, at)| (at, at + it.needs.size)).collect();
            taken.sort_unstable();
            let offset = taken.into_iter().fold(0, |offset: u64, (start, end)| {
                let fits = offset + needs.size <= start;
                if fits { offset } else { offset.max(end.next_multiple_of(needs.alignment)) }
            });
            if has.memory_type_bits & !needs.memory_type_bits == 0
                && has.alignment >= needs.alignment
                && offset + needs.size <= has.size
            {
                heap.push((transient, offset));
                break;
            }
        }
    }

    for (origin, heap) in heaps.into_iter().enumerate().filter(|(_, heap)| !heap.is_empty()) {
        for (transient, offset) in heap {
            let place = Place { heap: plan.heaps.len(), offset, size: transient.needs.size };
            plan.physicals[transient.physical].place = Some(place);
        }
        plan.heaps.push(last.heaps[origin]);
        plan.kept_heaps.push(origin);
    }
}
