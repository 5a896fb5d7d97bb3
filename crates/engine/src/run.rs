//! Evaluates the strata of a program in order.

mod proof;
mod remarks;
mod stratum;

use std::sync::Arc;

use datalogo_program::{Condition, Program, Query};

pub(crate) use self::stratum::{blocker, run_stratum};
use crate::budget::{Budget, Control, Limit};
use crate::choice::Engine;
use crate::outcome::{Ending, Evaluation, Rows, StratumRun, Unanswered};
use crate::store::Store;
use crate::table::Table;
use crate::{goals, predict};

/// The operations that are allowed once the time is up. One stratum may take a tenth.
const WORK_IN_OVERTIME: u64 = 1_000_000;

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
}

pub fn evaluate(program: &Program, request: &Request, control: &Control) -> Evaluation {
    let mut store = Store::new(program, &request.budget, control);
    let indexes = request.strata(&store).into_iter();
    let mut strata = run_strata(&mut store, indexes, request);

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

/// Once the time is up, small strata get a moment more, so that one slow recursion does not blank every result.
fn run_strata(store: &mut Store<'_>, indexes: impl Iterator<Item = usize>, request: &Request) -> Vec<StratumRun> {
    let mut work = u64::MAX;
    let run = |index| {
        let run = predict::within(store, work, |store| run_stratum(store, index, request));
        if work == u64::MAX && request.budget.time.is_some() && matches!(run.ending, Ending::Limit(Limit::Time(_))) {
            store.meter.allow_overtime(WORK_IN_OVERTIME);
            work = WORK_IN_OVERTIME / 10;
        }
        run
    };
    indexes.map(run).collect()
}
