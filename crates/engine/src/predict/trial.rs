//! Counts a stratum's steps by taking them.

use datalogo_program::Stratum;

use super::atoms;
use crate::budget::{Limit, UNPROVEN_STEPS};
use crate::convergence::Method;
use crate::outcome::Ending;
use crate::run::count_steps;
use crate::store::Store;

/// Small steps cost more time than their operations tell.
const MAX_STEPS: u64 = 500_000;

/// An evaluation that ended.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub(super) steps: u64,
    is_fixpoint: bool,
    is_rounded: bool,
}

impl Trial {
    /// Leaves the rows in the store. `is_proven` says that it would end, given the work.
    pub(super) fn run(store: &mut Store<'_>, index: usize, work: u64, is_proven: bool) -> Result<Self, Limit> {
        let max_steps = match is_proven {
            // Rounds set their own limit if one from the data turns out to be text.
            true => store.program.strata[index].rounds().is_none().then_some(MAX_STEPS),
            false => Some(UNPROVEN_STEPS),
        };
        let count = |store: &mut Store<'_>| {
            let (ending, steps) = count_steps(store, index, max_steps)?;
            let has_doubles = store.program.strata[index].members().iter().any(|member| member.space.is_float());
            Ok(Self { steps, is_fixpoint: ending == Ending::Fixpoint, is_rounded: has_doubles || store.rounded.get() })
        };
        store.within(work, |store| store.aside(count))
    }

    /// Whether it proves by itself that there is a fixpoint.
    pub(super) fn is_exact(&self) -> bool {
        self.is_fixpoint && !self.is_rounded
    }

    pub(super) fn method(&self, stratum: &Stratum, is_proven: bool) -> Method {
        match (self.is_fixpoint, is_proven) {
            (false, true) if stratum.may_contract() => Method::Contraction,
            (false, _) => Method::Tolerance,
            // A cycle in `nnreal` has no exact fixpoint, whether or not it has a limit.
            (true, true) if self.is_rounded && stratum.may_contract() => Method::Contraction,
            (true, false) if self.is_rounded => Method::Rounded,
            _ if stratum.rounds().is_some() => Method::Rounds,
            _ => Method::Trial,
        }
    }

    /// N, from the rows that it left. Those lack the stand-ins for unknown keys, which may take steps of their own.
    pub(super) fn atoms(&self, store: &Store<'_>, index: usize) -> Option<u64> {
        let (stratum, size) = (&store.program.strata[index], atoms::listed(store, index));
        let is_too_few =
            || stratum.bound.as_ref().and_then(|bound| bound.steps(size)).is_some_and(|it| it < self.steps);
        (stratum.is_sparse() || !is_too_few()).then_some(size.atoms)
    }
}
