//! The JSON of `run`.

use std::borrow::Cow;
use std::sync::Arc;

use datalogo_analysis::{Checked, Loaded, Results, StatementId};
use datalogo_engine::{Ending, Limit, Rows, Status, StratumRun};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::notes::{notes, reason, takeover};
use crate::rows::{is_final, relation_json};
use crate::sequence::{List, Object};
use crate::{Lines, printable, statement_text};

#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    /// For each relation or query. `count` still tells of all its rows.
    pub max_rows: Option<usize>,
    /// The derived relations to list; if `None`, all.
    pub relations: Option<Vec<Arc<str>>>,
    /// Whether to leave out the rows.
    pub count_only: bool,
    /// Whether a number key is `{"number": "1.5"}`, for readers that would round a JSON number.
    pub exact_keys: bool,
    /// Input relations to list too.
    pub inputs: Vec<Rows>,
}

impl RunOptions {
    pub fn lists(&self, rows: &Rows) -> bool {
        self.relations.as_ref().is_none_or(|names| names.contains(&rows.signature.name))
    }
}

/// Rows are sorted and written as it is serialized: no copy of them is made.
pub fn run_json<'a>(loaded: &'a Loaded, results: &'a Results, options: RunOptions) -> impl Serialize + use<'a> {
    run_json_after(None, loaded, results, options)
}

/// Like [`run_json`]. If `auto` took over from the naive engine at a limit, the first note says so.
pub fn run_json_after<'a>(
    takeover: Option<Limit>,
    loaded: &'a Loaded,
    results: &'a Results,
    options: RunOptions,
) -> impl Serialize + use<'a> {
    Run { takeover, loaded, results, options, lines: Lines::new(&loaded.checked.root().text) }
}

/// What stands for [`run_json`] where the data does not fit the memory budget, so that nothing is evaluated.
pub fn over_budget_json(loaded: &Loaded) -> impl Serialize + use<> {
    let errors = loaded.diagnostics.iter().filter(|it| loaded.is_over_budget(it));
    let notes: Vec<_> = errors.map(|error| printable(&error.title)).collect();
    json!({"status": "limit", "strata": [], "relations": {}, "queries": [], "expects": [], "notes": notes})
}

struct Run<'a> {
    takeover: Option<Limit>,
    loaded: &'a Loaded,
    results: &'a Results,
    options: RunOptions,
    lines: Lines,
}

impl Serialize for Run<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let evaluation = &self.results.evaluation;
        let status = match evaluation.status() {
            Status::Converged => "converged",
            Status::Approximate => "approximate",
            Status::Limit => "limit",
            Status::Diverged => "diverged",
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("status", status)?;
        map.serialize_entry("strata", &List(|| evaluation.strata.iter().map(|run| self.stratum(run))))?;
        map.serialize_entry("relations", &Object(|| self.relations()))?;
        map.serialize_entry("queries", &List(|| self.queries()))?;
        map.serialize_entry("expects", &List(|| self.expects()))?;
        let notes = notes(self.loaded, self.results).into_iter().chain(self.takeover.map(takeover));
        map.serialize_entry("notes", &notes.collect::<Vec<_>>())?;
        map.end()
    }
}

#[derive(Serialize)]
struct Stratum<'a, T> {
    relations: Vec<&'a str>,
    engine: &'a str,
    steps: Option<u64>,
    ending: &'a str,
    reason: Option<String>,
    changes: &'a [u64],
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deltas: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    alternating: Option<T>,
}

/// A `relations` object for each step.
struct Steps<'a> {
    run: &'a Run<'a>,
    steps: Cow<'a, [Vec<Rows>]>,
}

impl Steps<'_> {
    fn relations<'s>(&'s self, step: &'s [Rows]) -> impl Iterator<Item = (&'s str, impl Serialize)> {
        let (checked, options) = (self.run.checked(), &self.run.options);
        let listed = step.iter().filter(|rows| options.lists(rows));
        listed.map(|rows| (&*rows.signature.name, relation_json(checked, rows, None, None, options)))
    }
}

impl Serialize for Steps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.steps.iter().map(|step| Object(|| self.relations(step))))
    }
}

/// A query or an `expect`.
#[derive(Serialize)]
struct Goal<T> {
    line: usize,
    text: String,
    #[serde(flatten)]
    outcome: T,
}

impl Run<'_> {
    fn checked(&self) -> &Checked {
        &self.loaded.checked
    }

    fn stratum<'s>(&'s self, run: &'s StratumRun) -> impl Serialize {
        let steps = |steps: Cow<'s, [Vec<Rows>]>| (!steps.is_empty()).then_some(Steps { run: self, steps });
        Stratum {
            relations: run.relations.iter().map(|rows| &*rows.signature.name).collect(),
            engine: run.engine,
            steps: run.steps,
            ending: match run.ending {
                Ending::Fixpoint => "fixpoint",
                Ending::WithinTolerance => "tolerance",
                Ending::Diverged(_) => "diverged",
                Ending::Limit(_) => "limit",
                Ending::Blocked(_) => "blocked",
            },
            reason: reason(&run.ending),
            changes: &run.changes,
            trace: steps(Cow::Borrowed(&run.trace)),
            deltas: steps(run.deltas().into()),
            alternating: steps(run.alternating(&self.loaded.program.strata[run.stratum]).into()),
        }
    }

    fn relations(&self) -> impl Iterator<Item = (&str, impl Serialize)> {
        let strata = self.results.evaluation.strata.iter();
        let derived = strata.flat_map(|run| run.relations.iter().map(|rows| (rows, run.ending.is_final())));
        let inputs = self.options.inputs.iter().map(|rows| (rows, true));
        inputs.chain(derived.filter(|(rows, _)| self.options.lists(rows))).map(|(rows, fixpoint)| {
            (&*rows.signature.name, relation_json(self.checked(), rows, None, Some(fixpoint), &self.options))
        })
    }

    fn queries(&self) -> impl Iterator<Item = impl Serialize> {
        #[derive(Serialize)]
        struct Outcome<'a, T> {
            relation: &'a str,
            answer: Option<T>,
        }
        self.results.answers.iter().zip(&self.checked().queries).map(|((id, rows), (_, query))| {
            let answer = rows.as_ref().map(|rows| {
                relation_json(
                    self.checked(),
                    rows,
                    Some(*id),
                    Some(is_final(&self.results.evaluation, rows)),
                    &self.options,
                )
            });
            self.goal(*id, Outcome { relation: &query.relation, answer })
        })
    }

    fn expects(&self) -> impl Iterator<Item = impl Serialize> {
        #[derive(Serialize)]
        struct Outcome {
            holds: Option<bool>,
            found: Vec<String>,
        }
        self.results.verdicts.iter().map(|(id, verdict)| {
            let found = verdict.iter().flat_map(|verdict| &verdict.found).map(ToString::to_string).collect();
            self.goal(*id, Outcome { holds: verdict.as_ref().map(|verdict| verdict.holds), found })
        })
    }

    fn goal<T>(&self, id: StatementId, outcome: T) -> Goal<T> {
        let line = self.lines.line(self.checked().statement(id).range().start().into());
        Goal { line, text: statement_text(self.checked(), id), outcome }
    }
}
