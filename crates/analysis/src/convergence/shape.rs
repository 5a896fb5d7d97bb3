//! Where a stratum's rules use its own relations, and how.

use datalogo_pops::Space;
use datalogo_program::{Expr, ExprKind, Stratum};

use crate::finding::Spot;

/// A recursive atom.
pub(crate) struct Occurrence {
    pub(crate) spot: Spot,
    pub(crate) used: usize,
    /// Whether only ⊕ and ⊗ of its own space lie between it and the head.
    pub(super) is_polynomial: bool,
    /// Whether it stands in a condition, so that the head learns only whether that holds.
    pub(super) is_tested: bool,
}

/// What lies between a part of a rule and its head.
#[derive(Clone, Copy, PartialEq)]
enum Way<'a> {
    /// Only ⊕ and ⊗ of this space.
    Polynomial(&'a Space),
    Condition,
    Other,
}

/// By member, and in the order of the text.
pub(crate) fn occurrences(stratum: &Stratum) -> Vec<Occurrence> {
    fn visit<'a>(stratum: &Stratum, expr: &Expr, way: Way<'a>, found: &mut impl FnMut(&Expr, usize, Way<'a>)) {
        match &expr.kind {
            ExprKind::Atom(atom) if atom.relation < stratum.scope.members => found(expr, atom.relation, way),
            ExprKind::Guard { body, condition } => {
                visit(stratum, body, way, found);
                visit(stratum, condition, Way::Condition, found);
            }
            kind => {
                let way = match kind {
                    ExprKind::Add(_) | ExprKind::Mul(_) | ExprKind::Sum(..) => way,
                    _ if way == Way::Condition => way,
                    _ => Way::Other,
                };
                expr.each_operand(Space::bool(), &mut |operand, _| visit(stratum, operand, way, found));
            }
        }
    }
    let (members, mut all) = (stratum.members(), Vec::new());
    for rule in stratum.rules.iter().filter(|_| stratum.recursive) {
        visit(stratum, &rule.body, Way::Polynomial(&members[rule.head].space), &mut |atom, used, way| {
            all.push(Occurrence {
                spot: Spot::in_rule(rule, atom.site),
                used,
                is_polynomial: way == Way::Polynomial(&members[used].space),
                is_tested: way == Way::Condition,
            })
        });
    }
    all
}

pub(super) fn is_linear(stratum: &Stratum) -> bool {
    stratum.rules.iter().all(|rule| degree(&rule.body, stratum.scope.members, false) <= 1)
}

/// The most recursive atoms in one product. Under a negation, sums and products swap roles.
fn degree(expr: &Expr, members: usize, negated: bool) -> usize {
    let (mut most, mut total) = (0, 0);
    let inner = negated != matches!(expr.kind, ExprKind::Not(_));
    expr.each_operand(Space::bool(), &mut |operand, _| {
        let degree = degree(operand, members, inner);
        (most, total) = (most.max(degree), (total + degree).min(2));
    });
    match &expr.kind {
        ExprKind::Atom(atom) => usize::from(atom.relation < members),
        ExprKind::Sum(summed, _) if negated && !summed.is_empty() => (most * 2).min(2),
        ExprKind::Add(_) if !negated => most,
        ExprKind::Mul(_) if negated => most,
        ExprKind::Tuple(_) => most,
        _ => total,
    }
}
