//! The engine's form of rules, for a back end that runs it elsewhere. It is no stable interface.

use datalogo_pops::Space;
use datalogo_program::{Expr, Program, Rule};

pub use crate::budget::UNPROVEN_STEPS;
use crate::budget::{Budget, Control};
use crate::context::Context;
use crate::form::Origin;
pub use crate::form::{Factor, Literal, Product, Scan, Slot};
use crate::lower::Draft;
use crate::store::Store;

/// Lowers the rules of one stratum, all of whose spaces have `zero` as their `bot`.
pub struct Lowering<'p>(Context<'p>);

impl<'p> Lowering<'p> {
    /// One for each stratum.
    pub fn of_program(program: &'p Program) -> Vec<Self> {
        let store = Store::new(program, &Budget::default(), &Control::default());
        (0..program.strata.len()).map(|index| Self(Context::of_stratum(&store, index))).collect()
    }

    pub fn rule(&self, rule: &'p Rule) -> Vec<Product<'p>> {
        Draft::of_rule(&self.0, rule).products(rule.term().1)
    }

    /// The products of what a sum within a rule sums. They have no head.
    pub fn terms(&self, rule: &Rule, body: &'p Expr, space: &'p Space) -> Vec<Product<'p>> {
        Draft::new(&self.0, Product::new(0, 0, rule.variables.len(), space)).products(body)
    }

    /// Products that, between them, have every row of this one whose value a delta can have raised.
    pub fn with_deltas(&self, product: &Product<'p>) -> Vec<Product<'p>> {
        product.with_deltas(&self.0)
    }

    /// The place in the stratum's scope of the relation that a scan reads.
    pub fn relation(&self, scan: &Scan<'p>) -> Option<usize> {
        match scan.origin {
            Origin::Member(member, _) => Some(member),
            Origin::Stored(id, _) => self.0.ids.iter().position(|&known| known == id),
            Origin::Own(_) => None,
        }
    }
}
