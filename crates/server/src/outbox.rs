//! Messages to the client. They leave in the order of the calls, and no call waits.

use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{LogMessage, Notification, ShowMessage};
use tower_lsp::lsp_types::request::{CodeLensRefresh, InlayHintRefreshRequest, Request};
use tower_lsp::lsp_types::{LogMessageParams, MessageType, ShowMessageParams};

use crate::capabilities::Abilities;
use crate::transport::start;

#[derive(Clone)]
pub(crate) struct Outbox {
    client: Client,
    pub(crate) abilities: Abilities,
}

impl Outbox {
    pub(crate) fn new(client: Client, abilities: Abilities) -> Self {
        Self { client, abilities }
    }

    pub(crate) fn notify<N: Notification<Params: Send> + 'static>(&self, params: N::Params) {
        let client = self.client.clone();
        start(async move { client.send_notification::<N>(params).await });
    }

    /// The future may be dropped. tower-lsp's own may not: it panics at the reply.
    pub(crate) fn request<R: Request<Params: Send, Result: Send> + 'static>(
        &self,
        params: R::Params,
    ) -> impl Future<Output = Option<R::Result>> + use<R> {
        let (client, (sender, receiver)) = (self.client.clone(), oneshot::channel());
        start(async move { _ = sender.send(client.send_request::<R>(params).await) });
        async move { receiver.await.ok()?.ok() }
    }

    pub(crate) fn warn(&self, message: String) {
        tracing::warn!(text = message, "the user is warned");
        self.tell(MessageType::WARNING, message);
    }

    pub(crate) fn tell(&self, typ: MessageType, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    /// For a fault that may come again at each keystroke.
    pub(crate) fn log(&self, message: String) {
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
    }

    pub(crate) fn refresh_lenses(&self) {
        if self.abilities.refreshes_lenses {
            drop(self.request::<CodeLensRefresh>(()));
        }
    }

    /// Has the client ask again for what shows an evaluation's results.
    pub(crate) fn refresh_results(&self) {
        self.refresh_lenses();
        if self.abilities.refreshes_hints {
            drop(self.request::<InlayHintRefreshRequest>(()));
        }
    }
}
