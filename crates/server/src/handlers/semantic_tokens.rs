//! `textDocument/semanticTokens/full` and `/range`.

use datalogo_ide::TokenKind;
use datalogo_syntax::{TextRange, TextSize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensClientCapabilities, SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions, Url,
};

use crate::session::Session;
use crate::view::View;

const TYPE_COUNT: usize = 11;
const TYPES: [(TokenKind, SemanticTokenType); TYPE_COUNT] = [
    (TokenKind::Relation, SemanticTokenType::FUNCTION),
    (TokenKind::HeadVariable, SemanticTokenType::PARAMETER),
    (TokenKind::Variable, SemanticTokenType::VARIABLE),
    (TokenKind::Key, SemanticTokenType::ENUM_MEMBER),
    (TokenKind::Column, SemanticTokenType::PROPERTY),
    (TokenKind::Space, SemanticTokenType::TYPE),
    (TokenKind::Value, SemanticTokenType::NUMBER),
    (TokenKind::String, SemanticTokenType::STRING),
    (TokenKind::Keyword, SemanticTokenType::KEYWORD),
    (TokenKind::Operator, SemanticTokenType::OPERATOR),
    (TokenKind::Comment, SemanticTokenType::COMMENT),
];

const MODIFIERS: [SemanticTokenModifier; 2] = [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFINITION];

/// Which entries of the legend the client knows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vocabulary {
    types: [bool; TYPE_COUNT],
    modifiers: [bool; 2],
}

impl Vocabulary {
    /// A client that lists no types goes by the legend.
    pub(crate) fn of(client: Option<&SemanticTokensClientCapabilities>) -> Self {
        let client = client.filter(|it| !it.token_types.is_empty());
        Self {
            types: TYPES.map(|(_, name)| client.is_none_or(|it| it.token_types.contains(&name))),
            modifiers: MODIFIERS.map(|name| client.is_none_or(|it| it.token_modifiers.contains(&name))),
        }
    }
}

pub(crate) fn options() -> SemanticTokensOptions {
    let legend =
        SemanticTokensLegend { token_types: TYPES.map(|(_, name)| name).into(), token_modifiers: MODIFIERS.into() };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    SemanticTokensOptions { legend, range: Some(true), full, ..SemanticTokensOptions::default() }
}

/// Without a range, of the whole document.
pub(crate) async fn handle(session: &Session, uri: &Url, range: Option<Range>) -> Result<Option<SemanticTokens>> {
    let Vocabulary { types, modifiers: [has_declaration, has_definition] } = session.outbox.abilities.tokens;
    let find = move |view: &View| {
        let checked = &view.revision.checked;
        let whole = TextRange::up_to(TextSize::of(&*checked.root().text));
        let tokens = datalogo_ide::semantic_tokens(checked, range.map_or(whole, |it| view.text.offsets(it)));
        let mut previous = Position::default();
        let encode = |token: datalogo_ide::Token| {
            // The protocol has one type for whatever takes arguments.
            let shown = if token.kind == TokenKind::Function { TokenKind::Relation } else { token.kind };
            let token_type = TYPES.iter().position(|(kind, _)| *kind == shown).filter(|&index| types[index])? as u32;
            let Range { start, end } = view.text.range(token.range);
            let last = std::mem::replace(&mut previous, start);
            Some(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset: u32::from(token.is_declaration && has_declaration)
                    | u32::from(token.is_definition && has_definition) << 1,
            })
        };
        Some(SemanticTokens { result_id: None, data: tokens.into_iter().filter_map(encode).collect() })
    };
    session.read(uri, find).await
}
