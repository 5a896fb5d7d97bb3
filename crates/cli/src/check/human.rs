//! Diagnostics with their source, and a line that sums them up.

use std::io::{self, Write};

use datalogo_analysis::counted;

use super::Findings;
use crate::output::Output;
use crate::painter::Painter;

pub(super) fn write(out: &mut Output, findings: &Findings) -> io::Result<()> {
    if findings.files == 0 {
        return Ok(());
    }
    Painter(&findings.sources).diagnostics(out, &findings.diagnostics)?;
    let errors = findings.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count() as u64;
    let warnings = findings.diagnostics.len() as u64 - errors;
    let warning = if findings.denies_warnings { "denied warning" } else { "warning" };
    let found = match (errors, warnings) {
        (0, 0) => "no problems".into(),
        (_, 0) => counted(errors, "error"),
        (0, _) => counted(warnings, warning),
        _ => format!("{} and {}", counted(errors, "error"), counted(warnings, warning)),
    };
    writeln!(out, "Checked {}: {found}.", counted(findings.files as u64, "file"))
}
