//! Whether a recursion can compute endlessly many keys.
//!
//! Keys flow from the columns of recursive atoms to those of the head. A column holds finitely many if all that flow
//! into it do, and every flow on a cycle through it is limited: it stays between bounds, and adds no decimal places.

pub(super) mod calls;
mod flow;

use datalogo_program::{Blank, ExprKind, Rule, Stratum, Support, Supports, components};

pub(crate) use self::flow::Enlargement;
use self::flow::{Columns, Flow, flows};
use super::algebra::alternatives;
use super::premises::Premises;
use super::progress;
use crate::finding::Spot;

const MAX_ALTERNATIVES: usize = 256;
/// A column that is found finite can limit another, which takes a further round.
const MAX_ROUNDS: usize = 12;

pub(crate) struct Growth {
    /// The head's argument.
    pub(crate) spot: Spot,
    pub(crate) column: usize,
    pub(crate) rises: bool,
    pub(crate) falls: bool,
    /// Present if the key is a tuple, a list or a text that is built.
    pub(crate) enlargement: Option<Enlargement>,
}

/// `trusts_data` says whether a key from the data counts as an upper limit. Text would be none: it is above all numbers.
pub(super) fn find(stratum: &Stratum, premises: &Premises, trusts_data: bool) -> Option<Growth> {
    if !stratum.rules.iter().any(computes_keys) {
        return None;
    }
    let blank = if stratum.is_sparse() { Blank::Zero } else { Blank::ZeroOrBot };
    let supports = (0..stratum.scope.members).flat_map(|member| Supports::of_rules(stratum, member, blank));
    let supports: Vec<Support<'_>> =
        supports.zip(&stratum.rules).map(|(it, rule)| in_own_variables(it, rule)).collect();
    let ways: Vec<(&Rule, Vec<&Support<'_>>)> = (stratum.rules.iter().zip(&supports))
        .flat_map(|(rule, support)| alternatives(support, MAX_ALTERNATIVES).into_iter().map(move |parts| (rule, parts)))
        .collect();
    let mut columns = Columns::new(stratum);
    let mut growth = None;
    for _ in 0..MAX_ROUNDS {
        let all: Vec<Flow<'_>> = ways
            .iter()
            .flat_map(|(rule, parts)| flows(stratum, rule, parts, &columns, premises, trusts_data))
            .collect();
        let before = columns.is_finite.clone();
        growth = settle(&all, &mut columns.is_finite).map(|flow| Growth {
            spot: Spot::in_rule(flow.rule, flow.rule.variables[flow.column].site),
            column: flow.column,
            rises: flow.rises,
            falls: flow.falls,
            enlargement: flow.enlargement,
        });
        if growth.is_none() || before == columns.is_finite {
            break;
        }
    }
    // A step makes finitely many keys, so a counter that ends the recursion limits every other column too.
    let is_finite = |member, column| columns.is_finite[columns.number(member, column)];
    growth.filter(|_| !(stratum.is_sparse() && progress::has_finite_depth(stratum, premises, &is_finite)))
}

/// Where `bot` absorbs sums, a rule's support has parts of other rules, whose summed variables are not this one's.
fn in_own_variables<'a>(support: Support<'a>, rule: &Rule) -> Support<'a> {
    match support {
        Support::And(parts) => Support::and(parts.into_iter().map(|part| in_own_variables(part, rule))),
        Support::Or(parts) => Support::or(parts.into_iter().map(|part| in_own_variables(part, rule))),
        Support::Exists(summed, _) => {
            let mut is_own = false;
            rule.body
                .walk(&mut |it| is_own |= matches!(&it.kind, ExprKind::Sum(own, _) if std::ptr::eq(&own[..], summed)));
            if is_own { support } else { Support::Everywhere }
        }
        part => part,
    }
}

fn computes_keys(rule: &Rule) -> bool {
    let mut found = rule.body.has_arithmetic();
    rule.body.walk(&mut |expr| found |= matches!(expr.kind, ExprKind::InRange(_) | ExprKind::CompareValues(..)));
    found
}

/// Marks the columns that are finite, and gives the first flow that keeps some from being so.
fn settle<'f, 'a>(flows: &'f [Flow<'a>], is_finite: &mut [bool]) -> Option<&'f Flow<'a>> {
    let mut incoming: Vec<Vec<&Flow<'_>>> = vec![Vec::new(); is_finite.len()];
    flows.iter().for_each(|flow| incoming[flow.target].push(flow));
    let edges = flows.iter().flat_map(|flow| flow.sources.iter().map(|&source| (flow.target, source)));
    let mut culprit = None;
    for part in components(is_finite.len(), edges) {
        let is_inside = |column: &usize| part.binary_search(column).is_ok();
        let into = || part.iter().flat_map(|&column| incoming[column].iter().copied());
        let endless = into().find(|flow| flow.sources.iter().any(is_inside) && !flow.is_limited());
        let is_fed_finitely =
            into().flat_map(|flow| &flow.sources).all(|source| is_inside(source) || is_finite[*source]);
        culprit = culprit.or(endless);
        part.iter().for_each(|&column| is_finite[column] |= is_fed_finitely && endless.is_none());
    }
    culprit
}
