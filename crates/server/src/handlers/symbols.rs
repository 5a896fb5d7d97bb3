//! `textDocument/documentSymbol` and `workspace/symbol`.
#![expect(deprecated, reason = "the symbols' `deprecated` field must be given")]

use datalogo_ide::Symbol;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind,
    WorkspaceSymbolParams,
};

use crate::capabilities::Abilities;
use crate::project::Survey;
use crate::session::Session;
use crate::view::View;

pub(super) const RELATION: SymbolKind = SymbolKind::FUNCTION;

pub(crate) async fn document(
    session: &Session,
    params: DocumentSymbolParams,
) -> Result<Option<DocumentSymbolResponse>> {
    let (uri, client) = (params.text_document.uri.clone(), session.outbox.abilities);
    let outline = move |view: &View| {
        let symbols =
            datalogo_ide::document_symbols(&view.revision.checked).into_iter().map(|it| nested(view, it, client));
        let flatten = |it: DocumentSymbol| flat(it.name, it.kind, Location::new(uri.clone(), it.range));
        Some(match client.nests_symbols {
            true => DocumentSymbolResponse::Nested(symbols.collect()),
            false => DocumentSymbolResponse::Flat(symbols.map(flatten).collect()),
        })
    };
    session.read(&params.text_document.uri, outline).await
}

pub(crate) async fn workspace(session: &Session, params: WorkspaceSymbolParams) -> Result<Vec<SymbolInformation>> {
    let search = move |survey: &Survey<'_>| {
        let found = datalogo_ide::workspace_symbols(&survey.project, &params.query).into_iter();
        found.filter_map(|(name, span)| Some(flat(name, RELATION, survey.location(&span)?))).collect()
    };
    session.survey(search).await
}

fn nested(view: &View, symbol: Symbol, client: Abilities) -> DocumentSymbol {
    let children: Vec<_> = symbol.children.into_iter().map(|it| nested(view, it, client)).collect();
    DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail).filter(|it| !it.is_empty()),
        kind: kind(symbol.kind, client),
        range: view.text.range(symbol.range),
        selection_range: view.text.range(symbol.focus),
        children: Some(children).filter(|it| !it.is_empty()),
        tags: None,
        deprecated: None,
    }
}

fn kind(kind: datalogo_ide::SymbolKind, client: Abilities) -> SymbolKind {
    let later_or = |later, first| if client.knows_later_symbol_kinds { later } else { first };
    match kind {
        datalogo_ide::SymbolKind::Relation => RELATION,
        datalogo_ide::SymbolKind::Function => later_or(SymbolKind::OPERATOR, SymbolKind::FUNCTION),
        datalogo_ide::SymbolKind::Rule => SymbolKind::METHOD,
        datalogo_ide::SymbolKind::Space => later_or(SymbolKind::STRUCT, SymbolKind::CLASS),
        datalogo_ide::SymbolKind::Query => later_or(SymbolKind::EVENT, SymbolKind::PROPERTY),
        datalogo_ide::SymbolKind::Expect => SymbolKind::BOOLEAN,
        datalogo_ide::SymbolKind::Import => SymbolKind::MODULE,
    }
}

fn flat(name: String, kind: SymbolKind, location: Location) -> SymbolInformation {
    SymbolInformation { name, kind, location, container_name: None, tags: None, deprecated: None }
}
