//! Conditions on keys alone, as they stand in a term.

use datalogo_pops::Value;

use crate::{Comparison, Expr, ExprKind, Term};

/// A condition that reads no relation. A comparison fails where one of its sides has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Predicate {
    Compare(Comparison, Term, Term),
    /// A whole number, its least and its greatest value.
    InRange(Box<[Term; 3]>),
    /// A member, and its list.
    InList(Term, Term),
    Not(Box<Predicate>),
    All(Vec<Predicate>),
    Any(Vec<Predicate>),
}

impl Predicate {
    pub const ALWAYS: Self = Self::All(Vec::new());

    /// What a typed condition says, if it speaks only of keys and binds none.
    pub fn of(condition: &Expr) -> Option<Self> {
        let each = |operands: &[Expr]| operands.iter().map(Self::of).collect::<Option<_>>();
        Some(match &condition.kind {
            ExprKind::Const(value) if *value == Value::TRUE => Self::ALWAYS,
            ExprKind::Const(_) => Self::Any(Vec::new()),
            ExprKind::CompareKeys(comparison, left, right) => Self::Compare(*comparison, left.clone(), right.clone()),
            ExprKind::InRange(terms) => Self::InRange(terms.clone()),
            ExprKind::InList(member, list) => Self::InList(member.clone(), list.clone()),
            ExprKind::Not(operand) => Self::Not(Self::of(operand)?.into()),
            ExprKind::Mul(operands) => Self::All(each(operands)?),
            ExprKind::Add(operands) => Self::Any(each(operands)?),
            _ => return None,
        })
    }

    pub fn each_term<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match self {
            Self::Compare(_, left, right) | Self::InList(left, right) => [left, right].into_iter().for_each(visit),
            Self::InRange(terms) => terms.iter().for_each(visit),
            Self::Not(operand) => operand.each_term(visit),
            Self::All(operands) | Self::Any(operands) => operands.iter().for_each(|operand| operand.each_term(visit)),
        }
    }
}
