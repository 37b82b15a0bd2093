//! Finds missing barriers and wrong layouts, by replaying on the host what the GPU has run.
//!
//! Commands note their barriers and accesses in a list's `journal`, and shaders set a bit for each
//! byte or texel in the `log`. When the list has run, `resolve` turns both into sets of `bits`, and
//! `history` compares each with the earlier ones. `barrier` and `clock` say which are in order, and
//! `words` writes the report. Nothing depends on which of two commands really ran first.
//! `written` follows what has been written at all, and `tenants` the images that share memory.
//!
//! Whatever is not known counts as being in order, so a gap can hide a fault but never invent one.

mod barrier;
mod bits;
mod clock;
mod history;
mod journal;
mod log;
mod resolve;
mod shape;
mod tenants;
mod words;
mod written;

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

pub(crate) use self::clock::Signals;
use self::clock::{Clock, Issue};
use self::history::History;
pub(crate) use self::journal::Journal;
use self::log::Log;
use self::resolve::{Resolver, Step};
pub(crate) use self::shape::Shape;
use super::fault::Fault;
use super::list::ListChecks;
use super::registry::Registry;
use super::sites::Sites;
use crate::adapter::Gpu;
use crate::error::Result;
use crate::id::RawId;
use crate::spirv::abi::{self, Kind, report};
use crate::timeline::{Batch, Semaphore};
use crate::types::Queue;

/// How many resources are named for having too many accesses.
const MAX_NAMED: usize = 1024;

#[derive(Default)]
pub(super) struct Hazards {
    /// `None` until a list runs a shader.
    log: Option<Log>,
    last_command: u32,
    /// The moment up to which the program knows that work has finished.
    host: Clock,
    /// The start and the end of the last submit on each queue.
    starts: [Clock; 3],
    ends: [Clock; 3],
    submits: u64,
    /// The program has had a queue to itself since the last submit of a list.
    was_lent: bool,
    /// The lists on each queue that have not been replayed, with their steps once they have run.
    pending: [VecDeque<Pending>; 3],
    history: History,
    /// Each with the number of submits by then, some of which may still have to be replayed.
    reclaimed: VecDeque<(u64, RawId)>,
    pub(super) lods_shift: bool,
    /// The labels of the resources whose accesses did not fit in the log.
    named: HashSet<String>,
}

struct Pending {
    issue: Issue,
    follows_raw: bool,
    steps: Option<Vec<Step>>,
}

impl Hazards {
    pub(super) fn new(reports_unwritten: bool) -> Self {
        let mut this = Self::default();
        this.history.written = reports_unwritten.then(Default::default);
        this
    }

    /// Some writes cannot be followed. Says whether that ends the search for unwritten memory.
    pub(super) fn miss_writes(&mut self) -> bool {
        self.history.written.take().is_some()
    }

    /// The address of the log, and a number for a command to use there.
    pub(super) fn next_command(&mut self, gpu: &Arc<Gpu>) -> Result<(u64, u32)> {
        let log = match &self.log {
            Some(log) => log,
            None => self.log.insert(Log::new(gpu)?),
        };
        self.last_command = self.last_command % (abi::log::IN_USE - 1) + 1;
        Ok((log.address(), self.last_command))
    }

    pub(super) fn issued(
        &mut self,
        queue: Queue,
        number: u64,
        timeline: &Semaphore,
        batch: &Batch,
    ) {
        let (own, mut clock) = (queue as usize, self.host);
        for (semaphore, value) in &batch.waits {
            clock.join(self.reached(semaphore, *value));
        }
        if batch.extras.as_ref().is_some_and(|extras| extras.follows_all_queues) {
            (0..3).filter(|&other| other != own).for_each(|other| clock.join(self.ends[other]));
        }
        // A signal waits for the one before it, and a wait holds up all later work on its queue.
        batch.signals().iter().for_each(|(it, _)| clock.join(it.signals.reached(u64::MAX)));
        clock.join(self.starts[own]);
        let issue = Issue { queue, number, place: self.submits, clock };
        self.submits += 1;
        for _ in &batch.lists {
            let follows_raw = std::mem::take(&mut self.was_lent);
            self.pending[own].push_back(Pending { issue, follows_raw, steps: None });
        }
        self.starts[own] = clock;
        clock.0[own] = number;
        self.ends[own] = clock;
        timeline.signals.add(number, clock);
        batch.signals().iter().for_each(|(it, value)| it.signals.add(*value, clock));
    }

    pub(super) fn host_saw(&mut self, semaphore: &Semaphore, value: u64) {
        self.host.join(self.reached(semaphore, value));
    }

    /// Raw Vulkan may have waited for anything, and changed any layout.
    pub(super) fn queue_lent(&mut self) {
        self.was_lent = true;
        self.host.join(self.everything());
    }

    pub(super) fn reclaimed(&mut self, id: RawId) {
        self.reclaimed.push_back((self.submits, id));
    }

    /// Takes what a list has touched. Gives a warning if the log had no room for some of it.
    pub(super) fn list_finished(
        &mut self,
        queue: Queue,
        list: &ListChecks,
        registry: &Registry,
        sites: &Sites,
    ) -> Option<String> {
        let resolver = Resolver { registry, sites, list, lods_shift: self.lods_shift };
        let logged = self.log.as_ref().zip(list.reports.as_ref());
        let touched = logged.map(|(log, reports)| log.take(reports)).unwrap_or_default();
        let events = list.journal.iter().flat_map(Journal::take);
        let steps = events.map(|event| resolver.step(event, &touched)).collect();
        if let Some(pending) = self.pending[queue as usize].iter_mut().find(|it| it.steps.is_none())
        {
            pending.steps = Some(steps);
        }
        let lost = list.reports.as_ref().map(|it| [0, 1].map(|at| it.get(report::LOG_LOST + at)));
        let lost = lost.filter(|[site, _]| *site != 0);
        self.history.written.take_if(|_| lost.is_some());
        lost.and_then(|[site, position]| {
            let known = resolver.resource_at(site - 1, position);
            let label = known.map_or("a resource".into(), |known| known.label().to_string());
            (self.named.len() < MAX_NAMED && self.named.insert(label.clone())).then(|| {
                format!(
                    "shaders touch more memory than checked mode can follow, so a missing barrier \
                     for {label} may go unreported"
                )
            })
        })
    }

    /// Replays finished lists in the order of their submits, and gives their faults. One that the
    /// program has waited for does not wait for an earlier one that still runs on another queue.
    pub(super) fn replay(&mut self, registry: &Registry) -> Vec<Fault> {
        let is_alive = &|id| Kind::of(id).and_then(|kind| registry.get(kind, id)).is_some();
        loop {
            let fronts = || self.pending.iter().filter_map(VecDeque::front);
            let ready = fronts().filter(|it| {
                let waits_for = |other: &Pending| {
                    other.issue.place < it.issue.place
                        && (it.issue.clock.follows(&other.issue) || !self.host.follows(&it.issue))
                };
                it.steps.is_some() && !fronts().any(waits_for)
            });
            let queue = ready.min_by_key(|it| it.issue.place).map(|it| it.issue.queue as usize);
            let Some(next) = queue.and_then(|queue| self.pending[queue].pop_front()) else { break };
            let raw = next.follows_raw.then_some(Step::Raw);
            for step in raw.into_iter().chain(next.steps.into_iter().flatten()) {
                self.history.replay(next.issue, step, is_alive);
            }
            self.history.end_list();
        }
        let oldest = self.pending.iter().filter_map(|it| Some(it.front()?.issue.place)).min();
        let is_done = |&mut (submits, _): &mut (u64, RawId)| oldest.is_none_or(|it| submits <= it);
        while let Some((_, id)) = self.reclaimed.pop_front_if(is_done) {
            self.history.forget(id);
        }
        let mut floor = self.host;
        for pending in self.pending.iter().filter_map(VecDeque::front) {
            floor.0 = std::array::from_fn(|queue| floor.0[queue].min(pending.issue.clock.0[queue]));
        }
        self.history.sweep(floor);
        std::mem::take(&mut self.history.faults)
    }

    fn reached(&self, semaphore: &Semaphore, value: u64) -> Clock {
        if semaphore.is_exported() { self.everything() } else { semaphore.signals.reached(value) }
    }

    fn everything(&self) -> Clock {
        Clock(std::array::from_fn(|queue| self.ends[queue].0[queue]))
    }
}
