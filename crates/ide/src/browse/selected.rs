//! The rows that a selection lists, as a page or as a file.

use std::io::{self, Write};
use std::sync::Arc;

use datalogo_analysis::StatementId;
use datalogo_report::{ExportFormat, export_rows, headings};

use super::listing::Listing;
use super::{Browser, Held, Page};

/// What [`Browser::select`] found.
#[derive(Debug)]
pub struct Selected<'a> {
    pub(super) browser: &'a Browser,
    pub(super) now: Held<'a>,
    pub(super) before: Option<Held<'a>>,
    pub(super) query: Option<StatementId>,
    pub(super) listing: Arc<Listing>,
}

impl Selected<'_> {
    /// How many rows pass the filters.
    pub fn count(&self) -> usize {
        self.listing.count
    }

    pub fn page(&self, offset: usize, limit: usize) -> Page {
        let (now, before) = (self.now.rows(), self.before.as_ref().map(Held::rows));
        let Listing { total, changed, count, ref entries } = *self.listing;
        Page {
            columns: headings(&self.browser.loaded.checked, &now.signature, self.query),
            total,
            changed,
            count,
            rows: entries.iter().skip(offset).take(limit).map(|entry| entry.printed(now, before)).collect(),
        }
    }

    /// Writes the rows in their order, and gives notes on what the format could not hold as it is.
    pub fn export(&self, format: ExportFormat, out: impl Write + Send) -> io::Result<Vec<String>> {
        let order = self.listing.entries.iter().map(|entry| entry.row()).collect();
        export_rows(&self.browser.loaded.checked, self.now.rows(), self.query, order, format, out)
    }
}
