//! Places transient resources in heaps, so that those which are never alive together share bytes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::keep;
use super::plan::{Clock, Form, Life, MAIN, Physical, Place, Plan};
use super::queues::latest;
use super::transient::{Owners, Transient};
use crate::{AccessSet, BufferInfo, ImageInfo, MemoryRequirements, Result};

/// The least that Vulkan promises for one allocation. Only a single resource makes a heap larger.
const HEAP_LIMIT: u64 = 1 << 30;

/// Resources keep their places through edits until the heaps take this much more than twice what
/// placing all of them anew would.
const SLACK: u64 = 256 << 20;

/// How many holes that are large enough are tried, which keeps the pass near linear.
const TRIES: usize = 32;

/// What placing has to know of a device.
pub(in crate::graph) trait MemoryModel {
    fn image(&self, info: &ImageInfo) -> Result<MemoryRequirements>;
    fn buffer(&self, info: &BufferInfo) -> Result<MemoryRequirements>;
    /// The size of the pages that a buffer and an image must not share.
    fn granularity(&self) -> u64;
}

/// What was done to a resource's memory before its first use, in this frame or the last.
#[derive(Clone, Copy, Default)]
pub(super) struct Handover {
    pub(super) accesses: [AccessSet; 3],
    pub(super) last: Clock,
}

/// Returns a handover for each physical resource.
pub(super) fn place(
    plan: &mut Plan,
    clocks: &[Clock],
    device: &impl MemoryModel,
    last: Option<&Plan>,
) -> Result<Vec<Handover>> {
    let mut transients = transients(plan, clocks, device)?;
    transients.sort_unstable_by_key(|transient| {
        (transient.first, Reverse(transient.needs.size), transient.physical)
    });
    let mut place_all = |last: Option<&Plan>| {
        plan.physicals.iter_mut().for_each(|physical| physical.place = None);
        (plan.heaps, plan.kept_heaps) = Default::default();
        last.inspect(|last| keep::places(plan, &transients, last));
        place_in_new_heaps(plan, &transients);
        plan.heaps.iter().map(|heap| heap.size).sum::<u64>()
    };
    let kept = place_all(last);
    if last.is_some() && kept > SLACK && kept <= SLACK + 2 * place_all(None) {
        place_all(last);
    }
    Ok(handovers(plan, &transients))
}

/// Places the transients that have no place yet.
fn place_in_new_heaps(plan: &mut Plan, transients: &[Transient]) {
    let is_unplaced = |transient: &&Transient| plan.physicals[transient.physical].place.is_none();
    let (transients, kept): (Vec<_>, _) =
        (transients.iter().filter(is_unplaced).collect(), plan.heaps.len());
    let mut leaving: Vec<_> = transients.iter().filter(|_| plan.is_aliased).collect();
    leaving.sort_unstable_by_key(|transient| (transient.last, transient.physical));
    let mut leaving = leaving.into_iter().peekable();

    let mut heaps: Vec<Heap> = Vec::new();
    for transient in &transients {
        while let Some(gone) = leaving.next_if(|other| other.last < transient.first) {
            let gone = &plan.physicals[gone.physical];
            if let Some(place) = gone.place {
                heaps[place.heap - kept]
                    .release(place.offset, Hole { size: place.size, after: gone.last });
            }
        }
        let place = find_place(&mut heaps, transient.needs, transient.arrival);
        plan.physicals[transient.physical].place = Some(Place { heap: kept + place.heap, ..place });
    }
    plan.heaps.extend(heaps.iter().map(|heap| heap.needs));
}

fn transients(plan: &Plan, clocks: &[Clock], device: &impl MemoryModel) -> Result<Vec<Transient>> {
    let mut transients = Vec::new();
    for (number, physical) in plan.physicals.iter().enumerate() {
        let (Life::Transient, Some((first, last))) = (physical.life, physical.lifetime()) else {
            continue;
        };
        let needs = match &physical.form {
            // An image that fills whole pages shares none with a buffer.
            Form::Image(info) => {
                let (mut needs, page) = (device.image(info)?, device.granularity());
                needs.alignment = needs.alignment.max(page);
                needs.size = needs.size.next_multiple_of(page);
                needs
            }
            Form::Buffer(size) => {
                device.buffer(&BufferInfo::new(1.max(*size)).name(physical.label()))?
            }
            _ => continue,
        };
        let (arrival, departure) = (arrival(physical, clocks), physical.last);
        transients.push(Transient { physical: number, first, last, arrival, departure, needs });
    }
    Ok(transients)
}

/// The steps that come before every use of `physical` on the GPU. Across queues only waits count:
/// the order of recording says nothing there.
fn arrival(physical: &Physical, clocks: &[Clock]) -> Clock {
    let firsts = physical.first.into_iter().filter(|&time| time != 0);
    let known = firsts.filter_map(|time| clocks.get(time as usize - 1));
    known.fold([u32::MAX; 3], |all, one| std::array::from_fn(|queue| all[queue].min(one[queue])))
}

fn find_place(heaps: &mut Vec<Heap>, needs: MemoryRequirements, now: Clock) -> Place {
    // A heap's types are never narrowed, as that could leave only slow ones.
    let suits = |heap: &Heap| heap.needs.memory_type_bits & !needs.memory_type_bits == 0;
    let mut search = |take: fn(&mut Heap, MemoryRequirements, Clock) -> Option<u64>| {
        let mut suitable = heaps.iter_mut().enumerate().filter(|(_, heap)| suits(heap));
        suitable.find_map(|(number, heap)| Some((number, take(heap, needs, now)?)))
    };
    let (heap, offset) = search(Heap::reuse).or_else(|| search(Heap::grow)).unwrap_or_else(|| {
        heaps.push(Heap { needs, holes: BTreeMap::new(), by_size: BTreeSet::new() });
        (heaps.len() - 1, 0)
    });
    heaps[heap].needs.alignment = heaps[heap].needs.alignment.max(needs.alignment);
    Place { heap, offset, size: needs.size }
}

struct Heap {
    needs: MemoryRequirements,
    /// By offset.
    holes: BTreeMap<u64, Hole>,
    by_size: BTreeSet<(u64, u64)>,
}

#[derive(Clone, Copy)]
struct Hole {
    size: u64,
    /// The last steps that used it.
    after: Clock,
}

impl Hole {
    fn is_free_at(self, now: Clock) -> bool {
        latest(self.after, now) == now
    }

    /// Merging holes of different queues would make one that neither can use.
    fn merges_with(self, other: Self) -> bool {
        let queues = |hole: Self| hole.after.map(|time| time != 0);
        queues(self) == queues(other) || self.after == [0; 3] || other.after == [0; 3]
    }
}

impl Heap {
    /// Takes the smallest hole that will do.
    fn reuse(&mut self, needs: MemoryRequirements, now: Clock) -> Option<u64> {
        let &(_, start) =
            self.by_size.range((needs.size, 0)..).take(TRIES).find(|(size, start)| {
                start.next_multiple_of(needs.alignment) + needs.size <= start + size
                    && self.holes[start].is_free_at(now)
            })?;
        let hole = self.remove(start)?;
        Some(self.carve(start, hole, needs))
    }

    /// Extends the heap, from the hole at its end if there is one.
    fn grow(&mut self, needs: MemoryRequirements, now: Clock) -> Option<u64> {
        let end = self.needs.size;
        let last = self.holes.last_key_value();
        let last = last.filter(|&(start, hole)| start + hole.size == end && hole.is_free_at(now));
        let start = last.map_or(end, |(&start, _)| start);
        let new_end = start.next_multiple_of(needs.alignment).saturating_add(needs.size).max(end);
        if new_end > HEAP_LIMIT {
            return None;
        }
        let after = self.remove(start).map_or([0; 3], |hole| hole.after);
        self.needs.size = new_end;
        Some(self.carve(start, Hole { size: new_end - start, after }, needs))
    }

    fn carve(&mut self, start: u64, hole: Hole, needs: MemoryRequirements) -> u64 {
        let offset = start.next_multiple_of(needs.alignment);
        let end = offset + needs.size;
        self.insert(start, Hole { size: offset - start, ..hole });
        self.insert(end, Hole { size: start + hole.size - end, ..hole });
        offset
    }

    fn release(&mut self, mut start: u64, mut hole: Hole) {
        let below = self.holes.range(..start).next_back();
        let below = below.filter(|&(at, other)| at + other.size == start).map(|(&at, _)| at);
        for at in [Some(start + hole.size), below].into_iter().flatten() {
            if let Some(&other) = self.holes.get(&at).filter(|other| other.merges_with(hole)) {
                self.remove(at);
                start = start.min(at);
                hole =
                    Hole { size: hole.size + other.size, after: latest(hole.after, other.after) };
            }
        }
        self.insert(start, hole);
    }

    fn insert(&mut self, start: u64, hole: Hole) {
        if hole.size != 0 {
            self.holes.insert(start, hole);
            self.by_size.insert((hole.size, start));
        }
    }

    fn remove(&mut self, start: u64) -> Option<Hole> {
        let hole = self.holes.remove(&start)?;
        self.by_size.remove(&(hole.size, start));
        Some(hole)
    }
}

/// Plays two frames, so that the first transients of a frame find the last ones of the frame before.
fn handovers(plan: &Plan, transients: &[Transient]) -> Vec<Handover> {
    let mut handovers = vec![Handover::default(); plan.physicals.len()];
    let mut owners = vec![Owners::<(usize, u8)>::default(); plan.heaps.len()];
    for (frame, transient) in
        (0..2).flat_map(|frame| transients.iter().map(move |transient| (frame, transient)))
    {
        let Some(place) = plan.physicals[transient.physical].place else { continue };
        let mut handover = Handover::default();
        for (owner, when) in owners[place.heap].within(place.bytes()) {
            let owner = &plan.physicals[owner];
            handover.accesses[MAIN] |= owner.accesses[MAIN];
            if when == frame {
                handover.accesses =
                    std::array::from_fn(|at| handover.accesses[at] | owner.accesses[at]);
                handover.last = latest(handover.last, owner.last);
            }
        }
        owners[place.heap].take(place.bytes(), (transient.physical, frame));
        handovers[transient.physical] = handover;
    }
    handovers
}
