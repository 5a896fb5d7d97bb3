//! Which handler each method goes to.

use std::sync::{Arc, OnceLock};

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};

use crate::capabilities::{self, Abilities};
use crate::errors;
use crate::handlers::results;
use crate::handlers::{
    apply_edit, call_hierarchy, code_action, configuration, definition, evaluate, folding, hover, inlay_hint,
    references, rename, semantic_tokens, symbols,
};
use crate::outbox::Outbox;
use crate::session::Session;
use crate::workspace::Message;

pub(crate) fn build() -> (LspService<Server>, ClientSocket) {
    LspService::build(Server::new).custom_method("window/workDoneProgress/cancel", Server::cancel_progress).finish()
}

pub(crate) struct Server {
    client: Client,
    session: OnceLock<Arc<Session>>,
}

impl Server {
    pub(crate) fn new(client: Client) -> Self {
        Self { client, session: OnceLock::new() }
    }

    fn session(&self) -> &Arc<Session> {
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
        let client = params.client_info.clone();
        let session = Session::start(params, Outbox::new(self.client.clone(), abilities)).map(Arc::new);
        _ = self.session.set(session.map_err(|error| errors::failed(format!("the server cannot start: {error}")))?);
        tracing::info!(version = env!("CARGO_PKG_VERSION"), ?client, "started");
        tracing::debug!(?abilities);
        Ok(InitializeResult {
            capabilities: capabilities::of_server(abilities),
            server_info: Some(ServerInfo { name: "datalogo".into(), version: Some(env!("CARGO_PKG_VERSION").into()) }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        configuration::start(self.session()).await;
    }

    async fn shutdown(&self) -> Result<()> {
        self.session().reports.remove_files();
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

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        crate::handlers::formatting::range(self.session(), params).await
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

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let session = self.session();
        session.index.change_folders(&params.event);
        session.workspace.send(Message::Root(session.index.root()));
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        definition::handle(self.session(), params).await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        definition::links(self.session(), params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        references::handle(self.session(), params).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        references::highlights(self.session(), params).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        rename::prepare(self.session(), params).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        rename::handle(self.session(), params).await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        crate::handlers::moves::handle(self.session(), params).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        symbols::document(self.session(), params).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        symbols::workspace(self.session(), params).await.map(Some)
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        call_hierarchy::prepare(self.session(), params).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        call_hierarchy::incoming(self.session(), params.item).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        call_hierarchy::outgoing(self.session(), params.item).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        Ok(semantic_tokens::handle(self.session(), &params.text_document.uri, None).await?.map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        Ok(semantic_tokens::handle(self.session(), &params.text_document.uri, Some(params.range))
            .await?
            .map(Into::into))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        folding::handle(self.session(), params).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        crate::handlers::selection::handle(self.session(), params).await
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
            crate::handlers::why::COMMAND => crate::handlers::why::handle(self.session(), params).await.map(Some),
            command if results::COMMANDS.contains(&command) => results::handle(self.session(), params).await.map(Some),
            apply_edit::COMMAND => apply_edit::handle(self.session(), params).await.map(|()| None),
            other => Err(Error::invalid_params(format!("there is no command `{other}`"))),
        }
    }
}
