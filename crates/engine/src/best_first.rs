//! Dijkstra's algorithm for any polynomials in a totally ordered, 0-stable space.
//!
//! A product there is no better than any of its factors, so the best value on offer is final.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use datalogo_pops::{Space, Value};
use datalogo_program::{KeyId, Rule};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Evaluator};
use crate::iterate::Plans;
use crate::outcome::Ending;
use crate::store::Store;
use crate::table::{Batch, Table};

/// The store lists only what is final.
pub(crate) fn solve(store: &mut Store<'_>, index: usize) -> Result<Ending, Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    let of_changes = Plans::of_changes(stratum, &context)?;
    let best = stratum.members().iter().map(|member| Table::new(member.arity())).collect();
    let mut offers = Offers { space: context.space(0), best, queue: BinaryHeap::new(), bytes: 0 };
    for (member, &id) in context.members().iter().enumerate() {
        let facts = store.facts(id);
        (0..facts.len()).try_for_each(|row| offers.add(store, member, facts.tuple(row), facts.values.get(row)))?;
    }
    store.report(&context, 0);
    let evaluator = Evaluator { store, context: &context };
    Plans::whole(stratum, &context)?.each(evaluator, |rule, at| offers.derive(evaluator, rule, at))?;
    while let Some(settled) = offers.take_best() {
        let changed = settled.members();
        for (member, table) in settled.into_tables() {
            store.meter.spend(table.len() as u64)?;
            let tables = store.tables_mut(context.ids[member]);
            (0..table.len()).for_each(|row| _ = tables.listed.push(table.tuple(row), table.values.get(row)));
            tables.changed = table;
        }
        store.report(&context, 0);
        let evaluator = Evaluator { store, context: &context };
        of_changes.each_after(&changed, evaluator, |rule, at| offers.derive(evaluator, rule, at))?;
    }
    Ok(Ending::Fixpoint)
}

struct Offers<'p> {
    space: &'p Space,
    /// For each member, the best value offered so far to each tuple.
    best: Vec<Table>,
    queue: BinaryHeap<Offer<'p>>,
    bytes: usize,
}

impl<'p> Offers<'p> {
    fn derive(&mut self, evaluator: Evaluator<'_, 'p>, rule: &'p Rule, at: &mut Bindings) -> Result<(), Limit> {
        let settled = &evaluator.store.tables(evaluator.context.ids[rule.head]).listed;
        if settled.find(&at.keys[..settled.arity]).is_some() {
            return Ok(());
        }
        let value = evaluator.whole_value(rule.term().1, self.space, at)?;
        self.add(evaluator.store, rule.head, &at.keys[..settled.arity], value)
    }

    fn add(&mut self, store: &Store<'_>, member: usize, tuple: &[KeyId], value: Value) -> Result<(), Limit> {
        let best = &mut self.best[member];
        let row = match best.find(tuple) {
            Some(row) if self.space.below(&value, &best.values.get(row)) => return Ok(()),
            Some(row) => {
                best.values.set(row, value.clone());
                row
            }
            None if value == *self.space.zero() => return Ok(()),
            None => {
                // Once here, and once in the store.
                self.bytes += 2 * (tuple.len() * 4 + 32 + value.heap_bytes());
                best.push(tuple, value.clone())
            }
        };
        self.queue.push(Offer { space: self.space, value, member: member as u32, row: row as u32 });
        store.meter.fits(self.bytes + self.queue.len() * size_of::<Offer<'_>>() + store.keys.borrow().bytes())
    }

    /// All the tuples that are offered the best value, but for those that took a better one earlier.
    fn take_best(&mut self) -> Option<Batch> {
        let (value, mut settled) = (self.queue.peek()?.value.clone(), Batch::default());
        while self.queue.peek().is_some_and(|offer| offer.value == value) {
            let Offer { member, row, .. } = self.queue.pop()?;
            let best = &self.best[member as usize];
            if best.values.get(row as usize) == value {
                settled.table(member as usize, best.arity).push(best.tuple(row as usize), value.clone());
            }
        }
        Some(settled)
    }
}

/// Ordered by value alone; the greater is the better.
struct Offer<'p> {
    space: &'p Space,
    value: Value,
    member: u32,
    row: u32,
}

impl Ord for Offer<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.space.below(&self.value, &other.value) {
            true if self.value == other.value => Ordering::Equal,
            true => Ordering::Less,
            false => Ordering::Greater,
        }
    }
}

impl PartialOrd for Offer<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Offer<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Eq for Offer<'_> {}
