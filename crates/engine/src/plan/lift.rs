//! Works out a part of a product beforehand, as a table of its own, where that makes the whole cheaper.
//!
//! The part is all that mentions one variable, which can then be summed away; that is variable elimination. Or it is a
//! scan with an equation that cannot be solved backwards, which gives an index on the computed key.

use std::sync::Arc;

use datalogo_pops::Space;
use datalogo_program::VarSet;

use super::Planner;
use crate::budget::Limit;
use crate::execute::Sum;
use crate::form::{Factor, Literal, Origin, Product, Slot};
use crate::lower::multiplies_out;
use crate::table::Table;

/// A plan that costs less is left as it is.
const COST_OF_LIFTING: f64 = 4096.0;
/// Estimates are rough, so a lift must promise to be this many times cheaper.
const LEAST_GAIN: f64 = 2.0;
/// What a row costs to put in a table, beside a row that only passes through a step.
const COST_OF_STORING: f64 = 3.0;
/// Each candidate is planned, so only so many are looked at, and only in products of so many literals.
const MAX_CANDIDATES: usize = 16;
const MAX_LITERALS: usize = 64;

/// A product in two. The head of `part` is what the two share.
struct Split<'p> {
    part: Product<'p>,
    rest: Product<'p>,
    /// Whether the part reads only tables that stay as they are.
    is_invariant: bool,
}

impl<'p> Planner<'_, 'p> {
    /// The product with one part lifted, if any is worth it.
    pub(super) fn lift(&mut self, product: &Product<'p>, rows: f64, cost: f64) -> Result<Option<Product<'p>>, Limit> {
        if cost * self.runs < COST_OF_LIFTING || product.literals.len() > MAX_LITERALS {
            return Ok(None);
        }
        let (mut best, mut least_cost) = (None, cost / LEAST_GAIN);
        for mut split in self.splits(product).into_iter().take(MAX_CANDIDATES) {
            let part = self.best_order(&mut split.part, 1.0)?;
            if !part.is_complete
                || part.needs_last_resort
                || !split.part.head.iter().all(|&slot| slot >= product.variables || part.bound.contains(slot))
            {
                continue;
            }
            let runs = if split.is_invariant { self.runs } else { 1.0 };
            let size = part.distinct(split.part.head.iter().copied()).map_or(part.rows, |most| most.min(part.rows));
            let own_cost = (part.cost + size * COST_OF_STORING) / runs;
            if own_cost >= least_cost {
                continue;
            }
            let stand_in = Arc::new(Table::new(split.part.head.len()));
            let distinct = split.part.head.iter().map(|&slot| part.distinct([slot]).unwrap_or(size)).collect();
            self.estimates.push((stand_in.clone(), size.max(1.0), distinct));
            let rest = self.best_order(&mut split.joined(stand_in), rows)?;
            if own_cost + rest.cost < least_cost && rest.is_complete {
                (least_cost, best) = (own_cost + rest.cost, Some(split));
            }
        }
        let Some(split) = best else { return Ok(None) };
        let runs = std::mem::replace(&mut self.runs, 1.0);
        let plan = self.plan(&split.part, 1.0);
        self.runs = runs;
        let mut sum = Sum::new(split.part.head.len(), split.part.space);
        let table =
            match self.executor.derive(&plan?, None, &mut sum).and_then(|()| sum.into_table(self.executor.store)) {
                // The join as it stands needs no such room.
                Err(Limit::Memory(_)) => return Ok(None),
                table => Arc::new(table?),
            };
        self.is_perishable |= !split.is_invariant;
        // A new table may get the address of one that is gone.
        self.fan_outs.retain(|(address, _), _| *address != Arc::as_ptr(&table).addr());
        Ok(Some(split.joined(table)))
    }

    fn splits(&self, product: &Product<'p>) -> Vec<Split<'p>> {
        let slots: Vec<VarSet> = product.literals.iter().map(Literal::slots).collect();
        let is_summed = |slot: &Slot| !product.head.contains(slot) && !product.given.contains(*slot);
        let mut splits = Vec::new();
        // The term of a rule that is being grounded must stay in one piece.
        let may_sum = multiplies_out(product.space) && !(self.keeps_members_open && product.rule.is_some());
        for var in (0..product.variables).filter(is_summed).filter(|_| may_sum) {
            let mentions = slots.iter().cloned().chain(product.factors.iter().map(Factor::slots));
            let covered = mentions.filter(|slots| slots.contains(var)).flat_map(|slots| Vec::from_iter(slots.iter()));
            let belongs =
                |literal: &Literal<'p>, _: &VarSet| !matches!(literal, Literal::Scan(scan) if scan.is_eventual);
            splits.extend(self.split(product, &slots, covered.collect(), true, belongs));
        }
        for literal in &product.literals {
            let Literal::Equal(slot, term) = literal else { continue };
            let is_source = |(literal, own): &(&Literal<'_>, &VarSet)| {
                matches!(literal, Literal::Scan(scan) if !scan.is_delta())
                    && term.variables().is_subset(own)
                    && !own.contains(*slot)
            };
            if let Some((_, own)) = product.literals.iter().zip(&slots).find(is_source).filter(|_| term.is_arithmetic())
            {
                let width = own.iter().count();
                let belongs = |literal: &Literal<'p>, own: &VarSet| match literal {
                    Literal::Scan(scan) => !scan.is_eventual && !scan.is_delta() && own.iter().count() == width,
                    other => matches!(other, Literal::Equal(_, term) if term.is_arithmetic()),
                };
                splits.extend(self.split(product, &slots, own.iter().chain([*slot]).collect(), false, belongs));
            }
        }
        // With its patterns matched beforehand, a table can be searched by their parts.
        for scan in product.scans().filter(|scan| !scan.is_delta()) {
            let mut covered: VarSet = scan.slots.iter().copied().collect();
            // An inner pattern comes before the one that holds it.
            for literal in product.literals.iter().rev() {
                match literal {
                    Literal::Compound(slot, _, parts) if covered.contains(*slot) => {
                        covered.extend(parts.iter().copied())
                    }
                    _ => {}
                }
            }
            if covered.iter().count() > scan.slots.len() {
                let is_own = |literal: &Literal<'p>, _: &VarSet| match literal {
                    Literal::Scan(other) => other.row == scan.row && !scan.is_eventual,
                    other => matches!(other, Literal::Compound(..)),
                };
                splits.extend(self.split(product, &slots, covered, false, is_own));
            }
        }
        splits.retain(|split| split.is_invariant || self.may_perish);
        splits
    }

    /// The part is all that `belongs` and lies within the `covered` slots. If it `sums`, it takes its factors along.
    fn split(
        &self,
        product: &Product<'p>,
        slots: &[VarSet],
        covered: VarSet,
        sums: bool,
        belongs: impl Fn(&Literal<'p>, &VarSet) -> bool,
    ) -> Option<Split<'p>> {
        let space = if sums { product.space } else { Space::bool() };
        let mut part =
            Product { space, given: VarSet::default(), literals: vec![], factors: vec![], ..product.clone() };
        let mut rest = Product { literals: Vec::new(), factors: Vec::new(), ..product.clone() };
        let mut shared: VarSet = product.head.iter().copied().collect();
        for (literal, own) in product.literals.iter().zip(slots) {
            if own.is_subset(&covered) && belongs(literal, own) {
                part.literals.push(literal.clone());
            } else {
                shared.extend(own.iter());
                rest.literals.push(literal.clone());
            }
        }
        let rows: VarSet = part.scans().map(|scan| scan.row).collect();
        for factor in &product.factors {
            let own = factor.slots();
            if sums && (own.is_subset(&rows) || own.is_subset(&covered)) && own != VarSet::default() {
                part.factors.push(*factor);
            } else {
                shared.extend(own.iter());
                rest.factors.push(*factor);
            }
        }
        // An index holds keys that the rule's tests may keep it from computing, so it reports none.
        part.rule = part.rule.filter(|_| sums);
        shared.extend(product.given.iter());
        part.head = covered.iter().filter(|&slot| !sums || shared.contains(slot)).collect();
        // Without a sum, a scan whose value is wanted stays behind too, as a mere look-up.
        let is_factor = |literal: &&Literal<'_>| matches!(literal, Literal::Scan(scan) if shared.contains(scan.row));
        rest.literals.extend(part.literals.iter().filter(is_factor).cloned());
        let is_worthwhile = match sums {
            true => {
                part.head.len() < covered.iter().count()
                    && (rest.scans().count() > 0 || product.given != VarSet::default())
            }
            false => part.scans().count() == 1 && rest.scans().any(|scan| !rows.contains(scan.row)),
        };
        let is_invariant = self.is_invariant(&part);
        let is_open = self.keeps_members_open && !is_invariant;
        (is_worthwhile && !is_open).then_some(Split { part, rest, is_invariant })
    }

    fn is_invariant(&self, product: &Product<'p>) -> bool {
        let mut is_invariant = product.is_polynomial(self.executor.context);
        for literal in &product.literals {
            literal.walk(&mut |literal| match literal {
                Literal::Scan(scan) | Literal::Absent(scan) => match scan.origin {
                    Origin::Stored(id, _) => is_invariant &= self.executor.store.relations[id].is_final,
                    Origin::Member(..) => is_invariant = false,
                    Origin::Own(_) => {}
                },
                _ => {}
            });
        }
        is_invariant
    }
}

impl<'p> Split<'p> {
    /// The product again, with this table for its part.
    fn joined(&self, table: Arc<Table>) -> Product<'p> {
        let (mut product, origin, slots) = (self.rest.clone(), Origin::Own(table), self.part.head.clone());
        if self.part.space.is_bool() {
            product.join(origin, slots);
        } else {
            product.multiply(origin, slots);
        }
        product
    }
}
