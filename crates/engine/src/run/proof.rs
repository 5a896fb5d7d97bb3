//! Learns, before a stratum is evaluated, whether it will end.

use crate::budget::{Limit, UNPROVEN_STEPS, UNPROVEN_TIME};
use crate::convergence::{self, Forecast};
use crate::ground::Grounding;
use crate::outcome::Cycle;
use crate::store::Store;

/// The operations that a run spends on work that may never end, to learn whether a stratum diverges.
pub(super) const WORK_OF_PROOF: u64 = 200_000_000;

/// An iteration with a tolerance is meant to end, so less is spent on doubting it.
const WORK_UNDER_TOLERANCE: u64 = 5_000_000;

pub(super) enum Proof {
    Converges,
    Diverges(Cycle),
    Unknown,
}

/// How long a search for new keys goes on, where they may never end.
pub(crate) fn max_rounds(store: &Store<'_>) -> u64 {
    store.meter.budget.steps.unwrap_or(u64::MAX).min(UNPROVEN_STEPS)
}

/// Grounds the stratum only if the verdict for any data is not enough.
pub(super) fn find(store: &mut Store<'_>, index: usize) -> Result<Proof, Limit> {
    let stratum = &*store.program.strata[index];
    // A law that held on samples may fail on this data, so the default limits stay in force.
    if stratum.recursive && stratum.tested_space().is_some() {
        return Ok(Proof::Unknown);
    }
    // Rounds watch for themselves whether a limit from the data is text.
    if stratum.always_converges() || stratum.rounds().is_some() && stratum.has_bound() && !stratum.unbounded_keys {
        return Ok(Proof::Converges);
    }
    let admits_proof = stratum.polynomial && stratum.tolerance().is_none() || stratum.may_contract();
    if !(stratum.recursive && stratum.is_sparse() && admits_proof) {
        return Ok(Proof::Unknown);
    }
    let needs_deadline = store.meter.budget.time.is_none();
    if needs_deadline {
        store.meter.allow_time(Some(UNPROVEN_TIME));
    }
    let proof = store.aside(|store| from_data(store, index));
    if needs_deadline {
        store.meter.allow_time(None);
    }
    match proof {
        Err(limit @ (Limit::Stopped | Limit::Time(_))) if limit == Limit::Stopped || !needs_deadline => Err(limit),
        proof => Ok(proof.unwrap_or(Proof::Unknown)),
    }
}

fn from_data(store: &mut Store<'_>, index: usize) -> Result<Proof, Limit> {
    let stratum = &*store.program.strata[index];
    let (for_grounding, for_proof) = match stratum.tolerance() {
        Some(_) => (WORK_UNDER_TOLERANCE, WORK_UNDER_TOLERANCE),
        None if stratum.unbounded_keys || stratum.has_limits_from_data => (WORK_OF_PROOF, WORK_OF_PROOF),
        None => (u64::MAX, WORK_OF_PROOF),
    };
    let grounding = store.within(for_grounding, |store| Grounding::new(store, index, Some(max_rounds(store))))?;
    if grounding.ground.is_acyclic() {
        return Ok(Proof::Converges);
    }
    Ok(match store.within(for_proof, |store| convergence::of_grounding(store, index, &grounding))? {
        Forecast::Converges { .. } => Proof::Converges,
        Forecast::Diverges(cycle) => Proof::Diverges(cycle),
        // The last digits of doubles may never come to rest.
        Forecast::HasLimit if !stratum.members()[0].space.is_float() => Proof::Converges,
        Forecast::HasLimit | Forecast::TextLimit | Forecast::Unknown(_) => Proof::Unknown,
    })
}
