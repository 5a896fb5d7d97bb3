//! Evaluates a program.

use std::sync::Arc;

use datalogo_analysis::{Code, Loaded};
use datalogo_engine::{Budget, Ending, Engine, Evaluation, Request, Scrutiny};
use datalogo_program::{Query, Term};

use crate::{Diagnostic, Error, Outcome, Program};

/// How to run a program. By default every relation with rules is evaluated and listed.
#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    engine: Engine,
    trace: bool,
    is_on_demand: bool,
    pub(crate) only: Option<Vec<Arc<str>>>,
    inputs: Vec<Arc<str>>,
}

impl RunOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this algorithm for every stratum, in place of the best for each.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Whether to keep every step of the iteration, J(0), J(1), …, for the outcome's JSON.
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Lists only these relations, with rules or without, and evaluates only what they, the queries and the `expect`s need.
    pub fn only(self, relations: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { only: Some(names(relations)), ..self.on_demand() }
    }

    /// Lists these relations too, though they have no rules.
    pub fn inputs(self, relations: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { inputs: names(relations), ..self }
    }

    /// Goes through every stratum, but may leave out the rows that no query or `expect` needs.
    #[doc(hidden)]
    pub fn on_demand(self) -> Self {
        Self { is_on_demand: true, ..self }
    }

    fn named(&self) -> impl Iterator<Item = &Arc<str>> {
        self.only.iter().flatten().chain(&self.inputs)
    }
}

fn names(relations: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Arc<str>> {
    relations.into_iter().map(|name| name.as_ref().into()).collect()
}

impl Program {
    /// Evaluates the program, answers its queries and judges its `expect`s. One that fails is no error.
    pub fn run(&self, options: &RunOptions) -> Result<Outcome, Error> {
        let mut outcome = self.evaluate(options)?;
        let late = self.late_diagnostics(&outcome)?;
        outcome.diagnostics.extend(late);
        if outcome.has_fixpoint() { Ok(outcome) } else { Err(Error::NoFixpoint(Box::new(outcome))) }
    }

    /// The first half of [`run`](Self::run). Its outcome may lack a fixpoint, and has only the early diagnostics.
    #[doc(hidden)]
    pub fn evaluate(&self, options: &RunOptions) -> Result<Outcome, Error> {
        options.named().try_for_each(|name| self.require_relation(name))?;
        let request = Request {
            engine: options.engine,
            budget: self.budget().clone(),
            trace: options.trace,
            relations: options.only.clone(),
            ..Request::default()
        };
        self.work_if_sound(|loaded| {
            if let Some(refusal) = loaded.engine_refusal(&request) {
                return Err(Error::Engine(refusal));
            }
            let inputs = self.list_inputs(loaded, options, &request);
            let evaluate = if options.is_on_demand { Loaded::answer } else { Loaded::evaluate };
            let results = evaluate(loaded, request, self.handle.control());
            Ok(Outcome::new(self, loaded, options, results, inputs))
        })
    }

    /// Relations without rules are in no stratum, so each is listed by a query.
    fn list_inputs(&self, loaded: &Loaded, options: &RunOptions, request: &Request) -> Option<Evaluation> {
        let signatures = loaded.program.relations.iter().map(|relation| &relation.signature);
        let wanted = signatures.filter(|it| !it.derived && options.named().any(|name| *name == it.name));
        let every_row = |arity| (0..arity).map(Term::Var).collect();
        let queries = wanted.map(|it| Query { relation: it.name.clone(), arguments: every_row(it.arity()) }).collect();
        let request = Request { relations: Some(Vec::new()), queries, ..request.clone() };
        (!request.queries.is_empty())
            .then(|| datalogo_engine::evaluate(&loaded.program, &request, self.handle.control()))
    }

    /// The second half: the `diverges` errors, and those of the held-back warnings that the data bears out.
    #[doc(hidden)]
    pub fn late_diagnostics(&self, outcome: &Outcome) -> Result<Vec<Diagnostic>, Error> {
        let reported = outcome.loaded.diagnostics.iter().filter(|it| self.config.severity(it.code).is_some());
        self.study_after(outcome, &reported.filter(|it| self.checked.is_premature(it)).collect::<Vec<_>>())
    }

    /// Just the `diverges` errors.
    #[doc(hidden)]
    pub fn divergences(&self, outcome: &Outcome) -> Result<Vec<Diagnostic>, Error> {
        self.study_after(outcome, &[])
    }

    /// A study costs a grounding, so only a run that diverged or held a warning back pays for one.
    fn study_after(
        &self,
        outcome: &Outcome,
        held_back: &[&datalogo_analysis::Diagnostic],
    ) -> Result<Vec<Diagnostic>, Error> {
        let has_diverged =
            outcome.results.evaluation.strata.iter().any(|run| matches!(run.ending, Ending::Diverged(_)));
        if held_back.is_empty() && !has_diverged {
            return Ok(Vec::new());
        }
        self.work(|loaded| {
            let budget = Budget { steps: None, ..self.budget().clone() };
            let study = loaded.study(Scrutiny::Unproven, &budget, self.handle.control());
            Ok(self.located(study.diagnostics.iter().filter(|it| {
                it.code == Code::Diverges || held_back.iter().any(|held| (held.code, &held.span) == (it.code, &it.span))
            })))
        })
    }
}
