//! Picks the schedule for a stratum, and runs it within the budget.

mod narrowed;
mod orders;

use std::sync::Arc;

use datalogo_program::{Signature, Source, Stratum};

use super::proof::{self, Proof};
use super::{Request, remarks};
use crate::budget::{Limit, UNPROVEN_STEPS, UNPROVEN_TIME};
use crate::cache::{Manner, Recipe};
use crate::choice::Engine;
use crate::demand::Narrowed;
use crate::execute::Member;
use crate::history::History;
use crate::outcome::{Ending, Rows, StratumRun};
use crate::schedule::{self, Job, Order, Recompute, Rules};
use crate::store::Store;
use crate::table::{Table, Tuples};
use crate::{dense, linear};

/// How many steps of an iteration that cannot end are shown, where the budget names no number.
const STEPS_SHOWN_OF_DIVERGENCE: u64 = 10;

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
    let (run, iterates) = run_with_iterates(store, index, request, narrowed);
    let members = store.program.strata[index].members();
    let of_member = |(member, tuples): (&Arc<Signature>, Tuples)| {
        Rows::new(member, store.weighed_table(&member.space, Arc::new(Table::of(tuples, &member.space))))
    };
    let rows = |step: Vec<Tuples>| members.iter().zip(step).map(of_member).collect();
    StratumRun { trace: iterates.into_iter().map(rows).collect(), ..run }
}

/// Gives the trace that the request asks for apart, with values as the store holds them.
pub(crate) fn run_with_iterates<'p>(
    store: &mut Store<'p>,
    index: usize,
    request: &Request,
    narrowed: Option<Narrowed<'p>>,
) -> (StratumRun, Vec<Vec<Tuples>>) {
    let stratum = &*store.program.strata[index];
    let stop_at = request.stop_at.filter(|&(stratum, _)| stratum == index).map(|(_, step)| step);
    let history =
        History { max_steps: request.budget.steps, stop_at, trace: request.trace.then(Vec::new), ..History::default() };
    let mut solver = Solver {
        index,
        stratum,
        asked: engine_for(stratum, request),
        may_skip_steps: history.is_unwatched() && stratum.tolerance().is_none(),
        history,
        engine: "naive",
        has_steps: true,
    };
    let ending = match blocker(store, index) {
        Some(relation) => Ending::Blocked(relation),
        None => solver.finish(store, request, narrowed).unwrap_or_else(Ending::Limit),
    };
    let Solver { history, engine, has_steps, .. } = solver;
    let steps = (has_steps && !matches!(ending, Ending::Blocked(_))).then(|| history.steps());
    let (changes, trace) = (if has_steps { history.changes } else { Vec::new() }, history.trace.unwrap_or_default());
    (StratumRun { stratum: index, engine, ending, steps, changes, trace: Vec::new(), relations: Vec::new() }, trace)
}

/// `Auto` stands in for an engine that is not valid, and for one that would do just the same.
fn engine_for(stratum: &Stratum, request: &Request) -> Engine {
    let has_choice = stratum.recursive && (stratum.is_sparse() || request.engine == Engine::Linear);
    if has_choice && request.engine.obstacle(stratum).is_none() { request.engine } else { Engine::Auto }
}

/// Clears the stratum and loads what it reads. Gives its recipe, unless the request wants to see the way to its rows.
fn prepare(store: &mut Store<'_>, index: usize, request: &Request) -> Result<Option<Recipe>, Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    store.clear(&context);
    store.load(&context.ids)?;
    if store.meter.control.cache().is_none() || request.trace || request.stop_at.is_some_and(|(at, _)| at == index) {
        return Ok(None);
    }
    let listing = if stratum.is_sparse() { Vec::new() } else { dense::listing_of(store, &context)? };
    let manner = Manner::Evaluation { engine: engine_for(stratum, request), steps: request.budget.steps, listing };
    Ok(store.recipe_of_stratum(index, manner))
}

/// Leaves the stratum as one that is yet to be evaluated.
pub(super) fn is_in_cache(store: &mut Store<'_>, index: usize, request: &Request) -> bool {
    if store.meter.control.cache().is_none() || blocker(store, index).is_some() {
        return false;
    }
    let recipe = prepare(store, index, request).ok().flatten();
    store.context(index).members().iter().for_each(|&id| store.relations[id].listed = None);
    recipe.is_some_and(|recipe| store.recall(&recipe).is_some())
}

/// Takes the naive steps, by the fastest schedule that counts them, and looks for no proof that they end.
/// The facts of the stratum's scope must be loaded.
pub(crate) fn count_steps(store: &mut Store<'_>, index: usize, max_steps: Option<u64>) -> Result<(Ending, u64), Limit> {
    let (ending, history) = take_steps(store, index, History { max_steps, ..History::default() });
    Ok((ending?, history.steps()))
}

/// Like [`count_steps`], for a caller that wants more of the history.
pub(crate) fn take_steps(store: &mut Store<'_>, index: usize, history: History) -> (Result<Ending, Limit>, History) {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    // Other schedules add doubles in another order, and rely on laws that may have been only tested.
    let adds_doubles = stratum.members().iter().any(|it| it.space.is_float() && !it.space.laws().idempotent);
    let asked = if adds_doubles || stratum.tested_space().is_some() { Engine::Naive } else { Engine::Auto };
    let keys_may_not_end = stratum.is_sparse() && context.keys_may_not_end(stratum);
    let history = History { keys_may_not_end, ..history };
    let mut solver = Solver { index, stratum, asked, may_skip_steps: false, history, engine: "naive", has_steps: true };
    store.clear(&context);
    let rules = stratum.is_sparse().then(|| Rules::of_stratum(store, index));
    (solver.converging(store, rules.as_ref()), solver.history)
}

/// Lets later strata read the rows of one that has ended.
pub(crate) fn seal(store: &mut Store<'_>, index: usize) -> Result<(), Limit> {
    for &id in store.context(index).members() {
        let rows = store.table(id, Source::Listed);
        store.rounded.raise_if(store.signature(id).space.is_float() && rows.len() > 0);
        store.meter.hold(rows.bytes())?;
        store.relations[id].is_final = true;
    }
    Ok(())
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
    fn finish(
        &mut self,
        store: &mut Store<'p>,
        request: &Request,
        narrowed: Option<Narrowed<'p>>,
    ) -> Result<Ending, Limit> {
        let recipe = prepare(store, self.index, request)?.filter(|_| narrowed.is_none());
        let outcome = store.memoized_stratum(self.index, recipe, |store| match self.solve(store, narrowed) {
            Ok(ending) if ending.is_final() => Ok((ending, self.engine, self.has_steps, self.history.changes.clone())),
            unfinished => Err(unfinished),
        });
        let ending;
        (ending, self.engine, self.has_steps, self.history.changes) = match outcome {
            Ok(finished) => finished,
            Err(unfinished) => return unfinished,
        };
        let context = store.context(self.index);
        if !self.stratum.is_sparse() && store.relations[context.ids[0]].is_reused {
            // Later listings take keys from its extents. They meet any limit again.
            _ = dense::listing_of(store, &context);
        }
        Ok(ending)
    }

    fn solve(&mut self, store: &mut Store<'p>, narrowed: Option<Narrowed<'p>>) -> Result<Ending, Limit> {
        let is_narrowed = match narrowed {
            Some(narrowed) => self.on_demand(store, &narrowed)?,
            None => false,
        };
        let ending = if is_narrowed { Ending::Fixpoint } else { self.whole(store)? };
        if ending.is_final() {
            seal(store, self.index)?;
        }
        Ok(ending)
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
            remarks::settle(store, self.index, rules, may_be_exact, self.is_linear())?;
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
            (Some(rules), Some(order)) => self.in_order(store, rules, &order, &|_| false).map(|_| Ending::Fixpoint),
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
        let is_naive = self.asked == Engine::Naive || !stratum.recursive;
        // A tolerance needs to see how far each value moves, which adding to it does not show.
        if !is_naive && is_idempotent && stratum.tolerance().is_none() {
            return self.in_order(store, rules, &Order::Steps, &|_| false).map(|_| Ending::Fixpoint);
        }
        let recompute;
        (self.engine, recompute) = match (is_naive, is_idempotent) {
            (true, _) => ("naive", Recompute::All),
            (false, true) => ("semi-naive", Recompute::Reached),
            (false, false) => ("incremental", Recompute::Reached),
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
