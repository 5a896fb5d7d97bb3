//! Row groups to facts, a column at a time. Threads decode the next rows while the last ones are added.

use std::collections::VecDeque;
use std::sync::mpsc;
use std::thread;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::column::Column;
use super::pages::Allowance;
use super::{Field, NAME, Parquet};
use crate::formats::batch::Kind;
use crate::formats::batch::adder::{Adder, Slice};
use crate::formats::meaning::Meaning;
use crate::formats::panics::caught;
use crate::formats::rows::Rows;
use crate::{Failure, threads};

/// The rows that are decoded together: as many as pyarrow puts in a row group.
const WAVE_ROWS: usize = 1 << 20;
/// Small row groups are joined only up to so many rows, which are then likelier to stay in the processor's cache.
const JOINED_ROWS: usize = 1 << 18;
const WAVE_BYTES: usize = 64 << 20;
/// Fewer rows are not worth starting threads for.
const MIN_PARALLEL_ROWS: usize = 100_000;

struct Group<'a> {
    index: usize,
    left: usize,
    /// None until it is begun.
    columns: Vec<Column<'a>>,
}

struct Waves<'a> {
    file: &'a Parquet<'a>,
    fields: &'a [Field],
    kinds: &'a [Kind],
    meaning: &'a Meaning<'a>,
    groups: VecDeque<Group<'a>>,
}

pub(super) fn load(file: &Parquet, fields: &[Field], rows: &mut Rows) -> Result<(), Failure> {
    let groups = file.group_sizes().enumerate().map(|(index, left)| Group { index, left, columns: Vec::new() });
    let groups = groups.filter(|group| group.left > 0).collect();
    let kinds = &Vec::from_iter(fields.iter().map(|field| field.kind));
    let mut waves = Waves { file, fields, kinds, meaning: rows.meaning, groups };
    let mut adder = Adder::new(kinds, rows);
    if file.group_sizes().sum::<usize>() >= MIN_PARALLEL_ROWS
        && let Some(outcome) = in_parallel(&mut waves, &mut adder)
    {
        return outcome;
    }
    adder.add_all(std::iter::from_fn(|| waves.next(false)))
}

/// `None` if there are no threads to be had.
///
/// The caller may be one of rayon's threads, and hold a lock that its other jobs need. Were it to wait for a pool, it
/// would take up those jobs. So a plain thread stands between the two.
fn in_parallel(waves: &mut Waves, adder: &mut Adder) -> Option<Result<(), Failure>> {
    let count = Some(threads::count(usize::MAX, 1)).filter(|&count| count > 1)?;
    let pool = ThreadPoolBuilder::new().num_threads(count).build().ok()?;
    thread::scope(|scope| {
        let (sender, decoded) = mpsc::sync_channel(0);
        let decode = move || std::iter::from_fn(|| pool.install(|| waves.next(true))).all(|it| sender.send(it).is_ok());
        thread::Builder::new().spawn_scoped(scope, decode).ok()?;
        Some(adder.add_all(decoded.into_iter()))
    })
}

fn each<T: Send, R: Send>(
    items: &mut [T],
    is_parallel: bool,
    work: impl Fn(&mut T) -> Result<R, Failure> + Sync,
) -> Result<Vec<R>, Failure> {
    let work = |item: &mut T| caught(NAME, || work(item));
    // All are collected first, so that the fault does not depend on which thread met one first.
    let outcomes: Vec<_> =
        if is_parallel { items.par_iter_mut().map(work).collect() } else { items.iter_mut().map(work).collect() };
    outcomes.into_iter().collect()
}

impl Waves<'_> {
    /// Several small row groups, or a part of a large one.
    fn next(&mut self, is_parallel: bool) -> Option<Result<Vec<Slice>, Failure>> {
        let Self { file, fields, kinds, meaning, .. } = *self;
        let row_bytes = file.row_bytes(self.groups.front()?.index, fields);
        let most = ((file.memory / 16).min(WAVE_BYTES) / row_bytes).clamp(1, WAVE_ROWS);
        let mut total = 0usize;
        let fitting = self.groups.iter().take_while(|group| {
            total += group.left.saturating_mul(file.row_bytes(group.index, fields)) / row_bytes;
            total <= most.min(JOINED_ROWS)
        });
        let count = fitting.count().max(1);
        let allowance = Allowance::new(file.memory / 2);
        let slices = each(&mut self.groups.make_contiguous()[..count], is_parallel, |group| {
            if group.columns.is_empty() {
                group.columns = fields.iter().map(|field| file.column(group.index, field)).collect::<Result<_, _>>()?;
            }
            let len = if count == 1 { group.left.min(most) } else { group.left };
            let batches = each(&mut group.columns, is_parallel, |column| column.read(len, &allowance))?;
            group.left -= len;
            Slice::new(len, batches, kinds, meaning, |bytes| allowance.take(bytes))
        });
        match slices {
            Ok(_) => while self.groups.pop_front_if(|group| group.left == 0).is_some() {},
            Err(_) => self.groups.clear(),
        }
        Some(slices)
    }
}
