//! The table of `docs/convergence.md`: which theorem bounds a stratum, if any does.

use datalogo_pops::{Growth, Space, Stability, Value};
use datalogo_program::{Bound, Stratum, components};

use super::rounds::{Counter, bound_of_phase};
use super::shape::is_linear;
use super::{AnyData, KeyGrowth, Occurrence, Outlook, growth, progress};
use crate::finding::Spot;
use crate::words::listed;

pub(crate) struct Judgement {
    pub(crate) any_data: AnyData,
    /// A recursive atom on a cycle in an unstable space.
    pub(crate) unstable: Option<Spot>,
    pub(crate) growth: Option<KeyGrowth>,
}

enum Failure {
    Unstable(Spot),
    NoTheorem(String),
}

/// Judges a stratum without errors, and records in it what the engines need to know.
pub(crate) fn judge(stratum: &mut Stratum, occurrences: &[Occurrence], counter: Option<Counter>) -> Judgement {
    stratum.polynomial = counter.is_none() && occurrences.iter().all(|occurrence| occurrence.is_polynomial);
    stratum.linear = is_linear(stratum);
    let (found, growth) = match stratum.recursive {
        true if let Some(counter) = &counter => (by_rounds(stratum, occurrences, counter), growth::find(stratum, true)),
        true => (bound(stratum, occurrences), growth::find(stratum, true)),
        false => (Ok((Bound::Steps(1), "it is not recursive".into())), None),
    };
    stratum.bound = found.as_ref().ok().map(|(bound, _)| bound.clone());
    if let Some(Counter { mut rounds, .. }) = counter {
        rounds.bound = stratum.bound.take();
        stratum.bound = Some(Bound::Rounds(rounds.into()));
    }
    stratum.unbounded_keys = growth.is_some();
    let limited_by_data = (stratum.recursive && growth.is_none()).then(|| growth::find(stratum, false)).flatten();
    stratum.has_limits_from_data = limited_by_data.is_some();
    let proviso = if stratum.has_limits_from_data { ", provided that the limits in the data are numbers" } else { "" };
    let unstable = if let Err(Failure::Unstable(spot)) = found { Some(spot) } else { None };
    let any_data = match found {
        Err(Failure::Unstable(spot)) => {
            AnyData::new(Outlook::Diverges, None, instability(&stratum.members()[spot.member].space))
        }
        _ if growth.is_some() => {
            AnyData::new(Outlook::Diverges, None, "it computes new keys, with no limit in the direction of growth")
        }
        Err(Failure::NoTheorem(reason)) => AnyData::new(Outlook::Unknown, None, reason),
        Ok((bound, reason)) => AnyData {
            general_base: general_base(stratum),
            ..AnyData::new(Outlook::Converges, Some(bound.to_string()), reason + proviso + &caveat(stratum))
        },
    };
    Judgement { any_data: AnyData { limited_by_data: limited_by_data.map(|it| it.spot), ..any_data }, unstable, growth }
}

/// What must follow the reason for a bound that rests on the laws of a space, if those were not proved.
pub(crate) fn caveat(stratum: &Stratum) -> String {
    let tested = stratum.tested_space().filter(|_| stratum.recursive);
    tested.map(|space| format!(" (the laws of `{space}` are tested, not proved)")).unwrap_or_default()
}

fn bound(stratum: &Stratum, occurrences: &[Occurrence]) -> Result<(Bound, String), Failure> {
    let space = stratum.only_space();
    let by_space =
        space.filter(|_| stratum.polynomial).and_then(|space| Some((Bound::of_space(space)?, stability(space))));
    let heights: Vec<Option<u32>> = stratum.members().iter().map(|member| member.space.laws().height).collect();
    let by_height =
        heights.iter().copied().collect::<Option<Vec<u32>>>().and_then(|all| all.into_iter().max()).map(|height| {
            let times = if height == 1 { "once".into() } else { format!("{height} times") };
            (Bound::PerAtom(height.into()), format!("its rules are monotone, and each atom can change at most {times}"))
        });
    match by_space.or(by_height) {
        Some(best @ (Bound::PerAtom(1), _)) => Ok(best),
        _ if progress::is_certain(stratum, |_| true) => Ok((
            Bound::PerAtom(1),
            "a key moves one way along every cycle, up to a limit, so the ground atoms form no cycle".into(),
        )),
        Some(found) => Ok(found),
        None => with_finite_held_still(stratum, occurrences, &heights),
    }
}

/// A step gives a value to at least one atom of its round, so the rounds share the atoms as the parts of a chain do.
fn by_rounds(stratum: &Stratum, occurrences: &[Occurrence], counter: &Counter) -> Result<(Bound, String), Failure> {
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

/// Holds the relations of finite height still, and bounds the rest.
fn with_finite_held_still(
    stratum: &Stratum,
    occurrences: &[Occurrence],
    heights: &[Option<u32>],
) -> Result<(Bound, String), Failure> {
    let members = stratum.members();
    let moving: Vec<&Occurrence> =
        occurrences.iter().filter(|it| heights[it.spot.member].or(heights[it.used]).is_none()).collect();
    let parts = components(members.len(), moving.iter().map(|it| (it.spot.member, it.used)));
    let mut part_of = vec![0; members.len()];
    parts.iter().enumerate().for_each(|(index, part)| part.iter().for_each(|&member| part_of[member] = index));
    let mut by_part: Vec<Vec<&Occurrence>> = vec![Vec::new(); parts.len()];
    moving.into_iter().for_each(|it| by_part[part_of[it.spot.member]].push(it));

    let (mut depths, mut cyclic) = (vec![0; parts.len()], Vec::new());
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| heights[part[0]].is_none()) {
        let (inner, outer): (Vec<&Occurrence>, Vec<&Occurrence>) =
            by_part[index].iter().partition(|it| part_of[it.used] == index);
        depths[index] =
            outer.iter().map(|it| depths[part_of[it.used]]).max().unwrap_or(0) + u64::from(inner.is_empty());
        if inner.is_empty() {
            continue;
        }
        let by_space = Bound::of_space(&members[part[0]].space).filter(|_| inner.iter().all(|it| it.is_polynomial));
        let by_keys = || progress::is_certain(stratum, |member| part_of[member] == index).then_some(Bound::PerAtom(1));
        cyclic.push(by_space.or_else(by_keys).ok_or_else(|| failure(stratum, &inner))?);
    }
    // The cyclic parts share the atoms, so the greatest of their bounds for all the atoms covers any chain of them.
    let depth = depths.into_iter().max().filter(|&depth| depth > 0).map(Bound::Steps);
    let mut terms: Vec<Bound> =
        (!cyclic.is_empty()).then(|| Bound::greatest(cyclic)).into_iter().chain(depth).collect();
    let rest = if terms.len() == 1 { terms.remove(0) } else { Bound::Sum(terms) };
    let height = heights.iter().flatten().max().copied().unwrap_or(0).into();
    let finite =
        listed(members.iter().zip(heights).filter(|(_, height)| height.is_some()).map(|(member, _)| &member.name));
    let reason = format!(
        "the atoms of {finite} can change only finitely often, and between two changes the rest settles in {rest} {}",
        if rest == Bound::Steps(1) { "step" } else { "steps" }
    );
    Ok((Bound::Alternating { height, rest: rest.into() }, reason))
}

fn failure(stratum: &Stratum, cycle: &[&Occurrence]) -> Failure {
    let space = |occurrence: &Occurrence| &stratum.members()[occurrence.spot.member].space;
    if let Some(occurrence) = cycle.iter().find(|occurrence| unstable_part(space(occurrence)).is_some()) {
        return Failure::Unstable(occurrence.spot);
    }
    let space = space(cycle[0]);
    Failure::NoTheorem(match Bound::of_space(space) {
        None if space.is_float() => format!("the bound for `{space}` needs exact sums, and doubles round them"),
        _ => format!(
            "the recursion passes through a condition or another space, and the theorems for `{space}` cover only ⊕ and ⊗"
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

fn general_base(stratum: &Stratum) -> Option<u64> {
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
