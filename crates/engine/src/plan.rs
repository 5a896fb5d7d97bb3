//! Orders the literals of a product by the sizes of their tables. The order in which they were written only breaks ties.

mod lift;
mod liveness;
mod order;
mod windows;

use std::sync::Arc;

use datalogo_pops::Space;
use datalogo_program::{Atom, Expr, ExprKind, Side};
use rustc_hash::FxHashMap;

use crate::budget::Limit;
use crate::execute::{Executor, Frame, Plan, address};
use crate::form::{Literal, Origin, Product, Scan, atoms};
use crate::lower::Draft;
use crate::table::Table;

/// How many times planning may look at a literal.
const FUEL: u64 = 40_000_000;

/// Joins and expressions recurse, and the threads of a pool have small stacks.
const MAX_SHARED_SIZE: usize = 128;

pub(crate) struct Planner<'a, 'p> {
    executor: Executor<'a, 'p>,
    /// How many runs like the next one the plan is expected to serve.
    pub(crate) runs: f64,
    /// Whether the plan may be good for one run only. It is, if it holds a sum over tables that change.
    pub(crate) may_perish: bool,
    pub(crate) is_perishable: bool,
    /// Whether sums over members must keep their terms apart, as formulas need them.
    pub(crate) keeps_members_open: bool,
    fuel: u64,
    /// For the address of a table and some of its columns, its [`fan_out`](crate::table::Table::fan_out).
    fan_outs: FxHashMap<(usize, Vec<usize>), f64>,
    /// Empty tables that stand for parts not yet lifted: each with its likely rows, and distinct keys in each column.
    estimates: Vec<(Arc<Table>, f64, Vec<f64>)>,
}

impl<'a, 'p> Planner<'a, 'p> {
    pub(crate) fn new(executor: Executor<'a, 'p>) -> Self {
        let (may_perish, is_perishable, keeps_members_open, fan_outs, estimates) = Default::default();
        Self { executor, runs: 1.0, may_perish, is_perishable, keeps_members_open, fuel: FUEL, fan_outs, estimates }
    }

    /// A plan for a product that will be given about so many rows.
    pub(crate) fn plan(&mut self, product: &Product<'p>, rows: f64) -> Result<Plan<'p>, Limit> {
        let mut product = product.clone();
        let mut order = self.best_order(&mut product, rows)?;
        while let Some(lifted) = self.lift(&product, rows, order.cost)? {
            product = lifted;
            order = self.best_order(&mut product, rows)?;
        }
        let expressions = product.expressions();
        let mut frame = self.frame(&expressions, product.variables, order.most_rows)?;
        for literal in &product.literals {
            if let Literal::Scan(scan) = literal {
                frame.rows.push((scan.row, scan.origin.clone(), scan.atom));
            }
        }
        let (context, mut size) = (self.executor.context, 0);
        product.literals.iter().for_each(|literal| literal.walk(&mut |_| size += 1));
        for (expr, _) in expressions {
            expr.walk(&mut |part| match &part.kind {
                ExprKind::Atom(atom) if context.is_dense(atom.relation) => size = usize::MAX,
                _ => size = size.saturating_add(1),
            });
        }
        let steps = liveness::finish(order.steps, &order.bound, &product, &frame);
        let Product { head, factors, space, rule, .. } = product;
        Ok(Plan { steps, head, factors, space, frame, rule, bound: order.bound, is_shareable: size <= MAX_SHARED_SIZE })
    }

    fn stays_as_it_is(&self, scan: &Scan<'p>) -> bool {
        match scan.origin {
            Origin::Stored(id, _) => self.executor.store.relations[id].is_final,
            Origin::Member(..) => false,
            Origin::Own(_) => true,
        }
    }

    /// Plans the sums in expressions of a rule with so many variables.
    pub(crate) fn frame(
        &mut self,
        expressions: &[(&'p Expr, &'p Space)],
        variables: usize,
        rows: f64,
    ) -> Result<Frame<'p>, Limit> {
        let (mut frame, mut pending, context) = (Frame::default(), expressions.to_vec(), self.executor.context);
        while let Some((expr, space)) = pending.pop() {
            match &expr.kind {
                ExprKind::Sum(..) if frame.sums.contains_key(&address(expr)) => {}
                ExprKind::Sum(summed, body) if !summed.is_empty() => {
                    let (free, mut sum) = (expr.free_variables(), Product::new(0, 0, variables, space));
                    (sum.head, sum.given) = (vec![sum.parent()], free.iter().chain([sum.parent()]).collect());
                    let draft = Draft::new(context, sum);
                    let products = match self.keeps_members_open && expr.mentions_member(context.scope.members) {
                        true => Vec::from_iter(draft.with_one_factor(body)),
                        false => draft.products(body),
                    };
                    let plans = products.iter().map(|product| self.plan(product, rows)).collect::<Result<_, _>>()?;
                    frame.sums.insert(address(expr), (free.iter().collect(), plans));
                }
                ExprKind::Aggregate(_) if frame.sums.contains_key(&address(expr)) => {}
                ExprKind::Aggregate(aggregate) => {
                    let (listed, conditions) = aggregate.range();
                    let (free, mut matches) = (expr.free_variables(), Product::new(0, 0, variables, Space::bool()));
                    matches.head = [&[matches.parent()], listed].concat();
                    matches.given = free.iter().chain([matches.parent()]).collect();
                    let products = Draft::new(context, matches).products(conditions);
                    let plans = products.iter().map(|product| self.plan(product, rows)).collect::<Result<_, _>>()?;
                    frame.sums.insert(address(expr), (free.iter().collect(), plans));
                    let is_finished = |atom: &&Atom| {
                        atom.relation >= context.scope.members
                            && self.executor.store.relations[context.ids[atom.relation]].is_final
                    };
                    if atoms(expr).iter().all(is_finished) {
                        frame.answers.insert(address(expr), Table::new(free.iter().count()).into());
                    }
                    if let Side::Value(space, element) = &aggregate.element {
                        pending.push((element, space));
                    }
                }
                _ => expr.each_operand(space, &mut |operand, space| pending.push((operand, space))),
            }
        }
        Ok(frame)
    }
}
