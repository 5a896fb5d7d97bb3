//! The definition of a value space.

use rowan::TextRange;

use super::{AstNode, Expr, Ident, List, child, children, ident, leading_token, nodes};
use crate::SyntaxKind::*;
use crate::SyntaxNode;

nodes! {
    /// `space name { fields }.`
    SpaceDef = SPACE_DEF,
    /// `one = 1` or `plus(A, B) = A + B`
    SpaceField = SPACE_FIELD,
}

impl SpaceDef {
    pub fn name(&self) -> Option<Ident> {
        ident(&self.0)
    }

    pub fn fields(&self) -> impl Iterator<Item = SpaceField> + use<> {
        children(&self.0)
    }
}

impl SpaceField {
    pub fn name(&self) -> Ident {
        Ident(leading_token(&self.0))
    }

    /// From its name to the end of its parameters.
    pub fn heading(&self) -> TextRange {
        let parameters = self.0.children().find(|node| node.kind() == ARG_LIST);
        parameters.iter().fold(self.name().range(), |name, list| name.cover(list.text_range()))
    }

    pub fn parameters(&self) -> impl Iterator<Item = Expr> + use<> {
        self.0.children().filter(|node| node.kind() == ARG_LIST).flat_map(|list| children(&list))
    }

    pub fn body(&self) -> Option<List> {
        child(&self.0)
    }
}
