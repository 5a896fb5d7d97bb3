//! Syntax errors and their fixes.

use rowan::{TextRange, TextSize};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
    pub help: Option<String>,
    pub fix: Option<SyntaxFix>,
    /// The range of the statement that this breaks; `None` for a bad comment between statements.
    pub statement: Option<TextRange>,
}

/// An edit that is sure to mend an error.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SyntaxFix {
    pub title: String,
    pub range: TextRange,
    pub replacement: String,
    /// Whether the text can have meant nothing else.
    pub keeps_meaning: bool,
}

impl SyntaxError {
    pub(crate) fn new(range: TextRange, message: impl Into<String>) -> Self {
        Self { range, message: message.into(), help: None, fix: None, statement: None }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn with_fix(self, title: impl Into<String>, range: TextRange, replacement: impl Into<String>) -> Self {
        let fix = SyntaxFix { title: title.into(), range, replacement: replacement.into(), keeps_meaning: false };
        Self { fix: Some(fix), ..self }
    }

    pub(crate) fn keeping_meaning(self, keeps_meaning: bool) -> Self {
        Self { fix: self.fix.map(|fix| SyntaxFix { keeps_meaning, ..fix }), ..self }
    }

    /// Offers to replace the text that the error points at.
    pub(crate) fn with_replacement(self, replacement: &str) -> Self {
        let range = self.range;
        self.with_fix(format!("Replace with `{}`", replacement.trim()), range, replacement)
    }

    pub(crate) fn with_insertion(self, offset: TextSize, text: &str) -> Self {
        self.with_fix(format!("Insert `{text}`"), TextRange::empty(offset), text)
    }
}
