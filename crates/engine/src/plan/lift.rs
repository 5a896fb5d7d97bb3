//! Works out a part of a product beforehand, as a table of its own, where that makes the whole cheaper.
//!
//! The part is all that mentions one variable, which can then be summed away; that is variable elimination. Or it is a
//! scan with an equation that cannot be solved backwards, which gives an index on a computed key or on a value.

use std::sync::Arc;

use datalogo_pops::Space;
use datalogo_program::{Atom, Comparison, Expr, ExprKind, Side, Source, VarSet};

use super::Planner;
use crate::budget::Limit;
use crate::execute::Sum;
use crate::form::{Factor, Literal, Origin, Product, Scan, Slot};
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
        // The term of a rule that is being grounded must stay in one piece.
        let may_sum = multiplies_out(product.space) && !(self.keeps_members_open && product.rule.is_some());
        let is_summed = |var: &Slot| may_sum && !product.head.contains(var) && !product.given.contains(*var);
        let sums = (0..product.variables).filter(is_summed).filter_map(|var| sum_over(product, var));
        let indexes = (0..product.literals.len()).flat_map(|literal| self.indexes(product, literal));
        let split = |(part, rest)| Split { is_invariant: self.is_invariant(&part), part, rest };
        let may_vary = self.may_perish && !self.keeps_members_open;
        sums.chain(indexes).map(split).filter(|split| split.is_invariant || may_vary).collect()
    }

    /// The ways to serve one literal by an index, each as a part and the rest.
    fn indexes(&self, product: &Product<'p>, index: usize) -> Vec<(Product<'p>, Product<'p>)> {
        let literal = &product.literals[index];
        let (slot, operands) = match *literal {
            Literal::Equal(slot, term) if term.is_arithmetic() => (slot, term.variables()),
            Literal::ValueOf(slot, _, expr) if self.as_look_up(expr).is_some() => (slot, expr.free_variables()),
            Literal::Test(test, true) if let ExprKind::CompareValues(Comparison::Equal, sides) = &test.kind => {
                let [a, b] = &**sides;
                return [[a, b], [b, a]].into_iter().filter_map(|sides| self.index_on_value(product, sides)).collect();
            }
            _ => return Vec::new(),
        };
        let Some(scan) = giving(product, &operands, slot) else { return Vec::new() };
        // The scan stays too, as a look-up of its value.
        let mut rest = product.clone();
        rest.literals.remove(index);
        vec![(index_of(product, scan, slot, literal.clone()), rest)]
    }

    /// Reads `A(X) = B(Y)` as `V = A(X), V = B(Y)`, which is the same if every value of `A` there is a key.
    fn index_on_value(&self, product: &Product<'p>, sides: [&'p Side; 2]) -> Option<(Product<'p>, Product<'p>)> {
        let [Side::Value(space, indexed), Side::Value(other_space, other)] = sides else { return None };
        let (atom, _) = self.as_look_up(indexed).zip(self.as_look_up(other)).filter(|_| space == other_space)?;
        let mut rest = product.clone();
        let slot = rest.new_slot();
        let scan = giving(product, &indexed.free_variables(), slot)?;
        let origin = self.executor.context.origin(atom.relation, Source::Listed);
        let values = &self.executor.table(&origin).values;
        let are_keys = (scan.atom == Some(atom) || space.key_of_value(space.zero()).is_some())
            && (0..values.len()).all(|row| space.key_of_value(&values.get(row)).is_some());
        rest.literals.push(Literal::ValueOf(slot, space, other));
        are_keys.then(|| (index_of(&rest, scan, slot, Literal::ValueOf(slot, space, indexed)), rest))
    }

    /// The atom, if the expression only reads a table. That can be done for any keys, without a note or a limit.
    fn as_look_up(&self, expr: &'p Expr) -> Option<&'p Atom> {
        let ExprKind::Atom(atom) = &expr.kind else { return None };
        let is_plain = !atom.arguments.iter().any(|term| term.is_arithmetic());
        (is_plain && !self.executor.context.is_dense(atom.relation)).then_some(atom)
    }

    fn is_invariant(&self, product: &Product<'p>) -> bool {
        let mut is_invariant = product.is_polynomial(self.executor.context);
        for literal in &product.literals {
            literal.walk(&mut |literal| {
                if let Literal::Scan(scan) | Literal::Absent(scan) = literal {
                    is_invariant &= self.stays_as_it_is(scan);
                }
            });
        }
        is_invariant
    }
}

/// The part with all that mentions a variable, and all else that lies within the same slots; and the rest.
fn sum_over<'p>(product: &Product<'p>, var: Slot) -> Option<(Product<'p>, Product<'p>)> {
    let slots_of = |product: &Product<'p>| {
        Vec::from_iter(product.literals.iter().map(Literal::slots).chain(product.factors.iter().map(Factor::slots)))
    };
    let covered: VarSet = slots_of(product).iter().filter(|own| own.contains(var)).flat_map(VarSet::iter).collect();
    let (mut part, mut rest) = (Product { given: VarSet::default(), ..product.clone() }, product.clone());
    (part.literals, rest.literals) = product.literals.iter().cloned().partition(|it| it.slots().is_subset(&covered));
    let inside: VarSet = covered.iter().chain(part.scans().map(|scan| scan.row)).collect();
    (part.factors, rest.factors) = product
        .factors
        .iter()
        .partition(|factor| factor.slots().is_subset(&inside) && factor.slots() != VarSet::default());
    let mut shared: VarSet = product.head.iter().copied().chain(product.given.iter()).collect();
    slots_of(&rest).iter().for_each(|own| shared.extend(own.iter()));
    part.head = covered.iter().filter(|&slot| shared.contains(slot)).collect();
    let has_rest = rest.scans().next().is_some() || product.given != VarSet::default();
    (covered.contains(var) && has_rest).then_some((part, rest))
}

/// One of several scans, that gives all the operands of an equation and not its result.
fn giving<'a, 'p>(product: &'a Product<'p>, operands: &VarSet, result: Slot) -> Option<&'a Scan<'p>> {
    let gives_operands = |scan: &&Scan<'p>| {
        !scan.is_delta() && !scan.slots.contains(&result) && operands.iter().all(|var| scan.slots.contains(&var))
    };
    product.scans().find(gives_operands).filter(|_| product.scans().count() > 1)
}

/// The rows of a scan, each with the key that an equation gives to a slot.
fn index_of<'p>(product: &Product<'p>, scan: &Scan<'p>, slot: Slot, equation: Literal<'p>) -> Product<'p> {
    Product {
        head: scan.slots.iter().copied().chain([slot]).collect(),
        space: Space::bool(),
        literals: vec![Literal::Scan(scan.clone()), equation],
        factors: Vec::new(),
        given: VarSet::default(),
        // It computes keys that the rule's tests may keep the rule from computing, so it reports none.
        rule: None,
        ..product.clone()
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
