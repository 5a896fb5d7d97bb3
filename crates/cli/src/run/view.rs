//! What the table and the CSV of a run show: the relations asked for, else the queries, else every derived relation.

use std::collections::HashMap;

use datalogo_analysis::{Checked, Loaded, Results, StatementId};
use datalogo_engine::{Ending, Engine, Rows, StratumRun};
use datalogo_program::Program;
use datalogo_report::{RunOptions, statement_text};

pub(super) struct View<'a> {
    pub(super) checked: &'a Checked,
    pub(super) program: &'a Program,
    /// The one that was asked for.
    pub(super) engine: Engine,
    pub(super) options: &'a RunOptions,
    pub(super) strata: &'a [StratumRun],
    pub(super) sections: Vec<Section<'a>>,
}

pub(super) struct Section<'a> {
    /// A relation's name, or a query.
    pub(super) title: String,
    pub(super) query: Option<StatementId>,
    /// `None` if it was not evaluated.
    pub(super) rows: Option<&'a Rows>,
    /// `None` for an input relation.
    pub(super) run: Option<&'a StratumRun>,
}

impl<'a> View<'a> {
    pub(super) fn new(loaded: &'a Loaded, engine: Engine, results: &'a Results, options: &'a RunOptions) -> Self {
        let (checked, strata) = (&*loaded.checked, &results.evaluation.strata);
        let derived = || strata.iter().flat_map(|run| run.relations.iter().map(move |rows| (rows, run)));
        let runs: HashMap<&str, &StratumRun> = derived().map(|(rows, run)| (&*rows.signature.name, run)).collect();
        let section = |title: String, query, rows: Option<&'a Rows>| {
            let run = rows.and_then(|rows| runs.get(&*rows.signature.name).copied());
            let is_blocked = run.is_some_and(|run| matches!(run.ending, Ending::Blocked(_)));
            Section { title, query, rows: rows.filter(|_| !is_blocked), run }
        };
        let sections = if options.relations.is_none() && !results.answers.is_empty() {
            results
                .answers
                .iter()
                .map(|(id, rows)| section(statement_text(checked, *id), Some(*id), rows.as_ref()))
                .collect()
        } else {
            let mut all: Vec<&Rows> =
                options.inputs.iter().chain(derived().map(|(rows, _)| rows)).filter(|it| options.lists(it)).collect();
            all.sort_by_key(|rows| options.relations.iter().flatten().position(|name| *name == rows.signature.name));
            all.into_iter().map(|rows| section(rows.signature.name.to_string(), None, Some(rows))).collect()
        };
        Self { checked, program: &loaded.program, engine, options, strata, sections }
    }

    /// The strata that kept their steps and have a relation to show.
    pub(super) fn traces(&self) -> impl Iterator<Item = &'a StratumRun> {
        let is_shown = |run: &&StratumRun| run.relations.iter().any(|rows| self.options.lists(rows));
        self.strata.iter().filter(|run| !run.trace.is_empty()).filter(is_shown)
    }
}

impl Section<'_> {
    pub(super) fn is_final(&self) -> bool {
        self.run.is_none_or(|run| run.ending.is_final())
    }
}
