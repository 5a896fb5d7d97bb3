//! Evaluates as the user types, under a small budget.

use std::sync::Arc;

use datalogo_commands::Revision;

use super::document::Document;
use super::{Message, Workspace, wait_for_pause};
use crate::errors;
use crate::settings::Settings;

impl Workspace {
    pub(super) fn configure(&mut self, settings: Arc<Settings>) {
        if std::mem::replace(&mut self.settings, settings).preview_engine() == self.settings.preview_engine() {
            return;
        }
        for revision in self.documents.values().filter_map(Document::revision) {
            revision.forget_preview();
            self.news.note_results(revision.checked.root().path.clone());
            self.start_preview(revision.clone());
        }
    }

    pub(super) fn start_preview(&self, revision: Arc<Revision>) {
        let Some(engine) = self.settings.preview_engine() else { return };
        let (inbox, outbox, ticket) = (self.inbox.clone(), self.outbox.clone(), revision.findings().preview_ticket);
        // Without a thread there is no study either, and that is reported.
        _ = self.previews.spawn_among(self.documents.len(), move || {
            wait_for_pause(&revision);
            match errors::catch(|| revision.preview(engine, ticket)) {
                Ok(true) => inbox.send(Message::Evaluated(revision.checked.root().path.clone())),
                Ok(false) => {}
                Err(bug) => outbox.log(bug.message.into()),
            }
        });
    }
}
