//! Shows the results of commands to the user of a client that would drop them.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use datalogo_commands::Revision;
use datalogo_ide::Report;
use tempfile::TempPath;
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{MessageType, ShowDocumentParams, Url};

use crate::session::Session;

const RESULTS: &str = "results";
const FILES_KEPT: usize = 20;

/// Each report has a new file, since an editor that has one open does not read it again.
#[derive(Default)]
pub(crate) struct Reports(Mutex<VecDeque<TempPath>>);

impl Reports {
    pub(crate) fn remove_files(&self) {
        self.files().clear();
    }

    fn files(&self) -> MutexGuard<'_, VecDeque<TempPath>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self, name: &str, text: &str) -> io::Result<PathBuf> {
        let mut file = tempfile::Builder::new().prefix(&format!("{name}-")).suffix(".txt").tempfile()?;
        file.write_all(text.as_bytes())?;
        let (path, mut files) = (file.path().to_owned(), self.files());
        files.truncate(FILES_KEPT - 1);
        files.push_front(file.into_temp_path());
        Ok(path)
    }
}

impl Session {
    /// Whether to show a command's result. `asked` is its argument `show`.
    pub(crate) fn shows(&self, asked: Option<bool>) -> bool {
        asked.unwrap_or(!self.outbox.abilities.refreshes_hints)
    }

    /// Shows the results that a revision keeps, or why the evaluation failed.
    pub(crate) async fn show_results(&self, revision: &Revision, failure: Option<&Error>) {
        if let Some(failure) = failure {
            return self.show(RESULTS, Err(failure));
        }
        let evaluated = revision.findings().evaluated;
        if let Ok(Some(report)) = self.evaluations.run(move || Report::of_results(&*evaluated?)).await {
            self.show(RESULTS, Ok(report));
        }
    }

    /// A failure is shown too, since Helix writes it only to its log. `name` starts the name of the report's file.
    pub(crate) fn show(&self, name: &str, outcome: Result<Report, &Error>) {
        match outcome {
            Ok(report) => self.show_report(name, report),
            Err(error) if error.code == ErrorCode::RequestCancelled => {}
            Err(error) if error.code == ErrorCode::ContentModified => {
                self.outbox.tell(MessageType::INFO, format!("There is no result: {}.", error.message));
            }
            Err(error) => self.outbox.tell(MessageType::ERROR, error.message.to_string()),
        }
    }

    /// As a document, or else as a message.
    fn show_report(&self, name: &str, report: Report) {
        let tone = if report.is_bad_news { MessageType::WARNING } else { MessageType::INFO };
        let path = match self.reports.write(name, &report.text) {
            Ok(path) => path,
            Err(error) => {
                return self.outbox.tell(tone, format!("{} The rest cannot be written: {error}", report.summary));
            }
        };
        let message = format!("{} In full: {}", report.summary, path.display());
        let shows_documents = self.settings().show_document.unwrap_or(self.outbox.abilities.shows_documents);
        let Some(uri) = Url::from_file_path(&path).ok().filter(|_| shows_documents) else {
            return self.outbox.tell(tone, message);
        };
        let document = ShowDocumentParams { uri, external: None, take_focus: None, selection: None };
        let (shown, outbox) = (self.outbox.request::<ShowDocument>(document), self.outbox.clone());
        tokio::spawn(async move {
            if shown.await.is_none_or(|it| !it.success) {
                outbox.tell(tone, message);
            }
        });
    }
}
