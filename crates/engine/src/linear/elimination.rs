//! Gaussian elimination on sparse equations x = Ax ⊕ b.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use datalogo_pops::{Space, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Limit;
use crate::choice::stability_index;
use crate::store::Store;

/// What a coefficient takes in its row and among the readers, without its own heap.
const TERM_BYTES: usize = 96;

/// An unknown that is absent is not one with the coefficient `zero`, for `zero ⊗ bot` may be `bot`.
#[derive(Clone)]
struct Row {
    terms: FxHashMap<u32, Value>,
    constant: Value,
}

pub(super) struct Equations<'a, 'p> {
    store: &'a Store<'p>,
    space: &'a Space,
    rows: Vec<Row>,
    /// For each unknown, the rows not yet eliminated that hold it.
    readers: Vec<FxHashSet<u32>>,
    bytes: usize,
}

impl<'a, 'p> Equations<'a, 'p> {
    pub(super) fn new(store: &'a Store<'p>, space: &'a Space, unknowns: usize) -> Self {
        let rows = vec![Row { terms: FxHashMap::default(), constant: space.zero().clone() }; unknowns];
        Self { store, space, rows, readers: vec![FxHashSet::default(); unknowns], bytes: 0 }
    }

    pub(super) fn add_constant(&mut self, row: u32, value: &Value) -> Result<(), Limit> {
        let constant = &mut self.rows[row as usize].constant;
        let old = std::mem::replace(constant, self.store.add(self.space, constant, value)?);
        self.bytes = (self.bytes + constant.heap_bytes()).saturating_sub(old.heap_bytes());
        self.store.meter.fits(self.bytes)
    }

    pub(super) fn add_term(&mut self, row: u32, unknown: u32, coefficient: Value) -> Result<(), Limit> {
        self.store.meter.spend(1)?;
        match self.rows[row as usize].terms.entry(unknown) {
            Entry::Occupied(mut known) => {
                let old = known.insert(self.store.add(self.space, known.get(), &coefficient)?);
                self.bytes = (self.bytes + known.get().heap_bytes()).saturating_sub(old.heap_bytes());
            }
            Entry::Vacant(vacant) => {
                self.bytes += TERM_BYTES + vacant.insert(coefficient).heap_bytes();
                self.readers[unknown as usize].insert(row);
            }
        }
        self.store.meter.fits(self.bytes)
    }

    /// The least solution.
    pub(super) fn solve(mut self) -> Result<Vec<Value>, Limit> {
        let order = self.eliminate_all()?;
        let (store, space) = (self.store, self.space);
        let mut values = vec![space.bot().clone(); self.rows.len()];
        for unknown in order.into_iter().rev() {
            let Row { terms, constant } = &self.rows[unknown as usize];
            store.meter.spend(1 + terms.len() as u64)?;
            values[unknown as usize] = terms.iter().try_fold(constant.clone(), |sum, (&read, coefficient)| {
                store.add(space, &sum, &store.mul(space, coefficient, &values[read as usize])?)
            })?;
            self.bytes += values[unknown as usize].heap_bytes();
            store.meter.fits(self.bytes)?;
        }
        Ok(values)
    }

    /// Markowitz's rule: always the unknown that can make the fewest new terms. Gives the order.
    fn eliminate_all(&mut self) -> Result<Vec<u32>, Limit> {
        let mut queue: BinaryHeap<_> = (0..self.rows.len() as u32).map(|unknown| self.rank(unknown)).collect();
        let (mut order, mut is_eliminated) = (Vec::new(), vec![false; self.rows.len()]);
        while let Some(rank @ Reverse((_, unknown))) = queue.pop() {
            if rank == self.rank(unknown) && !std::mem::replace(&mut is_eliminated[unknown as usize], true) {
                order.push(unknown);
                queue.extend(self.eliminate(unknown)?.into_iter().map(|neighbour| self.rank(neighbour)));
            }
        }
        Ok(order)
    }

    fn rank(&self, unknown: u32) -> Reverse<(usize, u32)> {
        Reverse((self.rows[unknown as usize].terms.len() * self.readers[unknown as usize].len(), unknown))
    }

    /// Substitutes an unknown's row wherever it is read. Gives the unknowns whose rank may have changed.
    fn eliminate(&mut self, unknown: u32) -> Result<Vec<u32>, Limit> {
        let (store, space) = (self.store, self.space);
        self.close_loop(unknown)?;
        let readers = std::mem::take(&mut self.readers[unknown as usize]);
        let Row { terms, constant } = self.rows[unknown as usize].clone();
        terms.keys().for_each(|&read| _ = self.readers[read as usize].remove(&unknown));
        for &reader in &readers {
            let Some(factor) = self.rows[reader as usize].terms.remove(&unknown) else { continue };
            self.add_constant(reader, &store.mul(space, &factor, &constant)?)?;
            for (&read, coefficient) in &terms {
                self.add_term(reader, read, store.mul(space, &factor, coefficient)?)?;
            }
        }
        Ok(readers.into_iter().chain(terms.into_keys()).collect())
    }

    /// Turns x = a ⊗ x ⊕ b into x = (1 ⊕ a ⊕ … ⊕ aᵖ) ⊗ b ⊕ `bot`.
    fn close_loop(&mut self, unknown: u32) -> Result<(), Limit> {
        let (store, space, row) = (self.store, self.space, &mut self.rows[unknown as usize]);
        let Some(own) = row.terms.remove(&unknown) else { return Ok(()) };
        self.readers[unknown as usize].remove(&unknown);
        let mut star = space.one().clone();
        for _ in 0..stability_index(space).ok_or(Limit::Complexity)? {
            store.meter.spend(1)?;
            let next = store.add(space, space.one(), &store.mul(space, &own, &star)?)?;
            if std::mem::replace(&mut star, next) == star {
                break;
            }
        }
        for coefficient in row.terms.values_mut() {
            *coefficient = store.mul(space, &star, coefficient)?;
        }
        row.constant = store.add(space, &store.mul(space, &star, &row.constant)?, space.bot())?;
        Ok(())
    }
}
