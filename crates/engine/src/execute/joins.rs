//! Joins a batch to a table.

use std::ops::Range;

use datalogo_pops::positions;

use super::{Action, BATCH_ROWS, Batch, Emit, Executor, Flow, Join, Step};
use crate::form::{Age, Scan, Slot};
use crate::table::{Columns, Matches, Table, gather};

/// A row that needs only one witness tries so many matches, and then so many times as many.
const FIRST_TRIES: u32 = 8;

impl<'a, 'p> Executor<'a, 'p> {
    pub(super) fn scanned<'t>(self, scan: &'t Scan<'p>) -> &'t Table
    where
        'a: 't,
    {
        let table = self.table(&scan.origin);
        scan.projection.as_ref().map_or(table, |columns| &table.index(columns).keys)
    }

    /// Joins in place, where no row can have two matches. Gives the rows that have one.
    pub(super) fn look_up(self, Join { scan, known, .. }: &Join<'p>, batch: &mut Batch) -> Option<Vec<u32>> {
        let (table, is_probe) = (self.scanned(scan), known.len() == scan.slots.len());
        let by_known = match is_probe {
            true => table,
            false if known.is_empty() || scan.is_eventual || table.len() == 0 => return None,
            // Then each group has the number of its row.
            false => Some(&table.index(known).keys).filter(|keys| keys.len() == table.len())?,
        };
        let mut rows = by_known.find_all(&known_keys(scan, known, batch), batch.len);
        let counted = rows_of_age(table, scan.age);
        let passing = positions(rows.iter().map(|row| counted.contains(row)));
        if !is_probe {
            // Any row will do for those that are about to be dropped.
            rows.iter_mut().for_each(|row| *row = if counted.contains(row) { *row } else { 0 });
            for (place, column) in table.columns.iter().enumerate().filter(|(place, _)| !known.contains(place)) {
                batch.set(scan.slots[place], gather(column, &rows));
            }
        }
        batch.set(scan.row, rows);
        Some(passing)
    }

    /// Gives each row of the batch a row for each of its matches.
    pub(super) fn join(self, join: &Join<'p>, live: &[Slot], batch: &Batch, emit: Emit<'_>) -> Flow {
        let (Join { scan, known, window }, table) = (join, self.scanned(&join.scan));
        let mut flush = |parents: &[u32], rows: Vec<u32>| {
            let mut joined = batch.select(parents, live);
            for (slot, column) in scan.slots.iter().zip(&table.columns) {
                if live.contains(slot) && !joined.has(*slot) {
                    joined.set(*slot, gather(column, &rows));
                }
            }
            joined.set(scan.row, rows);
            self.store.meter.spend(joined.len as u64)?;
            emit(joined)
        };
        let witnesses = self.witnesses.filter(|_| table.len() > FIRST_TRIES as usize);
        if known.is_empty() && window.is_none() && witnesses.is_none() {
            each_pair(batch.len, rows_of_age(table, scan.age), &mut flush)?;
        } else {
            let sorted = window.as_ref().map(|window| self.sorted(table, known, window));
            let mut matches = self.matches(join, batch);
            if let Some((window, sorted)) = window.as_ref().zip(sorted.as_deref()) {
                matches.reorder(sorted);
                self.narrow(&mut matches, window, &sorted.keys, batch)?;
            } else if scan.age != Age::Any {
                matches.retain(&rows_of_age(table, scan.age));
            }
            if let Some(witnesses) = witnesses {
                let mut tries = FIRST_TRIES;
                let is_wanted = |row| witnesses.is_wanted(batch, row);
                while let Some(next) = matches.split_off(tries, witnesses.goes_down, is_wanted) {
                    each_match(next, &mut flush)?;
                    tries = tries.saturating_mul(FIRST_TRIES / 2);
                }
            } else {
                each_match(matches, &mut flush)?;
            }
        }
        if !scan.is_eventual {
            return Ok(());
        }
        let mut unnamed = batch.clone();
        for &slot in scan.slots.iter().filter(|&&slot| !batch.has(slot)) {
            unnamed.set(slot, vec![self.store.stand_ins[2].0; batch.len]);
        }
        emit(unnamed)
    }

    fn matches<'t>(self, Join { scan, known, .. }: &'t Join<'p>, batch: &Batch) -> Matches<'t>
    where
        'a: 't,
    {
        self.scanned(scan).index(known).matches(&known_keys(scan, known, batch), batch.len)
    }

    /// Sends each row down the branch whose first join has the fewest matches for it. That is what makes a cyclic
    /// join worst-case optimal.
    pub(super) fn smallest(self, branches: &[Vec<Step<'p>>], batch: &Batch, emit: Emit<'_>) -> Flow {
        let mut best = vec![(u32::MAX, 0); batch.len];
        for (index, branch) in branches.iter().enumerate() {
            let Action::Join(join) = &branch[0].action else { continue };
            let sizes = self.matches(join, batch).sizes(batch.len);
            best.iter_mut().zip(sizes).for_each(|(best, size)| *best = (size, index).min(*best));
        }
        for (index, branch) in branches.iter().enumerate() {
            let rows = positions(best.iter().map(|&(size, best)| best == index && size > 0));
            if !rows.is_empty() {
                self.run(branch, batch.subset(&rows).into_owned(), emit)?;
            }
        }
        Ok(())
    }
}

fn known_keys<'b>(scan: &Scan<'_>, known: &[usize], batch: &'b Batch) -> Columns<'b> {
    known.iter().map(|&place| batch.column(scan.slots[place])).collect()
}

/// Pairs each of so many parents with each of the rows, a batch at a time.
fn each_pair(parents: usize, rows: Range<u32>, flush: &mut impl FnMut(&[u32], Vec<u32>) -> Flow) -> Flow {
    let (len, total) = (rows.len(), rows.len() * parents);
    for first in (0..total).step_by(BATCH_ROWS) {
        let (mut parents, mut paired, end) = (Vec::new(), Vec::new(), total.min(first + BATCH_ROWS));
        for parent in first / len..end.div_ceil(len) {
            let [from, to] = [first, end].map(|at| rows.start + at.saturating_sub(parent * len).min(len) as u32);
            paired.extend(from..to);
            parents.resize(paired.len(), parent as u32);
        }
        flush(&parents, paired)?;
    }
    Ok(())
}

fn each_match(mut matches: Matches<'_>, flush: &mut impl FnMut(&[u32], Vec<u32>) -> Flow) -> Flow {
    let mut left = matches.len();
    while left > 0 {
        let len = if left < BATCH_ROWS * 3 / 2 { left } else { BATCH_ROWS };
        let (parents, rows) = matches.take(len);
        left -= len;
        flush(&parents, rows)?;
    }
    Ok(())
}

fn rows_of_age(table: &Table, age: Age) -> Range<u32> {
    let (recent, len) = (table.recent_from as u32, table.len() as u32);
    match age {
        Age::Any => 0..len,
        Age::Recent => recent..len,
        Age::Old => 0..recent,
    }
}
