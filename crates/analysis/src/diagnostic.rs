//! What users are told is wrong, and how to mend it. Code stands in backticks in every text.

use std::path::Path;
use std::sync::Arc;

use datalogo_syntax::TextRange;

use crate::{Code, Severity};

/// Bytes of a program's file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub path: Arc<Path>,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Text(Span),
    /// A line of a data file, from 1.
    Row {
        path: Arc<Path>,
        line: u32,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Related {
    pub place: Place,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    pub title: String,
    /// They do not overlap.
    pub edits: Vec<Edit>,
    pub keeps_meaning: bool,
    pub kind: FixKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FixKind {
    /// It rewrites the statement at fault.
    Mend,
    /// It moves relations to another space, which can break their other uses: see [`crate::Checked::try_fix`].
    Move,
    /// It says that the statement is meant as it stands.
    Accept,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    /// One line.
    pub title: String,
    /// A few words to stand under the span; may be empty.
    pub label: String,
    pub related: Vec<Related>,
    /// Why it is so.
    pub notes: Vec<String>,
    /// What would mend it.
    pub help: Option<String>,
    pub fixes: Vec<Fix>,
    /// The edits that follow the help, where it shows code that is too much of a guess to offer as a fix.
    /// In them, `Node` stands for a relation of the user's choice.
    pub examples: Vec<Vec<Edit>>,
    /// The relation that an `undefined-relation` asks for. `None` where only a function could stand.
    pub undefined_relation: Option<Arc<str>>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, title: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            span,
            title: title.into(),
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fixes: Vec::new(),
            examples: Vec::new(),
            undefined_relation: None,
        }
    }

    /// The title, the notes and the help, one to a line: for where there is room for only one text.
    pub fn message(&self) -> String {
        let notes = self.notes.iter().map(|note| format!("\nnote: {note}"));
        let help = self.help.iter().map(|help| format!("\nhelp: {help}"));
        std::iter::once(self.title.clone()).chain(notes).chain(help).collect()
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

pub(crate) fn sort(diagnostics: &mut [Diagnostic]) {
    diagnostics.sort_by(|a, b| {
        (&a.span.path, a.span.range.start(), a.code).cmp(&(&b.span.path, b.span.range.start(), b.code))
    });
}
