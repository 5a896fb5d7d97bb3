//! Why an expression has its value, one rule deep.

use datalogo_pops::{Space, Value};
use datalogo_program::{Expr, ExprKind, Rule, Term, VarSet};

use super::{Claim, Finding, NamedKeys, RuleId};
use crate::budget::Limit;
use crate::contributions::Premise;
use crate::evaluator::{Bindings, Evaluator};
use crate::form::is_negated_forall;

pub(super) enum Reason {
    /// A tuple, and whether it is read under `not`.
    Tuple(Premise, bool),
    All(Vec<Reason>),
    /// Each is enough, but some may go round in a circle.
    Any(Vec<Reason>),
    Line(Box<Claim>, Vec<Reason>),
}

impl Reason {
    pub(super) const NONE: Self = Self::All(Vec::new());

    pub(super) fn any(mut reasons: Vec<Self>) -> Self {
        if reasons.len() > 1 { Self::Any(reasons) } else { reasons.pop().unwrap_or(Self::NONE) }
    }

    pub(super) fn line(claim: Claim, reasons: Vec<Self>) -> Self {
        Self::Line(claim.into(), reasons)
    }

    pub(super) fn parts(&self) -> &[Self] {
        match self {
            Self::Tuple(..) => &[],
            Self::All(parts) | Self::Any(parts) | Self::Line(_, parts) => parts,
        }
    }

    /// Puts their reasons in the place of those outermost lines that are idle.
    fn without_lines(self, is_idle: &impl Fn(&Claim) -> bool) -> Self {
        let each = |parts: Vec<Self>| parts.into_iter().map(|part| part.without_lines(is_idle)).collect();
        match self {
            Self::All(parts) => Self::All(each(parts)),
            Self::Any(parts) => Self::Any(each(parts)),
            Self::Line(claim, parts) if is_idle(&claim) => Self::All(parts),
            other => other,
        }
    }

    /// Drops the tuples that it has named already, except among alternatives and terms, which must stay whole.
    pub(super) fn drop_repeats(&mut self, named: &mut Vec<Premise>) {
        match self {
            Self::Tuple(tuple, false) if named.contains(tuple) => *self = Self::NONE,
            Self::Tuple(tuple, false) => named.push(tuple.clone()),
            Self::Line(claim, _) if !matches!(**claim, Claim::Part { .. }) => {}
            Self::All(parts) | Self::Line(_, parts) => parts.iter_mut().for_each(|part| part.drop_repeats(named)),
            Self::Tuple(..) | Self::Any(_) => {}
        }
    }

    pub(super) fn has_choice(&self) -> bool {
        matches!(self, Self::Any(_)) || self.parts().iter().any(Self::has_choice)
    }
}

/// Reads the parts of one rule.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a, 'p> {
    pub(super) evaluator: Evaluator<'a, 'p>,
    pub(super) rule: &'p Rule,
    pub(super) width: usize,
    pub(super) negated: bool,
}

impl<'p> Reader<'_, 'p> {
    pub(super) fn reason(self, expr: &'p Expr, space: &'p Space, at: &mut Bindings) -> Result<Reason, Limit> {
        let evaluator = self.evaluator;
        Ok(match &expr.kind {
            ExprKind::Const(_) | ExprKind::KeyValue(_) => Reason::NONE,
            ExprKind::Calculate(_) | ExprKind::Aggregate(_) => self.of_calculation(expr, space, at)?,
            ExprKind::Atom(atom) => match evaluator.tuple(atom, at)? {
                Some(tuple) => {
                    Reason::Tuple(Premise { relation: evaluator.context.ids[atom.relation], tuple }, self.negated)
                }
                None => self.part(expr, &expr.free_variables(), at, Finding::NoMatch, Vec::new()),
            },
            ExprKind::Not(operand) if is_negated_forall(operand) && space.is_bool() && evaluator.holds(expr, at)? => {
                let cases = self.flipped().reason(operand, space, at)?;
                self.part(expr, &expr.free_variables(), at, Finding::Holds, vec![cases])
            }
            ExprKind::Not(operand) => self.flipped().reason(operand, space, at)?,
            ExprKind::Add(_) | ExprKind::Sum(..) => self.of_sum(expr, space, at)?,
            ExprKind::Mul(factors) => self.of_product(expr, factors, space, at)?,
            ExprKind::Guard { condition, .. } if !evaluator.holds(condition, at)? => {
                self.reason(condition, Space::bool(), at)?
            }
            ExprKind::Guard { .. } | ExprKind::Tuple(_) => Reason::All(self.of_operands(expr, space, at)?),
            ExprKind::CompareKeys(..) if self.head_column(expr).is_some() => Reason::NONE,
            ExprKind::CompareKeys(..) | ExprKind::InRange(_) | ExprKind::InList(..) | ExprKind::CompareValues(..) => {
                let finding = if evaluator.holds(expr, at)? { Finding::Holds } else { Finding::Fails };
                let sides = self.of_operands(expr, space, at)?;
                self.part(expr, &expr.free_variables(), at, finding, sides)
            }
        })
    }

    pub(super) fn of_operands(self, expr: &'p Expr, space: &'p Space, at: &mut Bindings) -> Result<Vec<Reason>, Limit> {
        let mut operands = Vec::new();
        expr.each_operand(space, &mut |operand, space| operands.push((operand, space)));
        operands.into_iter().map(|(operand, space)| self.reason(operand, space, at)).collect()
    }

    /// A product that is `zero` or `bot` is so because of one such factor, if it has any.
    fn of_product(
        self,
        product: &'p Expr,
        factors: &'p [Expr],
        space: &'p Space,
        at: &mut Bindings,
    ) -> Result<Reason, Limit> {
        let value = self.evaluator.value(product, space, at)?;
        let mut culprits = Vec::new();
        if value == *space.zero() || value == *space.bot() {
            for factor in factors {
                if self.evaluator.value(factor, space, at)? == value {
                    culprits.push(self.reason(factor, space, at)?);
                }
            }
        }
        if culprits.is_empty() {
            self.of_operands(product, space, at).map(Reason::All)
        } else {
            Ok(Reason::any(culprits))
        }
    }

    pub(super) fn flipped(self) -> Self {
        Self { negated: !self.negated, ..self }
    }

    /// The column, if this is the equality that an argument of the head became.
    pub(super) fn head_column(self, expr: &Expr) -> Option<usize> {
        let ExprKind::CompareKeys(_, Term::Var(column), _) = expr.kind else { return None };
        self.rule.variables[column].name.is_empty().then_some(column)
    }

    pub(super) fn id(self) -> RuleId {
        let relation = self.evaluator.context.scope.relations[self.rule.head].name.clone();
        RuleId { relation, statement: self.rule.statement }
    }

    pub(super) fn keys(self, vars: impl Iterator<Item = usize>, at: &Bindings) -> NamedKeys {
        let store = self.evaluator.store;
        let named = vars.map(|var| (&self.rule.variables[var].name, at.keys[var]));
        let named = named.filter(|(name, key)| !name.is_empty() && !store.stand_ins.contains(key));
        named.map(|(name, key)| (name.clone(), store.key(key))).collect()
    }

    pub(super) fn part(self, expr: &Expr, bound: &VarSet, at: &Bindings, finding: Finding, why: Vec<Reason>) -> Reason {
        let keys = self.keys(bound.iter(), at);
        // Several typed parts can come from one piece of text, which is quoted once.
        let repeats = |claim: &Claim| {
            let Claim::Part { site, keys: own, finding: found, .. } = claim else { return false };
            let both_hold = matches!((&finding, found), (Finding::Holds, Finding::Holds));
            *site == expr.site && (both_hold || own.iter().all(|key| keys.contains(key)))
        };
        let why = why.into_iter().map(|reason| reason.without_lines(&repeats)).collect();
        Reason::line(Claim::Part { rule: self.id(), site: expr.site, keys, finding }, why)
    }
}

pub(super) fn is_undefined(space: &Space, value: &Value) -> bool {
    !space.bot_is_zero() && value == space.bot()
}
