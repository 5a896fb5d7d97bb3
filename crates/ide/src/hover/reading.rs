//! In which space a part of a statement is evaluated. The type check says; where it did not get to, the tree does.

use std::collections::HashMap;

use datalogo_pops::{Negation, Space};
use datalogo_syntax::SyntaxKind::{self, *};
use datalogo_syntax::ast::{self, AstNode};
use datalogo_syntax::{SyntaxNode, TextRange};

use super::Context;

#[derive(Clone)]
pub(super) enum Reading {
    Key,
    Value(Space),
}

pub(super) struct Readings<'a> {
    context: &'a Context<'a>,
    typed: HashMap<TextRange, Option<Space>>,
}

impl<'a> Readings<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        Self { context, typed: context.checked.readings(context.id).into_iter().collect() }
    }

    pub(super) fn of(&self, node: &SyntaxNode) -> Option<Reading> {
        if let Some(space) = self.typed.get(&self.context.range(node)) {
            return Some(space.clone().map_or(Reading::Key, Reading::Value));
        }
        Some(match self.by_place(node)? {
            Reading::Value(space) if is_logical(node) && space.laws().negation == Negation::None => condition(),
            reading => reading,
        })
    }

    /// Whether a list is the parts of a value of this product.
    pub(super) fn is_tuple_of(&self, list: &SyntaxNode, space: &Space) -> bool {
        list.parent().is_some_and(|it| it.kind() == PAREN)
            && space.parts().len() == list.children().count()
            && !self.typed.contains_key(&self.context.range(list))
    }

    fn by_place(&self, node: &SyntaxNode) -> Option<Reading> {
        let parent = node.parent()?;
        let has = |kind: SyntaxKind, direction: fn(TextRange, TextRange) -> bool| {
            parent.children_with_tokens().any(|it| it.kind() == kind && direction(it.text_range(), node.text_range()))
        };
        match parent.kind() {
            ARG_LIST | IN_RANGE | IN_LIST => Some(Reading::Key),
            INDICATOR if matches!(self.of(&parent), Some(Reading::Key)) => Some(Reading::Key),
            INDICATOR | EXPECT => Some(condition()),
            GUARDED | BINDER if has(PIPE, |pipe, it| pipe.end() <= it.start()) => Some(condition()),
            CASE_ARM if has(COLON, |colon, it| it.end() <= colon.start()) => Some(condition()),
            COMPARISON => {
                Some(self.atom_space(node).or_else(|| self.atom_space(&parent)).map_or(Reading::Key, Reading::Value))
            }
            RULE | FACT => {
                let head = parent.children().find_map(ast::Head::cast)?;
                Some(Reading::Value(self.context.checked.relation(&head.name().text())?.signature.space.clone()))
            }
            LIST => Some(match self.of(&parent)? {
                Reading::Value(space) if self.is_tuple_of(&parent, &space) => {
                    Reading::Value(space.parts()[parent.children().position(|it| it == *node)?].clone())
                }
                reading => reading,
            }),
            _ => self.of(&parent),
        }
    }

    fn atom_space(&self, node: &SyntaxNode) -> Option<Space> {
        let atoms = node.descendants().filter_map(ast::Atom::cast);
        let spaces =
            atoms.filter_map(|atom| Some(&self.context.checked.relation(&atom.name().text())?.signature.space));
        spaces.min_by_key(|space| space.is_bool()).cloned()
    }
}

fn condition() -> Reading {
    Reading::Value(Space::bool().clone())
}

fn is_logical(node: &SyntaxNode) -> bool {
    matches!(node.kind(), NOT | CONJUNCTION | DISJUNCTION | IMPLICATION)
        || ast::Binder::cast(node.clone())
            .is_some_and(|binder| matches!(binder.keyword().kind(), EXISTS_KW | FORALL_KW))
}
