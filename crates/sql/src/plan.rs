//! What to run, as plain data. Each query is Spark SQL, and reads the views that the plan names.

use serde::Serialize;

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    pub relations: Vec<Relation>,
    pub inputs: Vec<Input>,
    /// In the order of evaluation.
    pub strata: Vec<Stratum>,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Relation {
    pub name: String,
    /// The view of its rows so far.
    pub view: String,
    /// Its columns without rows: what the view holds at first.
    pub empty: String,
    /// Whether it is a result, and not only a step towards one.
    pub is_wanted: bool,
    /// Whether it holds doubles that may differ from the engine's numbers.
    pub is_rounded: bool,
}

/// The tuples that a relation has without its rules.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Input {
    pub relation: String,
    pub facts: Option<Facts>,
    pub frame: Option<FrameInput>,
    pub query: String,
    /// Where the rows of `query` go.
    pub view: String,
    /// Present if a frame must keep the promise `acyclic`.
    pub peeling: Option<Step>,
}

/// The rows of the program's text and files. They reach Spark as data, and never as SQL.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Facts {
    /// It has one column, `value`, and a row for each chunk.
    pub view: String,
    /// Each is a JSON array of rows, which are arrays of strings.
    pub chunks: Vec<String>,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct FrameInput {
    /// It has the frame's `columns`, named `c0`, `c1`, ….
    pub view: String,
    pub columns: Vec<SurveyedColumn>,
    /// One row. `missing` counts the rows that list no tuple. For each column, `fault0` is a cell that cannot be
    /// read, and `places0` is the [`Schema::places`](crate::Schema::places) to plan again with.
    pub survey: String,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct SurveyedColumn {
    /// In the frame, from 0.
    pub position: usize,
    /// What a cell must be, such as "a value of `trop`".
    pub expected: String,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Stratum {
    pub relations: Vec<String>,
    /// `naive`, `semi-naive` or `rounds`.
    pub engine: &'static str,
    /// There is one, unless the stratum goes in rounds.
    pub phases: Vec<Phase>,
    /// Present if it goes in rounds: the count that follows the parameter `:count`, as a string, or `NULL` if none does.
    /// The parameter starts as `NULL`, and the phases' queries take it too.
    pub next_count: Option<String>,
    /// The limit on its steps where the user sets none.
    pub default_steps: Option<u64>,
    /// Whether it is sure to diverge once it has taken more steps than it has tuples.
    pub ends_within_tuples: bool,
    /// The views whose rows are needed no more, once it has ended.
    pub last_reads: Vec<String>,
}

/// Relations that take their steps together.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Phase {
    pub steps: Vec<Step>,
}

/// Queries that give the next rows of a view.
///
/// Those of a stratum have one more column, `moved`: 0 if the value stays, 1 if it moves within the tolerance, else 2.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    pub view: String,
    pub first: String,
    /// Absent if one step is all.
    pub later: Option<String>,
    /// The view in which later steps look for the rows that have just moved, if any does.
    pub delta: Option<String>,
}
