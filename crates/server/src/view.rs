//! A document as it was when a request arrived.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use datalogo_analysis::{Place, Span};
use tower_lsp::lsp_types::{Location, Position, Range, Url};

use crate::revision::Revision;
use crate::text::{Encoding, Text};
use crate::uris::Folders;

/// Plain data: holding it delays no edit.
pub(crate) struct View {
    /// Of the document, which is the root of the checked program.
    pub(crate) text: Text,
    pub(crate) revision: Arc<Revision>,
    /// How long a request may wait for the revision's study.
    pub(crate) patience: Duration,
    pub(crate) encoding: Encoding,
    pub(crate) folders: Arc<Folders>,
    /// The open documents, and the other files that have been located so far.
    pub(crate) files: RefCell<HashMap<Arc<Path>, (Url, Text)>>,
}

impl View {
    /// Where a span of any of the program's files is, in the client's terms.
    pub(crate) fn location(&self, span: &Span) -> Option<Location> {
        let mut files = self.files.borrow_mut();
        if !files.contains_key(&span.path) {
            let text = Text::new(&self.revision.checked.file(&span.path)?.text, self.encoding);
            files.insert(span.path.clone(), (self.folders.uri(&span.path)?, text));
        }
        let (uri, text) = &files[&span.path];
        Some(Location::new(uri.clone(), text.range(span.range)))
    }

    pub(crate) fn place(&self, place: &Place) -> Option<Location> {
        match place {
            Place::Text(span) => self.location(span),
            Place::Row { path, line } => {
                let start = Position::new(line.saturating_sub(1), 0);
                Some(Location::new(self.uri(path)?, Range::new(start, start)))
            }
        }
    }

    pub(crate) fn uri(&self, path: &Path) -> Option<Url> {
        self.files.borrow().get(path).map(|(uri, _)| uri.clone()).or_else(|| self.folders.uri(path))
    }
}
