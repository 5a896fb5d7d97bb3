//! The numbers by which a member's ground atoms might be ordered.

use datalogo_pops::Space;
use datalogo_program::{ExprKind, Stratum, Term};

use crate::convergence::premises::Premises;

/// How many measures a member gets beyond its columns.
const MAX_READINGS: usize = 32;

/// A function from keys to numbers that stays the same while the stratum is evaluated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::convergence) enum Gauge {
    /// The value of a finished relation.
    Value(usize),
    /// The length of the longest path to a key, in an acyclic relation.
    Depth(usize),
}

pub(super) enum Measure<'a> {
    Column(usize),
    Reading(Gauge, Vec<Input<'a>>),
}

#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Column(usize),
    Constant(&'a Term),
}

/// A gauge with its inputs: constants, and gaps for columns.
type Template<'a> = (Gauge, Vec<Option<&'a Term>>);

/// For each member.
pub(super) fn columns<'a>(stratum: &Stratum) -> Vec<Vec<Measure<'a>>> {
    stratum.members().iter().map(|member| (0..member.arity()).map(Measure::Column).collect()).collect()
}

/// For each member, its columns and then the gauges of them; `None` if the rules read no gauge.
pub(super) fn with_gauges<'a>(stratum: &'a Stratum, premises: &Premises) -> Option<Vec<Vec<Measure<'a>>>> {
    let depths = premises.acyclic.iter().map(|&relation| (Gauge::Depth(relation), vec![None]));
    let mut templates: Vec<Template<'a>> = depths.chain(compared_values(stratum)).collect();
    templates.sort_by_key(|(_, inputs)| inputs.iter().filter(|input| input.is_none()).count());
    let mut all = columns(stratum);
    for measures in &mut all {
        let arity = measures.len();
        measures.extend(templates.iter().flat_map(|template| readings(template, arity)).take(MAX_READINGS));
    }
    (!templates.is_empty()).then_some(all)
}

/// The finished atoms in comparisons of values.
fn compared_values(stratum: &Stratum) -> Vec<Template<'_>> {
    let mut found = Vec::new();
    for rule in &stratum.rules {
        rule.body.walk(&mut |comparison| {
            if !matches!(comparison.kind, ExprKind::CompareValues(..))
                || comparison.mentions_member(stratum.scope.members)
            {
                return;
            }
            comparison.walk(&mut |expr| {
                let ExprKind::Atom(atom) = &expr.kind else { return };
                let inputs = atom.arguments.iter().map(|term| matches!(term, Term::Const(_)).then_some(term));
                let template = (Gauge::Value(atom.relation), inputs.collect());
                let is_numeric = has_numbers(&stratum.scope.relations[atom.relation].space);
                if is_numeric && found.len() < MAX_READINGS && !found.contains(&template) {
                    found.push(template);
                }
            });
        });
    }
    found
}

pub(super) fn has_numbers(space: &Space) -> bool {
    space.laws().numeric.is_some()
}

/// The ways to fill a template's gaps with distinct columns.
fn readings<'a>((gauge, inputs): &Template<'a>, arity: usize) -> Vec<Measure<'a>> {
    let mut ways: Vec<Vec<Input<'a>>> = vec![Vec::new()];
    for input in inputs {
        let extend = |way: &Vec<Input<'a>>| -> Vec<Vec<Input<'a>>> {
            let is_free = |&column: &usize| !way.iter().any(|it| matches!(it, Input::Column(used) if *used == column));
            let choices: Vec<Input<'a>> = match input {
                Some(constant) => vec![Input::Constant(constant)],
                None => (0..arity).filter(is_free).map(Input::Column).collect(),
            };
            choices.into_iter().map(|choice| [&way[..], &[choice]].concat()).collect()
        };
        ways = ways.iter().flat_map(extend).take(MAX_READINGS).collect();
    }
    ways.into_iter().map(|inputs| Measure::Reading(*gauge, inputs)).collect()
}
