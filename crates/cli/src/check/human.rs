//! Diagnostics with their source, and a line that sums them up.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use datalogo_analysis::{Severity, counted};

use super::{Findings, fix};
use crate::output::Output;

pub(super) fn write(out: &mut Output, findings: &Findings) -> io::Result<()> {
    if findings.files.is_empty() {
        return Ok(());
    }
    let painter = out.painter(&findings.sources);
    findings.diagnostics.iter().try_for_each(|it| write!(out, "{}", painter.diagnostic(it)))?;
    write_fixed(out, findings)?;
    let found = tally(findings);
    let left = if findings.fixed.is_empty() { "" } else { " left" };
    write!(out, "Checked {}: {found}{left}.", counted(findings.files.len() as u64, "file"))?;
    if let fixable @ 1.. = fixable(findings) {
        write!(out, " `--fix` mends {fixable}.")?;
    }
    writeln!(out)
}

/// "2 errors, 1 warning and 3 notes".
fn tally(findings: &Findings) -> String {
    let warning = if findings.denies_warnings { "denied warning" } else { "warning" };
    let levels = [(Severity::Error, "error"), (Severity::Warning, warning), (Severity::Note, "note")];
    let count = |(level, noun)| match findings.diagnostics.iter().filter(|it| it.severity == level).count() {
        0 => None,
        count => Some(counted(count as u64, noun)),
    };
    match &levels.into_iter().filter_map(count).collect::<Vec<_>>()[..] {
        [] => "no problems".into(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}

/// A line for each file that changed.
pub(super) fn write_fixed(out: &mut Output, findings: &Findings) -> io::Result<()> {
    findings.fixed.iter().try_for_each(|file| {
        let codes: Vec<String> = file.counts.iter().map(|(code, count)| format!("{count} {code}")).collect();
        let problems = counted(file.counts.values().sum(), "problem");
        let name = findings.sources.printed_name(&file.path);
        writeln!(out, "Fixed {problems} in {name}: {}.", codes.join(", "))
    })
}

fn fixable(findings: &Findings) -> usize {
    let asked: HashSet<&Path> = findings.files.iter().map(|path| &**path).collect();
    findings.diagnostics.iter().filter(|it| asked.contains(&*it.span.path) && fix::safe_fix(it).is_some()).count()
}
