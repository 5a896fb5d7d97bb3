//! Hover on a variable: what it is to its statement, and what binds it.

mod binders;

use datalogo_pops::Space;
use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::ast::{self, AstNode};
use datalogo_syntax::{SyntaxNode, SyntaxToken};

use self::binders::Binding;
use super::Context;
use super::reading::{Reading, Readings};
use crate::markdown::{block, code};
use crate::spaces::{operation, shown};

/// How many binders are named.
const BINDERS_NAMED: usize = 6;

impl Context<'_> {
    pub(super) fn variable(&self, token: &SyntaxToken) -> Option<String> {
        let (node, name) = (token.parent()?, crate::cursor::name(token));
        let statement = node.ancestors().find_map(ast::Statement::cast)?;
        let binding = self.binding(&name, self.range(&node));
        let names_it = |binder: &ast::Binder| binder.variables().any(|it| it.name().text() == name);
        let role = match (node.ancestors().filter_map(ast::Binder::cast).find(names_it), &statement) {
            (Some(binder), _) => self.of_binder(&binder),
            _ if node.kind() == WILDCARD && is_under_not(&node) => {
                "Directly under `not`, it means “there is none”.".into()
            }
            (None, ast::Statement::Rule(rule)) => {
                self.of_head(rule, &name).or_else(|| self.of_term(rule, &node, binding.as_ref()))?
            }
            (None, ast::Statement::Function(function)) if node.kind() != WILDCARD => {
                let head = function.head()?;
                head.syntax().descendants().filter_map(ast::Variable::cast).find(|it| it.name().text() == name)?;
                format!("**Parameter** of {}.", code(&head.name().text()))
            }
            (None, ast::Statement::Query(_)) => {
                "Any key. A variable that is repeated keeps the rows that agree on it.".into()
            }
            (None, ast::Statement::SpaceDef(_)) if node.kind() != WILDCARD => {
                let field = node.ancestors().find_map(ast::SpaceField::cast)?;
                format!("**Parameter** of {}.", code(&field.name().text()))
            }
            (None, ast::Statement::Expect(_)) if node.kind() == WILDCARD => "Some key.".into(),
            _ => return None,
        };
        let paragraphs = [block("datalogo", &name), role].into_iter().chain(binding.and_then(|it| self.bound_by(&it)));
        Some(paragraphs.collect::<Vec<_>>().join("\n\n"))
    }

    /// What an `=` does if it is what gives a variable its keys.
    pub(super) fn binding_equality(&self, node: &SyntaxNode, readings: &Readings<'_>) -> Option<String> {
        let comparison =
            ast::Comparison::cast(node.clone()).filter(|it| it.operator().is_some_and(|it| it.kind() == EQ))?;
        let (left, right) = (comparison.lhs()?, comparison.rhs()?);
        [(&left, &right), (&right, &left)].into_iter().find_map(|(side, other)| {
            let ast::Expr::Variable(variable) = side else { return None };
            let name = variable.name().text();
            self.binding(&name, self.range(side.syntax())).filter(|it| it.binders.contains(&self.range(node)))?;
            let (name, source) = (code(&name), self.quoted(self.range(other.syntax())));
            Some(match readings.of(other.syntax()) {
                Some(Reading::Value(space)) => format!(
                    "binds {name} to the value of {source} in {}, as a key. Where that is no finite number, it is false.",
                    shown(&space)
                ),
                _ => format!("binds {name} to the key {source}."),
            })
        })
    }

    fn of_binder(&self, binder: &ast::Binder) -> String {
        let quoted = self.quoted(self.range(binder.syntax()));
        match binder.keyword().kind() {
            SUM_KW => format!("**Summed** over {quoted}{}.", self.with_plus(binder.syntax())),
            AGGREGATE_KW => format!("**Each distinct key** at which the conditions of {quoted} hold."),
            EXISTS_KW => format!("**Some key**, in {quoted}."),
            _ => format!("**Every key**, in {quoted}."),
        }
    }

    fn of_head(&self, rule: &ast::Rule, name: &str) -> Option<String> {
        let head = rule.head()?;
        let is_it = |argument| matches!(argument, ast::Expr::Variable(it) if it.name().text() == name);
        let (index, relation) = (head.args().position(is_it)?, head.name().text());
        let declared = self.checked.relation(&relation).and_then(|it| it.signature.columns.get(index)?.name.clone());
        let column = declared.map_or_else(|| (index + 1).to_string(), |name| code(&name));
        Some(format!("**Head column** {column} of {}.", code(&relation)))
    }

    fn of_term(&self, rule: &ast::Rule, node: &SyntaxNode, binding: Option<&Binding>) -> Option<String> {
        let body = rule.body()?.syntax().clone();
        let term = binding.and_then(|it| it.summed_over).unwrap_or_else(|| self.range(&term_of(&body, node)));
        let is_in_head = !body.text_range().contains_range(node.text_range());
        let over = if is_in_head { "each term of the body".into() } else { format!("the term {}", self.quoted(term)) };
        let why =
            if node.kind() == WILDCARD { "`_` is a new variable each time" } else { "It is no column of the head" };
        let space = rule.head().and_then(|head| Some(&self.checked.relation(&head.name().text())?.signature.space));
        let space = binding.map(|it| &it.space).or(space);
        Some(format!("**Summed** over {over}{}. {why}.", space.map(with_plus).unwrap_or_default()))
    }

    fn with_plus(&self, node: &SyntaxNode) -> String {
        if let Some(Reading::Value(space)) = Readings::new(self).of(node) { with_plus(&space) } else { String::new() }
    }

    fn bound_by(&self, binding: &Binding) -> Option<String> {
        if !binding.is_bound {
            return Some("**Nothing binds it**, so it ranges over all possible keys.".into());
        }
        let mut named: Vec<String> = binding.binders.iter().take(BINDERS_NAMED).map(|it| self.quoted(*it)).collect();
        if let more @ 1.. = binding.binders.len() - named.len() {
            named.push(format!("{more} more"));
        }
        let (last, others) = named.split_last()?;
        Some(if others.is_empty() {
            format!("Bound by {last}.")
        } else {
            format!("Bound by {} and {last}.", others.join(", "))
        })
    }
}

fn with_plus(space: &Space) -> String {
    format!(", with {} (the ⊕ of {})", operation(&space.laws().plus), shown(space))
}

fn is_under_not(wildcard: &SyntaxNode) -> bool {
    let above_atom = wildcard.ancestors().skip_while(|it| it.kind() != ATOM).skip(1);
    above_atom.map(|it| it.kind()).find(|kind| !matches!(kind, PAREN | LIST)) == Some(NOT)
}

/// The operand of a body's outermost `+`, `or` or `case` that holds a node.
fn term_of(body: &SyntaxNode, node: &SyntaxNode) -> SyntaxNode {
    let mut outermost = body.clone();
    while let (LIST | PAREN, Some(only)) =
        (outermost.kind(), outermost.first_child().filter(|it| it.next_sibling().is_none()))
    {
        outermost = only;
    }
    let has_terms = matches!(outermost.kind(), ADDITION | DISJUNCTION | CASE);
    node.ancestors().find(|it| has_terms && it.parent().as_ref() == Some(&outermost)).unwrap_or_else(|| body.clone())
}
