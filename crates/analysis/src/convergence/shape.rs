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
}

/// By member, and in the order of the text.
pub(crate) fn occurrences(stratum: &Stratum) -> Vec<Occurrence> {
    fn visit(stratum: &Stratum, expr: &Expr, own: Option<&Space>, found: &mut impl FnMut(&Expr, usize, bool)) {
        match &expr.kind {
            ExprKind::Atom(atom) => {
                if let Some(member) = stratum.members().get(atom.relation) {
                    found(expr, atom.relation, own == Some(&member.space));
                }
            }
            ExprKind::Guard { body, condition } => {
                visit(stratum, body, own, found);
                visit(stratum, condition, None, found);
            }
            kind => {
                let own = own.filter(|_| matches!(kind, ExprKind::Add(_) | ExprKind::Mul(_) | ExprKind::Sum(..)));
                expr.each_operand(Space::bool(), &mut |operand, _| visit(stratum, operand, own, found));
            }
        }
    }
    let mut all = Vec::new();
    for rule in stratum.rules.iter().filter(|_| stratum.recursive) {
        visit(stratum, &rule.body, Some(&stratum.members()[rule.head].space), &mut |atom, used, is_polynomial| {
            all.push(Occurrence { spot: Spot::in_rule(rule, atom.site), used, is_polynomial })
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
