//! What is wrong with a program or its data, and where.

use std::fmt;
use std::sync::Arc;

use datalogo_analysis::{Code, Severity, Span};
use datalogo_report::{DiagnosticJson, Painter, Sources};
use serde::{Serialize, Serializer};

/// An error, a warning or a note about a program or its data.
///
/// It displays as the command line prints it, with its source, and serializes as in `check --format json`.
#[derive(Clone)]
pub struct Diagnostic {
    pub(crate) inner: datalogo_analysis::Diagnostic,
    pub(crate) sources: Arc<Sources>,
}

/// A stretch of a program's text. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The path as it was given, or else relative to the program's folder.
    pub file: String,
    /// The line of the first character.
    pub line: usize,
    /// Its column.
    pub column: usize,
    /// The line on which it ends.
    pub end_line: usize,
    /// The column after the last character.
    pub end_column: usize,
}

impl Diagnostic {
    /// Its kind, which displays as a name such as `non-monotone`.
    pub fn code(&self) -> Code {
        self.inner.code
    }

    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.inner.severity
    }

    /// Whether its severity is that of an error.
    pub fn is_error(&self) -> bool {
        self.inner.is_error()
    }

    /// What is wrong, in one line.
    pub fn title(&self) -> &str {
        &self.inner.title
    }

    /// Why it is so.
    pub fn notes(&self) -> &[String] {
        &self.inner.notes
    }

    /// What would mend it.
    pub fn help(&self) -> Option<&str> {
        self.inner.help.as_deref()
    }

    /// The title, the notes and the help, one to a line.
    pub fn message(&self) -> String {
        self.inner.message()
    }

    /// Where it is.
    pub fn location(&self) -> Location {
        Location::new(&self.inner.span, &self.sources)
    }

    /// The text that it displays as, with a terminal's colours or without. It ends in an empty line.
    pub fn render(&self, is_coloured: bool) -> String {
        Painter::new(&self.sources, is_coloured).diagnostic(&self.inner)
    }

    #[doc(hidden)]
    pub fn inner(&self) -> &datalogo_analysis::Diagnostic {
        &self.inner
    }
}

impl Location {
    pub(crate) fn new(span: &Span, sources: &Sources) -> Self {
        let [start, end] = sources.positions(span);
        let file = sources.name(&span.path);
        Self { file, line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end_matches('\n'))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Location { file, line, column, .. } = self.location();
        write!(f, "{file}:{line}:{column}: {}[{}]: {}", self.severity().name(), self.code(), self.title())
    }
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        DiagnosticJson::new(&self.inner, &self.sources).serialize(serializer)
    }
}
