//! Joins on inequalities: with a group's rows in the order of a column, those within some limits are one stretch.

use std::sync::Arc;

use datalogo_pops::{Key, Number};
use datalogo_program::{Comparison, KeyId, Term, Var};

use super::keys::{Row, acceptor};
use super::{Batch, Edge, Executor, Window};
use crate::budget::Limit;
use crate::table::{Matches, Table};

impl<'p> Executor<'_, 'p> {
    pub(super) fn sorted_rows(self, table: &Table, known: &[usize], window: &Window<'p>) -> Arc<[u32]> {
        let (keys, column) = (self.store.keys(), &table.columns[window.place]);
        let compare = |a: u32, b: u32| keys.compare(KeyId(column[a as usize]), KeyId(column[b as usize]));
        table.index(known).sorted_rows(window.place, compare)
    }

    /// Keeps the matches within the window. They must be in the order of `column`.
    pub(super) fn narrow(
        self,
        matches: &mut Matches<'_>,
        window: &Window<'p>,
        column: &[u32],
        batch: &Batch,
    ) -> Result<(), Limit> {
        // Arithmetic without an answer leaves a row's matches as they are, so it is for the test to report.
        let silent = Self { rule: None, ..self };
        for edge in &window.edges {
            let ends = silent.each_row(batch, 0..batch.len as u32, |row| end_of(edge, window.var, row))?;
            let (keys, accepts) = (self.store.keys(), acceptor(edge.comparison));
            let key = |row: &u32| keys.key(KeyId(column[*row as usize]));
            matches.narrow(|group, rows| {
                // Text comes last, and arithmetic on it must be reported too.
                let is_plain =
                    || !edge.term.is_arithmetic() || rows.last().is_some_and(|it| key(it).as_number().is_some());
                let Some(end) = ends[group].as_ref().filter(|_| is_plain()) else { return 0..rows.len() };
                let whole = end.as_number().and_then(Number::to_i64);
                let passes = |row: &u32| match KeyId(column[*row as usize]).as_integer().zip(whole) {
                    Some((key, end)) => accepts(key.cmp(&end)),
                    None => accepts(key(row).cmp(end)),
                };
                match edge.comparison {
                    Comparison::Less | Comparison::LessOrEqual => 0..rows.partition_point(passes),
                    _ => rows.partition_point(|row| !passes(row))..rows.len(),
                }
            });
        }
        Ok(())
    }
}

fn end_of(edge: &Edge<'_>, var: Var, row: &Row<'_, '_>) -> Result<Option<Key>, Limit> {
    Ok(match row.key(edge.limit)? {
        Some(Key::Number(limit)) => {
            let target = if edge.is_negated { Number::ZERO.minus(&limit) } else { limit };
            row.undo(edge.term, var, target)?.map(Key::Number)
        }
        other => other.filter(|_| matches!(edge.term, Term::Var(_)) && !edge.is_negated),
    })
}
