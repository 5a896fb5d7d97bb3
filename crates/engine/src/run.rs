//! Evaluates the strata of a program in order.

mod proof;
mod remarks;
mod stratum;

use std::collections::BTreeMap;
use std::sync::Arc;

use datalogo_program::{Condition, Program, Query, Term};

pub(crate) use self::proof::max_rounds;
use self::stratum::is_in_cache;
pub(crate) use self::stratum::{blocker, count_steps, run_stratum, run_with_iterates, seal, take_steps};
use crate::budget::{Budget, Control, Limit, lock};
use crate::choice::Engine;
use crate::demand::Demand;
use crate::form::atoms;
use crate::goals;
use crate::outcome::{Ending, Evaluation, Rows, Status, StratumRun, Unanswered};
use crate::store::Store;
use crate::table::Table;

/// The operations that are allowed once the time is up. One stratum may take a tenth.
const WORK_IN_OVERTIME: u64 = 1_000_000;

/// About a few milliseconds.
const WORK_OF_SMALL_PROGRAM: u64 = 300_000;

#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Where it is not valid, `Auto` takes its place; [`refusal`](Self::refusal) tells of that beforehand.
    pub engine: Engine,
    pub budget: Budget,
    /// Whether to keep J(0), J(1), ….
    pub trace: bool,
    /// One stratum, and the step after which it stops.
    pub stop_at: Option<(usize, u64)>,
    /// Evaluate only what these relations, the queries and the conditions need; if `None`, everything.
    pub relations: Option<Vec<Arc<str>>>,
    pub queries: Vec<Query>,
    pub conditions: Vec<Arc<Condition>>,
}

impl Request {
    /// Why the engine cannot do what is asked of it, if it cannot.
    pub fn refusal(&self, program: &Program) -> Option<String> {
        let engine = self.engine.name();
        if self.engine == Engine::Linear && self.needs_steps() {
            return Some(format!("the {engine} engine takes no steps, so it has none to trace or to limit"));
        }
        self.strata(&Store::new(program, &self.budget, &Control::default())).into_iter().find_map(|index| {
            let (obstacle, members) = (self.engine.obstacle(&program.strata[index])?, program.strata[index].members());
            let names: Vec<String> = members.iter().take(3).map(|member| format!("`{}`", member.name)).collect();
            let more = if members.len() > names.len() { ", …" } else { "" };
            Some(format!("the {engine} engine is not valid for the stratum of {}{more}: {obstacle}", names.join(", ")))
        })
    }

    fn needs_steps(&self) -> bool {
        self.trace || self.budget.steps.is_some()
    }

    /// The strata to evaluate.
    fn strata(&self, store: &Store<'_>) -> Vec<usize> {
        let needed = self.relations.as_ref().map(|relations| {
            let in_conditions =
                self.conditions.iter().flat_map(|condition| &condition.scope.relations).map(|used| &used.name);
            let names = relations.iter().chain(self.queries.iter().map(|query| &query.relation)).chain(in_conditions);
            store.strata_needed_by(names.filter_map(|name| store.id(name)))
        });
        (0..store.program.strata.len()).filter(|&index| needed.as_ref().is_none_or(|needed| needed[index])).collect()
    }

    /// The rows that it asks for, unless it wants to see the way to them.
    fn demand(&self, store: &Store<'_>) -> Option<Demand> {
        let is_free = self.engine == Engine::Auto && !self.needs_steps() && self.stop_at.is_none();
        if !is_free {
            return None;
        }
        let whole = self.relations.iter().flatten().map(|name| (name, &[][..]));
        let queried = self.queries.iter().map(|query| (&query.relation, &query.arguments[..]));
        let judged = self.conditions.iter().flat_map(|condition| {
            atoms(&condition.body)
                .into_iter()
                .map(|it| (&condition.scope.relations[it.relation].name, &it.arguments[..]))
        });
        let mut demand = Demand::new(store, true);
        for (name, arguments) in whole.chain(queried).chain(judged) {
            let keys = arguments.iter().map(|term| if let Term::Const(key) = term { Some(key) } else { None });
            store.id(name).into_iter().for_each(|id| demand.ask(store, id, keys.clone()));
        }
        Some(demand)
    }
}

/// Evaluates whole relations.
pub fn evaluate(program: &Program, request: &Request, control: &Control) -> Evaluation {
    run(Store::new(program, &request.budget, control), request, None)
}

/// Like [`evaluate`], but only the request's `relations` are sure to be whole. Of those that they, the queries and the
/// conditions read, it may evaluate just the rows that they need; see [`StratumRun::is_partial`].
pub fn evaluate_on_demand(program: &Program, request: &Request, control: &Control) -> Evaluation {
    let store = Store::new(program, &request.budget, control);
    let demand = request.demand(&store);
    if demand.is_some() {
        // A small program is evaluated whole, so that it tells its steps and all its notes.
        let trial = Store::new(program, &request.budget, control);
        trial.meter.allow_work(WORK_OF_SMALL_PROGRAM);
        let whole = run(trial, request, None);
        if whole.status() < Status::Limit {
            return whole;
        }
    }
    run(store, request, demand)
}

/// Whether the control's cache has all the strata that the request needs.
pub fn is_kept(program: &Program, request: &Request, control: &Control) -> bool {
    let mut store = Store::new(program, &request.budget, control);
    request.strata(&store).into_iter().all(|index| {
        is_in_cache(&mut store, index, request) && run_stratum(&mut store, index, request, None).ending.is_final()
    })
}

fn run<'p>(mut store: Store<'p>, request: &'p Request, demand: Option<Demand>) -> Evaluation {
    let (program, indexes) = (store.program, request.strata(&store));
    let mut strata = run_strata(&mut store, &indexes, request, demand);

    let mut goal_limit = None;
    let answers =
        request.queries.iter().map(|query| goals::answer(&mut store, query).map_err(|limit| goal_limit = Some(limit)));
    let mut answers: Vec<Option<Rows>> = answers.map(|answer| answer.ok().flatten()).collect();
    let verdicts = request
        .conditions
        .iter()
        .map(|condition| goals::judge(&mut store, condition).map_err(|limit| goal_limit = Some(limit)));
    let verdicts = verdicts.map(|verdict| verdict.ok().flatten()).collect();

    let keys = store.keys().clone();
    for run in &mut strata {
        for signature in program.strata[run.stratum].members() {
            let stored = store.id(&signature.name).map(|id| &mut store.relations[id]);
            let (listed, is_reused) = stored.map_or((None, false), |it| (it.listed.take(), it.is_reused));
            let mut table = listed.unwrap_or_else(|| Arc::new(Table::new(signature.arity())));
            if let Some(unshared) = Arc::get_mut(&mut table) {
                *unshared = std::mem::take(unshared).without_indexes();
            }
            let mut rows = Rows::new(signature, store.weighed_table(&signature.space, table));
            rows.is_reused = is_reused;
            run.relations.push(rows);
        }
    }
    let of_strata = strata.iter_mut().flat_map(|run| run.relations.iter_mut().chain(run.trace.iter_mut().flatten()));
    of_strata.chain(answers.iter_mut().flatten()).for_each(|rows| rows.keys = keys.clone());
    let notes = std::mem::take(&mut *lock(&store.unanswered));
    let unanswered =
        |((id, statement), example)| Unanswered { relation: store.signature(id).name.clone(), statement, example };
    Evaluation {
        strata,
        answers,
        verdicts,
        goal_limit,
        rounded: store.rounded.get(),
        chain_was_cut: store.chain_was_cut.get(),
        unanswered: notes.into_iter().map(unanswered).collect(),
    }
}

/// Once the time is up, small strata get a moment more, so that one slow recursion does not blank every result.
pub(crate) fn run_strata<'p>(
    store: &mut Store<'p>,
    indexes: &[usize],
    request: &Request,
    demand: Option<Demand>,
) -> Vec<StratumRun> {
    let (mut runs, mut work) = (BTreeMap::new(), u64::MAX);
    let mut run = |store: &mut Store<'p>, index, narrowed| {
        runs.entry(index).or_insert_with(|| {
            let run = store.within(work, |store| run_stratum(store, index, request, narrowed));
            if work == u64::MAX && request.budget.time.is_some() && matches!(run.ending, Ending::Limit(Limit::Time(_)))
            {
                store.meter.allow_overtime(WORK_IN_OVERTIME);
                work = WORK_IN_OVERTIME / 10;
            }
            run
        });
    };
    // A whole stratum that is at hand is better than any part of it.
    for &index in indexes.iter().filter(|_| demand.is_some()) {
        if store.program.strata[index].is_sparse() && is_in_cache(store, index, request) {
            run(store, index, None);
        }
    }
    // A limit that narrowing meets is met again by the stratum that it belongs to.
    let narrowed = demand.map(|demand| demand.narrow(store, indexes, &mut |store, index| run(store, index, None)));
    let mut narrowed = narrowed.and_then(Result::ok).unwrap_or_default();
    indexes.iter().for_each(|&index| run(store, index, narrowed.remove(&index)));
    runs.into_values().collect()
}
