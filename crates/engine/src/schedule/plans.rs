//! The plans of some products, made when first needed and again as the members grow.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use datalogo_program::Term;

use crate::budget::Limit;
use crate::execute::{Executor, Plan, Sum};
use crate::form::{Literal, Origin, Part, Product, Scan};
use crate::plan::Planner;
use crate::threads;

/// A plan is made afresh once the rounds have taken up so many times as many rows, and at least a few.
const GROWTH: usize = 4;
const FEW_ROWS: usize = 16;

/// The products of a round with so many rows run side by side. Fewer would not pay for waking a thread, and with more
/// each product has tasks of its own.
const ROWS_SIDE_BY_SIDE: Range<f64> = 24_000.0..400_000.0;

/// What a round derives for each member.
pub(crate) type Derived<'p> = BTreeMap<usize, Sum<'p>>;

#[derive(Clone)]
pub(crate) struct Plans<'p> {
    products: Arc<[Product<'p>]>,
    /// For each member, the products that start from its delta.
    readers: Arc<BTreeMap<usize, Vec<usize>>>,
    /// Each with the number of rows at which it expires.
    plans: Vec<Option<(Arc<Plan<'p>>, usize)>>,
    /// How many rows the rounds have taken up, and the latest alone.
    pub(super) rows: usize,
    latest_rows: usize,
    /// About how many rows the latest round made of each that it took up.
    pub(super) fan_out: f64,
    keeps_members_open: bool,
}

impl<'p> Plans<'p> {
    pub(crate) fn new(products: impl IntoIterator<Item = Product<'p>>) -> Self {
        let (products, mut readers): (Arc<[_]>, BTreeMap<_, Vec<_>>) =
            (products.into_iter().collect(), BTreeMap::new());
        for (index, product) in products.iter().enumerate() {
            let delta = product.scans().find(|scan| scan.is_delta()).and_then(|scan| scan.member());
            delta.into_iter().for_each(|member| readers.entry(member).or_default().push(index));
        }
        let plans = vec![None; products.len()];
        Self {
            products,
            readers: Arc::new(readers),
            plans,
            rows: 0,
            latest_rows: 1,
            fan_out: 1.0,
            keeps_members_open: false,
        }
    }

    /// For formulas, in which sums over members keep their terms apart.
    pub(crate) fn for_formulas(self) -> Self {
        Self { keeps_members_open: true, ..self }
    }

    /// The same plans, for members that are empty again.
    pub(super) fn restarted(&self) -> Self {
        Self { rows: 0, ..self.clone() }
    }

    pub(super) fn products(&self) -> &[Product<'p>] {
        &self.products
    }

    /// Whether other threads may run them.
    pub(super) fn is_shareable(&self) -> bool {
        self.plans.iter().flatten().all(|(plan, _)| plan.is_shareable)
    }

    /// Starts a round that takes up so many rows. Gives the products that read the deltas of the `changed` members, or
    /// else all.
    pub(crate) fn begin_round(&mut self, rows: usize, changed: Option<&[usize]>) -> Vec<usize> {
        (self.rows, self.latest_rows) = (self.rows + rows.max(1), rows.max(1));
        match changed {
            Some(changed) => changed.iter().filter_map(|member| self.readers.get(member)).flatten().copied().collect(),
            None => (0..self.products.len()).collect(),
        }
    }

    /// The member that a product adds to, and its plan; `None` if one of its scans plainly has no row.
    pub(crate) fn get(
        &mut self,
        index: usize,
        executor: Executor<'_, 'p>,
    ) -> Result<Option<(usize, Arc<Plan<'p>>)>, Limit> {
        let product = &self.products[index];
        if product.scans().any(|scan| !scan.is_eventual && has_no_row(product, scan, executor)) {
            return Ok(None);
        } else if let Some((plan, _)) = self.plans[index].as_ref().filter(|(_, expiry)| self.rows < *expiry) {
            return Ok(Some((product.member, plan.clone())));
        }
        let mut planner = Planner::new(executor);
        (planner.runs, planner.may_perish) = (self.rows as f64 / self.latest_rows as f64, true);
        planner.keeps_members_open = self.keeps_members_open;
        let plan = Arc::new(planner.plan(product, 1.0)?);
        self.plans[index] = (!planner.is_perishable).then(|| (plan.clone(), self.rows.max(FEW_ROWS) * GROWTH));
        Ok(Some((product.member, plan)))
    }

    /// Runs these products. With `only_gains`, tuples that would not raise their members are left out.
    pub(super) fn derive(
        &mut self,
        products: &[usize],
        executor: Executor<'_, 'p>,
        only_gains: bool,
    ) -> Result<Derived<'p>, Limit> {
        let plans = products.iter().filter_map(|&index| self.get(index, executor).transpose());
        let (plans, mut derived) = (plans.collect::<Result<Vec<_>, _>>()?, Derived::new());
        let empty = |plan: &Plan<'p>| Sum::new(plan.head.len(), plan.space);
        let known = |member: usize| only_gains.then(|| &executor.members[member].all);
        let rows = plans.iter().map(|(_, plan)| executor.likely_rows(plan).fold(0.0, f64::max)).sum::<f64>();
        self.fan_out = rows / self.latest_rows as f64;
        if plans.len() > 1 && ROWS_SIDE_BY_SIDE.contains(&rows) {
            let is_shared = executor.store.meter.is_divisible() && plans.iter().all(|(_, plan)| plan.is_shareable);
            let alone = |(member, plan): &(usize, Arc<Plan<'p>>)| {
                let mut sum = empty(plan);
                executor.derive(plan, known(*member), &mut sum).map(|()| sum)
            };
            let sums = threads::map(plans.iter().collect(), is_shared, alone, || ());
            for ((member, plan), sum) in plans.iter().zip(sums) {
                let all = derived.entry(*member).or_insert_with(|| empty(plan));
                all.append(executor.store, sum?)?;
            }
        } else {
            for (member, plan) in &plans {
                executor.derive(plan, known(*member), derived.entry(*member).or_insert_with(|| empty(plan)))?;
            }
        }
        derived.retain(|_, sum| sum.len() > 0);
        Ok(derived)
    }

    /// Runs every product, on members that have so many rows.
    pub(crate) fn derive_all(&mut self, rows: usize, executor: Executor<'_, 'p>) -> Result<Derived<'p>, Limit> {
        let products = self.begin_round(rows, None);
        self.derive(&products, executor, false)
    }
}

/// Where one relation holds many kinds of rows, as a table of triples does, most deltas lack a rule's constants.
fn has_no_row(product: &Product<'_>, scan: &Scan<'_>, executor: Executor<'_, '_>) -> bool {
    let table = executor.table(&scan.origin);
    let is_lacking = |literal: &Literal<'_>| {
        let Literal::Equal(slot, Term::Const(key)) = literal else { return false };
        let place = scan.slots.iter().position(|own| own == slot);
        place.is_some_and(|place| !table.columns[place].contains(&executor.store.intern(key).0))
    };
    let is_delta = matches!(scan.origin, Origin::Member(_, Part::Delta)) && scan.projection.is_none();
    table.len() == 0 || is_delta && product.literals.iter().any(is_lacking)
}
