//! How many operations each way to a bound may take. Unlike seconds, they give every machine the same answer.

use datalogo_program::{Signature, Source};

use super::Scrutiny;
use crate::store::Store;

const MILLION: u64 = 1_000_000;

pub(super) const OF_COUNTING: u64 = 100 * MILLION;
/// Enough for about a million monomials.
const OF_GROUNDING: u64 = 30 * MILLION;
/// Shortest paths between all pairs of a real network take about half of this.
const OF_TRIAL_PER_ATOM: u64 = 400;

pub(super) struct Effort {
    /// A grounding that takes no time to speak of.
    pub(super) glance: u64,
    /// A trial that may spare the whole grounding.
    pub(super) early_trial: u64,
    pub(super) grounding: u64,
    /// A trial that is known to end.
    pub(super) sure_trial: u64,
    pub(super) unsure_trial: u64,
    pub(super) rounds: u64,
}

impl Effort {
    /// The facts of the stratum's scope must be loaded.
    pub(super) fn new(store: &Store<'_>, index: usize, scrutiny: Scrutiny, atoms: Option<u64>) -> Self {
        let (stratum, context) = (&*store.program.strata[index], store.context(index));
        // Keys that may never end get work in proportion to the data, so a tiny endless program is soon given up.
        let rows: u64 = context.ids.iter().map(|&id| rows_of(store, id)).sum();
        let most = |millions: u64| if stratum.unbounded_keys { millions * MILLION + 2000 * rows } else { u64::MAX };
        let is_thorough = scrutiny == Scrutiny::All;

        let is_fast = |member: &Signature| member.space.is_bool() || member.space.laws().words.is_some();
        let long_trial = match scrutiny {
            Scrutiny::Unproven => 10 * MILLION,
            // Decision diagrams that have grown this far seldom stop growing.
            _ if stratum.members().iter().any(|member| member.space.has_events()) => 30 * MILLION,
            _ if stratum.members().iter().all(|member| is_fast(member)) && stratum.always_converges() => {
                atoms.unwrap_or(0).saturating_mul(OF_TRIAL_PER_ATOM).clamp(1000 * MILLION, 5000 * MILLION)
            }
            _ => 300 * MILLION,
        };
        let grounding = OF_GROUNDING.min(most(3));
        Self {
            glance: if stratum.unbounded_keys { grounding } else { MILLION },
            early_trial: if stratum.always_converges() { long_trial } else { long_trial.min(OF_GROUNDING) },
            grounding,
            sure_trial: long_trial,
            unsure_trial: long_trial.min(most(if is_thorough { 15 } else { 1 })),
            rounds: (100 * MILLION).min(most(if is_thorough { 100 } else { 3 })),
        }
    }
}

fn rows_of(store: &Store<'_>, id: usize) -> u64 {
    store.facts(id).len().max(store.table(id, Source::Listed).len()) as u64
}

/// For the rows of a stratum, by whichever schedule is fastest.
pub(super) fn of_evaluation(scrutiny: Scrutiny) -> u64 {
    if scrutiny == Scrutiny::All { 300 * MILLION } else { 100 * MILLION }
}
