//! Work-done progress, which the user can cancel.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tokio::sync::broadcast;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};

use crate::outbox::Outbox;
use crate::session::Session;

/// A client that takes longer to accept a token sees no progress.
const WAIT_FOR_TOKEN: Duration = Duration::from_secs(1);

/// Passes `window/workDoneProgress/cancel` on to the work that it is for.
pub(crate) struct Cancellations {
    cancelled: broadcast::Sender<ProgressToken>,
    tokens_made: AtomicU64,
}

impl Default for Cancellations {
    fn default() -> Self {
        Self { cancelled: broadcast::Sender::new(256), tokens_made: AtomicU64::new(0) }
    }
}

impl Cancellations {
    pub(crate) fn cancel(&self, token: ProgressToken) {
        _ = self.cancelled.send(token);
    }
}

/// It ends when dropped.
pub(crate) struct Indicator {
    outbox: Outbox,
    token: ProgressToken,
    is_clients_token: bool,
    has_begun: bool,
}

impl Indicator {
    /// Also gives a future that is ready when the user cancels.
    pub(crate) fn new(session: &Session, token: Option<ProgressToken>) -> (Self, impl Future<Output = ()> + use<>) {
        let is_clients_token = token.is_some();
        let number = session.cancellations.tokens_made.fetch_add(1, Ordering::Relaxed);
        let token = token.unwrap_or_else(|| ProgressToken::String(format!("datalogo/{number}")));
        let (mut cancelled, own) = (session.cancellations.cancelled.subscribe(), token.clone());
        let cancelled = async move { while cancelled.recv().await.as_ref() != Ok(&own) {} };
        (Self { outbox: session.outbox.clone(), token, is_clients_token, has_begun: false }, cancelled)
    }

    pub(crate) async fn begin(&mut self, title: &str) {
        self.has_begun = self.is_clients_token || self.create_token().await;
        let begin = WorkDoneProgressBegin { title: title.into(), cancellable: Some(true), ..Default::default() };
        self.send(WorkDoneProgress::Begin(begin));
    }

    pub(crate) fn report(&self, message: String) {
        let report = WorkDoneProgressReport { cancellable: Some(true), message: Some(message), percentage: None };
        self.send(WorkDoneProgress::Report(report));
    }

    async fn create_token(&self) -> bool {
        if !self.outbox.abilities.creates_progress {
            return false;
        }
        let params = WorkDoneProgressCreateParams { token: self.token.clone() };
        let created = self.outbox.request::<WorkDoneProgressCreate>(params);
        tokio::time::timeout(WAIT_FOR_TOKEN, created).await == Ok(Some(()))
    }

    fn send(&self, progress: WorkDoneProgress) {
        if self.has_begun {
            let value = ProgressParamsValue::WorkDone(progress);
            self.outbox.notify::<Progress>(ProgressParams { token: self.token.clone(), value });
        }
    }
}

impl Drop for Indicator {
    fn drop(&mut self) {
        self.send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
    }
}
