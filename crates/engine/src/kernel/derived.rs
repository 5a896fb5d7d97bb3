//! A relation while it grows.

use datalogo_program::KeyId;

use super::directory::{Addresses, Directory, Tuples};
use super::routine::Layout;

pub(super) struct Derived {
    pub(super) tuples: Tuples,
    /// Every row, by the columns that tell the rows of a partition apart.
    pub(super) all: Directory,
    chains: Vec<Chain>,
}

/// The settled rows that agree in some columns, from the newest.
struct Chain {
    newest: Directory,
    /// For each row, one more than the next in its chain.
    older: Vec<u32>,
}

impl Derived {
    /// `room` is for each directory that is an array.
    pub(super) fn new(layout: &Layout, addresses: Addresses, room: usize, is_weighted: bool) -> Self {
        let directory =
            |columns: &[usize], needs_rows| Directory::new(layout.arity, columns.to_vec(), addresses, room, needs_rows);
        Self {
            tuples: Tuples { arity: layout.arity, ..Tuples::default() },
            all: directory(&layout.distinct, is_weighted),
            chains: layout
                .chains
                .iter()
                .map(|columns| Chain { newest: directory(columns, true), older: Vec::new() })
                .collect(),
        }
    }

    /// Lets joins find a row whose value is final.
    #[inline]
    pub(super) fn settle(&mut self, row: usize) {
        for chain in &mut self.chains {
            chain.older.resize(self.tuples.len, 0);
            chain.older[row] = chain.newest.put(&self.tuples.cells, row).map_or(0, |older| older as u32 + 1);
        }
    }

    #[inline(always)]
    pub(super) fn newest(&self, chain: usize, keys: impl Iterator<Item = KeyId> + Clone) -> Option<usize> {
        self.chains[chain].newest.find(&self.tuples.cells, keys)
    }

    #[inline(always)]
    pub(super) fn older(&self, chain: usize, row: usize) -> Option<usize> {
        (self.chains[chain].older[row] as usize).checked_sub(1)
    }

    /// With room for its directories and its place in the queue.
    pub(super) fn bytes(&self) -> usize {
        self.tuples.bytes() + self.tuples.len * (16 + 8 * self.chains.len())
    }

    /// Hands its rows over, and is ready for another partition.
    pub(super) fn move_to(&mut self, finished: &mut Tuples) {
        self.all.clear(&self.tuples);
        for chain in &mut self.chains {
            chain.newest.clear(&self.tuples);
            chain.older.clear();
        }
        finished.append(&mut self.tuples);
    }
}
