//! Bounds a recursion by holding still what can change only finitely often: atoms of finite height, and conditions.

use datalogo_program::{Bound, Stratum, components};
use rustc_hash::FxHashSet;

use super::premises::Premises;
use super::verdict::{Failure, Found, failure};
use super::{Occurrence, progress};
use crate::finding::Spot;
use crate::words::listed;

/// Conditions are held still only where that is needed, since it brings their number into the bound.
pub(super) fn bound(stratum: &Stratum, occurrences: &[Occurrence], premises: &Premises) -> Found {
    let height_of = |member: usize| stratum.members()[member].space.laws().height;
    let mut moving: Vec<&Occurrence> =
        occurrences.iter().filter(|it| height_of(it.spot.member).or(height_of(it.used)).is_none()).collect();
    let members = 0..stratum.scope.members;
    let height = members.clone().filter_map(height_of).max().unwrap_or(0).into();
    let finite = listed(members.filter(|&it| height_of(it).is_some()).map(|it| &stratum.members()[it].name));
    let settles = |rest: &Bound| {
        let steps = if *rest == Bound::Steps(1) { "step" } else { "steps" };
        format!("between two changes the rest settles in {rest} {steps}")
    };
    let atoms_change = format!("the atoms of {finite} can change only finitely often");
    match bound_of_rest(stratum, &moving, premises) {
        Ok(rest) => {
            let reason = format!("{atoms_change}, and {}", settles(&rest));
            return Ok((Bound::Alternating { height, rest: rest.into() }, reason));
        }
        Err(failure) if !(stratum.is_sparse() && moving.iter().any(|it| it.is_tested)) => return Err(failure),
        Err(_) => moving.retain(|it| !it.is_tested),
    }
    let rest = bound_of_rest(stratum, &moving, premises)?;
    let also = if height > 0 { format!("{atoms_change}, ") } else { String::new() };
    let reason = format!("{also}each ground instance of a condition flips at most once, and {}", settles(&rest));
    Ok((Bound::Flipping { height, rest: rest.into() }, reason))
}

/// The steps of the members without a finite height, if only the `moving` atoms change.
fn bound_of_rest(stratum: &Stratum, moving: &[&Occurrence], premises: &Premises) -> Result<Bound, Failure> {
    let members = stratum.members();
    let parts = components(members.len(), moving.iter().map(|it| (it.spot.member, it.used)));
    let mut part_of = vec![0; members.len()];
    parts.iter().enumerate().for_each(|(index, part)| part.iter().for_each(|&member| part_of[member] = index));
    let mut by_part: Vec<Vec<&Occurrence>> = vec![Vec::new(); parts.len()];
    moving.iter().for_each(|it| by_part[part_of[it.spot.member]].push(it));

    let (mut depths, mut cyclic) = (vec![0; parts.len()], Vec::new());
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| members[part[0]].space.laws().height.is_none()) {
        let (inner, outer): (Vec<&Occurrence>, Vec<&Occurrence>) =
            by_part[index].iter().partition(|it| part_of[it.used] == index);
        depths[index] =
            outer.iter().map(|it| depths[part_of[it.used]]).max().unwrap_or(0) + u64::from(inner.is_empty());
        if inner.is_empty() {
            continue;
        }
        let by_space = Bound::of_space(&members[part[0]].space).filter(|_| inner.iter().all(|it| it.is_polynomial));
        let by_ranking = || {
            let spots: FxHashSet<Spot> = inner.iter().map(|it| it.spot).collect();
            progress::ranking(stratum, premises, &|spot| spots.contains(&spot)).map(|_| Bound::PerAtom(1))
        };
        cyclic.push(by_space.or_else(by_ranking).ok_or_else(|| failure(stratum, &inner))?);
    }
    // The cyclic parts share the atoms, so the greatest of their bounds for all the atoms covers any chain of them.
    let depth = depths.into_iter().max().filter(|&depth| depth > 0).map(Bound::Steps);
    let mut terms: Vec<Bound> =
        (!cyclic.is_empty()).then(|| Bound::greatest(cyclic)).into_iter().chain(depth).collect();
    Ok(if terms.len() == 1 { terms.remove(0) } else { Bound::Sum(terms) })
}
