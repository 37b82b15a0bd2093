//! Resetting, beginning and ending queries, with Vulkan's rules for their order checked.

use std::ops::Range;

use ash::vk;
use smallvec::SmallVec;

use super::{CommandRecorder, QueryKind, QueryPool};
use crate::error::{Result, ensure, error};
use crate::types::Queue;

/// What a recorder knows of its queries.
#[derive(Default)]
pub(super) struct Queries {
    /// Those that the list has reset and not used since. No two ranges overlap.
    fresh: SmallVec<[(vk::QueryPool, Range<u32>); 4]>,
    /// One of occlusion and one of statistics can be active at once.
    active: [Option<Active>; 2],
}

#[derive(Clone, Copy)]
struct Active {
    pool: vk::QueryPool,
    index: u32,
    in_pass: bool,
}

impl Queries {
    pub(super) fn counts_vertices(&self) -> bool {
        self.active[place_of(QueryKind::Statistics)].is_some()
    }

    fn fresh_among(&self, pool: vk::QueryPool, range: &Range<u32>) -> usize {
        let own = self.fresh.iter().filter(|(other, _)| *other == pool);
        own.map(|(_, it)| (it.start.max(range.start)..it.end.min(range.end)).len()).sum()
    }

    fn forget(&mut self, pool: vk::QueryPool, range: &Range<u32>) {
        for (other, it) in std::mem::take(&mut self.fresh) {
            let parts = match other == pool {
                true => [it.start..it.end.min(range.start), it.start.max(range.end)..it.end],
                false => [it, 0..0],
            };
            self.fresh.extend(parts.into_iter().filter(|it| !it.is_empty()).map(|it| (other, it)));
        }
    }
}

fn place_of(kind: QueryKind) -> usize {
    usize::from(kind == QueryKind::Statistics)
}

/// Queries need the main queue.
impl CommandRecorder {
    /// Clears queries, so that the render passes which follow in this list can begin each once.
    #[track_caller]
    pub fn reset_queries(&mut self, pool: &QueryPool, queries: Range<u32>) {
        self.record("reset_queries", |this| this.reset(pool, queries));
    }

    /// Resets a query, and starts to count the commands that follow in it, across render passes.
    #[track_caller]
    pub fn begin_query(&mut self, pool: &QueryPool, index: u32) {
        self.record("begin_query", |this| this.start_query(pool, index, None));
    }

    /// Ends the pool's active query. [`finish`](Self::finish) ends any that are left.
    #[track_caller]
    pub fn end_query(&mut self, pool: &QueryPool) {
        self.record("end_query", |this| this.stop_query(pool, false));
    }

    /// Inside a render pass, `view_mask` is that of the pass.
    pub(super) fn start_query(
        &mut self,
        pool: &QueryPool,
        index: u32,
        view_mask: Option<u32>,
    ) -> Result<()> {
        let (raw, kind, label) = (pool.raw(), pool.info().kind, pool.label());
        let range = index..index.saturating_add(view_mask.map_or(1, u32::count_ones).max(1));
        self.check_queries(pool, &range)?;
        ensure!(
            self.queries.active[place_of(kind)].is_none(),
            InvalidState,
            "query {index} of {label} cannot begin while another of its kind is active"
        );
        if view_mask.is_none() {
            self.reset(pool, range.clone())?;
        }
        ensure!(
            self.queries.fresh_among(raw, &range) == range.len(),
            InvalidState,
            "queries {range:?} of {label} were not reset in this list, or were used since; call \
             reset_queries before the render pass"
        );
        self.queries.forget(raw, &range);
        self.queries.active[place_of(kind)] =
            Some(Active { pool: raw, index, in_pass: view_mask.is_some() });
        let flags = match kind {
            QueryKind::PreciseOcclusion => vk::QueryControlFlags::PRECISE,
            _ => vk::QueryControlFlags::empty(),
        };
        // SAFETY: the list is recording, its pin keeps the pool, and the queries are reset.
        unsafe { self.device().cmd_begin_query(self.list.commands(), raw, index, flags) };
        Ok(())
    }

    pub(super) fn stop_query(&mut self, pool: &QueryPool, in_pass: bool) -> Result<()> {
        let active = self.queries.active[place_of(pool.info().kind)]
            .take_if(|it| it.pool == pool.raw() && it.in_pass == in_pass)
            .ok_or_else(|| {
                let place = if in_pass { "inside this" } else { "outside a" };
                error!(InvalidState, "no query of {} was begun {place} render pass", pool.label())
            })?;
        self.end(active);
        Ok(())
    }

    /// Ends the queries that were begun inside a pass, or those that were begun outside.
    #[inline]
    pub(super) fn stop_queries(&mut self, in_pass: bool) {
        for place in 0..self.queries.active.len() {
            if let Some(active) = self.queries.active[place].take_if(|it| it.in_pass == in_pass) {
                self.end(active);
            }
        }
    }

    fn end(&self, Active { pool, index, .. }: Active) {
        // SAFETY: the query is active, and was begun on this side of a render pass.
        unsafe { self.device().cmd_end_query(self.list.commands(), pool, index) };
    }

    fn reset(&mut self, pool: &QueryPool, range: Range<u32>) -> Result<()> {
        self.check_queries(pool, &range)?;
        let (raw, mut active) = (pool.raw(), self.queries.active.iter().flatten());
        ensure!(
            !active.any(|it| it.pool == raw && range.contains(&it.index)),
            InvalidState,
            "one of the queries {range:?} of {} is active; end it first",
            pool.label()
        );
        if !range.is_empty() {
            let (commands, count) = (self.list.commands(), range.end - range.start);
            // SAFETY: the list is recording outside a render pass, and its pin keeps the pool.
            unsafe { self.device().cmd_reset_query_pool(commands, raw, range.start, count) };
            self.queries.forget(raw, &range);
            self.queries.fresh.push((raw, range));
        }
        Ok(())
    }

    fn check_queries(&self, pool: &QueryPool, range: &Range<u32>) -> Result<()> {
        let (count, label) = (pool.info().count, pool.label());
        self.store.owns(pool.0.store(), label)?;
        self.require_queue(Queue::Main, "a query")?;
        ensure!(
            range.start <= range.end && range.end <= count,
            OutOfBounds,
            "queries {range:?} do not fit in {label}, which has {count}"
        );
        Ok(())
    }
}
