//! The linked structures that shaders walk while the host changes them.
//!
//! A cell is filled before it is linked, and reused only once every list that could have reached it
//! has ended. So one copy serves all lists, and none of them ever waits for the host.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::memory::{Arena, Words};
use crate::adapter::Gpu;
use crate::error::Result;
use crate::spirv::abi::{Kind, node, record};
use crate::types::Memory;

const CELL_WORDS: usize = record::WORDS;
const CELLS_PER_CHUNK: usize = 4096;

pub(super) type Record = [u64; record::WORDS];

/// A record in its chain.
#[derive(Clone)]
pub(super) struct Linked {
    pub(super) cell: Words,
    bucket: usize,
}

enum Later {
    Unlink(Linked),
    Reuse(Words),
}

pub(super) struct Chains {
    arena: Arena,
    free: Vec<Words>,
    heads: Words,
    /// The host's copy of each chain, oldest first, as mapped memory is slow to read.
    chains: HashMap<usize, Vec<Words>>,
    /// The empty node that ends a list of buffers. Every search tree leads on to the node that was
    /// the end when it was built, and so to the buffers that were created since.
    newcomers_end: Words,
    /// The tickets of the lists that have begun and not ended, in order. Lists can share one.
    open: VecDeque<u64>,
    /// What has to wait for the lists with a ticket below the number.
    waiting: VecDeque<(u64, Later)>,
}

impl Chains {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let mut arena = Arena::new(gpu, CELL_WORDS * CELLS_PER_CHUNK);
        Ok(Self {
            heads: Words::new(
                gpu,
                Kind::ALL.len() * record::BUCKETS as usize,
                Memory::DeviceMapped,
            )?,
            newcomers_end: empty_node(arena.take(CELL_WORDS, 1)?),
            arena,
            free: Vec::new(),
            chains: HashMap::new(),
            open: VecDeque::new(),
            waiting: VecDeque::new(),
        })
    }

    pub(super) fn heads(&self) -> u64 {
        self.heads.address()
    }

    pub(super) fn newcomers(&self) -> u64 {
        self.newcomers_end.address()
    }

    pub(super) fn list_begun(&mut self, ticket: u64) {
        self.open.insert(self.open.partition_point(|&open| open <= ticket), ticket);
    }

    pub(super) fn list_ended(&mut self, ticket: u64) {
        if let Ok(place) = self.open.binary_search(&ticket) {
            self.open.remove(place);
        }
        self.catch_up();
    }

    pub(super) fn link(&mut self, kind: Kind, mut record: Record) -> Result<Linked> {
        let (cell, bucket) = (self.cell()?, kind.bucket(record[record::ID]));
        let chain = self.chains.entry(bucket).or_default();
        record[record::NEXT] = chain.last().map_or(0, Words::address);
        cell.set_all(0, &record);
        self.heads.publish(bucket, cell.address());
        chain.push(cell.clone());
        Ok(Linked { cell, bucket })
    }

    pub(super) fn unlink(&mut self, Linked { cell, bucket }: Linked) {
        let chain = self.chains.entry(bucket).or_default();
        let Some(place) = chain.iter().position(|it| it.address() == cell.address()) else {
            return;
        };
        let next = chain[..place].last().map_or(0, Words::address);
        match chain.get(place + 1) {
            Some(newer) => newer.set(record::NEXT, next),
            None => self.heads.set(bucket, next),
        }
        chain.remove(place);
        self.reuse_later(cell);
    }

    /// Unlinks a record that a newer one hides from lists with a ticket from `stamp` on.
    pub(super) fn supersede(&mut self, record: Linked, stamp: u64) {
        self.waiting.push_back((stamp, Later::Unlink(record)));
        self.catch_up();
    }

    /// Shows a new buffer to the lists that have been submitted already.
    pub(super) fn announce(&mut self, start: u64, end: u64) -> Result<()> {
        let next = empty_node(self.cell()?);
        let node = std::mem::replace(&mut self.newcomers_end, next);
        node.publish(node::BELOW, self.newcomers());
        node.publish(node::ABOVE, self.newcomers());
        node.set(node::START, start);
        node.set(node::END, end);
        self.reuse_later(node);
        Ok(())
    }

    fn cell(&mut self) -> Result<Words> {
        self.free.pop().map_or_else(|| self.arena.take(CELL_WORDS, 1), Ok)
    }

    fn reuse_later(&mut self, cell: Words) {
        match self.open.back() {
            Some(newest) => self.waiting.push_back((newest + 1, Later::Reuse(cell))),
            None => self.free.push(cell),
        }
    }

    fn catch_up(&mut self) {
        let oldest = self.open.front().copied().unwrap_or(u64::MAX);
        while let Some((_, later)) = self.waiting.pop_front_if(|(stamp, _)| *stamp <= oldest) {
            match later {
                Later::Unlink(record) => self.unlink(record),
                Later::Reuse(cell) => self.free.push(cell),
            }
        }
    }
}

/// It holds no address, also while only one of its bounds has been replaced.
fn empty_node(cell: Words) -> Words {
    cell.set_all(0, &[0; node::WORDS]);
    cell.set(node::START, u64::MAX);
    cell
}
