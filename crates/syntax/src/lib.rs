//! Text to a lossless syntax tree of datalog°. The grammar is in `syntax/grammar.md`.
//!
//! Parsing never fails, takes linear time and knows nothing of meaning. [`split`] cuts a text into *pieces*, and
//! [`parse`] gives a piece the same statements and errors on its own as within its file, so callers can cache by piece.

pub mod ast;
mod error;
mod format;
mod kind;
mod lexer;
mod parser;
mod split;
mod text;
mod tree;

pub use rowan::{GreenNode, NodeOrToken, TextRange, TextSize, TokenAtOffset, WalkEvent};

pub use crate::error::{SyntaxError, SyntaxFix};
pub use crate::format::{FormatEdit, format, format_edits};
pub use crate::kind::{Datalogo, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use crate::split::{pieces, split};
pub use crate::text::{allowed_codes, is_plain_name, quoted_text};

/// A syntax tree with its errors.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
}

/// Parses a file or one piece of it. The text must be shorter than 4 GiB.
pub fn parse(text: &str) -> Parse {
    let mut builder = tree::Builder::new(text);
    for piece in split(text) {
        builder.add_piece(piece);
    }
    builder.finish()
}

impl Parse {
    pub fn green(&self) -> &GreenNode {
        &self.green
    }

    /// The `SOURCE_FILE` node, whose children are statements and trivia.
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn statements(&self) -> impl Iterator<Item = ast::Statement> + use<> {
        self.syntax().children().filter_map(ast::AstNode::cast)
    }

    /// The errors in the order of the text, at most one for each statement.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The error of a broken statement. In a statement without one, every part that the grammar requires is present.
    pub fn error_in(&self, statement: &ast::Statement) -> Option<&SyntaxError> {
        let range = ast::AstNode::range(statement);
        let first = self.errors.partition_point(|error| error.range.start() < range.start());
        self.errors.get(first).filter(|error| error.statement == Some(range))
    }
}
