//! Learns, before a stratum is evaluated, whether it will end.

use crate::acyclic::Order;
use crate::budget::{Limit, UNPROVEN_TIME};
use crate::ground::ground_sparse;
use crate::outcome::Cycle;
use crate::predict::{self, Forecast};
use crate::store::Store;

/// The operations that a run spends on work that may never end, to learn whether a stratum diverges.
const WORK_OF_PROOF: u64 = 200_000_000;

pub(super) enum Proof {
    /// With the order of its ground atoms, if it was grounded and they form no cycle.
    Converges(Option<Order>),
    Diverges(Cycle),
    Unknown,
}

/// Grounds the stratum only if the verdict for any data is not enough, or an order is wanted.
/// Leaves its ground atoms in the members' tables.
pub(super) fn find(store: &mut Store<'_>, index: usize, wants_order: bool) -> Result<Proof, Limit> {
    let stratum = &*store.program.strata[index];
    let for_any_data = if stratum.always_converges() { Proof::Converges(None) } else { Proof::Unknown };
    let can_ground = stratum.recursive && stratum.polynomial && stratum.is_sparse() && stratum.tolerance().is_none();
    if !can_ground || stratum.always_converges() && !wants_order {
        return Ok(for_any_data);
    }
    let needs_deadline = store.meter.budget.time.is_none() && !stratum.always_converges();
    if needs_deadline {
        store.meter.allow_time(Some(UNPROVEN_TIME));
    }
    let (rounding, unanswered) = (std::mem::take(&mut store.rounding), store.unanswered.take());
    let proof = from_data(store, index);
    // Only a grounding that will be evaluated is part of the result.
    if rounding.happened() || !matches!(proof, Ok(Proof::Converges(Some(_)))) {
        store.rounding = rounding;
    }
    store.unanswered = unanswered.into();
    if needs_deadline {
        store.meter.allow_time(None);
    }
    match proof {
        Err(limit @ (Limit::Stopped | Limit::Time(_))) if limit == Limit::Stopped || !needs_deadline => {
            store.clear(&store.context(index));
            Err(limit)
        }
        Ok(Proof::Unknown) | Err(_) => Ok(for_any_data),
        Ok(proof) => Ok(proof),
    }
}

fn from_data(store: &mut Store<'_>, index: usize) -> Result<Proof, Limit> {
    let stratum = &*store.program.strata[index];
    let work = if stratum.unbounded_keys || stratum.has_limits_from_data { WORK_OF_PROOF } else { u64::MAX };
    let max_rounds = Some(predict::max_rounds(store));
    let (ground, numbering) = predict::within(store, work, |store| ground_sparse(store, index, max_rounds))?;
    if let Some(monomials) = ground.dependency_order() {
        return Ok(Proof::Converges(Some(Order { ground, monomials })));
    }
    let weigh = |store: &mut Store<'_>| predict::weigh_sparse(store, index, &ground, &numbering);
    Ok(match predict::within(store, WORK_OF_PROOF, weigh)? {
        Forecast::Converges { .. } => Proof::Converges(None),
        Forecast::Diverges(cycle) => Proof::Diverges(cycle),
        Forecast::TextLimit | Forecast::Unknown(_) => Proof::Unknown,
    })
}
