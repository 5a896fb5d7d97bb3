//! What has no translation with the same meaning.

use std::fmt;

use datalogo_analysis::{Code, Diagnostic, Span};
use datalogo_program::Site;

/// A construct that Spark cannot run, and its place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    pub construct: String,
    pub span: Span,
    pub help: String,
}

/// A refusal whose statement is yet to be named.
#[derive(Debug)]
pub(crate) struct Unsupported {
    construct: String,
    help: &'static str,
    pub(crate) site: Option<Site>,
}

pub(crate) type Translated<T> = Result<T, Unsupported>;

impl Unsupported {
    pub(crate) fn new(construct: impl Into<String>) -> Self {
        Self { construct: construct.into(), help: "`datalogo.run` evaluates this on one machine", site: None }
    }

    pub(crate) fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// The innermost site stands.
    pub(crate) fn within(self, site: Site) -> Self {
        Self { site: self.site.or(Some(site)), ..self }
    }

    pub(crate) fn at(self, span: Span) -> Refusal {
        Refusal { construct: self.construct, span, help: self.help.into() }
    }
}

impl Refusal {
    pub fn diagnostic(&self) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(Code::Type, self.span.clone(), self.to_string());
        diagnostic.help = Some(self.help.clone());
        diagnostic
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spark cannot run {}", self.construct)
    }
}

impl std::error::Error for Refusal {}
