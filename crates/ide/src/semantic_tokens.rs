//! Semantic tokens: what a grammar cannot tell, such as whether `x` is a key, a value or a relation.

use datalogo_analysis::Checked;
use datalogo_syntax::SyntaxKind::{self, *};
use datalogo_syntax::{TextRange, TextSize};

use crate::functions::Function;
use crate::names::{self, Meaning, Name, Names, Role, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Relation,
    HeadVariable,
    Variable,
    Key,
    Column,
    Space,
    /// A number, or a value such as `inf`.
    Value,
    String,
    Keyword,
    Operator,
    Comment,
    Function,
}

/// It never holds a line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    pub range: TextRange,
    pub kind: TokenKind,
    /// A relation in its `rel`, or a variable where it is bound.
    pub is_declaration: bool,
    /// A relation in the head of a fact or a rule.
    pub is_definition: bool,
}

/// The tokens that overlap a range of the root file, in order.
pub fn semantic_tokens(checked: &Checked, range: TextRange) -> Vec<Token> {
    let file = checked.root();
    let stretch = file.piece_at(range.start()).cover(file.piece_at(range.end()));
    let root = datalogo_syntax::parse(&file.text[stretch]).syntax();
    let mut names = root.children().flat_map(|it| Names::in_program(checked, &it, stretch.start()).all).peekable();
    let mut tokens = Vec::new();
    for token in names::tokens(&root) {
        let at = token.text_range() + stretch.start();
        if let Some(name) = names.next_if(|it| it.range == at) {
            tokens.push(of_name(checked, &name));
        } else if let Some(kind) = of_kind(token.kind()) {
            let token_at = |range| Token { range, kind, is_declaration: false, is_definition: false };
            tokens.extend(lines(token.text(), at.start()).map(token_at));
        }
    }
    tokens.retain(|it| it.range.intersect(range).is_some_and(|common| !common.is_empty()));
    tokens
}

fn lines(text: &str, mut start: TextSize) -> impl Iterator<Item = TextRange> {
    text.split(['\n', '\r']).map(move |line| {
        let range = TextRange::at(start, TextSize::of(line));
        start = range.end() + TextSize::new(1);
        range
    })
}

fn of_name(checked: &Checked, name: &Name) -> Token {
    let kind = match name.meaning {
        Meaning::Relation(_) if Function::named(checked, &name.text).is_some() => TokenKind::Function,
        Meaning::Relation(_) => TokenKind::Relation,
        Meaning::Variable { scope: Scope::Head, .. } => TokenKind::HeadVariable,
        Meaning::Variable { .. } => TokenKind::Variable,
        Meaning::Key => TokenKind::Key,
        Meaning::Value => TokenKind::Value,
        Meaning::Column => TokenKind::Column,
        Meaning::Builtin | Meaning::Space { .. } => TokenKind::Space,
    };
    let is_definition = matches!(name.role(), Some(Role::Fact | Role::Rule));
    Token { range: name.range, kind, is_declaration: name.defines() && !is_definition, is_definition }
}

fn of_kind(kind: SyntaxKind) -> Option<TokenKind> {
    Some(match kind {
        NUMBER | INFINITY | BOTTOM | TOP => TokenKind::Value,
        STRING => TokenKind::String,
        UNDERSCORE => TokenKind::Variable,
        NECK | QUERY_MARK | ARROW | EQ | NE | LT | LE | GT | GE | PLUS | MINUS | STAR | SLASH | DOT2 | PIPE => {
            TokenKind::Operator
        }
        _ if kind.is_keyword() => TokenKind::Keyword,
        _ if kind.is_comment() => TokenKind::Comment,
        _ => return None,
    })
}
