//! The values that a program's facts give to the spaces that it defines. Their laws are tried on these.
//!
//! The facts are read before they are typed, since typing needs the spaces.

use datalogo_pops::own::{Definition, Violation, representatives};
use datalogo_pops::{Key, Literal};
use rustc_hash::FxHashMap;

use super::SpaceName;
use crate::StatementKind;
use crate::environment::PreambleBuilder;
use crate::fault::Witness;
use crate::item::{Fact, Item, Kind, Name, Node};
use crate::parts::{At, parts};
use crate::typing::key_literal;

/// The values of one space, each with its fact.
#[derive(Clone, Default)]
pub(super) struct FactValues(Vec<(Key, At)>);

impl PreambleBuilder<'_> {
    /// For each of the spaces with these names.
    pub(super) fn sample_facts(&self, spaces: &[&Name]) -> Vec<FactValues> {
        let mut found = vec![FactValues::default(); spaces.len()];
        if spaces.is_empty() {
            return found;
        }
        let mut defaults: Vec<Option<&SpaceName>> = vec![None; self.environment.default_spaces.len()];
        for (at, item) in self.statements {
            if let Item::Pops(space, _) = item {
                defaults[at.file as usize].get_or_insert(space);
            }
        }
        let all = |kinds| parts(self.db, self.root).iter().flat_map(move |part| part.statements_of(self.db, kinds));
        let mut declared: FxHashMap<&Name, Option<&SpaceName>> = FxHashMap::default();
        for (at, item) in all(&[StatementKind::Declaration][..]) {
            let Some(it) = item.as_declaration() else { continue };
            declared
                .entry(&it.name)
                .or_insert(it.space.as_ref().map(|(space, _)| space).or(defaults[at.file as usize]));
        }
        for (at, item) in all(&[StatementKind::Fact]) {
            let Item::Fact(Fact { head, value: Some(value) }) = &**item else { continue };
            let Some(space) = declared.get(&head.name).copied().unwrap_or(defaults[at.file as usize]) else { continue };
            each_value(value, space, &mut |name, node| {
                let Some(values) = spaces.iter().position(|it| *it == name).map(|at| &mut found[at]) else { return };
                // A word such as `one` means a value that is tried anyway.
                let literal = key_literal(node).filter(|it| !is_word(it)).and_then(|it| it.as_key());
                values.0.extend(literal.map(|key| (key, at)));
            });
        }
        found
    }
}

fn is_word(literal: &Literal) -> bool {
    !matches!(literal, Literal::Number(_) | Literal::Text(_) | Literal::Tuple(_) | Literal::List(_))
}

/// Visits the operands of a value, and their parts in a product, each with the name of its space.
fn each_value(node: &Node, space: &SpaceName, visit: &mut impl FnMut(&Name, &Node)) {
    let inner = node.without_parens();
    match &inner.kind {
        Kind::Add(chain) | Kind::Mul(chain) => chain.operands.iter().for_each(|it| each_value(it, space, visit)),
        Kind::List(parts) if &*space.name == "product" => {
            let parts = parts.iter().zip(&space.arguments).filter_map(|(part, it)| Some((part, it.space.as_ref()?)));
            parts.for_each(|(part, space)| each_value(part, space, visit));
        }
        _ => visit(&space.name, node),
    }
}

impl FactValues {
    /// Those that the check needs. A space that lists its values needs none.
    pub(super) fn keys(&self, definition: &Definition) -> Vec<Key> {
        let keys =
            self.0.iter().map(|(key, _)| key).filter(|key| definition.values.is_none() && definition.admits(key));
        representatives(keys.cloned())
    }

    /// The fact that the counterexample's last value comes from, if one does.
    pub(super) fn witness(&self, violation: &Violation) -> Option<Witness> {
        let values = &violation.counterexample.as_ref()?.values;
        let (key, fact) = values.iter().rev().find_map(|value| self.0.iter().find(|(key, _)| key == value))?;
        Some((*fact, format!("this fact has the value `{key}`")))
    }
}
