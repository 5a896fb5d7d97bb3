//! How the parts of a statement are read, for an editor to explain.

use datalogo_pops::Space;
use datalogo_program::Scope;
use datalogo_syntax::TextRange;
use rustc_hash::FxHashSet;

use crate::item::Item;
use crate::typing::Typer;
use crate::{Checked, StatementId};

impl Checked {
    /// The space in which each operand of a statement is evaluated, or `None` for a key, in no order. Those after a
    /// type error are missing, and so are the parts of a literal and the operator that divides a body into terms.
    pub fn readings(&self, id: StatementId) -> Vec<(TextRange, Option<Space>)> {
        let statement = self.statement(id);
        let Some(item) = self.environment.functions.resolve(&statement.lowered().item, &|name| self.has_no_keys(name))
        else {
            return Vec::new();
        };
        let item = &*item;
        let head = match item {
            Item::Rule(rule) => Some(&rule.head),
            Item::Fact(fact) => Some(&fact.head),
            _ => None,
        };
        let own =
            head.and_then(|head| self.relation(&head.name).filter(|it| it.signature.arity() == head.arguments.len()));
        let mut seen = FxHashSet::default();
        let used = item.uses().iter().filter_map(|used| self.relation(&used.name));
        let relations = own.into_iter().chain(used).filter(|it| seen.insert(&it.signature.name));
        let scope = Scope { relations: relations.map(|it| it.signature.clone()).collect(), members: 0 };
        let mut typer = Typer::new(&scope);
        typer.readings = Some(Default::default());
        match item {
            Item::Rule(rule) if own.is_some() => _ = typer.rule(0, 0, &rule.head, &rule.body),
            Item::Fact(fact) if own.is_some() => _ = typer.fact(fact),
            Item::Expect(condition, _) => _ = typer.expectation(condition),
            _ => {}
        }
        typer.readings.into_iter().flatten().map(|(site, space)| (statement.range_of(site), space)).collect()
    }
}
