//! Finds the pairs of columns that ascend in every tuple that the rules can derive, as the ends of a span do in a parser.
//!
//! It starts from all pairs, and drops those that some rule may break even if the tuples that it reads keep the rest.

use datalogo_program::{Blank, Stratum, Supports};

use super::MAX_ALTERNATIVES;
use super::knowledge::{Knowledge, Sources};
use crate::convergence::algebra::alternatives;
use crate::convergence::inequalities::Ceiling;
use crate::convergence::premises::{Ascent, Premises};

const MAX_ARITY: usize = 8;
/// How many times a pair may be compared with a part of a support.
const FUEL: usize = 100_000;

pub(in crate::convergence) fn ascents(stratum: &Stratum, premises: &Premises) -> Vec<Ascent> {
    let mut ascents = Vec::new();
    for (member, signature) in stratum.members().iter().enumerate() {
        if stratum.is_sparse() && !stratum.has_facts[member] && signature.arity() <= MAX_ARITY {
            ascents
                .extend((0..signature.arity()).flat_map(|high| (0..high).map(move |low| Ascent { member, low, high })));
        }
    }
    inductive(stratum, Premises { ascents, ..premises.clone() }).unwrap_or_default()
}

/// `None` if it takes too long to tell.
fn inductive(stratum: &Stratum, mut premises: Premises) -> Option<Vec<Ascent>> {
    let mut fuel = FUEL;
    while !premises.ascents.is_empty() {
        let (sources, mut kept) =
            (Sources { stratum, premises: &premises, reads_gauges: false }, premises.ascents.clone());
        for rule in &stratum.rules {
            let space = &stratum.members()[rule.head].space;
            let support = Supports::in_stratum(stratum).outside(&rule.body, space, Blank::Zero);
            for parts in alternatives(&support, MAX_ALTERNATIVES) {
                fuel = fuel.checked_sub((1 + parts.len()) * premises.ascents.len() + rule.variables.len())?;
                let known = Knowledge::new(sources, rule, &parts, &[]);
                let fall = |it: &Ascent| known.variables[it.low].clone().minus(&known.variables[it.high]);
                kept.retain(|it| it.member != rule.head || known.ceiling(&fall(it)) == Ceiling::Negative);
            }
        }
        if kept == premises.ascents {
            break;
        }
        premises.ascents = kept;
    }
    Some(premises.ascents)
}
