//! What a run found.

use std::fmt;
use std::sync::Arc;

use datalogo_analysis::{Loaded, Results, StatementId};
use datalogo_engine::{Ending, Evaluation, Limit, Rows, Status};
use datalogo_pops::Value;
use datalogo_report::{Sources, field_names, is_final, notes, run_json, statement_text};
use serde::{Serialize, Serializer};

use crate::{Diagnostic, Location, Program, Relation, RunOptions};

/// What a run found. It serializes as in `run --format json`.
pub struct Outcome {
    pub(crate) loaded: Arc<Loaded>,
    pub(crate) results: Results,
    pub(crate) diagnostics: Vec<Diagnostic>,
    sources: Arc<Sources>,
    /// The relations to list; if `None`, all that are whole.
    only: Option<Vec<Arc<str>>>,
    inputs: Vec<Rows>,
    /// What kept some of those from being listed.
    input_limit: Option<Limit>,
}

/// The answer to a query.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The query, as it is written.
    pub text: String,
    /// Where it is.
    pub location: Location,
    /// The rows that match it; `None` if a limit or the lack of a fixpoint left it unanswered.
    pub relation: Option<Relation>,
}

/// The verdict on an `expect`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expect {
    /// The statement, as it is written.
    pub text: String,
    /// Where it is.
    pub location: Location,
    /// `None` if a limit or the lack of a fixpoint left it unchecked.
    pub holds: Option<bool>,
    /// The values of its atom, or of those of its sides that are not constants.
    pub found: Vec<Value>,
}

impl Outcome {
    pub(crate) fn new(
        program: &Program,
        loaded: &Arc<Loaded>,
        options: &RunOptions,
        results: Results,
        inputs: Option<Evaluation>,
    ) -> Self {
        Self {
            loaded: loaded.clone(),
            results,
            diagnostics: program.early_diagnostics(loaded),
            sources: program.sources.clone(),
            only: options.only.clone(),
            input_limit: inputs.as_ref().and_then(|it| it.goal_limit),
            inputs: inputs.into_iter().flat_map(|it| it.answers).flatten().collect(),
        }
    }

    /// Whether the results are exact or approximate, or else why there is no fixpoint.
    pub fn status(&self) -> Status {
        self.results.evaluation.status().max(self.input_limit.map_or(Status::Converged, |_| Status::Limit))
    }

    /// The rows of a relation, if it is among the [`relations`](Self::relations).
    pub fn relation(&self, name: &str) -> Option<Relation> {
        self.listed()
            .find(|(rows, _)| *rows.signature.name == *name)
            .map(|(rows, is_final)| self.named(rows, None, is_final))
    }

    /// The relations that the options ask for, but those that need one without a fixpoint.
    pub fn relations(&self) -> impl Iterator<Item = Relation> {
        self.listed().map(|(rows, is_final)| self.named(rows, None, is_final))
    }

    /// The answers to the queries of the program's own file, in their order.
    pub fn queries(&self) -> Vec<Answer> {
        let answer = |(id, rows): &(StatementId, Option<Rows>)| Answer {
            text: statement_text(&self.loaded.checked, *id),
            location: self.location(*id),
            relation: rows.as_ref().map(|rows| self.named(rows, Some(*id), is_final(&self.results.evaluation, rows))),
        };
        self.results.answers.iter().map(answer).collect()
    }

    /// The verdicts on the `expect`s of the program's own file, in their order.
    pub fn expects(&self) -> Vec<Expect> {
        let verdicts = self.results.verdicts.iter().map(|(id, verdict)| Expect {
            text: statement_text(&self.loaded.checked, *id),
            location: self.location(*id),
            holds: verdict.as_ref().map(|it| it.holds),
            found: verdict.iter().flat_map(|it| &it.found).cloned().collect(),
        });
        verdicts.collect()
    }

    /// What a reader must know beside the rows: why there is no fixpoint, what is inexact, and what was left out.
    pub fn notes(&self) -> Vec<String> {
        self.unlisted_input().into_iter().chain(notes(&self.loaded, &self.results)).collect()
    }

    /// The program's warnings, and the cycle that never settles if there is one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Each relation's rows, and whether they are final. Demand leaves others incomplete, and those are never given.
    fn listed(&self) -> impl Iterator<Item = (&Rows, bool)> {
        let strata = self.results.evaluation.strata.iter().filter(|run| !matches!(run.ending, Ending::Blocked(_)));
        let derived = strata.flat_map(|run| {
            let is_listed =
                |rows: &&Rows| self.only.as_ref().map_or(!run.is_partial(), |only| only.contains(&rows.signature.name));
            run.relations.iter().filter(is_listed).map(|rows| (rows, run.ending.is_final()))
        });
        self.inputs.iter().map(|rows| (rows, true)).chain(derived)
    }

    fn named(&self, rows: &Rows, query: Option<StatementId>, is_final: bool) -> Relation {
        Relation { rows: rows.clone(), columns: field_names(&self.loaded.checked, &rows.signature, query), is_final }
    }

    fn location(&self, id: StatementId) -> Location {
        Location::new(&self.loaded.checked.span(id), &self.sources)
    }
}

#[doc(hidden)]
impl Outcome {
    pub fn has_fixpoint(&self) -> bool {
        self.status() < Status::Limit
    }

    pub fn loaded(&self) -> &Arc<Loaded> {
        &self.loaded
    }

    pub fn results(&self) -> &Results {
        &self.results
    }

    /// The rows of the relations without rules that the options name.
    pub fn inputs(&self) -> &[Rows] {
        &self.inputs
    }

    /// Tells of one of those that met a limit.
    pub fn unlisted_input(&self) -> Option<String> {
        self.input_limit.map(|limit| format!("an input relation is not listed: {limit}"))
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relations: Vec<Relation> = self.relations().collect();
        let mut fields = f.debug_struct("Outcome");
        fields.field("status", &self.status()).field("relations", &relations).field("notes", &self.notes()).finish()
    }
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (relations, inputs) = (self.only.clone(), self.inputs.clone());
        let options = datalogo_report::RunOptions { relations, inputs, ..Default::default() };
        run_json(&self.loaded, &self.results, options).serialize(serializer)
    }
}
