//! Holds the data to what a verdict assumed of it, and gives the warnings that were withheld if it falls short.

use std::sync::Arc;

use datalogo_engine::GroundAtom;
use datalogo_pops::Key;
use datalogo_program::{Facts, Stratum};

use crate::convergence::{Ascent, Step};
use crate::print::quoted;
use crate::{Diagnostic, Loaded, Related, StratumInfo};

type KeyInColumn<'a> = &'a dyn Fn(usize) -> Key;

/// Gives the stratum for the engine: one that it may trust to end only if the facts bear that out.
pub(crate) fn check(loaded: &mut Loaded, info: &StratumInfo, facts: &[Vec<Arc<Facts>>]) -> Arc<Stratum> {
    let Some(proviso) = &info.any_data.proviso else { return info.stratum.clone() };
    let first_tuple = |relation: usize, is_wrong: &dyn Fn(KeyInColumn<'_>) -> bool| {
        let signature = &info.stratum.scope.relations[relation];
        facts[loaded.checked.by_name[&signature.name]].iter().find_map(|facts| {
            let row = (0..facts.len()).find(|&row| {
                is_wrong(&|column| facts.keys.key(facts.tuple(row)[column]))
                    && facts.values().get(row) != *signature.space.bot()
            })?;
            Some(GroundAtom { relation: signature.name.clone(), keys: facts.tuple_keys(row) })
        })
    };
    let wrong_step = |step: &Step| {
        let atom = first_tuple(step.relation, &|key| !step.accepts(&key(step.column)))?;
        Some((atom, step.describe(&info.stratum)))
    };
    let wrong_order = |&Ascent { member, low, high }: &Ascent| {
        let atom = first_tuple(member, &|key| key(low) >= key(high))?;
        Some((atom, format!("column {} is below column {} in every tuple", low + 1, high + 1)))
    };
    let breach = proviso.steps.iter().find_map(wrong_step).or_else(|| proviso.ascents.iter().find_map(wrong_order));
    let Some((atom, premise)) = breach else {
        return if derived_step(info).is_some() { info.stratum.clone() } else { proviso.stratum.clone() };
    };
    let (place, atom) = (loaded.places_of(&atom).into_iter().next(), quoted(&atom));
    for mut warning in info.withheld.iter().cloned() {
        warning.notes.push(format!("it converges provided that {premise}, but the data has {atom}"));
        warning.related.extend(place.clone().map(|place| Related { place, message: format!("{atom} is listed here") }));
        loaded.diagnostics.push(warning);
    }
    info.stratum.clone()
}

/// For a stratum that is not known to converge on this data. Steps that rules derive are not known at loading.
pub(crate) fn unconfirmed(loaded: &Loaded, info: &StratumInfo) -> Vec<Diagnostic> {
    let Some(step) = derived_step(info) else { return Vec::new() };
    let is_given =
        |warning: &Diagnostic| loaded.diagnostics.iter().any(|it| (it.code, &it.span) == (warning.code, &warning.span));
    let mut warnings: Vec<Diagnostic> = info.withheld.iter().filter(|it| !is_given(it)).cloned().collect();
    warnings
        .iter_mut()
        .for_each(|it| it.notes.push(format!("it converges provided that {}", step.describe(&info.stratum))));
    warnings
}

fn derived_step(info: &StratumInfo) -> Option<&Step> {
    info.any_data.proviso.as_ref()?.steps.iter().find(|step| info.stratum.scope.relations[step.relation].derived)
}
