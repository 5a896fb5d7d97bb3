//! The table of `docs/convergence.md`: which theorem bounds a stratum, if any does.

use datalogo_pops::{Growth, Space, Stability, Value};
use datalogo_program::{Bound, Stratum};

use super::premises::Premises;
use super::rounds::{Counter, bound_of_phase};
use super::{Occurrence, held_still, progress};
use crate::finding::Spot;

#[derive(Clone)]
pub(super) enum Failure {
    Unstable(Spot),
    NoTheorem(String),
}

/// A bound that holds whenever the keys are finitely many, with its reason.
pub(super) type Found = Result<(Bound, String), Failure>;

/// What must follow the reason for a bound that rests on the laws of a space, if those were not proved.
pub(crate) fn caveat(stratum: &Stratum) -> String {
    let tested = stratum.tested_space().filter(|_| stratum.recursive);
    tested.map(|space| format!(" (the laws of `{space}` are tested, not proved)")).unwrap_or_default()
}

pub(super) fn bound(stratum: &Stratum, occurrences: &[Occurrence], premises: &Premises) -> Found {
    let space = stratum.only_space();
    let by_space =
        space.filter(|_| stratum.polynomial).and_then(|space| Some((Bound::of_space(space)?, stability(space))));
    let heights: Option<Vec<u32>> = stratum.members().iter().map(|member| member.space.laws().height).collect();
    let by_height = heights.and_then(|all| all.into_iter().max()).map(|height| {
        let times = if height == 1 { "once".into() } else { format!("{height} times") };
        (Bound::PerAtom(height.into()), format!("its rules are monotone, and each atom can change at most {times}"))
    });
    match by_space.or(by_height) {
        Some(best @ (Bound::PerAtom(1), _)) => Ok(best),
        _ if let Some(ranking) = progress::ranking(stratum, premises, &|_| true) => {
            Ok((Bound::PerAtom(1), format!("{}, so the ground atoms form no cycle", ranking.describe(stratum))))
        }
        Some(found) => Ok(found),
        None => held_still::bound(stratum, occurrences, premises),
    }
}

/// A step gives a value to at least one atom of its round, so the rounds share the atoms as the parts of a chain do.
pub(super) fn by_rounds(stratum: &Stratum, occurrences: &[Occurrence], counter: &Counter) -> Found {
    let mut bounds = vec![Bound::PerAtom(1)];
    for (phase, cycle) in counter.cycles(occurrences) {
        bounds.push(bound_of_phase(stratum, phase, &cycle).ok_or_else(|| failure(stratum, &cycle))?);
    }
    let (first, column) = (&stratum.members()[0], counter.rounds.columns[0]);
    let name = first.columns[column].name.as_ref().map_or(format!("column {}", column + 1), |name| format!("`{name}`"));
    let way = if counter.rounds.rises { "up" } else { "down" };
    let reason = format!("it runs in rounds, counted {way} by {name} of `{}`, and each round ends", first.name);
    Ok((Bound::greatest(bounds), reason))
}

pub(super) fn failure(stratum: &Stratum, cycle: &[&Occurrence]) -> Failure {
    let space = |occurrence: &Occurrence| &stratum.members()[occurrence.spot.member].space;
    if let Some(occurrence) = cycle.iter().find(|occurrence| unstable_part(space(occurrence)).is_some()) {
        return Failure::Unstable(occurrence.spot);
    }
    let space = space(cycle[0]);
    Failure::NoTheorem(match Bound::of_space(space) {
        None if space.is_float() => format!("the bound for `{space}` needs exact sums, and doubles round them"),
        _ => format!(
            "the recursion passes through a condition, arithmetic or another space, and the theorems for `{space}` cover only ⊕ and ⊗"
        ),
    })
}

/// The space, or the first of its parts, that is unstable.
pub(crate) fn unstable_part(space: &Space) -> Option<(&Space, Growth)> {
    match space.laws().stability {
        Stability::Unstable(growth) => Some((space, growth)),
        _ => space.parts().iter().find_map(unstable_part),
    }
}

fn stability(space: &Space) -> String {
    match &space.laws().stability {
        Stability::Uniform(p @ 1..) if let Some(height) = space.laws().height => {
            format!("`{space}` is {p}-stable, and has finite height {height}")
        }
        Stability::Uniform(p) | Stability::KeepsBest(p @ 0) => format!("`{space}` is {p}-stable"),
        Stability::KeepsBest(p) => format!(
            "`{space}` is {p}-stable, and a derivation that it keeps has no atom more than {} times on a branch",
            p + 1
        ),
        Stability::KeepsNear(_) => format!(
            "`{space}` is stable: each repeat on a branch adds nothing, or at least w, the least positive weight"
        ),
        Stability::ByParts => format!("the parts of `{space}` iterate independently, and each is stable"),
        _ => format!("`{space}` has finite height {}", space.laws().height.unwrap_or(1)),
    }
}

/// Why an unstable space, or its first unstable part, is so.
pub(crate) fn instability(space: &Space) -> String {
    let Some((space, growth)) = unstable_part(space) else { return String::new() };
    let (plus, sign) = (&space.laws().plus, if *space.zero() == Value::Infinity { "negative" } else { "positive" });
    let cause = match (growth, space.is_float()) {
        (Growth::Unknown, _) if !space.laws().distributive => {
            "⊗ does not distribute over ⊕, so only a finite height could bound it".into()
        }
        (Growth::Unknown, _) if !space.laws().strict => {
            format!("`{0}` times a value need not be `{0}`, so only a finite height could bound it", space.bot())
        }
        (Growth::Unknown, _) => "it claims no stability, so nothing says that 1 + u + u² + … stops changing".into(),
        (Growth::AnyCycle { .. }, false) => {
            "1 + u + u² + … never stops changing, so a cycle in the data adds to its values for ever".into()
        }
        (Growth::AnyCycle { .. }, true) => {
            "a cycle in the data adds to its values until they overflow, or rounding swallows what it adds".into()
        }
        (Growth::ImprovingCycle, false) => {
            format!("{plus}(0, u, 2u, …) never stops changing if u is {sign}, so a {sign} cycle improves for ever")
        }
        (Growth::ImprovingCycle, true) => {
            format!("a {sign} cycle keeps improving, and by rounding so can a cycle of weight 0")
        }
    };
    format!("`{space}` {} unstable: {cause}", if growth == Growth::Unknown { "counts as" } else { "is" })
}

pub(super) fn general_base(stratum: &Stratum) -> Option<u64> {
    fn index(space: &Space) -> Option<u32> {
        match space.laws().stability {
            Stability::KeepsBest(p) | Stability::Uniform(p) => Some(p),
            Stability::ByParts => space.parts().iter().try_fold(0, |most, part| Some(index(part)?.max(most))),
            _ => None,
        }
    }
    let improves = stratum.recursive && stratum.polynomial && !matches!(stratum.bound, Some(Bound::Powers(_)));
    let p = index(stratum.only_space().filter(|_| improves)?).filter(|&p| p > 0)?;
    Some(u64::from(p) + if stratum.linear { 1 } else { 2 })
}
