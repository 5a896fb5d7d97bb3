//! What sort of thing a node is, as far as that can be told before typing it.

use datalogo_pops::{Literal, Negation, Space};
use datalogo_program::Signature;

use super::Typer;
use super::calculations::is_calculation;
use super::calls::reads_values;
use crate::item::{Kind, Node, Quantifier};

/// The value that a node spells out, if it does.
pub(crate) fn literal(node: &Node) -> Option<Literal> {
    let all = |nodes: &[Node]| nodes.iter().map(literal).collect::<Option<Vec<_>>>();
    Some(match &node.kind {
        Kind::Number(number) => Literal::Number(number.clone()),
        Kind::Name(name) => Literal::from_word(name).unwrap_or_else(|| Literal::Text(name.clone())),
        Kind::Text(text) => Literal::Text(text.clone()),
        Kind::Symbol(symbol) => symbol.clone(),
        Kind::Negative(operand) => match literal(operand)? {
            Literal::Number(number) => Literal::Number(number.negated()),
            Literal::Infinity => Literal::NegativeInfinity,
            _ => return None,
        },
        Kind::Collection(members) => Literal::Set(all(members)?),
        Kind::Paren(inner) => match &inner.kind {
            Kind::List(parts) => Literal::Tuple(all(parts)?),
            _ => literal(inner)?,
        },
        _ => return None,
    })
}

/// Whether `not`, `and`, `or`, `exists` and `forall` are the space's own, as in `three`.
pub(super) fn has_own_logic(space: &Space) -> bool {
    space.laws().negation != Negation::None && !space.is_bool()
}

pub(super) fn is_logical(node: &Node) -> bool {
    match &node.kind {
        Kind::Binder(binder) => matches!(binder.quantifier, Quantifier::Exists | Quantifier::Forall),
        _ => matches!(node.kind, Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Implication(_)),
    }
}

/// Visits the operands that give a node its value, and not those that are keys or only guard it.
fn each_value_operand<'n>(node: &'n Node, visit: &mut impl FnMut(&'n Node)) {
    match &node.kind {
        Kind::Atom(..) | Kind::Compare(..) | Kind::InRange(_) | Kind::Indicator(_) | Kind::Collection(_) => {}
        Kind::InList(_) | Kind::Cons(_) => {}
        Kind::Call(..) => {}
        _ if is_calculation(node) => {}
        Kind::Guarded(parts) => visit(&parts[0]),
        Kind::Binder(binder) => visit(&binder.body),
        Kind::Case(arms) => arms.iter().for_each(|arm| visit(&arm.value)),
        _ => node.each_operand(visit),
    }
}

impl<'a> Typer<'a> {
    /// The relation of an atom, with its index and arguments.
    pub(super) fn as_atom<'n>(&self, node: &'n Node) -> Option<(usize, &'a Signature, &'n [Node])> {
        let (name, arguments) = match &node.kind {
            Kind::Atom(name, arguments) => (name, &arguments[..]),
            Kind::NameOrAtom(name) => (name, &[][..]),
            _ => return None,
        };
        let (index, signature) = self.relation(name).filter(|(_, it)| it.arity() == arguments.len())?;
        Some((index, signature, arguments))
    }

    /// The space of the first atom that gives the node its value and that `wanted` accepts.
    pub(super) fn atom_space(&self, node: &Node, wanted: &impl Fn(&Space) -> bool) -> Option<&'a Space> {
        let mut found = self.as_atom(node).map(|(_, signature, _)| &signature.space).filter(|space| wanted(space));
        each_value_operand(node, &mut |operand| found = found.or_else(|| self.atom_space(operand, wanted)));
        found
    }

    /// Whether the node can be something other than `true` and `false`, in a space with its own logic.
    pub(super) fn is_many_valued(&self, node: &Node) -> bool {
        let mut found = matches!(literal(node), Some(Literal::Bot | Literal::Top))
            || self.as_atom(node).is_some_and(|(_, it, _)| !it.space.bot_is_zero() || it.space.has_events());
        each_value_operand(node, &mut |operand| found = found || self.is_many_valued(operand));
        found
    }

    /// Whether, among the values of a space other than `bool`, this is a condition.
    pub(super) fn is_condition(&self, node: &Node, space: &Space) -> bool {
        match &node.kind {
            Kind::Compare(..) | Kind::InRange(_) | Kind::InList(_) => true,
            Kind::Call(function, _) => function.is_condition(),
            _ if is_logical(node) => !(has_own_logic(space) && self.is_many_valued(node)),
            Kind::Paren(inner) | Kind::Braces(inner) => {
                self.as_tuple(node, space).is_none() && self.is_condition(inner, space)
            }
            Kind::List(items) => items.iter().all(|item| self.is_condition(item, space)),
            Kind::Name(_) => matches!(literal(node), Some(truth @ Literal::Bool(_)) if space.value(&truth).is_none()),
            _ => self.as_atom(node).is_some_and(|(_, signature, _)| signature.space.is_bool()),
        }
    }

    /// The parts of `(a, b)` as a value of a product. With a value of the whole product in it, it is a list.
    pub(super) fn as_tuple<'n>(&self, node: &'n Node, space: &Space) -> Option<&'n [Node]> {
        let Kind::Paren(inner) = &node.kind else { return None };
        let Kind::List(items) = &inner.kind else { return None };
        let is_whole = |(item, part): (&Node, &Space)| {
            self.atom_space(item, &|found| found == space).is_some()
                || part.parts().is_empty() && part.own().is_none() && matches!(literal(item), Some(Literal::Tuple(_)))
        };
        // Conditions alone are a list too, unless the parts are truth values.
        let is_guard = || {
            items
                .iter()
                .zip(space.parts())
                .all(|(item, part)| part.laws().negation == Negation::None && self.is_condition(item, part))
        };
        let fits = items.len() == space.parts().len() && !items.iter().zip(space.parts()).any(is_whole) && !is_guard();
        fits.then_some(items)
    }

    /// Whether the node could be a key: variables and constants, with arithmetic.
    pub(super) fn is_key(&self, node: &Node) -> bool {
        match &node.kind {
            Kind::Cons(_) => true,
            // Where values can be compared, `[true]` is `one`.
            Kind::Indicator(inner) if matches!(literal(inner), Some(Literal::Bool(_))) => self.home.is_bool(),
            _ if let Some((_, parts)) = node.as_compound() => parts.iter().all(|part| self.is_key(part)),
            Kind::Variable(_) | Kind::Wildcard | Kind::Name(_) | Kind::Number(_) | Kind::Text(_) => true,
            Kind::NameOrAtom(_) => self.as_atom(node).is_none(),
            _ if is_calculation(node) => true,
            Kind::Paren(inner) => self.is_key(inner),
            Kind::Add(chain) | Kind::Mul(chain) => chain.operands.iter().all(|operand| self.is_key(operand)),
            Kind::Case(arms) => arms.iter().all(|arm| self.is_key(&arm.value) && !reads_values(&arm.value)),
            _ => false,
        }
    }
}
