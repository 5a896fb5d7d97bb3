//! The command line's JSON, with the text that it prints.

use datalogo_api::{Bounds, Diagnostic, Explanation, Outcome, Program};
use datalogo_report::{RunOptions, run_json};
use serde_json::{Value, json};

pub(crate) fn diagnostics(diagnostics: &[Diagnostic]) -> Value {
    let describe = |it: &Diagnostic| {
        let mut report = with_text(json!(it), it);
        report["undefined_relation"] = it.inner().undefined_relation.as_deref().into();
        report
    };
    diagnostics.iter().map(describe).collect()
}

pub(crate) fn bounds(bounds: &Bounds) -> Value {
    let all = json!(bounds);
    bounds.strata().iter().enumerate().map(|(index, bound)| with_text(all["strata"][index].clone(), bound)).collect()
}

/// A `Value` would round a long number in a key, so this is joined as text.
pub(crate) fn explanation(explanation: &Explanation) -> String {
    serde_json::to_string(&(explanation, explanation.to_string())).expect("the keys of its objects are text")
}

pub(crate) fn inputs(program: &Program) -> Value {
    let inputs = program.relations().into_iter().filter(|it| !it.is_derived);
    let describe = |it: datalogo_api::Schema| {
        let has_file = !it.files.is_empty();
        json!({"name": it.name, "columns": it.columns, "pops": it.space, "has_facts": it.has_facts, "has_file": has_file})
    };
    inputs.map(describe).collect()
}

/// All but the rows. `failure` says why there is no fixpoint.
pub(crate) fn outcome(outcome: &Outcome, failure: Option<String>) -> Value {
    let options = RunOptions { count_only: true, ..RunOptions::default() };
    let mut report = json!(run_json(outcome.loaded(), outcome.results(), options));
    if failure.is_some() && report["status"] != "diverged" {
        report["status"] = "limit".into();
    }
    report["failure"] = failure.into();
    report["notes"] = outcome.notes().into();
    report["diagnostics"] = diagnostics(outcome.diagnostics());
    report
}

fn with_text(mut report: Value, text: &impl ToString) -> Value {
    report["text"] = text.to_string().into();
    report
}
