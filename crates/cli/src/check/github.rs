//! Diagnostics as the workflow commands that GitHub Actions turns into annotations.

use std::io::{self, Write};
use std::path::MAIN_SEPARATOR;

use datalogo_analysis::Severity;
use datalogo_report::is_unprintable;

use super::Findings;
use super::root::Root;
use crate::output::{Dialect, Output};

pub(super) fn write(out: &mut Output, findings: &Findings) -> io::Result<()> {
    out.speak(Dialect::Workflow)?;
    let root = Root::find();
    for diagnostic in &findings.diagnostics {
        let file = root.shorten(&diagnostic.span.path).to_string_lossy().replace(MAIN_SEPARATOR, "/");
        let [start, end] = findings.sources.positions(&diagnostic.span);
        let command = if diagnostic.severity == Severity::Note { "notice" } else { diagnostic.severity.name() };
        write!(out, "::{command} file={},line={}", property(&file), start.line)?;
        // An annotation of several lines may have no columns.
        if start.line == end.line {
            write!(out, ",col={},endColumn={}", start.column, end.column)?;
        }
        // The log shows only the message, so that has the place too.
        let message = data(&findings.in_words(diagnostic));
        writeln!(out, ",endLine={},title=datalogo ({})::{message}", end.line, diagnostic.code)?;
    }
    findings.failures.iter().try_for_each(|it| writeln!(out, "::error title=datalogo::{}", data(it.message())))
}

fn data(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '%' => escaped += "%25",
            '\r' => escaped += "%0D",
            '\n' => escaped += "%0A",
            _ if is_unprintable(c) => escaped.extend(c.escape_default()),
            _ => escaped.push(c),
        }
    }
    escaped
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
