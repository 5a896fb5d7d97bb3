//! Sends each document's diagnostics when they, or its version, have changed.

use std::collections::HashSet;

use datalogo_ide::{Problem, problems};
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};

use super::Workspace;
use super::document::{Document, Program};
use crate::diagnostics;

impl Workspace {
    /// While a change waits to be checked this does nothing, since that check publishes.
    pub(super) fn publish_all(&mut self) {
        if !self.has_changes {
            self.documents.keys().cloned().collect::<Vec<_>>().iter().for_each(|uri| self.publish(uri));
        }
    }

    pub(super) fn publish(&mut self, uri: &Url) {
        let Some(document) = self.documents.get(uri) else { return };
        let diagnostics = match &document.program {
            Program::None => return,
            Program::Unchecked(reason) => vec![diagnostics::unchecked(reason)],
            Program::Checked { .. } => self.diagnostics(uri, document),
        };
        let latest = (document.version, diagnostics);
        if document.published.as_ref() != Some(&latest) {
            self.send_diagnostics(uri, latest.1.clone(), Some(latest.0));
            self.documents.entry(uri.clone()).and_modify(|document| document.published = Some(latest));
        }
    }

    pub(super) fn send_diagnostics(&self, uri: &Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), diagnostics, version));
    }

    /// Its own, and then the errors that it has only as a part of another open program.
    fn diagnostics(&self, uri: &Url, document: &Document) -> Vec<Diagnostic> {
        let imports_it = |other: &Document| {
            other.revision().is_some_and(|it| !it.has_ended() && it.checked.file(&document.path).is_some())
        };
        let importers = self.documents.iter().filter(|(other, it)| *other != uri && imports_it(it)).map(|it| it.0);
        let (mut all, mut seen) = (Vec::new(), HashSet::new());
        for view in [uri].into_iter().chain(importers).filter_map(|uri| self.view(uri)) {
            let mut found = view.revision.with_diagnostics(|it| problems(&view.revision.checked, it, &document.path));
            let key = |problem: &Problem| (problem.span.range, problem.code);
            found.retain(|problem| !seen.contains(&key(problem)));
            seen.extend(found.iter().map(key));
            all.extend(found.iter().filter_map(|problem| diagnostics::convert(&view, problem)));
        }
        all
    }
}
