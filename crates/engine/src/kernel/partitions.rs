//! A column that the recursion carries through unchanged splits it into independent problems, one for each key.
//!
//! Each is small enough for the cache and needs one key fewer to find a row. They run on threads, and their rows are
//! put together in the order of the keys, so nothing depends on the number of threads.

use std::sync::Mutex;

use datalogo_program::{KeyId, Stratum};
use rayon::prelude::*;

use super::conjunct::{Conjunct, Slots};
use super::directory::Tuples;
use super::input::Input;
use super::words::Words;
use super::worker::Worker;
use super::{Derivation, Stop};
use crate::budget::Meter;

/// Every partition pays for every conjunct.
const MAX_CONJUNCTS: usize = 64;
/// Threads start once this many rows show that there is work for them.
const ROWS_BEFORE_THREADS: u64 = 20_000;
/// The partitions that a thread takes at once should have about this many rows.
const ROWS_PER_BATCH: u64 = 20_000;
const BATCHES_PER_WAVE: usize = 64;

/// For each member a column, such that every recursive atom has its head's key there.
pub(super) fn carried_columns(stratum: &Stratum, conjuncts: &[Conjunct]) -> Option<Vec<usize>> {
    if !stratum.recursive || conjuncts.len() > MAX_CONJUNCTS {
        return None;
    }
    let follow = |first: usize| {
        let (mut columns, mut pending) = (vec![None; stratum.scope.members], vec![(0, first)]);
        columns[0] = Some(first);
        while let Some((member, column)) = pending.pop() {
            for conjunct in conjuncts.iter().filter(|conjunct| conjunct.head == member) {
                for atom in conjunct.atoms.iter().filter(|atom| atom.is_recursive) {
                    let is_carried = |other: &usize| atom.slots[*other] == conjunct.head_slots[column];
                    if columns[atom.relation].is_none() {
                        columns[atom.relation] = (0..atom.slots.len()).find(is_carried);
                        pending.push((atom.relation, columns[atom.relation]?));
                    }
                    columns[atom.relation].filter(is_carried)?;
                }
            }
        }
        columns.into_iter().collect()
    };
    (0..stratum.members()[0].arity()).find_map(follow)
}

/// At least the keys that the conjuncts without a recursive atom can put in the carried columns.
pub(super) fn keys(conjuncts: &[Conjunct], carried: &[usize], inputs: &[Input<'_>], slots: &Slots) -> Vec<KeyId> {
    let mut keys = Vec::new();
    for conjunct in conjuncts.iter().filter(|conjunct| !conjunct.is_recursive()) {
        let slot = conjunct.head_slots[carried[conjunct.head]];
        let holders = conjunct
            .atoms
            .iter()
            .filter_map(|it| Some((&inputs[it.relation], it.slots.iter().position(|&it| it == slot)?)));
        match (slots.constant(slot), holders.min_by_key(|(input, _)| input.len)) {
            (None, Some((input, column))) => keys.extend(input.cells().iter().skip(column).step_by(input.arity)),
            (constant, _) => keys.extend(constant),
        }
        keys.sort_unstable();
        keys.dedup();
    }
    keys
}

pub(super) fn solve<'a, W: Words>(
    keys: Vec<KeyId>,
    new_worker: impl Fn() -> Worker<'a, W>,
    meter: &Meter,
) -> Derivation {
    let mut workers = vec![new_worker()];
    let (mut finished, index_bytes) = (workers[0].empty_tuples(), workers[0].bytes_elsewhere);
    let (mut done, mut rows, mut stop) = (0, 0, None);
    while done < keys.len() && stop.is_none() {
        let is_large = rows >= ROWS_BEFORE_THREADS;
        if is_large && meter.is_divisible() {
            workers.resize_with(rayon::current_num_threads(), &new_worker);
        }
        let batch = (ROWS_PER_BATCH * done as u64 / rows.max(1)).clamp(1, done.max(1) as u64) as usize;
        let wave = &keys[done..keys.len().min(done + batch * if is_large { BATCHES_PER_WAVE } else { 1 })];
        let bytes = index_bytes + finished.iter().map(Tuples::bytes).sum::<usize>();
        workers.iter_mut().for_each(|worker| (worker.progress.rows, worker.bytes_elsewhere) = (rows, bytes));
        for (mut found, ended) in solve_wave(&mut workers, wave, batch) {
            finished.iter_mut().zip(&mut found).for_each(|(all, more)| all.append(more));
            stop = stop.or(ended);
        }
        (done, rows) = (done + wave.len(), finished.iter().map(|tuples| tuples.len as u64).sum());
    }
    meter.allow_work(workers[0].meter.work_left());
    (finished, stop)
}

/// Each batch's rows, in the order of the keys. A thread that meets a limit takes no more.
fn solve_wave<W: Words>(workers: &mut [Worker<'_, W>], keys: &[KeyId], batch: usize) -> Vec<Derivation> {
    let batches = Mutex::new(keys.chunks(batch).enumerate());
    let threads = workers.len();
    let work = |worker: &mut Worker<'_, W>| {
        let mut solved: Vec<(usize, Derivation)> = Vec::new();
        while let Some((number, keys)) = batches.lock().ok().and_then(|mut batches| batches.next()) {
            let mut found = worker.empty_tuples();
            let stop: Option<Stop> = keys.iter().find_map(|&key| {
                let before: usize = found.iter().map(Tuples::bytes).sum();
                let outcome = worker.solve_partition(key, &mut found);
                // The other threads are taken to have derived as much.
                worker.bytes_elsewhere += (found.iter().map(Tuples::bytes).sum::<usize>() - before) * threads;
                outcome.err()
            });
            let has_ended = stop.is_some();
            solved.push((number, (found, stop)));
            if has_ended {
                break;
            }
        }
        solved
    };
    let mut solved: Vec<_> = match workers {
        [only] => work(only),
        all => all.par_iter_mut().flat_map_iter(work).collect(),
    };
    solved.sort_unstable_by_key(|(number, _)| *number);
    solved.into_iter().map(|(_, derivation)| derivation).collect()
}
