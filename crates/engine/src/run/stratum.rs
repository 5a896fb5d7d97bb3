//! Picks the schedule for a stratum, and runs it within the budget.

use std::sync::Arc;

use datalogo_pops::Stability;
use datalogo_program::{Bound, Source, Stratum};

use super::proof::{self, Proof, WORK_OF_PROOF};
use super::{Request, remarks};
use crate::budget::{Limit, UNPROVEN_STEPS, UNPROVEN_TIME};
use crate::choice::Engine;
use crate::demand::Narrowed;
use crate::execute::Member;
use crate::history::History;
use crate::lower::multiplies_out;
use crate::outcome::{Ending, PARTIAL, StratumRun};
use crate::schedule::{self, Job, Order, Recompute, Rules};
use crate::store::Store;
use crate::{dense, linear};

/// How many steps of an iteration that cannot end are shown, where the budget names no number.
const STEPS_SHOWN_OF_DIVERGENCE: u64 = 10;

/// An iteration that may never end is tried until it has changed each tuple so many times. Then it needs a proof.
const CHANGES_PER_ROW: usize = 256;

/// A relation that this stratum needs and that has no fixpoint.
pub(crate) fn blocker(store: &Store<'_>, index: usize) -> Option<Arc<str>> {
    let context = store.context(index);
    let id = context.ids[context.scope.members..].iter().find(|&&id| !store.relations[id].is_final)?;
    Some(store.signature(*id).name.clone())
}

/// Leaves the stratum's rows in the store.
pub(crate) fn run_stratum<'p>(
    store: &mut Store<'p>,
    index: usize,
    request: &Request,
    narrowed: Option<Narrowed<'p>>,
) -> StratumRun {
    let stratum = &*store.program.strata[index];
    let stop_at = request.stop_at.filter(|&(stratum, _)| stratum == index).map(|(_, step)| step);
    let history =
        History { max_steps: request.budget.steps, stop_at, trace: request.trace.then(Vec::new), ..History::default() };
    let mut solver = Solver {
        index,
        stratum,
        asked: if request.engine.obstacle(stratum).is_none() { request.engine } else { Engine::Auto },
        may_skip_steps: history.is_unwatched() && stratum.tolerance().is_none(),
        history,
        engine: "naive",
        has_steps: true,
    };
    let ending = match blocker(store, index) {
        Some(relation) => Ending::Blocked(relation),
        None => solver.finish(store, narrowed).unwrap_or_else(Ending::Limit),
    };
    let Solver { history, engine, has_steps, .. } = solver;
    let steps = (has_steps && !matches!(ending, Ending::Blocked(_))).then(|| history.steps());
    let (changes, trace) = (if has_steps { history.changes } else { Vec::new() }, history.trace.unwrap_or_default());
    StratumRun { stratum: index, engine, ending, steps, changes, trace, relations: Vec::new() }
}

struct Solver<'p> {
    index: usize,
    stratum: &'p Stratum,
    asked: Engine,
    /// Whether only the fixpoint matters, and not the way there.
    may_skip_steps: bool,
    history: History,
    /// The name of what runs.
    engine: &'static str,
    has_steps: bool,
}

impl<'p> Solver<'p> {
    fn finish(&mut self, store: &mut Store<'p>, narrowed: Option<Narrowed<'p>>) -> Result<Ending, Limit> {
        let context = store.context(self.index);
        store.clear(&context);
        store.load(&context.ids)?;
        let is_narrowed = match narrowed {
            Some(narrowed) => self.on_demand(store, &narrowed)?,
            None => false,
        };
        let ending = if is_narrowed { Ending::Fixpoint } else { self.whole(store)? };
        for &id in context.members().iter().filter(|_| ending.is_final()) {
            let rows = store.table(id, Source::Listed);
            store.rounded.raise_if(store.signature(id).space.is_float() && rows.len() > 0);
            store.meter.hold(rows.bytes())?;
            store.relations[id].is_final = true;
        }
        Ok(ending)
    }

    /// Says whether the wanted rows are there. They are not if the whole stratum may have no fixpoint.
    fn on_demand(&mut self, store: &mut Store<'p>, Narrowed { parts, shadow }: &Narrowed<'p>) -> Result<bool, Limit> {
        if let Some(shadow) = shadow
            && !store.aside(|store| self.attempt(store, shadow))?
        {
            return Ok(false);
        }
        let (context, mut found) = (store.context(self.index), Vec::new());
        store.clear(&context);
        for rules in parts {
            let (was_rounded, is_factored) = (store.rounded.get(), rules.members.len() > context.scope.members);
            self.history.changes.clear();
            let attempted = if self.stratum.recursive { self.attempt(store, rules) } else { Ok(false) };
            let outcome = match attempted {
                Ok(false) if shadow.is_some() || is_factored => return Ok(false),
                Ok(false) => self.stepwise(store, rules).map(drop),
                outcome => outcome.map(drop),
            };
            outcome.inspect_err(|_| (self.engine, self.has_steps) = (PARTIAL, false))?;
            if !is_factored {
                remarks::settle(store, self.index, rules, self.may_be_exact(was_rounded), false)?;
            }
            found.extend(context.members().iter().map(|&id| (id, std::mem::take(store.table_mut(id, Source::Listed)))));
        }
        store.clear(&context);
        for (id, rows) in found {
            store.table_mut(id, Source::Listed).extend(rows);
        }
        (self.engine, self.has_steps) = (PARTIAL, false);
        Ok(true)
    }

    fn whole(&mut self, store: &mut Store<'p>) -> Result<Ending, Limit> {
        (self.engine, self.has_steps, self.history.changes) = ("naive", true, Vec::new());
        let rules = self.stratum.is_sparse().then(|| Rules::of_stratum(store, self.index));
        let (rules, was_rounded) = (rules.as_ref(), store.rounded.get());
        let is_attempted = match rules.filter(|_| self.is_free() && self.stratum.recursive) {
            Some(rules) => self.attempt(store, rules)?,
            None => false,
        };
        let proof = if is_attempted { Proof::Converges } else { proof::find(store, self.index)? };
        let is_proven = matches!(proof, Proof::Converges);
        let ending = match proof {
            Proof::Converges if is_attempted => Ok(Ending::Fixpoint),
            Proof::Converges => self.converging(store, rules),
            Proof::Unknown => self.unproven(store, rules, UNPROVEN_STEPS),
            Proof::Diverges(cycle) => match self.unproven(store, rules, STEPS_SHOWN_OF_DIVERGENCE) {
                Err(Limit::Stopped) => Err(Limit::Stopped),
                Ok(_) | Err(Limit::Steps(_)) => Ok(Ending::Diverged(cycle)),
                Err(_) => return Ok(Ending::Diverged(cycle)),
            },
        };
        if let Some(rules) = rules.filter(|_| matches!(ending, Ok(_) | Err(Limit::Steps(_)))) {
            let may_be_exact = is_proven && ending == Ok(Ending::Fixpoint) && self.may_be_exact(was_rounded);
            remarks::settle(store, self.index, rules, may_be_exact, self.engine == "linear")?;
        }
        ending
    }

    /// Whether an exact fixpoint would be the least one, although something was rounded on the way to it.
    fn may_be_exact(&self, was_rounded: bool) -> bool {
        self.stratum.polynomial && !was_rounded && self.engine != "acyclic"
    }

    /// Whether any schedule will do.
    fn is_free(&self) -> bool {
        self.asked == Engine::Auto && self.may_skip_steps
    }

    fn is_linear(&self) -> bool {
        self.asked == Engine::Linear && self.may_skip_steps && self.stratum.recursive
    }

    /// Whether the rules reach their members only through ⊕ and ⊗ of one space, and were multiplied out.
    fn is_polynomial(&self, store: &Store<'p>, rules: &Rules<'p>) -> bool {
        let context = store.context(self.index);
        self.stratum.polynomial
            && self.stratum.only_space().is_some_and(multiplies_out)
            && rules.products.iter().all(|product| product.is_polynomial(&context))
    }

    /// The order that suits the space, if it has one.
    fn natural_order(&self, store: &Store<'p>, rules: &Rules<'p>) -> Option<Order> {
        if self.stratum.rounds().is_some() {
            return None;
        }
        // With just two values, semi-naive iteration is best-first too. It tells how far a rule that counts has come.
        let counts = || !self.stratum.polynomial || self.stratum.rules.iter().any(|rule| rule.body.has_arithmetic());
        match self
            .stratum
            .only_space()
            .filter(|space| !(space.is_bool() && counts()))
            .map(|space| &space.laws().stability)
        {
            Some(Stability::KeepsBest(0)) => Some(Order::BestFirst),
            Some(Stability::KeepsBest(_)) if self.stratum.linear && self.is_polynomial(store, rules) => {
                Some(Order::Increments)
            }
            _ => Engine::SemiNaive.obstacle(self.stratum).is_none().then_some(Order::Steps),
        }
    }

    /// Tries the orders that need no proof that the stratum converges, because they prove it by ending.
    fn attempt(&mut self, store: &mut Store<'p>, rules: &Rules<'p>) -> Result<bool, Limit> {
        let (stratum, space) = (self.stratum, self.stratum.only_space());
        let is_polynomial = self.is_polynomial(store, rules) && !space.is_some_and(|space| space.is_bool());
        let orders = [
            (is_polynomial && !stratum.unbounded_keys).then(|| schedule::counter(rules)).flatten(),
            (is_polynomial && space.and_then(Bound::of_space).is_none()).then_some(Order::Dependencies),
            self.natural_order(store, rules).filter(|_| !stratum.unbounded_keys),
        ];
        let (context, max_rounds) = (store.context(self.index), proof::max_rounds(store));
        for order in orders.into_iter().flatten() {
            let is_proven = stratum.bound.is_some() && stratum.tested_space().is_none();
            let may_not_end = !is_proven && !matches!(order, Order::Count(_) | Order::Dependencies);
            let work = if stratum.unbounded_keys { WORK_OF_PROOF } else { u64::MAX };
            let (was_rounded, budget) = (store.rounded.get(), store.meter.budget.clone());
            let gives_up = |rounds, rows: usize, taken_up| {
                context.keys_may_not_end(stratum)
                    && (rounds > max_rounds || budget.allows_endless(rows as u64).is_err())
                    || may_not_end && taken_up > (rows + 64) * CHANGES_PER_ROW
            };
            match store.within(work, |store| self.in_order(store, rules, &order, &gives_up)) {
                Ok(true) => return Ok(true),
                Err(limit @ (Limit::Stopped | Limit::Time(_))) => return Err(limit),
                Err(limit) if !may_not_end && !context.keys_may_not_end(stratum) => return Err(limit),
                _ => {}
            }
            store.rounded.replace(was_rounded);
            store.clear(&context);
        }
        self.history.changes.clear();
        (self.engine, self.has_steps) = ("naive", true);
        Ok(false)
    }

    fn in_order(
        &mut self,
        store: &mut Store<'p>,
        rules: &Rules<'p>,
        order: &Order,
        gives_up: &(dyn Fn(u64, usize, usize) -> bool + Sync),
    ) -> Result<bool, Limit> {
        (self.engine, self.has_steps) = match order {
            Order::Steps => ("semi-naive", true),
            Order::BestFirst | Order::Increments => ("best-first", false),
            Order::Count(_) | Order::Dependencies => ("acyclic", false),
        };
        self.history.changes.clear();
        self.with_members(store, rules, |job, members, history| match order {
            Order::Dependencies => schedule::in_dependency_order(Job { gives_up, ..job }, members),
            _ => schedule::solve(Job { gives_up, ..job }, order, members, history),
        })
    }

    /// Runs a schedule from J(0), and puts in the store whatever it has derived by its end.
    fn with_members<T>(
        &mut self,
        store: &mut Store<'p>,
        rules: &Rules<'p>,
        run: impl FnOnce(Job<'_, 'p>, &mut Vec<Member>, &mut History) -> T,
    ) -> T {
        let (context, mut members) = (store.context(self.index), rules.empty_members());
        context.report(store, 0, 0);
        let outcome = run(Job::new(store, &context, rules), &mut members, &mut self.history);
        context
            .members()
            .iter()
            .zip(members)
            .for_each(|(&id, member)| *store.table_mut(id, Source::Listed) = member.all.without_indexes());
        outcome
    }

    fn converging(&mut self, store: &mut Store<'p>, rules: Option<&Rules<'p>>) -> Result<Ending, Limit> {
        let order =
            rules.filter(|_| self.is_free() && self.stratum.recursive).and_then(|it| self.natural_order(store, it));
        match (rules, order) {
            _ if self.is_linear() => self.linear(store, None),
            (Some(rules), Some(order)) => {
                self.in_order(store, rules, &order, &|_, _, _| false).map(|_| Ending::Fixpoint)
            }
            (Some(rules), None) => self.stepwise(store, rules),
            (None, _) => dense::naive(store, self.index, &mut self.history),
        }
    }

    /// Iterates within default limits, where the budget names none.
    fn unproven(
        &mut self,
        store: &mut Store<'p>,
        rules: Option<&Rules<'p>>,
        default_steps: u64,
    ) -> Result<Ending, Limit> {
        let max_steps = *self.history.max_steps.get_or_insert(default_steps);
        // Where `bot` is not `zero`, all the keys are found before the first step.
        self.history.keys_may_not_end = rules.is_some() && store.context(self.index).keys_may_not_end(self.stratum);
        let needs_deadline = store.meter.budget.time.is_none() && self.stratum.tolerance().is_none();
        if needs_deadline {
            store.meter.allow_time(Some(UNPROVEN_TIME));
        }
        // A sparse stratum gets here only if it could not be grounded, and then there is nothing to eliminate.
        let ending = match rules {
            Some(rules) => self.stepwise(store, rules),
            None if self.is_linear() => self.linear(store, Some(max_steps)),
            None => dense::naive(store, self.index, &mut self.history),
        };
        if needs_deadline {
            store.meter.allow_time(None);
        }
        ending
    }

    fn stepwise(&mut self, store: &mut Store<'p>, rules: &Rules<'p>) -> Result<Ending, Limit> {
        let (stratum, is_idempotent) = (self.stratum, Engine::SemiNaive.obstacle(self.stratum).is_none());
        if let Some(rounds) = stratum.rounds() {
            self.engine = "rounds";
            let recompute = if self.asked == Engine::Naive { Recompute::All } else { Recompute::Reached };
            return self.with_members(store, rules, |job, members, history| {
                schedule::in_rounds(job, (stratum, rounds), recompute, members, history)
            });
        }
        let recompute;
        (self.engine, recompute) = match () {
            () if self.asked == Engine::Naive || !stratum.recursive => ("naive", Recompute::All),
            () if !is_idempotent => ("incremental", Recompute::Reached),
            // A tolerance needs to see how far each value moves.
            () if stratum.tolerance().is_some() => ("semi-naive", Recompute::Reached),
            () => return self.in_order(store, rules, &Order::Steps, &|_, _, _| false).map(|_| Ending::Fixpoint),
        };
        self.with_members(store, rules, |job, members, history| {
            schedule::iterate(job, stratum, recompute, members, history)
        })
    }

    fn linear(&mut self, store: &mut Store<'p>, max_rounds: Option<u64>) -> Result<Ending, Limit> {
        (self.engine, self.has_steps) = ("linear", false);
        linear::solve(store, self.index, max_rounds)
    }
}
