//! Values of a space that the program defines. They are keys, so they are written as keys are.

use datalogo_pops::{Literal, Space};
use datalogo_program::{Expr, ExprKind, Shape, Term};

use super::sorts::literal;
use super::values::values_of;
use super::{Typed, Typer, constant, type_error};
use crate::item::{Kind, Node};
use crate::print::quoted;

/// The key that a fact's value spells out. A fact reads no relation, so a bare name is text.
pub(crate) fn key_literal(node: &Node) -> Option<Literal> {
    let all = |parts: &[Node]| parts.iter().map(key_literal).collect::<Option<_>>();
    match (&node.kind, node.as_compound()) {
        (Kind::Atom(name, arguments), _) if arguments.is_empty() => Some(Literal::Text(name.clone())),
        (_, Some((Shape::Tuple, parts))) => all(parts).map(Literal::Tuple),
        (_, Some((Shape::List, members))) => all(members).map(Literal::List),
        _ => literal(node),
    }
}

/// Where a value is expected, lowering takes a bare name for a relation. This makes it text, unless it is one.
pub(super) fn with_names_as_text(node: &Node, is_relation: &impl Fn(&str) -> bool) -> Node {
    fn mend(node: &mut Node, is_relation: &impl Fn(&str) -> bool) {
        match &node.kind {
            Kind::Atom(name, arguments) if arguments.is_empty() && !is_relation(name) => {
                node.kind = Kind::Name(name.clone());
            }
            _ => node.each_operand_mut(&mut |operand| mend(operand, is_relation)),
        }
    }
    let mut node = node.clone();
    mend(&mut node, is_relation);
    node
}

impl Typer<'_> {
    /// Types a name, a variable, a tuple or a list as the value that it is, if the program defines the space.
    pub(super) fn own_value(&mut self, node: &Node, space: &Space) -> Option<Typed> {
        let is_name = matches!(node.kind, Kind::Atom(..) | Kind::NameOrAtom(_) | Kind::Variable(_));
        if space.own().is_none() || !is_name && node.as_compound().is_none() {
            return None;
        }
        let key = Some(with_names_as_text(node, &|name| self.relation(name).is_some())).filter(|it| self.is_key(it))?;
        let term = self.key(&key);
        self.note_reading(node.site, Some(space));
        Some(term.and_then(|term| match term {
            Term::Const(key) => space.value_of_key(key).map(|value| constant(value, node.site)).ok_or_else(|| {
                let title = format!("{} is not a value of `{space}`", quoted(node));
                type_error(node.site, title).note(values_of(space)).into()
            }),
            term => Ok(Expr { kind: ExprKind::KeyValue(term), site: node.site }),
        }))
    }
}
