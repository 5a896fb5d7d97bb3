//! The executor on one row, for those who follow a rule part by part.

use std::ops::ControlFlow::{self, Break, Continue};

use datalogo_pops::{Space, Value};
use datalogo_program::{Atom, Blank, Expr, ExprKind, KeyId, Rule, Side, VarSet};

use crate::budget::Limit;
use crate::context::Context;
use crate::execute::{Batch, Executor, NO_KEY, Plan, Stop, had_enough};
use crate::form::Product;
use crate::lower::Draft;
use crate::plan::Planner;
use crate::store::Store;
use crate::table::Tuple;

/// `Break` ends the loops early because enough was seen.
pub(crate) type Flow = Result<ControlFlow<()>, Limit>;

/// The keys of a rule's variables.
pub(crate) struct Bindings {
    pub(crate) keys: Vec<KeyId>,
}

impl Bindings {
    pub(crate) fn new(variables: usize) -> Self {
        Self { keys: vec![KeyId::default(); variables] }
    }

    pub(crate) fn of_rule(rule: &Rule, head: &[KeyId]) -> Self {
        let mut bindings = Self::new(rule.variables.len());
        bindings.keys[..head.len()].copy_from_slice(head);
        bindings
    }

    fn batch(&self, variables: &VarSet) -> Batch {
        let mut batch = Batch::new(1);
        variables.iter().for_each(|var| batch.set(var, vec![self.keys[var].0]));
        batch
    }
}

/// The ways to bind the other variables of an expression so that it may be other than `zero`.
pub(crate) struct Search<'p> {
    given: VarSet,
    free: VarSet,
    /// `None` if there is no way.
    plan: Option<Plan<'p>>,
}

impl Search<'_> {
    pub(crate) fn binds_all(&self) -> bool {
        self.plan.as_ref().is_none_or(|plan| self.free.is_subset(&plan.bound))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a, 'p> {
    pub(crate) store: &'a Store<'p>,
    pub(crate) context: &'a Context<'p>,
    executor: Executor<'a, 'p>,
}

impl<'a, 'p> From<Executor<'a, 'p>> for Evaluator<'a, 'p> {
    fn from(executor: Executor<'a, 'p>) -> Self {
        Self { store: executor.store, context: executor.context, executor }
    }
}

impl<'a, 'p> Evaluator<'a, 'p> {
    /// For a scope whose relations are all in the store.
    pub(crate) fn new(store: &'a Store<'p>, context: &'a Context<'p>) -> Self {
        Executor::new(store, context, &[]).into()
    }

    fn evaluate<T>(
        self,
        (expr, space): (&'p Expr, &'p Space),
        at: &Bindings,
        evaluate: impl FnOnce(Executor<'_, 'p>, &Batch) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let plan = || Planner::new(self.executor).frame(&[(expr, space)], at.keys.len(), 1.0);
        let frame = self.context.frames.get(expr, plan)?;
        evaluate(self.executor.in_frame(&frame, None), &at.batch(&expr.free_variables()))
    }

    pub(crate) fn value(self, expr: &'p Expr, space: &'p Space, at: &Bindings) -> Result<Value, Limit> {
        self.evaluate((expr, space), at, |executor, batch| Ok(executor.values(expr, space, batch)?.get(0)))
    }

    pub(crate) fn whole_value(self, expr: &'p Expr, space: &'p Space, at: &Bindings) -> Result<Value, Limit> {
        self.evaluate((expr, space), at, |executor, batch| Ok(executor.whole_values(expr, space, batch)?.get(0)))
    }

    pub(crate) fn holds(self, condition: &'p Expr, at: &Bindings) -> Result<bool, Limit> {
        Ok(self.value(condition, Space::bool(), at)? == Value::TRUE)
    }

    /// `None` if the side is arithmetic without an answer.
    pub(crate) fn side(self, side: &'p Side, at: &Bindings) -> Result<Option<Value>, Limit> {
        match side {
            Side::Value(space, expr) => self.whole_value(expr, space, at).map(Some),
            Side::Key(term) => {
                Ok(Some(self.executor.side(side, &at.batch(&term.variables()))?.get(0)).filter(|it| *it != Value::Bot))
            }
        }
    }

    pub(crate) fn tuple(self, atom: &Atom, at: &Bindings) -> Result<Option<Tuple>, Limit> {
        let keys =
            atom.arguments.iter().map(|term| Ok(KeyId(self.executor.keys(term, &at.batch(&term.variables()))?[0])));
        Ok(Some(keys.collect::<Result<Tuple, _>>()?).filter(|tuple| !tuple.contains(&KeyId(NO_KEY))))
    }

    pub(crate) fn search(
        self,
        expr: &'p Expr,
        space: &'p Space,
        bound: &VarSet,
        at: &Bindings,
    ) -> Result<Search<'p>, Limit> {
        let free = expr.free_variables();
        let given: VarSet = free.iter().filter(|&var| bound.contains(var)).collect();
        let product =
            Product { head: free.iter().collect(), given: given.clone(), ..Product::new(0, 0, at.keys.len(), space) };
        let product =
            Draft::new(self.context, product).satisfying(&self.context.supports.outside(expr, space, Blank::Zero));
        // The head keeps every variable, so nothing may be summed away as if it were a value.
        let plan =
            product.map(|product| Planner::new(self.executor).plan(&Product { space: Space::bool(), ..product }, 1.0));
        Ok(Search { given, free, plan: plan.transpose()? })
    }

    /// Calls `visit` once for each way.
    pub(crate) fn each_way(
        self,
        search: &Search<'p>,
        at: &mut Bindings,
        visit: &mut dyn FnMut(&mut Bindings) -> Flow,
    ) -> Flow {
        let Some(plan) = &search.plan else { return Ok(Continue(())) };
        let flow = self.executor.each_batch(plan, at.batch(&search.given), &mut |_, batch| {
            (0..batch.len).try_for_each(|row| {
                plan.head.iter().for_each(|&var| at.keys[var] = KeyId(batch.column(var)[row]));
                if visit(at)?.is_break() { Err(Stop::Enough) } else { Ok(()) }
            })
        });
        Ok(if had_enough(flow)? { Break(()) } else { Continue(()) })
    }

    /// Binds the variables of a sum in each way that can make its term other than `zero`.
    pub(crate) fn each_term(
        self,
        sum: &'p Expr,
        space: &'p Space,
        at: &mut Bindings,
        visit: &mut dyn FnMut(&mut Bindings) -> Flow,
    ) -> Flow {
        match &sum.kind {
            ExprKind::Sum(summed, body) if !summed.is_empty() => {
                let search = self.context.searches.get(sum, || self.search(body, space, &sum.free_variables(), at))?;
                self.each_way(&search, at, visit)
            }
            _ => visit(at),
        }
    }
}
