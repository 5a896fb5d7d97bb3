//! Judges a stratum on as few premises as will do.

use std::sync::Arc;

use datalogo_program::{Bound, Stratum};

use super::premises::{Premises, Proviso, Step};
use super::progress::invariants;
use super::rounds::Counter;
use super::shape::is_linear;
use super::verdict::{self, Failure, Found, caveat, general_base, instability};
use super::{AnyData, KeyGrowth, Occurrence, Outlook, growth};
use crate::finding::Spot;

/// Each column or relation that is tried as a premise costs a judgement or two.
const MAX_PREMISES_TRIED: usize = 8;

pub(crate) struct Judgement {
    pub(crate) any_data: AnyData,
    /// A recursive atom on a cycle in an unstable space. Like `growth`, it takes no proviso for granted.
    pub(crate) unstable: Option<Spot>,
    pub(crate) growth: Option<KeyGrowth>,
}

/// Judges a stratum without errors, and records in it what the engines need to know.
pub(crate) fn judge(
    stratum: &mut Stratum,
    occurrences: &[Occurrence],
    counter: Option<&Counter>,
    acyclic: &[usize],
) -> Judgement {
    stratum.polynomial = counter.is_none() && occurrences.iter().all(|occurrence| occurrence.is_polynomial);
    stratum.linear = is_linear(stratum);
    let recursion = Recursion { stratum, occurrences, counter };
    let premises = Premises { acyclic: acyclic.to_vec(), ..Premises::default() };
    let attempt = recursion.attempt(&premises);
    let unstable = if let Err(Failure::Unstable(spot)) = attempt.found { Some(spot) } else { None };
    let provisional = (!attempt.converges()).then(|| recursion.premises_on_data(&premises)).flatten().map(|premises| {
        let mut proven = stratum.clone();
        let any_data = recursion.attempt(&premises).record(&mut proven, counter, &premises);
        let Premises { steps, ascents, .. } = premises;
        AnyData { proviso: Some(Proviso { steps, ascents, stratum: Arc::new(proven) }), ..any_data }
    });
    let mended_by_acyclic = unstable.map(|_| recursion.mended_by_acyclic(&premises)).unwrap_or_default();
    let outright = attempt.record(stratum, counter, &premises);
    let any_data = AnyData { mended_by_acyclic, ..provisional.unwrap_or(outright) };
    Judgement { any_data, unstable, growth: attempt.growth }
}

struct Recursion<'a> {
    stratum: &'a Stratum,
    occurrences: &'a [Occurrence],
    counter: Option<&'a Counter>,
}

/// What follows from some premises.
struct Attempt {
    found: Found,
    growth: Option<KeyGrowth>,
}

impl Recursion<'_> {
    fn attempt(&self, premises: &Premises) -> Attempt {
        let found = match self.counter {
            _ if !self.stratum.recursive => Ok((Bound::Steps(1), "it is not recursive".into())),
            Some(counter) => verdict::by_rounds(self.stratum, self.occurrences, counter),
            None => verdict::bound(self.stratum, self.occurrences, premises),
        };
        Attempt { found, growth: self.stratum.recursive.then(|| growth::find(self.stratum, premises, true)).flatten() }
    }

    /// Adds premises that make it converge, and that the data must be held to.
    fn premises_on_data(&self, premises: &Premises) -> Option<Premises> {
        let premises = Premises { ascents: invariants::ascents(self.stratum, premises), ..premises.clone() };
        if !premises.ascents.is_empty() && self.attempt(&premises).converges() {
            return Some(premises);
        }
        self.with_fewest_steps(&premises)
    }

    /// Adds the weakest premises on steps from data that make it converge, if any do.
    fn with_fewest_steps(&self, premises: &Premises) -> Option<Premises> {
        let will_do = |steps: &[Step]| {
            !steps.is_empty() && self.attempt(&Premises { steps: steps.to_vec(), ..premises.clone() }).converges()
        };
        let mut steps = Step::candidates(self.stratum);
        steps.truncate(MAX_PREMISES_TRIED);
        if !will_do(&steps) {
            return None;
        }
        for index in (0..steps.len()).rev() {
            let step = steps.remove(index);
            if !will_do(&steps) {
                steps.insert(index, Step { may_be_zero: true, ..step });
                steps[index].may_be_zero = will_do(&steps);
            }
        }
        Some(Premises { steps, ..premises.clone() })
    }

    fn mended_by_acyclic(&self, premises: &Premises) -> Vec<usize> {
        let scope = &self.stratum.scope;
        let may_be_declared = |&relation: &usize| {
            let signature = &scope.relations[relation];
            !signature.derived && signature.arity() >= 2 && !premises.acyclic.contains(&relation)
        };
        let mends = |&relation: &usize| {
            let acyclic = [&premises.acyclic[..], &[relation]].concat();
            self.attempt(&Premises { acyclic, ..premises.clone() }).converges()
        };
        (scope.members..scope.relations.len()).filter(may_be_declared).take(MAX_PREMISES_TRIED).filter(mends).collect()
    }
}

impl Attempt {
    fn converges(&self) -> bool {
        self.found.is_ok() && self.growth.is_none()
    }

    /// Writes into the stratum what the engines need to know, and gives the verdict.
    fn record(&self, stratum: &mut Stratum, counter: Option<&Counter>, premises: &Premises) -> AnyData {
        stratum.bound = self.found.as_ref().ok().map(|(bound, _)| bound.clone());
        if let Some(mut rounds) = counter.map(|counter| counter.rounds.clone()) {
            rounds.bound = stratum.bound.take();
            stratum.bound = Some(Bound::Rounds(rounds.into()));
        }
        stratum.unbounded_keys = self.growth.is_some();
        let has_limits = stratum.recursive && self.growth.is_none();
        let limited_by_data = has_limits.then(|| growth::find(stratum, premises, false)).flatten();
        stratum.has_limits_from_data = limited_by_data.is_some();
        let any_data = match &self.found {
            Err(Failure::Unstable(spot)) => {
                AnyData::new(Outlook::Diverges, None, instability(&stratum.members()[spot.member].space))
            }
            _ if self.growth.is_some() => {
                AnyData::new(Outlook::Diverges, None, "it computes new keys, with no limit in the direction of growth")
            }
            Err(Failure::NoTheorem(reason)) => AnyData::new(Outlook::Unknown, None, reason),
            Ok((bound, reason)) => {
                let reason = format!("{reason}{}{}", provided(stratum, &premises.steps), caveat(stratum));
                AnyData {
                    general_base: general_base(stratum),
                    ..AnyData::new(Outlook::Converges, Some(bound.to_string()), reason)
                }
            }
        };
        AnyData { limited_by_data: limited_by_data.map(|it| it.spot), ..any_data }
    }
}

fn provided(stratum: &Stratum, steps: &[Step]) -> String {
    let limits = stratum.has_limits_from_data.then(|| "the limits in the data are numbers".into());
    let clauses: Vec<String> = limits.into_iter().chain(steps.iter().map(|step| step.describe(stratum))).collect();
    if clauses.is_empty() { String::new() } else { format!(", provided that {}", clauses.join(" and ")) }
}
