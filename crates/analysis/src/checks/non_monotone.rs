//! `non-monotone`: an operation on a cycle that can take back what an earlier step derived.

mod arithmetic;
pub(crate) mod dependencies;
mod interval;
mod mends;
mod polarity;
mod trend;

use std::collections::VecDeque;

use datalogo_pops::{NumericOrder, Space};
use datalogo_program::Stratum;

use self::arithmetic::Effect;
use self::polarity::{Cause, Offence, all_offences, offences};
use super::suggested_space;
use crate::Code;
use crate::convergence::{Occurrence, occurrences};
use crate::finding::{Company, Finding, Remedy, Spot};
use crate::item::{Kind, Node};
use crate::print::quoted;
use crate::stratum::Typed;

/// Each finding walks the stratum, and the first few say what there is to say.
const MAX_FINDINGS: usize = 50;
const MAX_STEPS_SHOWN: usize = 12;

pub(crate) fn holds(stratum: &Stratum) -> bool {
    offences(stratum).is_empty()
}

/// The recursive atoms that a rule may read only once they are finished.
pub(crate) fn offending_atoms(stratum: &Stratum) -> Vec<Spot> {
    all_offences(stratum).iter().map(|offence| Spot { site: offence.atom, ..offence.spot }).collect()
}

pub(crate) fn check(typed: &Typed<'_>) -> Vec<Finding> {
    let found = offences(&typed.stratum);
    if found.is_empty() {
        return Vec::new();
    }
    let (members, occurrences) = (typed.stratum.members(), occurrences(&typed.stratum));
    let is_negation = |offence: &Offence<'_>| matches!(offence.cause, Cause::Negation);
    let three = suggested_space("three", None).filter(|three| {
        found.iter().any(is_negation)
            && members.iter().all(|member| member.space.is_bool())
            && typed.is_sound_in(three, |index, _| index < members.len())
    });
    let report = |offence: &Offence<'_>| {
        let mut finding = with_cycle(describe(typed, offence), typed, offence, &occurrences);
        finding.notes.extend(mends::why_no_rounds(typed, offence));
        match three.clone().filter(|_| is_negation(offence)) {
            Some(space) => finding.remedy(Remedy::Respace {
                space,
                effect: "what stays undecided is `bot`",
                company: Company::Users,
            }),
            None => finding,
        }
    };
    found.iter().take(MAX_FINDINGS).map(report).collect()
}

fn describe(typed: &Typed<'_>, offence: &Offence<'_>) -> Finding {
    let members = typed.stratum.members();
    let (head, used) = (&members[offence.spot.member].name, &members[offence.used].name);
    let body = &typed.written(offence.spot).body;
    let node = body.find(offence.spot.site).unwrap_or(body);
    let shown = quoted(node);
    let finding = |title: String| Finding::at(Code::NonMonotone, offence.spot, title);
    let earlier = match head == used {
        true => format!("test a relation that does not depend on `{head}`, and so is finished first"),
        false => format!("compute `{used}` without `{head}`, so that it is finished first"),
    };
    match offence.cause {
        Cause::Negation => {
            let (how, label) = match node.kind {
                Kind::Not(_) => (format!("{shown} is not monotone"), "negated on a cycle"),
                Kind::Binder(_) => (format!("{shown} negates its guard"), "negated on a cycle"),
                _ => {
                    (format!("{shown} is negated where it stands"), "a premise, or an arm that later arms need to fail")
                }
            };
            finding(format!("`{head}` depends on itself through a negation: {how}"))
                .label(label)
                .note(format!("the more `{used}` holds, the less this does, so iterating can flip for ever and there may be no least fixpoint"))
                .help(match members[offence.used].space.has_events() {
                    true => format!("in `prob`, `not` may not lie on a cycle; {earlier}"),
                    false => format!("use the space `three`, where `not` is monotone and what stays undecided is `bot`; or {earlier}"),
                })
        }
        Cause::Comparison(space) => {
            finding(format!("`{head}` depends on itself through {shown}, which is not monotone in `{space}`"))
                .label("true at one step, and false at a later one")
                .note(movement(space))
                .help(format!("{}{earlier}", turned_round(node, space)))
        }
        Cause::Aggregate => {
            finding(format!("`{head}` depends on itself through {shown}, which needs finished relations"))
                .label("an aggregate on the cycle")
                .note("its answer is another key at each step, so what followed from the last one would be taken back")
                .help(format!(
                    "{earlier}; or let ⊕ choose, as `sum` does in `trop` and `maxplus`. Only `count` may lie on a cycle"
                ))
        }
        Cause::Arithmetic(effect, space) => {
            let (label, note) = match effect {
                Effect::LosesAnswer => (
                    "it can lose its answer",
                    format!(
                        "as `{used}` moves, this can cease to be a value of `{space}`, or an operand can become infinite; the term then contributes nothing"
                    ),
                ),
                Effect::Falls => (
                    "it moves the wrong way",
                    format!(
                        "the further `{used}` gets, the less this gives, so iterating can swing for ever and there may be no least fixpoint"
                    ),
                ),
                _ => (
                    "it can move either way",
                    format!(
                        "as `{used}` moves, this may rise or fall, as a product does with a factor of unknown sign"
                    ),
                ),
            };
            let finding =
                finding(format!("`{head}` depends on itself through {shown}, which is not monotone in `{space}`"))
                    .label(label)
                    .note(note);
            mends::of_arithmetic(finding, typed, node)
        }
        Cause::Guard(space) => finding(format!(
            "the recursive condition {shown} guards a value of `{space}`, which is not monotone"
        ))
        .label("a condition on the cycle")
        .note(format!(
            "while it fails the value is `{}`, and in `{space}` that is an answer which cannot change: only `{}` can",
            space.zero(),
            space.bot()
        ))
        .help(format!("{earlier}; or use a space without undefined values, such as `bool` or `nat`")),
        Cause::Unordered(space) => {
            let lifted = suggested_space("lifted", Some(space));
            let help = lifted.as_ref().map_or("use an ordered space".into(), |it| {
                format!("use `{it}`, where a missing tuple is `bot`, as is whatever depends on one or on a cycle; or, with no negative numbers, `nat` or `nnreal`")
            });
            let mut finding = finding(format!("`{head}` is recursive through `{space}`, which has no order"))
                .label("the recursion")
                .note("a recursion means its least fixpoint, and without an order nothing is monotone and nothing is least")
                .help(help);
            if let Some(lifted) = lifted.filter(|it| typed.is_sound_in(it, |_, relation| relation.space == *space)) {
                let effect = "a missing tuple is `bot`, as is whatever depends on one or on a cycle";
                finding = finding.remedy(Remedy::Respace { space: lifted, effect, company: Company::UsersAndInputs });
            }
            finding
        }
    }
}

fn movement(space: &Space) -> String {
    match space.laws().numeric {
        Some(NumericOrder::Ascending) => {
            format!("in `{space}` a value rises from step to step, so only `>` and `>=` stay true")
        }
        Some(NumericOrder::Descending) => {
            format!("in `{space}` a value falls from step to step, so only `<` and `<=` stay true")
        }
        _ => format!("in `{space}` a value starts at `{}` and can change at a later step", space.bot()),
    }
}

fn turned_round(node: &Node, space: &Space) -> &'static str {
    let is_ordered = matches!(space.laws().numeric, Some(NumericOrder::Ascending | NumericOrder::Descending));
    match node.kind {
        Kind::Compare(comparison, _) if is_ordered && comparison.is_order() => "compare the other way round; or ",
        _ => "",
    }
}

/// Adds the way from the offending atom back to the head, one related place for each step.
fn with_cycle(finding: Finding, typed: &Typed<'_>, offence: &Offence<'_>, occurrences: &[Occurrence]) -> Finding {
    let name = |member: usize| &typed.stratum.members()[member].name;
    let (head, used) = (offence.spot.member, offence.used);
    let first = (Spot { site: offence.atom, ..offence.spot }, used);
    let steps: Vec<(Spot, usize)> =
        std::iter::once(first).chain(path(occurrences, typed.stratum.scope.members, used, head)).collect();
    let mut names: Vec<String> =
        steps.iter().take(MAX_STEPS_SHOWN).map(|(spot, _)| format!("`{}`", name(spot.member))).collect();
    names.extend((steps.len() > MAX_STEPS_SHOWN).then(|| "…".into()));
    let finding = finding.note(format!("the cycle is {} → `{}`", names.join(" → "), name(head)));
    steps.iter().take(MAX_STEPS_SHOWN).fold(finding, |finding, &(spot, used)| {
        let ending = if used == head { ", which closes the cycle" } else { "" };
        finding.related(spot, format!("`{}` depends on `{}`{ending}", name(spot.member), name(used)))
    })
}

/// The fewest atoms that lead from one member's rules to another member.
fn path(occurrences: &[Occurrence], members: usize, from: usize, to: usize) -> Vec<(Spot, usize)> {
    let mut reached_by: Vec<Option<Spot>> = vec![None; members];
    let mut pending = VecDeque::from([from]);
    while let Some(member) = pending.pop_front().filter(|&member| member != to) {
        let own = &occurrences[occurrences.partition_point(|it| it.spot.member < member)..];
        for occurrence in own.iter().take_while(|it| it.spot.member == member) {
            if occurrence.used != from && reached_by[occurrence.used].is_none() {
                reached_by[occurrence.used] = Some(occurrence.spot);
                pending.push_back(occurrence.used);
            }
        }
    }
    let step = |member: usize| reached_by[member].map(|spot| (spot, member));
    let mut steps: Vec<_> = std::iter::successors(step(to), |(spot, _)| step(spot.member)).collect();
    steps.reverse();
    steps
}
