//! Diagnostics with their source, and a line that sums them up.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use datalogo_analysis::counted;

use super::{Findings, fix};
use crate::output::Output;
use crate::painter::Painter;

pub(super) fn write(out: &mut Output, findings: &Findings) -> io::Result<()> {
    if findings.files.is_empty() {
        return Ok(());
    }
    Painter(&findings.sources).diagnostics(out, &findings.diagnostics)?;
    write_fixed(out, findings)?;
    let errors = findings.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count() as u64;
    let warnings = findings.diagnostics.len() as u64 - errors;
    let warning = if findings.denies_warnings { "denied warning" } else { "warning" };
    let found = match (errors, warnings) {
        (0, 0) => "no problems".into(),
        (_, 0) => counted(errors, "error"),
        (0, _) => counted(warnings, warning),
        _ => format!("{} and {}", counted(errors, "error"), counted(warnings, warning)),
    };
    let left = if findings.fixed.is_empty() { "" } else { " left" };
    write!(out, "Checked {}: {found}{left}.", counted(findings.files.len() as u64, "file"))?;
    if let fixable @ 1.. = fixable(findings) {
        write!(out, " `--fix` mends {fixable}.")?;
    }
    writeln!(out)
}

/// A line for each file that changed.
pub(super) fn write_fixed(out: &mut Output, findings: &Findings) -> io::Result<()> {
    findings.fixed.iter().try_for_each(|file| {
        let codes: Vec<String> = file.counts.iter().map(|(code, count)| format!("{count} {code}")).collect();
        let problems = counted(file.counts.values().sum(), "problem");
        let name = Painter(&findings.sources).name(&file.path);
        writeln!(out, "Fixed {problems} in {name}: {}.", codes.join(", "))
    })
}

fn fixable(findings: &Findings) -> usize {
    let asked: HashSet<&Path> = findings.files.iter().map(|path| &**path).collect();
    findings.diagnostics.iter().filter(|it| asked.contains(&*it.span.path) && fix::safe_fix(it).is_some()).count()
}
