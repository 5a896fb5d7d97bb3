//! What a relation whose `bot` is not `zero` holds at keys that nothing names.

use std::sync::Arc;

use crate::{Blank, Plan, Stratum, Supports, VarSet};

impl Stratum {
    /// Finds each member's `nonzero_columns` and `defined_columns`.
    pub fn settle_extents(&mut self) {
        if self.is_sparse() {
            return;
        }
        self.nonzero_round = vec![u32::MAX; self.scope.members];
        if self.well_founded {
            // Here positive recursion starts from `false`, and an unfounded tuple becomes so without a reason.
            self.nonzero_round.fill(0);
            self.assume_and_weaken(Blank::Zero);
        } else {
            self.find_nonzero_columns();
            self.assume_and_weaken(Blank::Bot);
        }
    }

    /// Iteration starts from `bot`, so nothing may be assumed `zero`: it must follow from what is known.
    fn find_nonzero_columns(&mut self) {
        let mut round = 0;
        loop {
            let first = round;
            for member in 0..self.scope.members {
                if self.nonzero_round[member] == u32::MAX {
                    let columns = self.finite_columns(member, Blank::Zero);
                    if !columns.is_empty() {
                        *self.columns_mut(member, Blank::Zero) = columns;
                        self.nonzero_round[member] = round;
                        round += 1;
                    }
                }
            }
            if round == first {
                return;
            }
        }
    }

    /// What holds at the start, and is kept by every step, holds at the fixpoint.
    fn assume_and_weaken(&mut self, blank: Blank) {
        for member in 0..self.scope.members {
            *self.columns_mut(member, blank) = (0..self.members()[member].arity()).collect();
        }
        let mut weakened = true;
        while std::mem::take(&mut weakened) {
            for member in 0..self.scope.members {
                let finite = self.finite_columns(member, blank);
                let assumed = self.columns_mut(member, blank);
                let before = assumed.len();
                assumed.retain(|column| finite.contains(column));
                weakened |= assumed.len() < before;
            }
        }
    }

    fn finite_columns(&self, member: usize, blank: Blank) -> Vec<usize> {
        let mut columns: Vec<usize> = (0..self.members()[member].arity()).collect();
        for support in Supports::of_rules(self, member, blank) {
            let plan = Plan::new(&support, VarSet::default());
            columns.retain(|&column| plan.as_ref().is_ok_and(|plan| plan.binds(column)));
        }
        columns
    }

    fn columns_mut(&mut self, member: usize, blank: Blank) -> &mut Vec<usize> {
        let signature = Arc::make_mut(&mut self.scope.relations[member]);
        if blank == Blank::Zero { &mut signature.nonzero_columns } else { &mut signature.defined_columns }
    }
}
