//! Where the places of a program are, in the client's terms.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::{Diagnosed, Place, Span};
use tower_lsp::lsp_types::{Location, Position, Range, Url};

use crate::text::{Encoding, Text};
use crate::uris::Folders;

/// Files by their paths, each with the client's name for it.
pub(crate) type Files = HashMap<Arc<Path>, (Url, Text)>;

pub(crate) struct Locator {
    pub(crate) program: Arc<Diagnosed>,
    pub(crate) encoding: Encoding,
    pub(crate) folders: Arc<Folders>,
    pub(crate) open: Arc<Files>,
    /// The files that are not open, as far as they have been located.
    pub(crate) others: RefCell<Files>,
}

impl Locator {
    pub(crate) fn location(&self, span: &Span) -> Option<Location> {
        let mut others = self.others.borrow_mut();
        if !self.open.contains_key(&span.path) && !others.contains_key(&span.path) {
            let text = Text::new(&self.program.file(&span.path)?.text, self.encoding);
            others.insert(span.path.clone(), (self.folders.uri(&span.path)?, text));
        }
        let (uri, text) = self.open.get(&span.path).or_else(|| others.get(&span.path))?;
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
        self.open.get(path).map(|(uri, _)| uri.clone()).or_else(|| self.folders.uri(path))
    }
}
