//! A relation at a step, for readers that need no order.

use datalogo_engine::{Control, Rows};
use rustc_hash::FxHashMap;

use super::listing::{Entry, Listing};
use super::{Browser, Held, Selection, Subject};

pub(crate) struct Snapshot<'a> {
    now: Held<'a>,
    before: Option<Held<'a>>,
    /// By row.
    changes: FxHashMap<usize, Entry>,
}

impl Browser {
    /// Without a step, the result.
    pub(crate) fn snapshot(
        &self,
        relation: &str,
        step: Option<u64>,
        control: &Control,
    ) -> Result<Snapshot<'_>, String> {
        let subject = Subject::Relation(relation.into());
        let selection =
            Selection { subject, step, changed_only: true, filter: String::new(), sort: None, descending: false };
        let (now, before) = self.rows(&selection, control)?;
        let mut changes = FxHashMap::default();
        if let Some(before) = &before {
            let listing = Listing::new((now.rows(), Some(before.rows())), None, (&selection, &[]), usize::MAX, control);
            changes.extend(listing.ok_or("it was cancelled")?.entries.into_iter().map(|entry| (entry.row(), entry)));
        }
        Ok(Snapshot { now, before, changes })
    }
}

impl Snapshot<'_> {
    pub(crate) fn rows(&self) -> &Rows {
        self.now.rows()
    }

    pub(crate) fn changed_rows(&self) -> impl ExactSizeIterator<Item = usize> {
        self.changes.keys().copied()
    }

    /// A row's value one step earlier, if it was another.
    pub(crate) fn before(&self, row: usize) -> Option<String> {
        self.changes.get(&row)?.printed(self.rows(), self.before.as_ref().map(Held::rows)).before
    }
}
