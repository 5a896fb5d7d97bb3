//! Sends each document's diagnostics when they, or its version, have changed.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use datalogo_commands::is_large;
use datalogo_ide::{Problem, problems, problems_of};
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};

use super::Workspace;
use super::document::{Document, Program};
use crate::{diagnostics, errors};

impl Workspace {
    pub(super) fn note_diagnostics(&mut self, uri: &Url) {
        let Some(document) = self.documents.get(uri) else { return };
        self.news.files.insert(document.path.clone());
        document.revision().into_iter().for_each(|revision| self.news.note_files_of(revision));
    }

    /// An edited document gets its own diagnostics at once. What its importers find follows when they are checked.
    pub(super) fn publish_new_version(&mut self, uri: &Url) {
        if self.documents.get(uri).is_some_and(Document::has_unpublished_version) {
            self.publish(uri, &[]);
        }
    }

    /// Does that for a large program before it is checked, which takes longer. It says whether it did.
    pub(super) fn publish_early(&mut self, uri: &Url) -> bool {
        let is_due = |it: &&Document| {
            it.is_queued && it.has_unpublished_version() && it.revision().is_some_and(|old| is_large(&old.checked))
        };
        let Some(document) = self.documents.get(uri).filter(is_due) else { return false };
        // The check will meet the same failure, and report it.
        let Ok(Ok(program)) = errors::catch(|| self.host.snapshot().diagnose(&document.path)) else { return false };
        let ripe = Vec::from_iter(program.diagnostics.iter().filter(|it| !program.is_premature(it)).cloned());
        let found = problems_of(&program, &document.config.with_levels(&ripe), &document.path);
        let locator = self.locator(document, program);
        self.send_if_new(uri, found.iter().filter_map(|problem| diagnostics::convert(&locator, problem)).collect());
        true
    }

    /// Every program must have been checked.
    pub(super) fn publish_changed(&mut self) {
        let changed = std::mem::take(&mut self.news.files);
        if changed.is_empty() {
            return;
        }
        let mut importers = HashMap::<Arc<Path>, Vec<Url>>::new();
        for (uri, document) in &self.documents {
            let files = document.revision().into_iter().filter(|it| !it.has_ended()).flat_map(|it| &it.checked.files);
            for file in files.filter(|it| it.path != document.path && changed.contains(&it.path)) {
                importers.entry(file.path.clone()).or_default().push(uri.clone());
            }
        }
        let due = self.documents.iter().filter(|(_, it)| changed.contains(&it.path));
        let due: Vec<_> = due.map(|(uri, it)| (uri.clone(), importers.remove(&it.path).unwrap_or_default())).collect();
        due.iter().for_each(|(uri, importers)| self.publish(uri, importers));
    }

    fn publish(&mut self, uri: &Url, importers: &[Url]) {
        let Some(document) = self.documents.get(uri) else { return };
        if document.awaits_verdicts() {
            self.news.files.insert(document.path.clone());
            return;
        }
        let diagnostics = match &document.program {
            Program::None => return,
            Program::Unchecked(reason) => vec![diagnostics::unchecked(reason)],
            Program::Checked { .. } => self.diagnostics(uri, document, importers),
        };
        self.send_if_new(uri, diagnostics);
    }

    fn send_if_new(&mut self, uri: &Url, diagnostics: Vec<Diagnostic>) {
        let Some(document) = self.documents.get(uri) else { return };
        let latest = (document.version, diagnostics);
        if document.published.as_ref() != Some(&latest) {
            self.send_diagnostics(uri, latest.1.clone(), Some(latest.0));
            self.documents.entry(uri.clone()).and_modify(|document| document.published = Some(latest));
        }
    }

    pub(super) fn send_diagnostics(&self, uri: &Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        let diagnostics = diagnostics.into_iter().map(|it| self.outbox.abilities.adapt_diagnostic(it)).collect();
        self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), diagnostics, version));
    }

    /// Its own, and then the errors that it has only as a part of another open program.
    fn diagnostics(&self, uri: &Url, document: &Document, importers: &[Url]) -> Vec<Diagnostic> {
        let (mut all, mut seen) = (Vec::new(), HashSet::new());
        for view in [uri].into_iter().chain(importers).filter_map(|uri| self.view(uri)) {
            let mut found = view.revision.with_diagnostics(|it| problems(&view.revision.checked, it, &document.path));
            let key = |problem: &Problem| (problem.span.range, problem.code);
            found.retain(|problem| !seen.contains(&key(problem)));
            seen.extend(found.iter().map(key));
            all.extend(found.iter().filter_map(|problem| diagnostics::convert(&view.locator, problem)));
        }
        all
    }
}
