//! `unstable-pops`: a recursion in a space where a cycle in the data can make it go on for ever.

use datalogo_pops::{Growth, NumericOrder, Space};

use super::suggested_space;
use crate::Code;
use crate::convergence::{instability, unstable_part};
use crate::finding::{Company, Finding, Remedy, Spot};
use crate::stratum::Typed;

pub(crate) fn report(typed: &Typed<'_>, spot: Spot) -> Finding {
    let member = &typed.stratum.members()[spot.member];
    let space = &member.space;
    let (part, growth) = unstable_part(space).unwrap_or((space, Growth::ImprovingCycle));
    let title = format!("`{}` may never converge: it is recursive in `{space}`, which is unstable", member.name);
    let mut finding = Finding::at(Code::UnstablePops, spot, title).label("the recursion").note(instability(part));
    let mut stable = stable_spaces(part, growth);
    // A tolerance shows that cycles are meant, and `lifted` makes all on a cycle `bot`.
    stable.retain(|(candidate, _)| candidate.bot_is_zero() || typed.stratum.tolerance().is_none());
    for (candidate, effect) in stable.iter().filter(|_| part == space) {
        if typed.is_sound_in(candidate, |_, relation| relation.space == *space) {
            finding =
                finding.remedy(Remedy::Respace { space: candidate.clone(), effect, company: Company::UsersAndInputs });
        }
    }
    let mut advice = String::new();
    if part.may_approach_limit() && typed.stratum.tolerance().is_none() {
        advice = format!("If the values approach a limit, stop near it: `{}`. ", super::with_tolerance(member));
    }
    if let Some(own) = part.own() {
        advice = match own.likely_stability() {
            Some(p) => format!("`{part}` is {p}-stable on the values that were tried: claim it with `stable = {p};`. "),
            None => format!("If `{part}` can do with finitely many values, cap them and list them in `values`. "),
        };
    }
    Finding { stable_spaces: stable, ..finding }
        .help(advice + "If the data is known to be safe, write `// allow(unstable-pops)` above the rule")
}

/// The whole help of such a finding. It recommends the spaces that the program can move to, or failing that, all.
pub(crate) fn help(finding: &Finding, fitting: &[&Space]) -> Option<String> {
    let advice = finding.help.as_ref().filter(|_| !finding.stable_spaces.is_empty())?;
    let wanted = finding.stable_spaces.iter().filter(|(space, _)| fitting.is_empty() || fitting.contains(&space));
    let choices: Vec<String> = wanted.map(|(space, effect)| format!("`{space}`, where {effect}")).collect();
    Some(format!("a stable space always converges: {}. {advice}", choices.join("; or ")))
}

/// Stable spaces, the nearest in meaning first, each with what it would compute.
fn stable_spaces(space: &Space, growth: Growth) -> Vec<(Space, &'static str)> {
    let named = |name| suggested_space(name, None);
    let cheapest = (named("trop"), "the cheapest derivation counts");
    let candidates = match growth {
        Growth::AnyCycle { may_approach_limit } => {
            let lifted =
                suggested_space("lifted", Some(space)).or_else(|| suggested_space("lifted", named("nat").as_ref()));
            let likeliest = (named("viterbi"), "the likeliest derivation counts");
            vec![
                (lifted, "a missing tuple is `bot`, as is whatever depends on one or on a cycle"),
                if may_approach_limit { likeliest } else { cheapest },
            ]
        }
        Growth::ImprovingCycle if space.laws().numeric == Some(NumericOrder::Descending) => {
            vec![(named("trop"), "no weight is negative")]
        }
        Growth::Unknown => Vec::new(),
        Growth::ImprovingCycle => vec![(named("maxmin"), "the widest path counts"), cheapest],
    };
    candidates.into_iter().filter_map(|(space, effect)| Some((space?, effect))).collect()
}
