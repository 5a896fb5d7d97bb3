//! Keys that are computed from values: ordinary arithmetic on them, and aggregates.

use datalogo_pops::Space;

use crate::{Expr, ExprKind, Operator, Side, Term, Var, VarSet};

/// A term, some of whose variables stand for the numbers of values.
///
/// It is `zero` where the term has no answer, an operand has no number, or the answer is no value of its space.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calculation {
    pub term: Term,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operand {
    /// It means something only in the calculation's term.
    pub var: Var,
    pub space: Space,
    pub expr: Expr,
}

/// `count` is not among these: it is a sum in `nat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregator {
    Min,
    Max,
    Avg,
    Argmin,
    Argmax,
    Collect,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Aggregate {
    pub aggregator: Aggregator,
    /// A sum in `bool`, of the conditions over the aggregate's variables.
    pub matches: Expr,
    /// The variables of `matches` are bound here too.
    pub element: Side,
}

impl Calculation {
    /// The variables of its term that stand for no operand.
    pub fn key_variables(&self) -> VarSet {
        let mut variables = self.term.variables();
        self.operands.iter().for_each(|operand| variables.remove(operand.var));
        variables
    }

    /// The place of the one operand that reads a member, if it is a value of `space` that the term only multiplies and
    /// divides by other things.
    pub fn scaled_operand(&self, members: usize, space: &Space) -> Option<usize> {
        let mut recursive = self.operands.iter().enumerate().filter(|(_, it)| it.expr.mentions_member(members));
        let (place, operand) = recursive.next().filter(|_| recursive.next().is_none())?;
        (operand.space == *space && is_proportional(&self.term, operand.var)).then_some(place)
    }
}

fn is_proportional(term: &Term, var: Var) -> bool {
    let Term::Chain(first, rest) = term else { return *term == Term::Var(var) };
    let factors = [(Operator::Multiply, &**first)].into_iter().chain(rest.iter().map(|(operator, it)| (*operator, it)));
    let mut holders = factors.filter(|(_, factor)| factor.variables().contains(var));
    rest.iter().all(|(operator, _)| matches!(operator, Operator::Multiply | Operator::Divide))
        && holders.next().is_some_and(|(operator, it)| operator == Operator::Multiply && is_proportional(it, var))
        && holders.next().is_none()
}

impl Aggregator {
    pub const ALL: [Self; 6] = [Self::Min, Self::Max, Self::Avg, Self::Argmin, Self::Argmax, Self::Collect];

    pub fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::Avg => "avg",
            Self::Argmin => "argmin",
            Self::Argmax => "argmax",
            Self::Collect => "collect",
        }
    }
}

impl Aggregate {
    /// The space whose values its elements are.
    pub fn element_space(&self) -> &Space {
        if let Side::Value(space, _) = &self.element { space } else { Space::keys() }
    }

    /// The variables that it ranges over, and its conditions.
    pub fn range(&self) -> (&[Var], &Expr) {
        match &self.matches.kind {
            ExprKind::Sum(variables, conditions) => (variables, conditions),
            _ => (&[], &self.matches),
        }
    }
}

impl Operand {
    /// Whether it can be `bot` where that is not `zero`.
    pub fn may_be_undefined(&self) -> bool {
        may_be_undefined(&self.expr, &self.space)
    }
}

fn may_be_undefined(expr: &Expr, space: &Space) -> bool {
    let mut found = !space.bot_is_zero();
    if space.is_keys() {
        expr.each_operand(space, &mut |operand, space| found |= may_be_undefined(operand, space));
    }
    found
}
