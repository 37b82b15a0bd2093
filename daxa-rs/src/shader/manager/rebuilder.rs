//! The manager's thread: it notices changes, and builds new pipelines for the application to take.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, at, never, select};
use generational_arena::Index;

use super::build::{AnyPipeline, Build, Counters, catch_up};
use super::info::PipelineManagerInfo;
use super::parallel;
use super::watch::{Hint, Watch};
use crate::shader::cache::pipelines::PipelineCache;
use crate::shader::info::VirtualFiles;
use crate::{Device, Result};

/// One save is several events, and between them the file is missing or half written.
const SETTLE: Duration = Duration::from_millis(50);

/// Pipelines come in bursts, and the driver's cache is written whole.
const SAVE_DELAY: Duration = Duration::from_secs(1);

pub(super) enum Request {
    Add(Index, Build),
    Remove(Index),
    VirtualFiles(VirtualFiles),
}

/// The outcome for every pipeline that one change touched. They are swapped together.
pub(super) type Batch = Vec<(Index, Result<AnyPipeline>)>;

/// What the manager and its thread both use.
pub(super) struct Shared {
    pub(super) device: Device,
    pub(super) info: PipelineManagerInfo,
    pub(super) counters: Counters,
    pub(super) cache: Option<PipelineCache>,
    pub(super) stopping: AtomicBool,
}

pub(super) struct Rebuilder {
    shared: Arc<Shared>,
    requests: Receiver<Request>,
    batches: Sender<Batch>,
    builds: BTreeMap<Index, Build>,
    watch: Option<Watch>,
    hints: Receiver<Hint>,
    check_at: Option<Instant>,
    save_at: Option<Instant>,
}

impl Rebuilder {
    pub(super) fn new(
        shared: Arc<Shared>,
        requests: Receiver<Request>,
        batches: Sender<Batch>,
    ) -> Self {
        let (sender, hints) = crossbeam_channel::unbounded();
        let warn =
            |error: &_| log::warn!("cannot watch files, so only polling sees changes: {error}");
        let watch = shared.info.watch.then(|| Watch::new(sender).inspect_err(warn).ok()).flatten();
        let hints = if watch.is_some() { hints } else { never() };
        let builds = BTreeMap::new();
        Self { shared, requests, batches, builds, watch, hints, check_at: None, save_at: None }
    }

    /// Runs until the manager drops its end of the requests.
    pub(super) fn run(mut self) {
        while self.step().is_continue() {}
        if self.save_at.is_some() {
            self.save();
        }
    }

    fn step(&mut self) -> ControlFlow<()> {
        let timer = |due: Option<Instant>| due.map_or_else(never, at);
        select! {
            recv(self.requests) -> request => match request {
                Ok(request) => self.serve(request),
                Err(_) => return ControlFlow::Break(()),
            },
            recv(self.hints) -> hint => match (hint, &mut self.watch) {
                (Ok(hint), Some(watch)) => if watch.matters(&hint) {
                    self.check_at = Some(Instant::now() + SETTLE);
                },
                _ => self.hints = never(),
            },
            recv(timer(self.check_at)) -> _ => self.check(),
            recv(timer(self.save_at)) -> _ => self.save(),
        }
        ControlFlow::Continue(())
    }

    fn serve(&mut self, request: Request) {
        let mut has_work = self.shared.info.watch;
        match request {
            Request::VirtualFiles(files) => {
                let units = self.builds.values_mut().flat_map(|build| &mut build.units);
                units.for_each(|unit| unit.set_virtual_files(&files));
                has_work = true;
            }
            Request::Add(index, build) => {
                has_work |= build.is_new;
                self.builds.insert(index, build);
                self.save_at = Some(Instant::now() + SAVE_DELAY);
            }
            Request::Remove(index) => drop(self.builds.remove(&index)),
        }
        if has_work {
            self.check_at = Some(Instant::now() + SETTLE);
        }
    }

    /// Watching comes before comparing, so that no change can fall between the two.
    fn check(&mut self) {
        // A pipeline that was added before the change belongs in the same batch as the others.
        while let Ok(request) = self.requests.try_recv() {
            self.serve(request);
        }
        if let Some(watch) = &mut self.watch {
            let units = self.builds.values().flat_map(|build| &build.units);
            watch.set(units.flat_map(|unit| unit.inputs.iter()).map(|(path, _)| path));
        }
        // After a rebuild there may be new includes to watch, and edits that were made meanwhile.
        let delay =
            if self.rebuild_stale() { Some(SETTLE) } else { self.shared.info.poll_interval };
        let delay = delay.filter(|_| self.shared.info.watch);
        self.check_at = delay.and_then(|delay| Instant::now().checked_add(delay.max(SETTLE)));
    }

    fn rebuild_stale(&mut self) -> bool {
        let shared = &*self.shared;
        let wanted = || !shared.stopping.load(Ordering::Relaxed);
        let units = self.builds.values_mut().flat_map(|build| &mut build.units);
        catch_up(units, &shared.counters, shared.info.watch, wanted);
        if !self.builds.values().any(Build::has_news) {
            return false;
        }

        let (sender, outcomes) = crossbeam_channel::unbounded();
        let builds = self.builds.iter_mut().filter(|(_, build)| build.has_news());
        parallel::for_each(builds, |(&index, build)| {
            if wanted() {
                let outcome = build.pipeline_or_panic_report(&shared.device);
                sender.send((index, outcome)).expect("the receiver is alive");
            }
        });
        // With the receiver gone, the manager is being dropped.
        let _ = self.batches.send(outcomes.try_iter().collect());
        self.save_at = Some(Instant::now() + SAVE_DELAY);
        true
    }

    fn save(&mut self) {
        self.save_at = None;
        if let Some(cache) = &self.shared.cache {
            cache.save(&self.shared.device);
        }
    }
}
