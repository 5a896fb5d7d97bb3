//! The naive sequence J(0), J(1), …, with each step working only where the last one changed something.

use datalogo_pops::Value;
use datalogo_program::{KeyId, Stratum};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Evaluator};
use crate::iterate::{History, Movement, Plans};
use crate::outcome::Ending;
use crate::store::Store;
use crate::table::{Batch, Table};

/// How a tuple that a change reaches gets its next value.
#[derive(Clone, Copy)]
pub(crate) enum Update {
    /// Semi-naive: the products that hold a changed atom are added to it. ⊕ must be idempotent.
    Add,
    /// It is computed afresh.
    Recompute,
}

pub(crate) fn iterate(
    store: &mut Store<'_>,
    index: usize,
    update: Update,
    history: &mut History,
) -> Result<Ending, Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    let rules =
        Rules { stratum, whole: Plans::whole(stratum, &context)?, of_changes: Plans::of_changes(stratum, &context)? };
    let mut movement = Movement::new(stratum);
    let (mut changed, mut rows, mut bytes) = (Vec::new(), 0, 0);
    history.record(store, &context)?;
    loop {
        let evaluator = Evaluator { store, context: &context };
        let changes = match update {
            _ if changed.is_empty() => rules.whole_step(evaluator)?,
            Update::Add => rules.differences(evaluator, &changed)?,
            Update::Recompute => rules.recomputed(evaluator, &changed, rows)?,
        };
        movement.restart();
        for (member, table) in changes.tables() {
            let listed = &store.tables(context.ids[member]).listed;
            (0..table.len())
                .for_each(|row| _ = movement.note(member, listed.get(table.tuple(row)), &table.values.get(row)));
        }
        if movement.changes == 0 {
            return Ok(Ending::Fixpoint);
        }
        history.begin_step(movement.changes)?;
        changed = changes.members();
        for (member, table) in changes.into_tables() {
            let tables = store.tables_mut(context.ids[member]);
            (rows, bytes) = (rows - tables.listed.len(), bytes - tables.listed.bytes());
            (0..table.len()).for_each(|row| tables.listed.put(table.tuple(row), table.values.get(row)));
            (rows, bytes) = (rows + tables.listed.len(), bytes + tables.listed.bytes());
            tables.changed = table;
        }
        history.record(store, &context)?;
        store.meter.fits(bytes + store.keys.borrow().bytes())?;
        if let Some(ending) = movement.ending() {
            return Ok(ending);
        }
    }
}

/// Each way to take a step gives the tuples that the step changes, with their new values.
struct Rules<'p> {
    stratum: &'p Stratum,
    whole: Plans<'p>,
    of_changes: Plans<'p>,
}

impl<'p> Rules<'p> {
    fn whole_step(&self, evaluator: Evaluator<'_, 'p>) -> Result<Batch, Limit> {
        let mut next: Vec<Table> =
            evaluator.context.members().iter().map(|&id| evaluator.store.facts(id).clone()).collect();
        self.whole.apply(evaluator, &mut next)?;
        let mut changes = Batch::default();
        for (member, table) in next.iter().enumerate() {
            for row in 0..table.len() {
                keep_if_changed(evaluator, &mut changes, member, table.tuple(row), table.values.get(row))?;
            }
        }
        Ok(changes)
    }

    /// The paper's δ = F(J) ⊖ J, kept as J ⊕ δ at the tuples where δ is not `zero`.
    fn differences(&self, evaluator: Evaluator<'_, 'p>, changed: &[usize]) -> Result<Batch, Limit> {
        let (Evaluator { store, context }, mut changes) = (evaluator, Batch::default());
        self.of_changes.each_after(changed, evaluator, |rule, at| {
            let (space, listed) = (context.space(rule.head), &store.tables(context.ids[rule.head]).listed);
            let value = evaluator.whole_value(rule.term().1, space, at)?;
            let tuple = &at.keys[..listed.arity];
            let old = listed.get(tuple).unwrap_or_else(|| space.zero().clone());
            let new = store.add(space, &old, &value)?;
            if new == old { Ok(()) } else { store.accumulate(changes.table(rule.head, tuple.len()), space, tuple, new) }
        })?;
        Ok(changes)
    }

    fn recomputed(&self, evaluator: Evaluator<'_, 'p>, changed: &[usize], rows: usize) -> Result<Batch, Limit> {
        let (mut reached, mut count) = (Batch::default(), 0);
        self.of_changes.each_after(changed, evaluator, |rule, at| {
            let arity = self.stratum.members()[rule.head].arity();
            let table = reached.table(rule.head, arity);
            count += usize::from(table.insert(&at.keys[..arity]));
            evaluator.store.meter.fits(table.bytes() + evaluator.store.keys.borrow().bytes())
        })?;
        // Where a change reaches most tuples, one join for all is cheaper than one for each.
        if count > rows / 2 + self.stratum.rules.len() * 16 {
            return self.whole_step(evaluator);
        }
        let mut changes = Batch::default();
        for (member, table) in reached.tables() {
            for tuple in (0..table.len()).map(|row| table.tuple(row)) {
                keep_if_changed(evaluator, &mut changes, member, tuple, self.value(evaluator, member, tuple)?)?;
            }
        }
        Ok(changes)
    }

    fn value(&self, evaluator: Evaluator<'_, 'p>, member: usize, tuple: &[KeyId]) -> Result<Value, Limit> {
        let (store, space) = (evaluator.store, evaluator.context.space(member));
        let fact = store.facts(evaluator.context.ids[member]).get(tuple).unwrap_or_else(|| space.zero().clone());
        self.stratum.rules_of(member).iter().try_fold(fact, |sum, rule| {
            store.add(space, &sum, &evaluator.whole_value(&rule.body, space, &mut Bindings::of_rule(rule, tuple))?)
        })
    }
}

fn keep_if_changed(
    Evaluator { store, context }: Evaluator<'_, '_>,
    changes: &mut Batch,
    member: usize,
    tuple: &[KeyId],
    new: Value,
) -> Result<(), Limit> {
    store.meter.spend(1)?;
    let old = store.tables(context.ids[member]).listed.get(tuple);
    if *old.as_ref().unwrap_or(context.space(member).zero()) == new {
        return Ok(());
    }
    let table = changes.table(member, tuple.len());
    table.push(tuple, new);
    store.meter.fits(table.bytes())
}
