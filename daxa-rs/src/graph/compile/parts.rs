//! Cuts each image wherever a request begins or ends, so that every use covers whole parts. A
//! buffer, and an image that is only used whole, is one part.

use std::ops::Range;

use super::plan::{NONE, Plan};
use super::resolved::Resolved;
use crate::graph::error::fault;
use crate::graph::subresources::{Span, Subresources};
use crate::graph::{GraphError, accesses};
use crate::{AccessSet, ImageLayout};

pub(super) struct Parts {
    pub(super) parts: Vec<Part>,
    pub(super) touches: Vec<Touch>,
    /// Where the touches of each step begin, and where those of the last one end.
    pub(super) starts: Vec<u32>,
}

pub(super) struct Part {
    pub(super) physical: u32,
    pub(super) range: Subresources,
}

/// All that one step does to one part.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub(super) part: u32,
    pub(super) access: AccessSet,
    /// Always [`ImageLayout::Undefined`] for a buffer.
    pub(super) layout: ImageLayout,
    pub(super) writes: bool,
    pub(super) sharing: Sharing,
}

/// Whether a write has to follow the one before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sharing {
    Exclusive,
    /// It does, unless that one is concurrent too.
    Concurrent,
    /// It continues a run.
    Joined,
}

impl Parts {
    #[inline]
    pub(super) fn touches(&self, step: usize) -> &[Touch] {
        &self.touches[self.starts[step] as usize..self.starts[step + 1] as usize]
    }

    /// Adds to the step whose touches begin at `start`, or returns the one that it conflicts with.
    /// `latest` has the last touch of each part.
    #[inline]
    fn add(
        &mut self,
        touch: Touch,
        is_volume: bool,
        start: u32,
        latest: &mut [u32],
    ) -> Result<(), Touch> {
        let latest = &mut latest[touch.part as usize];
        let Some(earlier) = self.touches.get_mut(*latest as usize).filter(|_| *latest >= start)
        else {
            *latest = self.touches.len() as u32;
            self.touches.push(touch);
            return Ok(());
        };
        // A pass may attach several slices of a volume, and checks by itself that they differ.
        let layout = earlier.layout.with(touch.layout);
        earlier.layout =
            layout.filter(|&it| it != ImageLayout::Attachment || is_volume).ok_or(*earlier)?;
        earlier.access |= touch.access;
        earlier.writes |= touch.writes;
        if touch.sharing == Sharing::Exclusive {
            earlier.sharing = Sharing::Exclusive;
        }
        Ok(())
    }

    #[cold]
    fn conflict(
        &self,
        resolved: &Resolved<'_>,
        plan: &Plan,
        node: u32,
        earlier: Touch,
        access: AccessSet,
    ) -> GraphError {
        let Part { physical, range } = self.parts[earlier.part as usize];
        let (node, path) = (resolved.node_path(node), &plan.physicals[physical as usize].name);
        let error = fault!(
            InvalidAccess,
            "node {node:?} uses {range} of {path:?} for both {:?} and {access:?}, which cannot \
             happen at once",
            earlier.access
        );
        error.in_node(node).about(path)
    }
}

/// The borders of one image's parts, which are numbered by mip and then by layer.
#[derive(Clone, Default)]
struct Grid {
    first: u32,
    mips: Vec<u32>,
    layers: Vec<u32>,
}

impl Grid {
    /// The parts of `range`, as a run for each of its rows of mips.
    fn cover(&self, range: Subresources) -> impl Iterator<Item = Range<u32>> {
        let between = |cuts: &[u32], span: Span| {
            let find = |border| cuts.partition_point(|&cut| cut < border) as u32;
            find(span.start)..find(span.end)
        };
        let (layers, row) = (between(&self.layers, range.layers), self.layers.len() as u32 - 1);
        let starts = between(&self.mips, range.mips).map(move |mip| self.first + mip * row);
        starts.map(move |start| start + layers.start..start + layers.end)
    }
}

#[inline]
pub(super) fn layout_for(is_image: bool, access: AccessSet) -> ImageLayout {
    is_image.then(|| accesses::layout(access)).flatten().unwrap_or(ImageLayout::Undefined)
}

pub(super) fn split(resolved: &Resolved<'_>, plan: &Plan) -> Result<Parts, GraphError> {
    let (grids, parts) = grids(plan);
    let mut latest = vec![NONE; parts.len()];
    let touches = Vec::with_capacity(plan.uses.len());
    let mut all = Parts { parts, touches, starts: Vec::with_capacity(plan.steps.len() + 1) };
    for step in &plan.steps {
        let start = all.touches.len() as u32;
        all.starts.push(start);
        for used in plan.uses[step.use_range()].iter().filter(|used| !used.access.is_empty()) {
            let (grid, access) = (&grids[used.physical as usize], used.access);
            let physical = &plan.physicals[used.physical as usize];
            let (layout, is_volume) = (layout_for(physical.is_image(), access), physical.is_volume);
            let sharing = if used.is_concurrent { Sharing::Concurrent } else { Sharing::Exclusive };
            let writes = accesses::writes(access);
            let touch = Touch { part: grid.first, access, layout, writes, sharing };
            let added = match grid.mips.is_empty() {
                true => all.add(touch, is_volume, start, &mut latest),
                false => (grid.cover(used.range).flatten()).try_for_each(|part| {
                    all.add(Touch { part, ..touch }, is_volume, start, &mut latest)
                }),
            };
            added.map_err(|earlier| all.conflict(resolved, plan, step.number, earlier, access))?;
        }
    }
    all.starts.push(all.touches.len() as u32);
    Ok(all)
}

fn grids(plan: &Plan) -> (Vec<Grid>, Vec<Part>) {
    let mut grids = vec![Grid::default(); plan.physicals.len()];
    for used in plan.uses.iter().filter(|used| used.range != Subresources::ALL) {
        if used.range != plan.physicals[used.physical as usize].whole() {
            let (grid, Subresources { mips, layers }) =
                (&mut grids[used.physical as usize], used.range);
            grid.mips.extend([mips.start, mips.end]);
            grid.layers.extend([layers.start, layers.end]);
        }
    }
    let mut parts = Vec::with_capacity(grids.len());
    for (physical, grid) in (0..).zip(&mut grids) {
        grid.first = parts.len() as u32;
        let whole = plan.physicals[physical as usize].whole();
        if grid.mips.is_empty() {
            parts.push(Part { physical, range: whole });
            continue;
        }
        for (cuts, span) in [(&mut grid.mips, whole.mips), (&mut grid.layers, whole.layers)] {
            cuts.extend([span.start, span.end]);
            cuts.sort_unstable();
            cuts.dedup();
        }
        let span = |pair: &[u32]| Span { start: pair[0], end: pair[1] };
        for mips in grid.mips.windows(2).map(span) {
            let part = |layers| Part { physical, range: Subresources { mips, layers } };
            parts.extend(grid.layers.windows(2).map(span).map(part));
        }
    }
    (grids, parts)
}
