//! A variable belongs to the nearest binder that lists it, else to the head, else to its term.

use std::collections::{HashMap, HashSet};

use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::ast::{self, AstNode};
use datalogo_syntax::{SyntaxNode, TextRange, TextSize};

use super::{Meaning, Scope};

#[derive(Default)]
pub(super) struct Scopes {
    head: Option<TextRange>,
    /// Those inside arithmetic too: every term shares that argument.
    head_variables: HashSet<String>,
    binders: HashMap<SyntaxNode, HashSet<String>>,
    /// Where each of the body's terms starts, if it has several.
    terms: Vec<TextSize>,
}

impl Scopes {
    pub(super) fn of(statement: &SyntaxNode) -> Self {
        let name = |variable: ast::Variable| variable.name().text();
        let binders = statement.descendants().filter_map(ast::Binder::cast);
        let binders = binders.map(|it| (it.syntax().clone(), it.variables().map(name).collect()));
        // A field of a space binds its parameters.
        let fields = statement.children().filter_map(ast::SpaceField::cast).map(|field| {
            let parameters = field.parameters().flat_map(|it| it.syntax().descendants());
            (field.syntax().clone(), parameters.filter_map(ast::Variable::cast).map(name).collect())
        });
        let binders = binders.chain(fields).collect();
        let (head, body) = match ast::Statement::cast(statement.clone()) {
            Some(ast::Statement::Rule(rule)) => (rule.head(), rule.body()),
            Some(ast::Statement::Function(function)) => (function.head(), None),
            _ => return Self { binders, ..Self::default() },
        };
        let in_head = head.iter().flat_map(|it| it.syntax().descendants()).filter_map(ast::Variable::cast);
        let terms = body.and_then(|body| outermost(body.syntax())).into_iter().flat_map(|it| it.children());
        Self {
            head_variables: in_head.map(name).collect(),
            head: head.map(|it| it.range()),
            binders,
            terms: terms.map(|it| it.text_range().start()).collect(),
        }
    }

    pub(super) fn resolve(&self, variable: &SyntaxNode, name: &str) -> Meaning {
        let start = variable.text_range().start();
        let lists_it = |it: &SyntaxNode| self.binders.get(it).is_some_and(|names| names.contains(name));
        let (scope, binds) = if let Some(binder) = variable.ancestors().find(lists_it) {
            let is_parameter = ast::SpaceField::cast(binder.clone()).is_some_and(|it| it.heading().contains(start));
            (Scope::Binder(binder.text_range().start()), is_parameter || variable.parent() == Some(binder))
        } else if self.head_variables.contains(name) {
            (Scope::Head, self.head.is_some_and(|head| head.contains(start)))
        } else {
            let earlier = &self.terms[..self.terms.partition_point(|&term| term <= start)];
            (Scope::Term(earlier.last().copied().unwrap_or_default()), false)
        };
        Meaning::Variable { scope, binds }
    }
}

/// The node whose children are a body's terms. Brackets round the whole body do not hide them.
fn outermost(node: &SyntaxNode) -> Option<SyntaxNode> {
    match node.kind() {
        ADDITION | DISJUNCTION | CASE => Some(node.clone()),
        LIST | PAREN if node.children().nth(1).is_none() => outermost(&node.first_child()?),
        _ => None,
    }
}
