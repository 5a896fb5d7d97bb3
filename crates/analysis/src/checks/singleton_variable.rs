//! `singleton-variable`: a variable that a rule names once, and so joins with nothing.

use datalogo_program::Site;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Code;
use crate::finding::{Finding, Remedy};
use crate::item::{Kind, Node, Rule};
use crate::stratum::StratumSource;
use crate::words::closest;

/// A rule with an error gets no warning: the error is likely about the same variable.
pub(crate) fn check(source: &StratumSource, errors: &[Finding]) -> Vec<Finding> {
    let faulty: FxHashSet<_> = errors.iter().map(|error| (error.spot.member, error.spot.statement)).collect();
    let rules = source.written_rules().filter(|(rule, _)| !faulty.contains(&(rule.member, rule.statement)));
    rules
        .flat_map(|(rule, written)| of_rule(written).into_iter().map(|it| it.placed(rule.member, rule.statement)))
        .collect()
}

fn of_rule(rule: &Rule) -> Vec<Finding> {
    const MAX_NAMES_COMPARED: usize = 100;
    let mut counts: FxHashMap<&str, (u32, Site)> = FxHashMap::default();
    let mut count = |name, site| counts.entry(name).or_insert((0, site)).0 += 1;
    rule.walk(&mut |node| match &node.kind {
        Kind::Variable(name) => count(&**name, node.site),
        Kind::Binder(binder) => binder.variables.iter().for_each(|(name, site)| count(name, *site)),
        _ => {}
    });
    let singletons = counts.iter().filter(|(name, (count, _))| *count == 1 && !name.starts_with('_'));
    let may_be_twins = are_apart(rule, &singletons.clone().map(|(_, &(_, site))| site).collect());
    let report = |(name, &(_, site)): (&&str, &(u32, Site))| {
        // `_Y` is still a variable of its own; a plain `_` would mean something else under `not`.
        let unused = std::iter::successors(Some(format!("_{name}")), |it| Some(format!("_{it}")))
            .find(|it| !counts.contains_key(&**it));
        let unused = unused.unwrap_or_default();
        let mut finding =
            Finding::new(Code::SingletonVariable, site, format!("`{name}` appears only once in this rule"))
                .label("it joins with nothing")
                .help(format!("if any key will do, write `_` or `{unused}`"));
        let others = || counts.keys().copied().take(MAX_NAMES_COMPARED);
        let may_be_a_slip = may_be_twins || counts.len() > MAX_NAMES_COMPARED || closest(name, others()).is_some();
        if counts.len() <= MAX_NAMES_COMPARED
            && let Some(meant) = closest(name, others())
        {
            let title = format!("Change to `{meant}` (changes the meaning: the two join)");
            finding = finding.help(format!("did you mean `{meant}`?")).rewrite(title, vec![(site, vec![meant.into()])]);
        }
        let edits = vec![(site, vec![unused.as_str().into()])];
        finding.remedy(Remedy::Rewrite { title: format!("Rename to `{unused}`"), edits, keeps_meaning: !may_be_a_slip })
    };
    singletons.map(report).collect()
}

/// Whether the singletons at these sites stand anywhere but in one atom. If so, two may be one variable that was meant
/// to join, as `Z` and `W` in `T(X, Z), E(W, Y)`, and renaming them would hide that.
fn are_apart(rule: &Rule, singletons: &FxHashSet<Site>) -> bool {
    let has_all = |arguments: &[Node]| {
        let mut found = 0;
        arguments.iter().for_each(|it| it.walk(&mut |node| found += usize::from(singletons.contains(&node.site))));
        found == singletons.len()
    };
    if singletons.len() < 2 {
        return false;
    }
    let mut are_together = false;
    rule.walk(&mut |node| are_together |= matches!(&node.kind, Kind::Atom(_, arguments) if has_all(arguments)));
    !are_together
}
