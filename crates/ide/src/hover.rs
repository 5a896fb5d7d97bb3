//! What is shown for the thing under the cursor.

mod data_file;
mod operator;
pub(crate) mod own_space;
mod reading;
mod relation;
mod variable;

use datalogo_analysis::{Checked, RelationInfo, StatementId};
use datalogo_syntax::ast::{self, AstNode};
use datalogo_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize};

pub use self::data_file::hover_on_path;
use crate::functions::Function;
use crate::markdown::{block, code};
use crate::{Evaluated, Studied, spaces};

/// How much of an expression is quoted.
const QUOTED_CHARS: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
    /// Whether it would say more with a [`Studied`].
    pub awaits_study: bool,
}

pub fn hover(
    checked: &Checked,
    studied: Option<&Studied>,
    evaluated: Option<&Evaluated>,
    offset: TextSize,
) -> Option<Hover> {
    let piece = checked.root().piece_at(offset);
    let root = datalogo_syntax::parse(&checked.root().text[piece]).syntax();
    let of_token = |token: SyntaxToken| {
        let range = token.text_range() + piece.start();
        let id = StatementId { file: 0, index: checked.root().statement_at(range.start())? as u32 };
        let context = Context { checked, id, base: piece.start() };
        if let Some(relation) = context.relation(&token) {
            let subject = relation::Subject { checked, studied, evaluated, relation, place: (id, range) };
            return Some(Hover { range, markdown: subject.describe(), awaits_study: subject.awaits_study() });
        }
        let markdown = match token.parent()?.kind() {
            SyntaxKind::ATOM => Function::named(checked, &crate::cursor::name(&token)).map(Function::describe),
            SyntaxKind::SPACE => describe_space(checked, &token.parent()?),
            SyntaxKind::SPACE_DEF if token.kind() == SyntaxKind::IDENT => {
                checked.spaces().iter().find(|it| it.statement == id).map(|it| own_space::describe(checked, it))
            }
            SyntaxKind::SPACE_FIELD => own_space::describe_field(token.text()),
            SyntaxKind::NUMBERS if token.kind() != SyntaxKind::DOT => Some(spaces::describe_floats()),
            SyntaxKind::VARIABLE | SyntaxKind::WILDCARD => context.variable(&token),
            _ => context.operator(&token),
        };
        Some(Hover { range, markdown: markdown?, awaits_study: false })
    };
    // Between two tokens the cursor is on the second, but may mean the first.
    let tokens: Vec<SyntaxToken> = root.token_at_offset(offset.min(piece.end()) - piece.start()).collect();
    tokens.into_iter().rev().filter(|token| !token.kind().is_trivia()).find_map(of_token)
}

/// The statement under the cursor.
struct Context<'a> {
    checked: &'a Checked,
    id: StatementId,
    /// Where its piece starts, from which the ranges of its tree count.
    base: TextSize,
}

impl<'a> Context<'a> {
    fn range(&self, node: &SyntaxNode) -> TextRange {
        node.text_range() + self.base
    }

    /// A broken statement has few mentions, but an atom's name is a relation anywhere.
    fn relation(&self, token: &SyntaxToken) -> Option<&'a RelationInfo> {
        if let Some(atom) = token.parent().and_then(ast::Atom::cast) {
            return self.checked.relation(&atom.name().text());
        }
        let range = token.text_range() + self.base;
        self.checked.relation(&self.checked.mentions(self.id).into_iter().find(|it| it.range == range)?.name)
    }

    /// On one line, and cut short.
    fn quoted(&self, range: TextRange) -> String {
        let words: Vec<&str> = self.checked.root().text[range].split_whitespace().take(QUOTED_CHARS).collect();
        let line = words.join(" ");
        match line.char_indices().nth(QUOTED_CHARS) {
            Some((end, _)) => code(&format!("{}…", &line[..end])),
            None => code(&line),
        }
    }
}

fn describe_space(checked: &Checked, node: &SyntaxNode) -> Option<String> {
    let written = ast::Space::cast(node.clone())?;
    // The arguments of some spaces are keys, whatever they look like.
    let outer = node.ancestors().skip(1).find_map(ast::Space::cast);
    let is_key = outer.is_some_and(|outer| {
        checked.written_space(&outer).is_some()
            && !spaces::examples().iter().any(|it| spaces::takes(&outer.name().text(), &it.1))
    });
    if is_key {
        return None;
    } else if let Some(info) = checked.space(&written.name().text()) {
        return Some(own_space::describe(checked, info));
    }
    let space = checked.written_space(&written)?;
    let space = if checked.has_floats() { space.in_floats() } else { space };
    Some(format!("{}\n\n{}", block("datalogo", &format!("pops {space}")), spaces::describe(&space)))
}
