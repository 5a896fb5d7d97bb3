//! Evaluates the strata of a program in order.

use std::sync::Arc;

use datalogo_program::{Condition, Program, Query};

use crate::budget::{Budget, Control, Limit, UNPROVEN_STEPS, UNPROVEN_TIME};
use crate::iterate::{self, History};
use crate::outcome::{Ending, Evaluation, Rows, StratumRun, Unanswered};
use crate::predict::{self, Forecast};
use crate::store::Store;
use crate::table::Table;
use crate::{dense, goals};

/// How many steps of an iteration that cannot end are shown, where the budget names no number.
const STEPS_SHOWN_OF_DIVERGENCE: u64 = 10;

/// The operations that a run spends on learning whether a stratum diverges.
const WORK_OF_PROOF: u64 = 200_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Auto,
    Naive,
}

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub engine: Engine,
    pub budget: Budget,
    /// Whether to keep J(0), J(1), ….
    pub trace: bool,
    /// Evaluate only what these relations, the queries and the conditions need; if `None`, everything.
    pub relations: Option<Vec<Arc<str>>>,
    pub queries: Vec<Query>,
    pub conditions: Vec<Arc<Condition>>,
}

pub fn evaluate(program: &Program, request: &Request, control: &Control) -> Evaluation {
    let mut store = Store::new(program, &request.budget, control);
    let needed = request.relations.as_ref().map(|relations| {
        let in_conditions =
            request.conditions.iter().flat_map(|condition| &condition.scope.relations).map(|used| &used.name);
        let names = relations.iter().chain(request.queries.iter().map(|query| &query.relation)).chain(in_conditions);
        store.strata_needed_by(names.filter_map(|name| store.id(name)))
    });
    let indexes = (0..program.strata.len()).filter(|&index| needed.as_ref().is_none_or(|needed| needed[index]));
    let mut strata: Vec<StratumRun> = indexes.map(|index| run_stratum(&mut store, index, request)).collect();

    let mut goal_limit = None;
    let answers =
        request.queries.iter().map(|query| goals::answer(&mut store, query).map_err(|limit| goal_limit = Some(limit)));
    let mut answers: Vec<Option<Rows>> = answers.map(|answer| answer.ok().flatten()).collect();
    let verdicts = request
        .conditions
        .iter()
        .map(|condition| goals::judge(&mut store, condition).map_err(|limit| goal_limit = Some(limit)));
    let verdicts = verdicts.map(|verdict| verdict.ok().flatten()).collect();

    let keys = Arc::new(store.keys.take());
    for run in &mut strata {
        for signature in program.strata[run.stratum].members() {
            let tables = store.id(&signature.name).and_then(|id| store.relations[id].tables.take());
            run.relations.push(Rows::new(
                signature,
                tables.map_or_else(|| Table::new(signature.arity()), |tables| tables.listed),
            ));
        }
    }
    let of_strata = strata.iter_mut().flat_map(|run| run.relations.iter_mut().chain(run.trace.iter_mut().flatten()));
    of_strata.chain(answers.iter_mut().flatten()).for_each(|rows| rows.keys = keys.clone());
    let unanswered =
        |((id, statement), example)| Unanswered { relation: store.signature(id).name.clone(), statement, example };
    Evaluation {
        strata,
        answers,
        verdicts,
        goal_limit,
        rounded: store.rounding.happened(),
        chain_was_cut: store.chain_was_cut.get(),
        unanswered: store.unanswered.take().into_iter().map(unanswered).collect(),
    }
}

/// A relation that this stratum needs and that has no fixpoint.
pub(crate) fn blocker(store: &Store<'_>, index: usize) -> Option<Arc<str>> {
    let context = store.context(index);
    let id = context.ids[context.scope.members..].iter().find(|&&id| !store.relations[id].is_final)?;
    Some(store.signature(*id).name.clone())
}

/// Leaves the stratum's rows in the store.
pub(crate) fn run_stratum(store: &mut Store<'_>, index: usize, request: &Request) -> StratumRun {
    let mut history = History::new(request.budget.steps, request.trace);
    let ending = match blocker(store, index) {
        Some(relation) => Ending::Blocked(relation),
        None => solve(store, index, request, &mut history).unwrap_or_else(Ending::Limit),
    };
    let steps = (!matches!(ending, Ending::Blocked(_))).then(|| history.steps());
    let trace = history.trace.unwrap_or_default();
    StratumRun {
        stratum: index,
        engine: "naive",
        ending,
        steps,
        changes: history.changes,
        trace,
        relations: Vec::new(),
    }
}

fn solve(store: &mut Store<'_>, index: usize, request: &Request, history: &mut History) -> Result<Ending, Limit> {
    let (stratum, context, budget) = (&*store.program.strata[index], store.context(index), &request.budget);
    store.clear(&context);
    store.load(&context.ids)?;
    let mut divergence = None;
    let mut is_proven = stratum.always_converges();
    if !is_proven && stratum.polynomial && stratum.is_sparse() && stratum.tolerance().is_none() {
        let forecast = predict::within(store, WORK_OF_PROOF, |store| predict::from_grounding(store, index));
        store.clear(&context);
        match forecast.map(|prediction| prediction.forecast) {
            Ok(Forecast::Converges { .. }) => is_proven = true,
            Ok(Forecast::Diverges(cycle)) => divergence = Some(cycle),
            Err(limit @ (Limit::Stopped | Limit::Time(_))) => return Err(limit),
            Ok(Forecast::Unknown(_)) | Err(_) => {}
        }
    }
    let default_steps = if divergence.is_some() { STEPS_SHOWN_OF_DIVERGENCE } else { UNPROVEN_STEPS };
    history.max_steps = budget.steps.or((!is_proven).then_some(default_steps));
    let needs_deadline = !is_proven && budget.time.is_none() && stratum.tolerance().is_none();
    if needs_deadline {
        store.meter.allow_time(Some(UNPROVEN_TIME));
    }
    let ending =
        if stratum.is_sparse() { iterate::naive(store, index, history) } else { dense::naive(store, index, history) };
    if needs_deadline {
        store.meter.allow_time(None);
    }
    if let Some(cycle) = divergence.filter(|_| ending != Err(Limit::Stopped)) {
        return Ok(Ending::Diverged(cycle));
    }
    let ending = ending?;
    for &id in context.members() {
        store.meter.hold(store.tables(id).listed.bytes())?;
        store.relations[id].is_final = true;
    }
    Ok(ending)
}
