//! `diverges`: a proof that a recursion never settles on this data.

use datalogo_engine::Cycle;
use datalogo_pops::{Growth, Stability};
use datalogo_program::Signature;

use crate::print::quoted;
use crate::{Code, Diagnostic, Loaded, Related, StratumInfo};

/// How many places a tuple that is listed many times gets.
const PLACES_PER_TUPLE: usize = 2;

/// `T(a) ← T(b) ← T(a)`: each is computed from the next.
pub(crate) fn chain(cycle: &Cycle) -> String {
    let mut atoms: Vec<String> = cycle.first_links().iter().map(|link| quoted(&link.atom)).collect();
    if cycle.length > atoms.len() {
        atoms.push(format!("… ({} more)", cycle.length - atoms.len()));
    }
    atoms.extend(atoms.first().cloned());
    atoms.join(" ← ")
}

pub(crate) fn report(loaded: &Loaded, info: &StratumInfo, cycle: &Cycle) -> Diagnostic {
    let (checked, links) = (&loaded.checked, cycle.first_links());
    let rules =
        links.iter().filter_map(|link| checked.relation(&link.atom.relation)?.rules.get(link.statement as usize));
    let first_rule = rules.min().copied().unwrap_or(checked.relations[info.members[0]].rules[0]);
    let rule = checked.span(first_rule);
    let warned = info.any_data.warned_at(checked, info).into_iter().chain(info.recursion.clone());
    let span =
        warned.into_iter().find(|span| span.path == rule.path && rule.range.contains_range(span.range)).unwrap_or(rule);
    let mut related: Vec<Related> = Vec::new();
    for (index, link) in links.iter().enumerate() {
        let next = links.get(index + 1).or(links.first().filter(|_| cycle.length == links.len()));
        let source = next.map_or("the next".into(), |next| quoted(&next.atom));
        for tuple in &link.through {
            let message = format!("{} makes {} depend on {source}", quoted(tuple), quoted(&link.atom));
            let places = loaded.places_of(tuple).into_iter().take(PLACES_PER_TUPLE);
            related.extend(places.map(|place| Related { place, message: message.clone() }));
        }
    }
    let member = &info.stratum.members()[0];
    let (cause, help) = if info.stratum.may_contract() { explain_growth() } else { explain(member) };
    let name = links.first().map_or(&member.name, |link| &link.atom.relation);
    let verb = if info.stratum.may_contract() { "and those that it meets never settle" } else { "never settles" };
    let title = format!("`{name}` diverges on this data: the cycle {} {verb}", chain(cycle));
    Diagnostic {
        label: "never settles".into(),
        related,
        notes: vec![cause],
        help: Some(help),
        ..Diagnostic::new(Code::Diverges, span, title)
    }
}

fn explain_growth() -> (String, String) {
    let cause = "together they pass on at least as much as they take in, so the values grow \
                 for ever; a tolerance can only hide that";
    (cause.into(), "make the weights on the cycles smaller: those out of each atom might add up to less than 1".into())
}

fn explain(member: &Signature) -> (String, String) {
    let space = &member.space;
    let mend = "break the cycle in the data, or move to a stable space";
    match space.laws().stability {
        Stability::Unstable(Growth::ImprovingCycle) => (
            format!(
                "each atom is computed from the next, and in `{space}` each time round the cycle improves on the last"
            ),
            mend.into(),
        ),
        Stability::Unstable(Growth::AnyCycle { may_approach_limit }) => {
            let within =
                format!("; if the values only approach a limit, stop near it: `{}.`", super::with_tolerance(member));
            let cause = format!(
                "each atom is computed from the next and none is `{}`, so in `{space}` each time round adds to them",
                space.zero()
            );
            (cause, format!("{mend}{}", if may_approach_limit { &within } else { "" }))
        }
        _ => (
            format!("each atom is computed from the next, and an unstable part of `{space}` changes each time round"),
            mend.into(),
        ),
    }
}
