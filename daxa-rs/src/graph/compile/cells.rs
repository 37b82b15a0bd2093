//! Cuts each image wherever a request begins or ends, so that every use covers whole cells. A
//! buffer, and an image that is only used whole, is one cell.

use std::ops::Range;

use super::plan::{NONE, Plan};
use super::resolve::Resolved;
use crate::graph::error::fault;
use crate::graph::subresources::{Span, Subresources};
use crate::graph::{GraphError, accesses};
use crate::{AccessSet, ImageLayout};

pub(super) struct Cells {
    pub(super) cells: Vec<Cell>,
    touches: Vec<Touch>,
    /// Where the touches of each step begin, and where those of the last one end.
    starts: Vec<u32>,
}

pub(super) struct Cell {
    pub(super) physical: u32,
    pub(super) range: Subresources,
}

/// All that one step does to one cell.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub(super) cell: u32,
    pub(super) access: AccessSet,
    /// Always [`ImageLayout::Undefined`] for a buffer.
    pub(super) layout: ImageLayout,
    pub(super) writes: bool,
}

impl Cells {
    pub(super) fn touches(&self, step: usize) -> &[Touch] {
        &self.touches[self.starts[step] as usize..self.starts[step + 1] as usize]
    }
}

/// The borders of one image's cells, which are numbered by mip and then by layer.
#[derive(Clone, Default)]
struct Grid {
    first: u32,
    mips: Vec<u32>,
    layers: Vec<u32>,
}

impl Grid {
    fn cover(&self, range: Subresources) -> (Range<u32>, Range<u32>, u32) {
        if self.mips.is_empty() {
            return (0..1, 0..1, 1);
        }
        let between = |cuts: &[u32], span: Span| {
            let find = |border| cuts.partition_point(|&cut| cut < border) as u32;
            find(span.start)..find(span.end)
        };
        let row = self.layers.len() as u32 - 1;
        (between(&self.mips, range.mips), between(&self.layers, range.layers), row)
    }
}

pub(super) fn layout_for(is_image: bool, access: AccessSet) -> ImageLayout {
    is_image.then(|| accesses::layout(access)).flatten().unwrap_or(ImageLayout::Undefined)
}

pub(super) fn split(resolved: &Resolved<'_>, plan: &Plan) -> Result<Cells, GraphError> {
    let (grids, cells) = grids(plan);
    let mut touches: Vec<Touch> = Vec::with_capacity(plan.uses.len());
    let mut starts = Vec::with_capacity(plan.steps.len() + 1);
    let mut latest = vec![NONE; cells.len()];
    for step in &plan.steps {
        let start = touches.len() as u32;
        starts.push(start);
        for used in plan.uses[step.use_range()].iter().filter(|used| !used.access.is_empty()) {
            let (physical, grid) =
                (&plan.physicals[used.physical as usize], &grids[used.physical as usize]);
            let (access, writes) = (used.access, accesses::writes(used.access));
            let layout = layout_for(physical.is_image(), access);
            let (mips, layers, row) = grid.cover(used.range);
            for mip in mips {
                for cell in layers.clone().map(|layer| grid.first + mip * row + layer) {
                    let at = latest[cell as usize];
                    if at == NONE || at < start {
                        latest[cell as usize] = touches.len() as u32;
                        touches.push(Touch { cell, access, layout, writes });
                        continue;
                    }
                    let touch = &mut touches[at as usize];
                    if touch.layout != layout || layout == ImageLayout::Attachment {
                        let (node, path) = (resolved.node_path(step.number), &physical.name);
                        let error = fault!(
                            InvalidAccess,
                            "node {node:?} uses {} of {path:?} for both {:?} and {access:?}, which \
                             cannot happen at once",
                            cells[cell as usize].range,
                            touch.access
                        );
                        return Err(error.in_node(node).about(path));
                    }
                    touch.access |= access;
                    touch.writes |= writes;
                }
            }
        }
    }
    starts.push(touches.len() as u32);
    Ok(Cells { cells, touches, starts })
}

fn grids(plan: &Plan) -> (Vec<Grid>, Vec<Cell>) {
    let mut grids = vec![Grid::default(); plan.physicals.len()];
    for used in plan.uses.iter().filter(|used| used.range != Subresources::ALL) {
        if used.range != plan.physicals[used.physical as usize].whole() {
            let (grid, Subresources { mips, layers }) =
                (&mut grids[used.physical as usize], used.range);
            grid.mips.extend([mips.start, mips.end]);
            grid.layers.extend([layers.start, layers.end]);
        }
    }
    let mut cells = Vec::with_capacity(grids.len());
    for (physical, grid) in (0..).zip(&mut grids) {
        grid.first = cells.len() as u32;
        let whole = plan.physicals[physical as usize].whole();
        if grid.mips.is_empty() {
            cells.push(Cell { physical, range: whole });
            continue;
        }
        for (cuts, span) in [(&mut grid.mips, whole.mips), (&mut grid.layers, whole.layers)] {
            cuts.extend([span.start, span.end]);
            cuts.sort_unstable();
            cuts.dedup();
        }
        let span = |pair: &[u32]| Span { start: pair[0], end: pair[1] };
        for mips in grid.mips.windows(2).map(span) {
            let cell = |layers| Cell { physical, range: Subresources { mips, layers } };
            cells.extend(grid.layers.windows(2).map(span).map(cell));
        }
    }
    (grids, cells)
}
