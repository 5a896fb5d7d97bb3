//! `textDocument/documentSymbol` and `workspace/symbol`.
#![expect(deprecated, reason = "the symbols' `deprecated` field must be given")]

use datalogo_ide::Symbol;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind,
    WorkspaceSymbolParams,
};

use crate::project::Survey;
use crate::session::Session;
use crate::view::View;

pub(super) const RELATION: SymbolKind = SymbolKind::FUNCTION;

pub(crate) async fn document(
    session: &Session,
    params: DocumentSymbolParams,
) -> Result<Option<DocumentSymbolResponse>> {
    let (uri, nests) = (params.text_document.uri.clone(), session.outbox.abilities.nests_symbols);
    let outline = move |view: &View| {
        let symbols = datalogo_ide::document_symbols(&view.revision.checked).into_iter().map(|it| nested(view, it));
        let flatten = |it: DocumentSymbol| flat(it.name, it.kind, Location::new(uri.clone(), it.range));
        Some(match nests {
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

fn nested(view: &View, symbol: Symbol) -> DocumentSymbol {
    let children: Vec<_> = symbol.children.into_iter().map(|it| nested(view, it)).collect();
    DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail).filter(|it| !it.is_empty()),
        kind: match symbol.kind {
            datalogo_ide::SymbolKind::Relation => RELATION,
            datalogo_ide::SymbolKind::Function => SymbolKind::OPERATOR,
            datalogo_ide::SymbolKind::Rule => SymbolKind::METHOD,
            datalogo_ide::SymbolKind::Space => SymbolKind::STRUCT,
            datalogo_ide::SymbolKind::Query => SymbolKind::EVENT,
            datalogo_ide::SymbolKind::Expect => SymbolKind::BOOLEAN,
            datalogo_ide::SymbolKind::Import => SymbolKind::MODULE,
        },
        range: view.text.range(symbol.range),
        selection_range: view.text.range(symbol.focus),
        children: Some(children).filter(|it| !it.is_empty()),
        tags: None,
        deprecated: None,
    }
}

fn flat(name: String, kind: SymbolKind, location: Location) -> SymbolInformation {
    SymbolInformation { name, kind, location, container_name: None, tags: None, deprecated: None }
}
