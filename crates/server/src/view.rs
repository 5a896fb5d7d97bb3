//! A document as it was when a request arrived.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use datalogo_analysis::{Place, Span};
use datalogo_commands::Revision;
use tower_lsp::lsp_types::{Location, Url};

use crate::locator::Locator;
use crate::text::Text;

/// Plain data: holding it delays no edit.
pub(crate) struct View {
    /// Of the document, which is the root of the checked program.
    pub(crate) text: Text,
    pub(crate) revision: Arc<Revision>,
    /// How long a request may wait for the revision's study.
    pub(crate) patience: Duration,
    pub(crate) locator: Locator,
}

impl View {
    /// Where a span of any of the program's files is, in the client's terms.
    pub(crate) fn location(&self, span: &Span) -> Option<Location> {
        self.locator.location(span)
    }

    pub(crate) fn place(&self, place: &Place) -> Option<Location> {
        self.locator.place(place)
    }

    pub(crate) fn uri(&self, path: &Path) -> Option<Url> {
        self.locator.uri(path)
    }
}
