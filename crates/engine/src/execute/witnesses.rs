//! Asks which rows of a batch have any match. A row with a witness drops out of the joins that are still at work.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use datalogo_pops::Value;
use datalogo_program::{Aggregate, Aggregator, Expr, Side, Term, Var};

use super::expressions::differs;
use super::{Action, Batch, Executor, Flow, Join, Plan, Step, Stop, had_enough};
use crate::budget::Limit;
use crate::form::Slot;
use crate::store::Flag;

pub(super) struct Witnesses {
    /// The slot that tells which outer row a row belongs to.
    parent: Slot,
    is_found: Vec<Flag>,
    /// How many outer rows have none yet.
    lacking: AtomicUsize,
    /// Whether a join tries its matches from the last to the first.
    pub(super) goes_down: bool,
}

impl Witnesses {
    fn new(parent: Slot, rows: usize) -> Self {
        let is_found = (0..rows).map(|_| Flag::default()).collect();
        Self { parent, is_found, lacking: rows.into(), goes_down: false }
    }

    /// Whether the outer row of this one still lacks a witness.
    pub(super) fn is_wanted(&self, batch: &Batch, row: usize) -> bool {
        !self.is_found[batch.column(self.parent)[row] as usize].get()
    }

    /// Takes the rows that hold as witnesses, and ends the flow once no outer row lacks one.
    fn add(&self, batch: &Batch, truths: impl IntoIterator<Item = bool>) -> Flow {
        let mut found = 0;
        for (&row, holds) in batch.column(self.parent).iter().zip(truths) {
            let is_found = &self.is_found[row as usize];
            found += usize::from(holds && !is_found.get());
            is_found.raise_if(holds);
        }
        if self.lacking.fetch_sub(found, Relaxed) == found { Err(Stop::Enough) } else { Ok(()) }
    }

    fn truths(&self) -> Vec<bool> {
        self.is_found.iter().map(Flag::get).collect()
    }
}

impl<'p> Executor<'_, 'p> {
    /// For each row, whether some branch gives a row for it. `parent` holds its number.
    pub(super) fn has_any(self, input: Batch, parent: Slot, branches: &[Vec<Step<'p>>]) -> Result<Vec<bool>, Limit> {
        let witnesses = Witnesses::new(parent, input.len);
        let executor = Executor { witnesses: Some(&witnesses), ..self };
        let emit = &mut |rows: Batch| witnesses.add(&rows, std::iter::repeat(true));
        had_enough(branches.iter().try_for_each(|branch| executor.run(branch, input.clone(), emit)))?;
        Ok(witnesses.truths())
    }

    /// Like [`each_term`](Self::each_term), for the matches of an aggregate. If that is the least or the greatest key of a
    /// window, the matches come in their order, and none is needed after the first.
    pub(super) fn each_candidate(
        self,
        (expr, aggregate): (&'p Expr, &Aggregate),
        batch: &Batch,
        emit: &mut dyn FnMut(&Plan<'p>, Batch) -> Flow,
    ) -> Result<(), Limit> {
        let (free, plans) = self.terms_of(expr)?;
        let (Aggregator::Min | Aggregator::Max, Side::Key(Term::Var(var)), [plan]) =
            (aggregate.aggregator, &aggregate.element, &plans[..])
        else {
            return self.each_term(expr, batch, &mut |_, plan, rows| emit(plan, rows));
        };
        let (parent, goes_down) = (plan.head[0], aggregate.aggregator == Aggregator::Max);
        let witnesses =
            is_in_order_of(plan, *var).then(|| Witnesses { goes_down, ..Witnesses::new(parent, batch.len) });
        let executor = Executor { witnesses: witnesses.as_ref(), ..self };
        let flow = executor.each_batch(plan, batch.numbered(parent, free), &mut |_, rows| {
            // A better match of this row may be in the next batch, so the flow goes on.
            witnesses.iter().for_each(|witnesses| _ = witnesses.add(&rows, std::iter::repeat(true)));
            emit(plan, rows)
        });
        had_enough(flow).map(drop)
    }

    /// For each row, whether a sum in `bool` holds.
    pub(super) fn exists(self, sum: &'p Expr, batch: &Batch) -> Result<Vec<bool>, Limit> {
        let (free, plans) = self.terms_of(sum)?;
        let Some(parent) = plans.first().map(|plan| plan.head[0]) else { return Ok(vec![false; batch.len]) };
        let witnesses = Witnesses::new(parent, batch.len);
        let executor = Executor { witnesses: Some(&witnesses), ..self };
        had_enough(plans.iter().try_for_each(|plan| {
            executor.each_batch(plan, batch.numbered(parent, free), &mut |executor, terms| {
                witnesses.add(&terms, differs(&executor.product(plan, &terms)?, &Value::FALSE))
            })
        }))?;
        Ok(witnesses.truths())
    }
}

/// Whether the only step that gives a row several is a join with a window on this variable.
fn is_in_order_of(plan: &Plan<'_>, var: Var) -> bool {
    let mut branching = plan.steps.iter().filter(|step| match &step.action {
        Action::Join(join) => join.known.len() < join.scan.slots.len(),
        action => !matches!(action, Action::Test(..) | Action::Compute(..) | Action::ValueOf(..)),
    });
    let is_window =
        |step: &Step<'_>| matches!(&step.action, Action::Join(Join { window: Some(it), .. }) if it.var == var);
    branching.next().is_some_and(is_window) && branching.next().is_none()
}
