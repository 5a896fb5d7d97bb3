//! Joins on inequalities: with a group's rows in the order of a column, those within some limits are one stretch.

use std::sync::Arc;

use datalogo_pops::{Key, Number};
use datalogo_program::{KeyId, Var};

use super::keys::{Row, acceptor};
use super::{Batch, Edge, Executor, Window};
use crate::budget::Limit;
use crate::table::{Matches, Sorted, Table};

impl<'p> Executor<'_, 'p> {
    pub(super) fn sorted(self, table: &Table, known: &[usize], Window { place, .. }: &Window<'p>) -> Arc<Sorted> {
        let keys = self.store.keys();
        table.index(known).sorted(*place, &table.columns[*place], |a, b| keys.compare(KeyId(a), KeyId(b)))
    }

    /// Keeps the matches within the window. They must be sorted, with these keys.
    pub(super) fn narrow(
        self,
        matches: &mut Matches<'_>,
        window: &Window<'p>,
        sorted_keys: &[u32],
        batch: &Batch,
    ) -> Result<(), Limit> {
        // Arithmetic that has no answer or meets a limit leaves a row's matches as they are, for the test to report.
        let silent = Self { rule: None, ..self };
        for (index, edge) in window.edges.iter().enumerate() {
            let ends =
                silent.each_row(batch, matches.owners(), |row| Ok(end_of(edge, window.var, row).ok().flatten()))?;
            let mut ends = ends.iter();
            let (keys, accepts) = (self.store.keys(), acceptor(edge.comparison));
            let key = |id: &u32| keys.key(KeyId(*id));
            matches.narrow(sorted_keys, |ids| {
                // Text comes last, and arithmetic on it must be reported too.
                let is_plain = || !edge.needs_numbers || ids.last().is_some_and(|id| key(id).as_number().is_some());
                let Some(end) = ends.next().and_then(Option::as_ref).filter(|_| is_plain()) else {
                    return 0..ids.len();
                };
                let whole = end.as_number().and_then(Number::to_i64);
                let passes = |id: &u32| match KeyId(*id).as_integer().zip(whole) {
                    Some((key, end)) => accepts(key.cmp(&end)),
                    None => accepts(key(id).cmp(end)),
                };
                match edge.is_upper() {
                    true if index > 0 => 0..near_partition_point(ids, passes),
                    true => 0..ids.partition_point(passes),
                    false => ids.partition_point(|id| !passes(id))..ids.len(),
                }
            });
        }
        Ok(())
    }
}

/// A search in steps that double, for a point that is likely to be near the start.
fn near_partition_point(ids: &[u32], passes: impl Fn(&u32) -> bool) -> usize {
    let mut reach = 1;
    while ids.get(reach).is_some_and(&passes) {
        reach *= 2;
    }
    ids[..reach.min(ids.len())].partition_point(passes)
}

fn end_of(edge: &Edge<'_>, var: Var, row: &Row<'_, '_>) -> Result<Option<Key>, Limit> {
    Ok(match row.key(edge.limit)? {
        Some(Key::Number(limit)) => {
            let target = if edge.is_negated { Number::ZERO.minus(&limit) } else { limit };
            row.undo(edge.term, var, target)?.map(Key::Number)
        }
        other => other.filter(|_| !edge.needs_numbers),
    })
}
