//! Derives tuples one at a time, the best first, as Knuth's form of Dijkstra's algorithm does.
//!
//! ⊗ never improves on a factor, so the best tuple in the queue is final. Each is then joined with those settled before
//! it, and so every combination is tried once its last tuple is settled. In `bool` all tuples tie. There the seeds go one at a
//! time, each followed breadth first, which keeps the work among the rows that are in the cache.

use std::collections::{BinaryHeap, VecDeque};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use datalogo_program::{Comparison, KeyId, Keys};

use super::Stop;
use super::conjunct::Slot;
use super::derived::Derived;
use super::directory::{Addresses, Tuples};
use super::input::Index;
use super::matrix::Matrix;
use super::routine::{Pattern, Routine, Routines, Scan, Step};
use super::words::{Word, Words};
use crate::budget::{Limit, Meter, Progress};

/// The bytes that the members' directories may take as arrays.
const ROOM_FOR_ARRAYS: usize = 32 << 20;
/// How many rows pass between two looks at the budget.
const CHECK_EVERY: usize = 1 << 12;

pub(super) struct Worker<'a, W> {
    routines: &'a Routines,
    indexes: &'a [Index<'a>],
    keys: &'a Keys,
    slots: Vec<KeyId>,
    members: Vec<Derived>,
    /// A rank, a member and a row, packed to compare at once. An entry is stale if its row has improved since.
    best: BinaryHeap<i128>,
    /// Members and rows, where all tie.
    waiting: VecDeque<(u32, u32)>,
    seeds: VecDeque<(u32, u32)>,
    rows: usize,
    /// Of the indexes, and of the rows that it does not hold.
    pub(super) bytes_elsewhere: usize,
    pub(super) meter: Meter,
    pub(super) progress: Progress<'a>,
    words: PhantomData<W>,
}

impl<'a, W: Words> Worker<'a, W> {
    pub(super) fn new(
        routines: &'a Routines,
        indexes: &'a [Index<'a>],
        slots: Vec<KeyId>,
        addresses: Addresses,
        keys: &'a Keys,
        meter: &Meter,
        progress: Progress<'a>,
    ) -> Self {
        let room = ROOM_FOR_ARRAYS / routines.layouts.iter().map(|layout| 1 + layout.chains.len()).sum::<usize>();
        let members =
            routines.layouts.iter().map(|layout| Derived::new(layout, addresses, room, W::IS_WEIGHTED)).collect();
        let (best, waiting, seeds, rows, words) = Default::default();
        let bytes_elsewhere = indexes.iter().map(Index::bytes).sum();
        Self {
            routines,
            indexes,
            keys,
            slots,
            members,
            best,
            waiting,
            seeds,
            rows,
            bytes_elsewhere,
            meter: meter.clone(),
            progress,
            words,
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn into_tuples(self) -> Vec<Tuples> {
        self.members.into_iter().map(|member| member.tuples).collect()
    }

    /// Gives up the members' directories, if all are matrices of bits.
    pub(super) fn matrices(&mut self) -> Option<Vec<Arc<Matrix>>> {
        let all_are = self.members.iter().all(|member| member.all.is_matrix());
        all_are.then(|| self.members.iter_mut().map(|member| member.all.take_matrix()).collect())?
    }

    pub(super) fn sharing(mut self, matrices: &[Arc<Matrix>]) -> Self {
        self.members.iter_mut().zip(matrices).for_each(|(member, matrix)| member.all.share(matrix.clone()));
        self
    }

    /// Marks all that one seed reaches in the shared matrices, and keeps no rows. Gives their number.
    pub(super) fn grow_from(&mut self, member: usize, seed: &[KeyId]) -> Result<usize, Stop> {
        let tuples = &mut self.members[member].tuples;
        tuples.cells.extend(seed);
        tuples.len = 1;
        self.enqueue(member, 0, W::ONE);
        self.grow()?;
        self.members.iter_mut().for_each(|member| member.tuples.cells.clear());
        Ok(self.members.iter_mut().map(|member| std::mem::take(&mut member.tuples.len)).sum())
    }

    /// Adds one partition's rows to `finished`, which has a place for each member.
    pub(super) fn solve_partition(&mut self, key: KeyId, finished: &mut [Tuples]) -> Result<(), Stop> {
        let outcome = self.sow(&[key]).and_then(|()| self.grow());
        self.members.iter_mut().zip(finished).for_each(|(member, finished)| member.move_to(finished));
        outcome
    }

    pub(super) fn empty_tuples(&self) -> Vec<Tuples> {
        self.routines.layouts.iter().map(|layout| Tuples { arity: layout.arity, ..Tuples::default() }).collect()
    }

    /// Derives the seeds: the tuples that need no recursion.
    pub(super) fn sow(&mut self, partition: &[KeyId]) -> Result<(), Stop> {
        let routines = self.routines;
        for routine in &routines.seeds {
            if matches(&routine.start, partition, &mut self.slots) {
                self.join(routine, &routine.steps, routine.coefficient)?;
            }
        }
        std::mem::swap(&mut self.seeds, &mut self.waiting);
        Ok(())
    }

    pub(super) fn grow(&mut self) -> Result<(), Stop> {
        let routines = self.routines;
        while let Some((member, row)) = self.next_settled() {
            self.meter.spend(1)?;
            self.members[member].settle(row);
            for routine in &routines.triggered[member] {
                if matches(&routine.start, self.members[member].tuples.tuple(row), &mut self.slots) {
                    self.join(routine, &routine.steps, self.times_row(routine.coefficient, member, row)?)?;
                }
            }
        }
        Ok(())
    }

    fn next_settled(&mut self) -> Option<(usize, usize)> {
        let (member, row) = loop {
            if !W::IS_WEIGHTED {
                break self.waiting.pop_front().or_else(|| self.seeds.pop_front())?;
            }
            let entry = self.best.pop()?;
            let (rank, member, row) = ((entry >> 64) as Word, (entry >> 32) as u32, entry as u32);
            if W::rank(self.members[member as usize].tuples.words[row as usize]) == rank {
                break (member, row);
            }
        };
        Some((member as usize, row as usize))
    }

    #[inline(always)]
    fn times_row(&self, word: Word, member: usize, row: usize) -> Result<Word, Stop> {
        if W::IS_WEIGHTED {
            W::times(word, self.members[member].tuples.words[row]).ok_or(Stop::Unfit)
        } else {
            Ok(word)
        }
    }

    #[inline(always)]
    fn keys_in<'s>(&'s self, slots: &'s [Slot]) -> impl Iterator<Item = KeyId> + Clone + 's {
        slots.iter().map(|&slot| self.slots[slot])
    }

    #[inline(always)]
    fn join(&mut self, routine: &Routine, steps: &[Step], word: Word) -> Result<(), Stop> {
        match steps.split_first() {
            None => self.emit(routine, word),
            Some((Step::Input(scan), rest)) => {
                // Most look-ups find little, so a call is made only for those that find something.
                let rows = self.indexes[scan.index].rows(self.keys_in(&scan.known));
                if rows.is_empty() { Ok(()) } else { self.scan(routine, scan, rows, rest, word) }
            }
            Some((step, rest)) => self.step(routine, step, rest, word),
        }
    }

    fn scan(
        &mut self,
        routine: &Routine,
        scan: &Scan,
        rows: Range<usize>,
        rest: &[Step],
        word: Word,
    ) -> Result<(), Stop> {
        let index = &self.indexes[scan.index];
        for first in rows.clone().step_by(CHECK_EVERY) {
            let end = rows.end.min(first + CHECK_EVERY);
            self.meter.spend((end - first) as u64)?;
            if W::IS_WEIGHTED && scan.pattern.binds.is_empty() && scan.pattern.checks.is_empty() {
                // The rows differ only in their values, and ⊗ distributes over the sum of those.
                let value = |row| if scan.is_factor { index.word(row) } else { W::ONE };
                let sum = (first..end).map(value).try_fold(W::ZERO, W::plus);
                self.join(routine, rest, sum.and_then(|sum| W::times(word, sum)).ok_or(Stop::Unfit)?)?;
                continue;
            }
            for row in first..end {
                if matches(&scan.pattern, index.tuple(row), &mut self.slots) {
                    let product =
                        if W::IS_WEIGHTED && scan.is_factor { W::times(word, index.word(row)) } else { Some(word) };
                    self.join(routine, rest, product.ok_or(Stop::Unfit)?)?;
                }
            }
        }
        Ok(())
    }

    fn step(&mut self, routine: &Routine, step: &Step, rest: &[Step], word: Word) -> Result<(), Stop> {
        let passed = match *step {
            Step::Input(_) => unreachable!("`join` takes these itself"),
            Step::Settled { member, chain, ref known, ref pattern } => {
                let mut next = self.members[member].newest(chain, self.keys_in(known));
                while let Some(row) = next {
                    self.meter.spend(1)?;
                    next = self.members[member].older(chain, row);
                    if matches(pattern, self.members[member].tuples.tuple(row), &mut self.slots) {
                        self.join(routine, rest, self.times_row(word, member, row)?)?;
                    }
                }
                None
            }
            Step::Has { index, ref known, wanted } => {
                (self.indexes[index].rows(self.keys_in(known)).is_empty() != wanted).then_some(word)
            }
            Step::Tuple { member, ref known } => {
                let row = self.members[member].all.find(&self.members[member].tuples.cells, self.keys_in(known));
                row.map(|row| self.times_row(word, member, row)).transpose()?
            }
            Step::Compare(comparison, left, right) => {
                self.compares(comparison, self.slots[left], self.slots[right]).then_some(word)
            }
            Step::Key(slot, unit) => {
                let number = Some(self.slots[slot])
                    .filter(|key| key.index().is_none())
                    .and_then(|key| Word::from(key.0).checked_mul(unit));
                Some(number.and_then(|number| W::times(word, number)).ok_or(Stop::Unfit)?)
            }
        };
        passed.map_or(Ok(()), |word| self.join(routine, rest, word))
    }

    fn compares(&self, comparison: Comparison, left: KeyId, right: KeyId) -> bool {
        let ids_tell = !comparison.is_order() || left.index().or(right.index()).is_none();
        comparison.accepts(if ids_tell { left.cmp(&right) } else { self.keys.key(left).cmp(&self.keys.key(right)) })
    }

    #[inline(always)]
    fn emit(&mut self, routine: &Routine, word: Word) -> Result<(), Stop> {
        let member = &self.members[routine.head];
        match member.all.find(&member.tuples.cells, self.keys_in(&routine.distinct_slots)) {
            None if word != W::ZERO => self.add_row(routine, word),
            Some(row) if W::IS_WEIGHTED => {
                let old = &mut self.members[routine.head].tuples.words[row];
                let new = W::plus(*old, word).ok_or(Stop::Unfit)?;
                if std::mem::replace(old, new) != new {
                    self.enqueue(routine.head, row, new);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn add_row(&mut self, routine: &Routine, word: Word) -> Result<(), Stop> {
        let Derived { tuples, all, .. } = &mut self.members[routine.head];
        let row = tuples.len;
        routine.head_slots.iter().for_each(|&slot| tuples.cells.push(self.slots[slot]));
        if W::IS_WEIGHTED {
            tuples.words.push(word);
        }
        tuples.len += 1;
        all.put(&tuples.cells, row);
        self.enqueue(routine.head, row, word);
        self.rows += 1;
        if self.rows.is_multiple_of(CHECK_EVERY) { Ok(self.check_memory()?) } else { Ok(()) }
    }

    #[inline]
    fn enqueue(&mut self, member: usize, row: usize, word: Word) {
        if self.routines.triggered[member].is_empty() {
            return;
        }
        if W::IS_WEIGHTED {
            self.best.push(i128::from(W::rank(word)) << 64 | (member as i128) << 32 | row as i128);
        } else {
            self.waiting.push_back((member as u32, row as u32));
        }
    }

    #[cold]
    fn check_memory(&self) -> Result<(), Limit> {
        let own: u64 = self.members.iter().map(|member| member.tuples.len as u64).sum();
        self.meter.control.report(Progress { rows: self.progress.rows + own, ..self.progress });
        // Rows are numbered in 32 bits.
        let bytes =
            if own > u64::from(u32::MAX / 2) { usize::MAX / 2 } else { self.members.iter().map(Derived::bytes).sum() };
        self.meter.fits(self.bytes_elsewhere + bytes + self.best.len() * 16)
    }
}

#[inline(always)]
fn matches(pattern: &Pattern, tuple: &[KeyId], slots: &mut [KeyId]) -> bool {
    pattern.binds.iter().for_each(|&(column, slot)| slots[slot] = tuple[column]);
    pattern.checks.iter().all(|&(column, slot)| slots[slot] == tuple[column])
}
