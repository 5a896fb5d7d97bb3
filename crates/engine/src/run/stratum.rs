//! Picks the algorithm for a stratum, and runs it within the budget.

use std::sync::Arc;

use datalogo_pops::Stability;
use datalogo_program::{Bound, Stratum};

use super::Request;
use super::proof::{self, Proof};
use super::remarks::Remarks;
use crate::budget::{Limit, UNPROVEN_STEPS, UNPROVEN_TIME};
use crate::choice::Engine;
use crate::differential::{self, Update};
use crate::iterate::{self, History};
use crate::outcome::{Ending, StratumRun};
use crate::store::Store;
use crate::{acyclic, best_first, dense, kernel, linear};

/// How many steps of an iteration that cannot end are shown, where the budget names no number.
const STEPS_SHOWN_OF_DIVERGENCE: u64 = 10;

/// A relation that this stratum needs and that has no fixpoint.
pub(crate) fn blocker(store: &Store<'_>, index: usize) -> Option<Arc<str>> {
    let context = store.context(index);
    let id = context.ids[context.scope.members..].iter().find(|&&id| !store.relations[id].is_final)?;
    Some(store.signature(*id).name.clone())
}

/// Leaves the stratum's rows in the store.
pub(crate) fn run_stratum<'p>(store: &mut Store<'p>, index: usize, request: &Request) -> StratumRun {
    let stratum = &*store.program.strata[index];
    let stop_at = request.stop_at.filter(|&(stratum, _)| stratum == index).map(|(_, step)| step);
    let needs_steps = request.needs_steps() || stop_at.is_some();
    let is_valid = request.engine.obstacle(stratum).is_none();
    let mut solver = Solver {
        index,
        stratum,
        asked: if is_valid { request.engine } else { Engine::Auto },
        may_skip_steps: !needs_steps && stratum.tolerance().is_none(),
        history: History { stop_at, ..History::new(request.budget.steps, request.trace) },
        engine: "naive",
        has_steps: true,
    };
    let ending = match blocker(store, index) {
        Some(relation) => Ending::Blocked(relation),
        None => solver.finish(store).unwrap_or_else(Ending::Limit),
    };
    let Solver { history, engine, has_steps, .. } = solver;
    let steps = (has_steps && !matches!(ending, Ending::Blocked(_))).then(|| history.steps());
    let trace = history.trace.unwrap_or_default();
    StratumRun { stratum: index, engine, ending, steps, changes: history.changes, trace, relations: Vec::new() }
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
    fn finish(&mut self, store: &mut Store<'p>) -> Result<Ending, Limit> {
        let context = store.context(self.index);
        store.clear(&context);
        let ending = self.solve(store)?;
        for &id in context.members().iter().filter(|_| ending.is_final()) {
            store.meter.hold(store.tables(id).listed.bytes())?;
            store.relations[id].is_final = true;
        }
        Ok(ending)
    }

    fn solve(&mut self, store: &mut Store<'p>) -> Result<Ending, Limit> {
        store.load(&store.context(self.index).ids)?;
        if let Some(ending) = self.is_free().then(|| kernel::solve(store, self.index)).flatten() {
            // Without recursion, the one step that it takes is known.
            (self.engine, self.has_steps) = ("kernel", !self.stratum.recursive && ending.is_ok());
            let rows = store.tables(store.context(self.index).ids[0]).listed.len() as u64;
            self.history.changes.extend(Some(rows).filter(|&rows| self.has_steps && rows > 0));
            return ending;
        }
        let remarks = Remarks::before(store);
        let wants_order = self.is_free() && self.stratum.only_space().is_some_and(|it| Bound::of_space(it).is_none());
        let proof = proof::find(store, self.index, wants_order)?;
        let is_proven = matches!(proof, Proof::Converges(_));
        let ending = match proof {
            Proof::Converges(order) => self.converging(store, order),
            Proof::Unknown => self.unproven(store, UNPROVEN_STEPS),
            Proof::Diverges(cycle) => match self.unproven(store, STEPS_SHOWN_OF_DIVERGENCE) {
                Err(Limit::Stopped) => Err(Limit::Stopped),
                Ok(_) | Err(Limit::Steps(_)) => Ok(Ending::Diverged(cycle)),
                Err(_) => return Ok(Ending::Diverged(cycle)),
            },
        };
        if matches!(ending, Ok(_) | Err(Limit::Steps(_))) {
            let is_least = is_proven && self.stratum.polynomial && ending == Ok(Ending::Fixpoint);
            remarks.settle(store, self.index, is_least, self.has_steps)?;
        }
        ending
    }

    /// Whether any algorithm will do.
    fn is_free(&self) -> bool {
        self.asked == Engine::Auto && self.may_skip_steps
    }

    fn is_linear(&self) -> bool {
        self.asked == Engine::Linear && self.may_skip_steps && self.stratum.recursive
    }

    fn converging(&mut self, store: &mut Store<'p>, order: Option<acyclic::Order>) -> Result<Ending, Limit> {
        if let Some(order) = order.filter(|_| self.is_free()) {
            return self.without_steps("acyclic", order.solve(store, self.index));
        }
        store.clear(&store.context(self.index));
        if self.is_linear() {
            self.without_steps("linear", linear::solve(store, self.index, None))
        } else if self.is_free() && suits_best_first(self.stratum) {
            self.without_steps("best-first", best_first::solve(store, self.index))
        } else {
            self.stepwise(store)
        }
    }

    /// Iterates within default limits, where the budget names none.
    fn unproven(&mut self, store: &mut Store<'p>, default_steps: u64) -> Result<Ending, Limit> {
        store.clear(&store.context(self.index));
        let max_steps = *self.history.max_steps.get_or_insert(default_steps);
        // Where `bot` is not `zero`, all the keys are found before the first step.
        self.history.keys_may_not_end =
            self.stratum.is_sparse() && store.context(self.index).keys_may_not_end(self.stratum);
        let needs_deadline = store.meter.budget.time.is_none() && self.stratum.tolerance().is_none();
        if needs_deadline {
            store.meter.allow_time(Some(UNPROVEN_TIME));
        }
        // A sparse stratum gets here only if it could not be grounded, and then there is nothing to eliminate.
        let ending = if self.is_linear() && !self.stratum.is_sparse() {
            self.without_steps("linear", linear::solve(store, self.index, Some(max_steps)))
        } else {
            self.stepwise(store)
        };
        if needs_deadline {
            store.meter.allow_time(None);
        }
        ending
    }

    fn stepwise(&mut self, store: &mut Store<'p>) -> Result<Ending, Limit> {
        if !self.stratum.is_sparse() {
            return dense::naive(store, self.index, &mut self.history);
        }
        if self.asked == Engine::Naive || !self.stratum.recursive {
            return iterate::naive(store, self.index, &mut self.history);
        }
        let update;
        (self.engine, update) = match Engine::SemiNaive.obstacle(self.stratum) {
            None => ("semi-naive", Update::Add),
            Some(_) => ("incremental", Update::Recompute),
        };
        differential::iterate(store, self.index, update, &mut self.history)
    }

    fn without_steps(&mut self, engine: &'static str, ending: Result<Ending, Limit>) -> Result<Ending, Limit> {
        (self.engine, self.has_steps) = (engine, false);
        ending
    }
}

/// With just two values, semi-naive iteration is in best-first order already, and learns the steps too.
fn suits_best_first(stratum: &Stratum) -> bool {
    let laws = stratum.only_space().filter(|_| stratum.recursive && stratum.polynomial).map(|space| space.laws());
    laws.is_some_and(|laws| laws.stability == Stability::KeepsBest(0) && laws.height != Some(1))
}
