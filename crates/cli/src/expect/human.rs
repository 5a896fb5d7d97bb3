//! Each `expect` that does not hold with its source, and a line that sums them all up.

use std::io::{self, Write};

use datalogo_analysis::counted;
use datalogo_engine::{Culprit, Verdict};

use super::Outcome;
use crate::output::{Output, Tone};

pub(super) fn write(out: &mut Output, outcome: &Outcome) -> io::Result<()> {
    if outcome.programs.is_empty() {
        return Ok(());
    }
    let painter = out.painter(&outcome.sources);
    outcome.errors.iter().try_for_each(|it| write!(out, "{}", painter.diagnostic(it)))?;
    for program in &outcome.programs {
        for expect in &program.expects {
            if let Some(verdict) = expect.verdict.as_ref().filter(|verdict| !verdict.holds) {
                let span = expect.culprit.as_ref().unwrap_or(&expect.span);
                write!(out, "{}", painter.error("`expect` failed", span, &found(verdict, &expect.parts)))?;
            }
        }
        for note in &program.notes {
            out.remark(Tone::Note, &format!("{}: {note}", outcome.sources.printed_name(&program.path)))?;
        }
    }
    let files = counted(outcome.programs.len() as u64, "file");
    write!(out, "Tested {files}: {} passed, {} failed", outcome.count(Some(true)), outcome.count(Some(false)))?;
    if let unchecked @ 1.. = outcome.count(None) {
        write!(out, ", {unchecked} not checked")?;
    }
    if !outcome.errors.is_empty() {
        write!(out, ", {}", counted(outcome.errors.len() as u64, "error"))?;
    }
    writeln!(out, ".")
}

fn found(verdict: &Verdict, parts: &[String]) -> String {
    let values: Vec<String> = verdict.found.iter().map(|value| format!("`{value}`")).collect();
    let keys = verdict.culprit.as_ref().map(Culprit::counterexample).unwrap_or_default();
    let values = if parts.is_empty() { &values } else { parts };
    match values {
        [] if verdict.culprit.as_ref().is_some_and(|it| !it.is_whole()) => format!("because of this{keys}"),
        [] => "this is false".into(),
        _ => format!("found {}{keys}", values.join(" and ")),
    }
}
