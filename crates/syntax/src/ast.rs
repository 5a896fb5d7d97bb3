//! Typed views of the tree. An accessor returns `None` where the part is optional or the statement is broken.

mod expr;
mod file_clause;
mod space_def;
mod statement;

use rowan::TextRange;

pub use self::expr::*;
pub use self::file_clause::FileOption;
pub use self::space_def::*;
pub use self::statement::*;
use crate::{SyntaxKind, SyntaxNode, SyntaxToken, text};

pub trait AstNode: Sized {
    fn cast(node: SyntaxNode) -> Option<Self>;

    fn syntax(&self) -> &SyntaxNode;

    /// From the node's first token to its last, without trivia around them.
    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }
}

macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident = $kind:pat,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl AstNode for $name {
            fn cast(node: SyntaxNode) -> Option<Self> {
                matches!(node.kind(), $kind).then(|| Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }
    )*};
}

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident($node:ident) = $kind:pat,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub enum $name { $($variant($node),)* }

        impl AstNode for $name {
            fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $($kind => $node::cast(node).map(Self::$variant),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &SyntaxNode {
                match self { $(Self::$variant(node) => node.syntax(),)* }
            }
        }
    };
}

use {choice, nodes};

/// The token that names a relation, variable, column or space. A column's name may be a string.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Ident(SyntaxToken);

impl Ident {
    pub fn cast(token: SyntaxToken) -> Option<Self> {
        (token.kind().is_name() || token.kind() == SyntaxKind::STRING).then(|| Self(token))
    }

    pub fn token(&self) -> &SyntaxToken {
        &self.0
    }

    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }

    /// The name in Unicode's composed form (NFC), without quotes.
    pub fn text(&self) -> String {
        match self.0.kind() {
            SyntaxKind::STRING => text::compose(&text::unescape(&text::plain_spaces(text::unquote(self.0.text()))).0),
            _ => text::compose(self.0.text()),
        }
    }
}

fn children<N: AstNode>(node: &SyntaxNode) -> impl Iterator<Item = N> + use<N> {
    node.children().filter_map(N::cast)
}

fn child<N: AstNode>(node: &SyntaxNode) -> Option<N> {
    children(node).next()
}

/// The node's own tokens, without trivia.
fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens().filter_map(|child| child.into_token()).filter(|token| !token.kind().is_trivia())
}

fn token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    tokens(node).find(|token| token.kind() == kind)
}

fn ident(node: &SyntaxNode) -> Option<Ident> {
    tokens(node).find_map(Ident::cast)
}

/// The token that a node starts with by construction.
fn leading_token(node: &SyntaxNode) -> SyntaxToken {
    node.first_token().expect("only the root can be empty")
}

/// The first `N` that comes before any `separator`.
fn before<N: AstNode>(node: &SyntaxNode, separator: SyntaxKind) -> Option<N> {
    node.children_with_tokens().take_while(|it| it.kind() != separator).find_map(|it| N::cast(it.into_node()?))
}

/// The first `N` that comes after a `separator`.
fn after<N: AstNode>(node: &SyntaxNode, separator: SyntaxKind) -> Option<N> {
    node.children_with_tokens().skip_while(|it| it.kind() != separator).find_map(|it| N::cast(it.into_node()?))
}
