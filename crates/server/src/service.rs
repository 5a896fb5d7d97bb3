//! Which handler each method goes to.

use std::sync::OnceLock;

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};

use crate::capabilities::{self, Abilities};
use crate::errors;
use crate::handlers::results;
use crate::handlers::{code_action, configuration, evaluate, hover, inlay_hint};
use crate::outbox::Outbox;
use crate::session::Session;
use crate::workspace::Message;

pub(crate) fn build() -> (LspService<Server>, ClientSocket) {
    LspService::build(Server::new).custom_method("window/workDoneProgress/cancel", Server::cancel_progress).finish()
}

pub(crate) struct Server {
    client: Client,
    session: OnceLock<Session>,
}

impl Server {
    pub(crate) fn new(client: Client) -> Self {
        Self { client, session: OnceLock::new() }
    }

    fn session(&self) -> &Session {
        self.session.get().expect("tower-lsp lets nothing through before `initialize`")
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.session().cancellations.cancel(params.token);
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        let session = Session::start(params, Outbox::new(self.client.clone(), abilities));
        _ = self.session.set(session.map_err(|error| errors::failed(format!("the server cannot start: {error}")))?);
        Ok(InitializeResult {
            capabilities: capabilities::of_server(abilities),
            server_info: Some(ServerInfo { name: "datalogo".into(), version: Some(env!("CARGO_PKG_VERSION").into()) }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        configuration::start(self.session()).await;
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        configuration::change(self.session(), params).await;
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session().workspace.send(Message::Open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session().workspace.send(Message::Change(params));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session().workspace.send(Message::Close(params.text_document.uri));
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        crate::handlers::formatting::handle(self.session(), params).await
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.session().workspace.send(Message::Poll);
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        crate::handlers::completion::handle(self.session(), params).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        crate::handlers::signature_help::handle(self.session(), params).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        hover::handle(self.session(), params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        code_action::handle(self.session(), params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        crate::handlers::code_lens::handle(self.session(), params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        inlay_hint::handle(self.session(), params).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        match params.command.as_str() {
            evaluate::COMMAND => evaluate::handle(self.session(), params).await.map(Some),
            command if results::COMMANDS.contains(&command) => results::handle(self.session(), params).await.map(Some),
            other => Err(Error::invalid_params(format!("there is no command `{other}`"))),
        }
    }
}
