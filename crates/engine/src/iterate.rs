//! J(0), J(1), … for strata whose `bot` is `zero`.

use std::ops::ControlFlow::Continue;

use datalogo_pops::{Number, Value};
use datalogo_program::{Blank, KeyId, Plan, Rule, Source, Stratum, Support, VarSet};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Context, Evaluator, plan};
use crate::outcome::{Ending, Rows};
use crate::store::{Store, without_zeros};
use crate::table::Table;

/// Each rule of a stratum with a way to list the keys at which it can contribute.
pub(crate) struct Plans<'p> {
    all: Vec<(&'p Rule, Plan<'p>)>,
    /// For each member, the plans that start from its changes.
    readers: Vec<Vec<usize>>,
}

impl<'p> Plans<'p> {
    pub(crate) fn whole(stratum: &'p Stratum, context: &Context<'p>) -> Result<Self, Limit> {
        let of_rule = |rule: &'p Rule| {
            let support = context.supports.outside(rule.term().1, context.space(rule.head), Blank::Zero);
            Ok((rule, plan(&support, VarSet::default())?))
        };
        Ok(Self { all: stratum.rules.iter().map(of_rule).collect::<Result<_, _>>()?, readers: Vec::new() })
    }

    /// Only where the last step's changes reach.
    pub(crate) fn of_changes(stratum: &'p Stratum, context: &Context<'p>) -> Result<Self, Limit> {
        let (mut all, mut readers) = (Vec::new(), vec![Vec::new(); stratum.scope.members]);
        for rule in &stratum.rules {
            for support in context.supports.term_changes(rule.term().1, context.space(rule.head)) {
                let Some(member) = changed_member(&support) else { continue };
                readers[member].push(all.len());
                all.push((rule, plan(&support, VarSet::default())?));
            }
        }
        Ok(Self { all, readers })
    }

    /// Calls `visit` with each rule, and its variables bound in each way.
    pub(crate) fn each(
        &self,
        evaluator: Evaluator<'_, 'p>,
        visit: impl FnMut(&'p Rule, &mut Bindings) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        self.run(0..self.all.len(), evaluator, visit)
    }

    /// Like [`each`](Self::each), for the changes of these members alone.
    pub(crate) fn each_after(
        &self,
        changed: &[usize],
        evaluator: Evaluator<'_, 'p>,
        visit: impl FnMut(&'p Rule, &mut Bindings) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        self.run(changed.iter().flat_map(|&member| &self.readers[member]).copied(), evaluator, visit)
    }

    fn run(
        &self,
        plans: impl Iterator<Item = usize>,
        evaluator: Evaluator<'_, 'p>,
        mut visit: impl FnMut(&'p Rule, &mut Bindings) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        for (rule, plan) in plans.map(|index| &self.all[index]) {
            _ = evaluator
                .join(&plan.steps, &mut Bindings::of_rule(rule, &[]), &mut |at| visit(rule, at).map(Continue))?;
        }
        Ok(())
    }

    /// Adds what the rules derive from the store to `sums`, one table for each member.
    pub(crate) fn apply(&self, evaluator: Evaluator<'_, 'p>, sums: &mut [Table]) -> Result<(), Limit> {
        self.each(evaluator, |rule, at| {
            let (space, sum) = (evaluator.context.space(rule.head), &mut sums[rule.head]);
            let value = evaluator.whole_value(rule.term().1, space, at)?;
            evaluator.store.accumulate(sum, space, &at.keys[..sum.arity], value)
        })
    }
}

/// The one member whose changes a support reads; none if it holds nowhere.
fn changed_member(support: &Support<'_>) -> Option<usize> {
    match support {
        Support::Rows(rows) if rows.source == Source::Changed => Some(rows.relation),
        Support::And(parts) => parts.iter().find_map(changed_member),
        Support::Exists(_, body) => changed_member(body),
        _ => None,
    }
}

/// The record of an iteration, and its limit.
pub(crate) struct History {
    pub(crate) max_steps: Option<u64>,
    /// A limit on the steps that, unlike `max_steps`, does not limit the search for keys.
    pub(crate) stop_at: Option<u64>,
    pub(crate) keys_may_not_end: bool,
    pub(crate) changes: Vec<u64>,
    pub(crate) trace: Option<Vec<Vec<Rows>>>,
}

impl History {
    pub(crate) fn new(max_steps: Option<u64>, traced: bool) -> Self {
        Self { max_steps, stop_at: None, keys_may_not_end: false, changes: Vec::new(), trace: traced.then(Vec::new) }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.changes.len() as u64
    }

    /// Counts a step that is about to change the store, if one more is allowed.
    pub(crate) fn begin_step(&mut self, changes: u64) -> Result<(), Limit> {
        match self.max_steps.into_iter().chain(self.stop_at).min() {
            Some(max_steps) if self.steps() >= max_steps => return Err(Limit::Steps(max_steps)),
            _ => self.changes.push(changes),
        }
        Ok(())
    }

    /// Records the store as the latest J(t).
    pub(crate) fn record<'p>(&mut self, store: &Store<'p>, context: &Context<'p>) -> Result<(), Limit> {
        store.report(context, self.steps());
        if self.keys_may_not_end {
            store.meter.allows_endless(store.rows(context))?;
        }
        let Some(trace) = &mut self.trace else { return Ok(()) };
        let listed = |id| &store.tables(id).listed;
        store.meter.hold(context.members().iter().map(|&id| listed(id).bytes() + 128).sum())?;
        trace.push(context.members().iter().map(|&id| Rows::new(store.signature(id), listed(id).copy())).collect());
        Ok(())
    }
}

/// How far one step moved the values.
pub(crate) struct Movement<'p> {
    stratum: &'p Stratum,
    tolerance: Option<&'p Number>,
    pub(crate) changes: u64,
    beyond_tolerance: bool,
}

impl<'p> Movement<'p> {
    pub(crate) fn new(stratum: &'p Stratum) -> Self {
        Self { stratum, tolerance: stratum.tolerance(), changes: 0, beyond_tolerance: false }
    }

    pub(crate) fn restart(&mut self) {
        (self.changes, self.beyond_tolerance) = (0, false);
    }

    /// Counts a tuple's move, and says whether it was one.
    pub(crate) fn note(&mut self, member: usize, old: Option<Value>, new: &Value) -> bool {
        let signature = &self.stratum.members()[member];
        let old = old.as_ref().unwrap_or(signature.space.zero());
        if old == new {
            return false;
        }
        self.changes += 1;
        self.beyond_tolerance = self.beyond_tolerance
            || match (signature.tolerance.as_ref().or(self.tolerance), old.as_number(), new.as_number()) {
                (Some(tolerance), Some(old), Some(new)) => new.minus(old).abs() > *tolerance,
                _ => true,
            };
        true
    }

    /// How the iteration ends, if it ends with this step, which changed something.
    pub(crate) fn ending(&self) -> Option<Ending> {
        if self.stratum.recursive {
            (!self.beyond_tolerance).then_some(Ending::WithinTolerance)
        } else {
            Some(Ending::Fixpoint)
        }
    }
}

/// The paper's naive algorithm: J(t + 1) is computed afresh from J(t), until the two are equal.
pub(crate) fn naive<'p>(store: &mut Store<'p>, index: usize, history: &mut History) -> Result<Ending, Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    let plans = Plans::whole(stratum, &context)?;
    history.record(store, &context)?;
    loop {
        let mut next: Vec<Table> = context.members().iter().map(|&id| store.facts(id).clone()).collect();
        plans.apply(Evaluator { store, context: &context }, &mut next)?;
        if !stratum.recursive {
            next = next.into_iter().map(|table| without_zeros(table, context.space(0))).collect();
        }
        let mut movement = Movement::new(stratum);
        for (member, table) in next.iter().enumerate() {
            let old = |tuple: &[KeyId]| store.tables(context.ids[member]).listed.get(tuple);
            for row in 0..table.len() {
                store.meter.spend(1)?;
                movement.note(member, old(table.tuple(row)), &table.values.get(row));
            }
        }
        if movement.changes == 0 {
            return Ok(Ending::Fixpoint);
        }
        history.begin_step(movement.changes)?;
        context.members().iter().zip(next).for_each(|(&id, table)| store.tables_mut(id).listed = table);
        history.record(store, &context)?;
        if let Some(ending) = movement.ending() {
            return Ok(ending);
        }
    }
}
