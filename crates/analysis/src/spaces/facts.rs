//! The values that a program's facts give to the spaces that it defines. Their laws are tried on these.
//!
//! The facts are read before they are typed, since typing needs the spaces.

use std::sync::Arc;

use datalogo_pops::own::{Definition, Violation, representatives};
use datalogo_pops::{Key, Literal};
use rustc_hash::FxHashMap;

use super::SpaceName;
use crate::item::{Fact, Item, Kind, Name, Node};
use crate::outline::Witness;
use crate::typing::key_literal;
use crate::{SourceFile, StatementId, StatementKind};

/// The values of one space, each with its fact.
#[derive(Clone, Default)]
pub(super) struct FactValues(Vec<(Key, StatementId)>);

/// For each of the spaces with these names.
pub(super) fn sample(files: &[Arc<SourceFile>], spaces: &[&Name]) -> Vec<FactValues> {
    let mut found = vec![FactValues::default(); spaces.len()];
    let files = || (0..).zip(files).filter(|_| !spaces.is_empty()).map(|(index, file)| (index, file, pops(file)));
    let mut declared: FxHashMap<&Name, Option<&SpaceName>> = FxHashMap::default();
    for (_, source, default) in files() {
        for it in source.statements_of(&[StatementKind::Declaration]).filter_map(|(_, it)| it.item().as_declaration()) {
            declared.entry(&it.name).or_insert(it.space.as_ref().map(|(space, _)| space).or(default));
        }
    }
    for (file, source, default) in files() {
        for (index, statement) in source.statements_of(&[StatementKind::Fact]) {
            let Item::Fact(Fact { head, value: Some(value) }) = statement.item() else { continue };
            let Some(space) = declared.get(&head.name).copied().unwrap_or(default) else { continue };
            each_value(value, space, &mut |name, node| {
                let Some(values) = spaces.iter().position(|it| *it == name).map(|at| &mut found[at]) else { return };
                // A word such as `one` means a value that is tried anyway.
                let literal = key_literal(node).filter(|it| !is_word(it)).and_then(|it| it.as_key());
                values.0.extend(literal.map(|key| (key, StatementId { file, index })));
            });
        }
    }
    found
}

fn is_word(literal: &Literal) -> bool {
    !matches!(literal, Literal::Number(_) | Literal::Text(_) | Literal::Tuple(_) | Literal::List(_))
}

fn pops(file: &SourceFile) -> Option<&SpaceName> {
    let (_, first) = file.statements_of(&[StatementKind::Pops]).next()?;
    if let Item::Pops(space, _) = first.item() { Some(space) } else { None }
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
