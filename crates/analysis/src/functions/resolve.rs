//! Turns the atoms that name functions into calls, so that typing needs no table of functions.

use std::sync::Arc;

use datalogo_program::Sort;

use super::{Callee, Functions, HasNoKeys};
use crate::item::{Fact, Item, Kind, Node, Rule};

impl Functions {
    /// The item with its calls marked as such; `None` if it calls a function that has an error.
    pub(crate) fn resolve(&self, item: &Arc<Item>, has_no_keys: HasNoKeys<'_>) -> Option<Arc<Item>> {
        if !self.are_called_in(item) {
            return Some(item.clone());
        }
        let mut resolved = match &**item {
            Item::Rule(rule) => Item::Rule(rule.clone()),
            Item::Fact(fact) => Item::Fact(fact.clone()),
            Item::Query(head, uses) => Item::Query(head.clone(), uses.clone()),
            Item::Expect(condition, uses) => Item::Expect(condition.clone(), uses.clone()),
            _ => return Some(item.clone()),
        };
        let (arguments, body) = match &mut resolved {
            Item::Rule(Rule { head, body, .. }) => (&mut head.arguments[..], Some(body)),
            Item::Fact(Fact { head, value }) => (&mut head.arguments[..], value.as_mut()),
            Item::Query(head, _) => (&mut head.arguments[..], None),
            Item::Expect(condition, _) => (&mut [][..], Some(condition)),
            _ => (&mut [][..], None),
        };
        let is_whole = arguments.iter_mut().chain(body).all(|node| self.resolve_node(node, has_no_keys));
        is_whole.then(|| Arc::new(resolved))
    }

    fn are_called_in(&self, item: &Item) -> bool {
        let is_function = |name: &str| !matches!(self.callee(name), Callee::Other);
        let has_call = |node: &Node| node.any(|it| matches!(&it.kind, Kind::Atom(name, _) if is_function(name)));
        match item {
            Item::Fact(fact) => fact.head.arguments.iter().chain(&fact.value).any(has_call),
            Item::Query(head, _) => head.arguments.iter().any(has_call),
            _ => item.uses().iter().any(|used| is_function(&used.name)),
        }
    }

    /// Returns whether every function that it calls is free of errors.
    pub(crate) fn resolve_node(&self, node: &mut Node, has_no_keys: HasNoKeys<'_>) -> bool {
        if let Kind::Atom(name, arguments) = &mut node.kind {
            match self.callee(name) {
                Callee::Function(function) => {
                    let mut arguments = std::mem::take(arguments);
                    let fits = function.takes(arguments.len());
                    for (index, argument) in arguments.iter_mut().enumerate() {
                        if fits && function.sort_of(index).overlaps(Sort::Number) {
                            Self::resolve_names(argument, has_no_keys);
                        }
                    }
                    node.kind = Kind::Call(function, arguments);
                }
                Callee::Broken => return false,
                Callee::Other => {}
            }
        }
        let mut is_whole = true;
        node.each_operand_mut(&mut |operand| is_whole &= self.resolve_node(operand, has_no_keys));
        is_whole
    }

    /// Where a function takes a number, a bare name is the relation without keys, if there is one.
    fn resolve_names(node: &mut Node, has_no_keys: HasNoKeys<'_>) {
        match &node.kind {
            Kind::Name(name) if has_no_keys(name) => node.kind = Kind::NameOrAtom(name.clone()),
            Kind::Add(_) | Kind::Mul(_) | Kind::Negative(_) | Kind::Paren(_) => {
                node.each_operand_mut(&mut |operand| Self::resolve_names(operand, has_no_keys))
            }
            _ => {}
        }
    }
}
