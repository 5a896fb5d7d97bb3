//! Which order of tuples suits a stratum, and the attempts at those that may fail.

use datalogo_pops::Stability;
use datalogo_program::Bound;

use super::Solver;
use crate::budget::Limit;
use crate::choice::Engine;
use crate::linear;
use crate::lower::multiplies_out;
use crate::outcome::Ending;
use crate::run::proof::{self, WORK_OF_PROOF};
use crate::schedule::{self, Job, Order, Rules, Tally};
use crate::store::Store;

/// An iteration that may never end is tried until it has changed each tuple so many times. Then it needs a proof.
const CHANGES_PER_ROW: usize = 256;

const FEW_STEPS: u64 = 100;
const WORK_OF_FEW_STEPS: u64 = 200_000;

impl<'p> Solver<'p> {
    /// Whether the rules reach their members only through ⊕ and ⊗ of one space, and were multiplied out.
    fn is_polynomial(&self, store: &Store<'p>, rules: &Rules<'p>) -> bool {
        let context = store.context(self.index);
        self.stratum.polynomial
            && self.stratum.only_space().is_some_and(multiplies_out)
            && rules.products.iter().all(|product| product.is_polynomial(&context))
    }

    /// The order that suits the space, if it has one.
    pub(super) fn natural_order(&self, store: &Store<'p>, rules: &Rules<'p>) -> Option<Order> {
        if self.stratum.rounds().is_some() {
            return None;
        }
        // With just two values, semi-naive iteration is best-first too. It tells how far a rule that counts has come.
        let counts = || !self.stratum.polynomial || self.stratum.rules.iter().any(|rule| rule.body.has_arithmetic());
        let space = self.stratum.only_space().filter(|space| !(space.is_bool() && counts()));
        match space.map(|space| &space.laws().stability) {
            Some(Stability::KeepsBest(0)) => Some(Order::BestFirst),
            Some(Stability::KeepsBest(_)) if self.stratum.linear && self.is_polynomial(store, rules) => {
                Some(Order::Increments)
            }
            _ => Engine::SemiNaive.obstacle(self.stratum).is_none().then_some(Order::Steps),
        }
    }

    /// Values may stop keys that nothing else limits. The other attempts follow keys alone, and would search on for
    /// long, so a few plain steps come first.
    fn ends_soon(&mut self, store: &mut Store<'p>, rules: &Rules<'p>) -> Result<bool, Limit> {
        let was_rounded = store.rounded.get();
        store.rounded.replace(false);
        self.history.stop_at = Some(FEW_STEPS);
        let ending = store.within(WORK_OF_FEW_STEPS, |store| self.stepwise(store, rules));
        self.history.stop_at = None;
        // Rounding can bring values to rest that a proof would show to diverge.
        let is_exact = !store.rounded.get();
        store.rounded.replace(was_rounded);
        match ending {
            Ok(Ending::Fixpoint) if is_exact => return Ok(true),
            Err(limit @ (Limit::Stopped | Limit::Time(_))) => return Err(limit),
            _ => store.clear(&store.context(self.index)),
        }
        Ok(false)
    }

    /// Tries the orders that need no proof that the stratum converges, because they prove it by ending.
    pub(super) fn attempt(&mut self, store: &mut Store<'p>, rules: &Rules<'p>) -> Result<bool, Limit> {
        let (stratum, space) = (self.stratum, self.stratum.only_space());
        let is_polynomial = self.is_polynomial(store, rules) && !space.is_some_and(|space| space.is_bool());
        let prefers_elimination = space.is_some_and(|space| space.has_events()) && stratum.rounds().is_none();
        if prefers_elimination && is_polynomial && stratum.always_converges() && linear::can_eliminate(rules) {
            (self.engine, self.has_steps) = ("linear", false);
            return self.with_members(store, rules, |job, members, _| linear::eliminate(job, members)).map(|()| true);
        }
        if stratum.unbounded_keys && stratum.rounds().is_none() && self.ends_soon(store, rules)? {
            return Ok(true);
        }
        let orders = [
            (is_polynomial && !stratum.unbounded_keys).then(|| schedule::counter(rules)).flatten(),
            (is_polynomial && space.and_then(Bound::of_space).is_none()).then_some(Order::Dependencies),
            self.natural_order(store, rules).filter(|_| !stratum.unbounded_keys),
        ];
        let (context, max_rounds) = (store.context(self.index), proof::max_rounds(store));
        for order in orders.into_iter().flatten() {
            let is_proven = stratum.bound.is_some() && stratum.tested_space().is_none();
            let may_not_end = !is_proven && !matches!(order, Order::Count(_) | Order::Dependencies);
            let work = if stratum.unbounded_keys { WORK_OF_PROOF } else { u64::MAX };
            let (was_rounded, budget) = (store.rounded.get(), store.meter.budget.clone());
            let gives_up = |Tally { rounds, rows, rows_elsewhere, taken_up }| {
                context.keys_may_not_end(stratum)
                    && (rounds > max_rounds || budget.allows_endless((rows + rows_elsewhere) as u64).is_err())
                    || may_not_end && taken_up > (rows + 64) * CHANGES_PER_ROW
            };
            match store.within(work, |store| self.in_order(store, rules, &order, &gives_up)) {
                Ok(true) => return Ok(true),
                Err(limit @ (Limit::Stopped | Limit::Time(_))) => return Err(limit),
                Err(limit) if !may_not_end && !context.keys_may_not_end(stratum) => return Err(limit),
                _ => {}
            }
            store.rounded.replace(was_rounded);
            store.clear(&context);
        }
        self.history.changes.clear();
        (self.engine, self.has_steps) = ("naive", true);
        Ok(false)
    }

    pub(super) fn in_order(
        &mut self,
        store: &mut Store<'p>,
        rules: &Rules<'p>,
        order: &Order,
        gives_up: &(dyn Fn(Tally) -> bool + Sync),
    ) -> Result<bool, Limit> {
        (self.engine, self.has_steps) = match order {
            Order::Steps => ("semi-naive", true),
            Order::BestFirst | Order::Increments => ("best-first", false),
            Order::Count(_) | Order::Dependencies => ("acyclic", false),
        };
        self.history.changes.clear();
        let linear = (*order == Order::BestFirst).then(|| rules.linearized(&store.context(self.index))).flatten();
        self.with_members(store, linear.as_ref().unwrap_or(rules), |job, members, history| {
            schedule::solve(Job { gives_up, ..job }, order, members, history)
        })
    }
}
