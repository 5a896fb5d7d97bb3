//! What a relation whose `bot` is not `zero` holds at keys that nothing names.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::{Blank, ExprKind, Plan, Stratum, Supports, VarSet};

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
        self.until_stable(|this, member| {
            let is_open = this.nonzero_round[member] == u32::MAX;
            let columns = if is_open { this.finite_columns(member, Blank::Zero) } else { Vec::new() };
            let is_found = !columns.is_empty();
            if is_found {
                (*this.columns_mut(member, Blank::Zero), this.nonzero_round[member]) = (columns, round);
                round += 1;
            }
            is_found
        });
    }

    /// What holds at the start, and is kept by every step, holds at the fixpoint.
    fn assume_and_weaken(&mut self, blank: Blank) {
        for member in 0..self.scope.members {
            *self.columns_mut(member, blank) = (0..self.members()[member].arity()).collect();
        }
        self.until_stable(|this, member| {
            let finite = this.finite_columns(member, blank);
            let assumed = this.columns_mut(member, blank);
            let before = assumed.len();
            assumed.retain(|column| finite.contains(column));
            assumed.len() < before
        });
    }

    /// Updates each member, and again whenever `update` says that a member that its rules use has changed.
    fn until_stable(&mut self, mut update: impl FnMut(&mut Self, usize) -> bool) {
        let members = self.scope.members;
        let mut users = vec![Vec::new(); members];
        for rule in &self.rules {
            rule.body.walk(&mut |expr| match &expr.kind {
                ExprKind::Atom(atom) if atom.relation < members => users[atom.relation].push(rule.head),
                _ => {}
            });
        }
        let (mut pending, mut is_pending): (VecDeque<usize>, _) = ((0..members).collect(), vec![true; members]);
        while let Some(member) = pending.pop_front() {
            is_pending[member] = false;
            if update(self, member) {
                pending.extend(users[member].iter().filter(|&&user| !std::mem::replace(&mut is_pending[user], true)));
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
