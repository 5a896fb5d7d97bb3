//! Diagnostics as JSON.

use datalogo_analysis::{Diagnostic, Edit, Fix, Place, Related, Span};
use serde::Serialize;

use crate::Sources;

#[derive(Serialize)]
pub struct DiagnosticJson<'a> {
    code: &'a str,
    severity: &'a str,
    message: String,
    #[serde(flatten)]
    location: LocationJson,
    title: &'a str,
    notes: &'a [String],
    help: Option<&'a str>,
    related: Vec<RelatedJson<'a>>,
    fixes: Vec<FixJson<'a>>,
}

#[derive(Serialize)]
pub struct LocationJson {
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
    location: LocationJson,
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
    location: LocationJson,
    replacement: &'a str,
}

impl<'a> DiagnosticJson<'a> {
    pub fn new(diagnostic: &'a Diagnostic, sources: &Sources) -> Self {
        Self {
            code: diagnostic.code.name(),
            severity: diagnostic.severity.name(),
            message: diagnostic.message(),
            location: LocationJson::new(&diagnostic.span, sources),
            title: &diagnostic.title,
            notes: &diagnostic.notes,
            help: diagnostic.help.as_deref(),
            related: diagnostic.related.iter().map(|it| related(it, sources)).collect(),
            fixes: diagnostic.fixes.iter().map(|it| fix(it, sources)).collect(),
        }
    }
}

fn related<'a>(related: &'a Related, sources: &Sources) -> RelatedJson<'a> {
    let location = match &related.place {
        Place::Text(span) => LocationJson::new(span, sources),
        Place::Row { path, line } => LocationJson { file: sources.name(path), line: *line as usize, extent: None },
    };
    RelatedJson { message: &related.message, location }
}

fn fix<'a>(fix: &'a Fix, sources: &Sources) -> FixJson<'a> {
    let edit =
        |edit: &'a Edit| EditJson { location: LocationJson::new(&edit.span, sources), replacement: &edit.replacement };
    FixJson { title: &fix.title, keeps_meaning: fix.keeps_meaning, edits: fix.edits.iter().map(edit).collect() }
}

impl LocationJson {
    pub fn new(span: &Span, sources: &Sources) -> Self {
        let [start, end] = sources.positions(span);
        let extent = Extent { column: start.column, end_line: end.line, end_column: end.column };
        Self { file: sources.name(&span.path), line: start.line, extent: Some(extent) }
    }
}
