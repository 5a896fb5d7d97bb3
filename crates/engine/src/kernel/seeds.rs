//! A linear recursion without values reaches from its seeds what it reaches from each, so threads can share them out.
//!
//! They mark tuples in one matrix of bits, and the rows are read off that, so nothing depends on the number of threads.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::Derivation;
use super::words::Words;
use super::worker::Worker;
use crate::budget::Meter;

/// With fewer, reading off the matrix may cost more than threads gain.
const MIN_SEEDS: usize = 1024;

pub(super) fn solve<'a, W: Words>(
    new_worker: impl Fn() -> Worker<'a, W>,
    is_linear: bool,
    meter: &Meter,
) -> Derivation {
    let mut first = new_worker();
    let stop = first.sow(&[]).err();
    let may_share = is_linear && stop.is_none() && meter.is_divisible() && first.rows() >= MIN_SEEDS;
    let Some(matrices) = may_share.then(|| first.matrices()).flatten() else {
        let stop = stop.or_else(|| first.grow().err());
        meter.allow_work(first.meter.work_left());
        return (first.into_tuples(), stop);
    };
    let tuples = first.into_tuples();
    let seeds = tuples.iter().enumerate().flat_map(|(member, tuples)| (0..tuples.len).map(move |row| (member, row)));
    let (seeds, next): (Vec<(usize, usize)>, _) = (seeds.collect(), AtomicUsize::new(0));
    let (marked, row_bytes) = (AtomicUsize::new(0), tuples.iter().map(|it| it.arity * 4).max().unwrap_or(0));
    let work = |mut worker: Worker<'a, W>| {
        let index_bytes = worker.bytes_elsewhere;
        while let Some(&(member, row)) = seeds.get(next.fetch_add(1, Relaxed)) {
            let grown = worker.grow_from(member, tuples[member].tuple(row));
            let rows = marked.fetch_add(grown.inspect_err(|_| next.store(seeds.len(), Relaxed))?, Relaxed);
            (worker.progress.rows, worker.bytes_elsewhere) = (rows as u64, index_bytes + rows * row_bytes);
        }
        Ok(())
    };
    let workers: Vec<_> = (0..rayon::current_num_threads()).map(|_| new_worker().sharing(&matrices)).collect();
    let stop = workers.into_par_iter().try_for_each(work).err();
    (matrices.iter().map(|matrix| matrix.tuples()).collect(), stop)
}
