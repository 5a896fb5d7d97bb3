//! Diagnostics as JSON.

use std::io;

use datalogo_analysis::{Diagnostic, Edit, Fix, Place, Related, Span};
use serde::Serialize;

use super::Findings;
use crate::output::Output;
use crate::sources::Sources;

#[derive(Serialize)]
pub(crate) struct DiagnosticJson<'a> {
    code: &'a str,
    severity: &'a str,
    message: String,
    #[serde(flatten)]
    location: Location,
    title: &'a str,
    notes: &'a [String],
    help: Option<&'a str>,
    related: Vec<RelatedJson<'a>>,
    fixes: Vec<FixJson<'a>>,
}

#[derive(Serialize)]
pub(crate) struct Location {
    file: String,
    line: usize,
    /// A row of a data file has none.
    #[serde(flatten)]
    extent: Option<Extent>,
}

#[derive(Serialize)]
struct Extent {
    column: usize,
    end_line: usize,
    end_column: usize,
}

#[derive(Serialize)]
struct RelatedJson<'a> {
    message: &'a str,
    #[serde(flatten)]
    location: Location,
}

#[derive(Serialize)]
struct FixJson<'a> {
    title: &'a str,
    keeps_meaning: bool,
    edits: Vec<EditJson<'a>>,
}

#[derive(Serialize)]
struct EditJson<'a> {
    #[serde(flatten)]
    location: Location,
    replacement: &'a str,
}

pub(super) fn write(out: &mut Output, findings: &Findings) -> io::Result<()> {
    #[derive(Serialize)]
    struct Report<'a> {
        diagnostics: Vec<DiagnosticJson<'a>>,
    }
    out.json(&Report { diagnostics: diagnostics(&findings.diagnostics, &findings.sources) })
}

pub(crate) fn diagnostics<'a>(diagnostics: &'a [Diagnostic], sources: &Sources) -> Vec<DiagnosticJson<'a>> {
    let json = |diagnostic: &'a Diagnostic| DiagnosticJson {
        code: diagnostic.code.name(),
        severity: diagnostic.severity.name(),
        message: diagnostic.message(),
        location: Location::new(&diagnostic.span, sources),
        title: &diagnostic.title,
        notes: &diagnostic.notes,
        help: diagnostic.help.as_deref(),
        related: diagnostic.related.iter().map(|it| related(it, sources)).collect(),
        fixes: diagnostic.fixes.iter().map(|it| fix(it, sources)).collect(),
    };
    diagnostics.iter().map(json).collect()
}

fn related<'a>(related: &'a Related, sources: &Sources) -> RelatedJson<'a> {
    let location = match &related.place {
        Place::Text(span) => Location::new(span, sources),
        Place::Row { path, line } => Location { file: sources.name(path), line: *line as usize, extent: None },
    };
    RelatedJson { message: &related.message, location }
}

fn fix<'a>(fix: &'a Fix, sources: &Sources) -> FixJson<'a> {
    let edit =
        |edit: &'a Edit| EditJson { location: Location::new(&edit.span, sources), replacement: &edit.replacement };
    FixJson { title: &fix.title, keeps_meaning: fix.keeps_meaning, edits: fix.edits.iter().map(edit).collect() }
}

impl Location {
    pub(crate) fn new(span: &Span, sources: &Sources) -> Self {
        let [start, end] = sources.positions(span);
        let extent = Extent { column: start.column, end_line: end.line, end_column: end.column };
        Self { file: sources.name(&span.path), line: start.line, extent: Some(extent) }
    }
}
