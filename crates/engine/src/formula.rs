//! A ground formula: an expression with all that does not depend on the stratum's own atoms worked out.

use std::ops::ControlFlow::{Break, Continue};

use datalogo_pops::{Space, Value};
use datalogo_program::{Expr, ExprKind, KeyId, Side};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Evaluator};
use crate::store::Store;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Const(Value),
    Atom(u32),
    Add(Vec<Formula>),
    Mul(Vec<Formula>),
    Not(Box<Formula>),
    /// `bot` if the operand is, and else `zero`: a term with arithmetic that has no answer.
    Void(Box<Formula>),
    /// Some function of these, which is not worked out: a recursive comparison, or a tuple.
    Opaque(Vec<Formula>),
}

/// Gives the formula for a tuple of a member of the stratum.
pub(crate) type Resolve<'r> = &'r mut dyn FnMut(usize, &[KeyId]) -> Formula;

impl Formula {
    fn operands(&self) -> &[Formula] {
        match self {
            Self::Const(_) | Self::Atom(_) => &[],
            Self::Add(operands) | Self::Mul(operands) | Self::Opaque(operands) => operands,
            Self::Not(operand) | Self::Void(operand) => std::slice::from_ref(operand),
        }
    }

    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Formula)) {
        visit(self);
        self.operands().iter().for_each(|operand| operand.walk(visit));
    }

    pub(crate) fn each_atom(&self, visit: &mut impl FnMut(u32)) {
        self.walk(&mut |part| {
            if let Self::Atom(atom) = part {
                visit(*atom);
            }
        });
    }

    pub(crate) fn replace_atoms(&mut self, replace: &mut impl FnMut(u32) -> Formula) {
        match self {
            Self::Const(_) => {}
            Self::Atom(atom) => *self = replace(*atom),
            Self::Add(operands) | Self::Mul(operands) | Self::Opaque(operands) => {
                operands.iter_mut().for_each(|operand| operand.replace_atoms(replace));
            }
            Self::Not(operand) | Self::Void(operand) => operand.replace_atoms(replace),
        }
    }

    pub(crate) fn is(&self, value: &Value) -> bool {
        matches!(self, Self::Const(constant) if constant == value)
    }

    /// Its value, given those of the atoms.
    pub(crate) fn value(&self, store: &Store<'_>, space: &Space, atoms: &[Value]) -> Result<Value, Limit> {
        store.meter.spend(1)?;
        let value = |operand: &Formula| operand.value(store, space, atoms);
        match self {
            Self::Const(value) => Ok(value.clone()),
            Self::Atom(atom) => Ok(atoms[*atom as usize].clone()),
            Self::Add(terms) => {
                terms.iter().try_fold(space.zero().clone(), |sum, term| store.add(space, &sum, &value(term)?))
            }
            Self::Mul(factors) => factors
                .iter()
                .try_fold(space.one().clone(), |product, factor| store.mul(space, &product, &value(factor)?)),
            Self::Not(operand) => Ok(space.not(&value(operand)?)),
            Self::Void(operand) => Ok(if value(operand)? == *space.bot() { space.bot() } else { space.zero() }.clone()),
            Self::Opaque(_) => Err(Limit::Complexity),
        }
    }
}

/// Gathers the operands of a sum or a product, and works out the constant ones.
pub(crate) struct Folder<'s> {
    space: &'s Space,
    is_sum: bool,
    constant: Value,
    operands: Vec<Formula>,
}

impl<'s> Folder<'s> {
    pub(crate) fn sum(space: &'s Space) -> Self {
        Self { space, is_sum: true, constant: space.zero().clone(), operands: Vec::new() }
    }

    fn product(space: &'s Space) -> Self {
        Self { is_sum: false, constant: space.one().clone(), ..Self::sum(space) }
    }

    pub(crate) fn push(&mut self, store: &Store<'_>, operand: Formula) -> Result<(), Limit> {
        match operand {
            Formula::Const(value) if self.is_sum => self.constant = store.add(self.space, &self.constant, &value)?,
            Formula::Const(value) => self.constant = store.mul(self.space, &self.constant, &value)?,
            other => self.operands.push(other),
        }
        store.meter.fits(self.operands.len() * 128)
    }

    fn is_decided(&self) -> bool {
        if self.is_sum { self.space.decides_sum(&self.constant) } else { self.space.decides_product(&self.constant) }
    }

    pub(crate) fn finish(mut self) -> Formula {
        if self.operands.is_empty() || self.is_decided() {
            return Formula::Const(self.constant);
        }
        if self.constant != *if self.is_sum { self.space.zero() } else { self.space.one() } {
            self.operands.push(Formula::Const(self.constant));
        }
        match self.operands.len() {
            1 => self.operands.remove(0),
            _ if self.is_sum => Formula::Add(self.operands),
            _ => Formula::Mul(self.operands),
        }
    }
}

impl<'p> Evaluator<'_, 'p> {
    /// Like [`value`](Self::value), but with the stratum's own atoms left open.
    fn formula(
        self,
        expr: &'p Expr,
        space: &'p Space,
        at: &mut Bindings,
        resolve: Resolve<'_>,
    ) -> Result<Formula, Limit> {
        let (store, members) = (self.store, self.context.scope.members);
        store.meter.spend(1)?;
        Ok(match &expr.kind {
            ExprKind::Atom(atom) if atom.relation < members => {
                match self.tuple(atom, at)?.map(|tuple| resolve(atom.relation, &tuple)) {
                    Some(Formula::Const(value)) if value == *self.context.space(atom.relation).zero() => {
                        Formula::Const(space.zero().clone())
                    }
                    resolved => resolved.unwrap_or_else(|| Formula::Const(space.zero().clone())),
                }
            }
            ExprKind::Add(operands) | ExprKind::Mul(operands) => {
                let mut folder =
                    if matches!(expr.kind, ExprKind::Add(_)) { Folder::sum(space) } else { Folder::product(space) };
                for operand in operands {
                    folder.push(store, self.formula(operand, space, at, resolve)?)?;
                    if folder.is_decided() {
                        break;
                    }
                }
                folder.finish()
            }
            ExprKind::Sum(_, body) => {
                let mut sum = Folder::sum(space);
                _ = self.each_term(expr, space, at, &mut |at| {
                    sum.push(store, self.whole_formula(body, space, at, resolve)?)?;
                    Ok(if sum.is_decided() { Break(()) } else { Continue(()) })
                })?;
                sum.finish()
            }
            ExprKind::Guard { body, condition } => match self.whole_formula(condition, Space::bool(), at, resolve)? {
                Formula::Const(Value::TRUE) => self.whole_formula(body, space, at, resolve)?,
                Formula::Const(_) => Formula::Const(space.zero().clone()),
                open => match self.whole_formula(body, space, at, resolve)? {
                    body if body.is(space.zero()) => body,
                    body => Formula::Opaque(vec![open, body]),
                },
            },
            ExprKind::Not(operand) => match self.formula(operand, space, at, resolve)? {
                Formula::Const(value) => Formula::Const(space.not(&value)),
                open => Formula::Not(Box::new(open)),
            },
            ExprKind::Tuple(parts) if expr.mentions_member(members) => {
                self.opaque(expr, space, parts.iter().zip(space.parts()), at, resolve)?
            }
            ExprKind::CompareValues(_, sides) if expr.mentions_member(members) => {
                let values = sides
                    .iter()
                    .filter_map(|side| if let Side::Value(space, value) = side { Some((value, space)) } else { None });
                self.opaque(expr, space, values, at, resolve)?
            }
            _ => Formula::Const(self.value(expr, space, at)?),
        })
    }

    /// Like [`whole_value`](Self::whole_value).
    pub(crate) fn whole_formula(
        self,
        expr: &'p Expr,
        space: &'p Space,
        at: &mut Bindings,
        resolve: Resolve<'_>,
    ) -> Result<Formula, Limit> {
        let outer = std::mem::take(&mut at.unanswered);
        let formula = self.formula(expr, space, at, resolve)?;
        let is_void = std::mem::replace(&mut at.unanswered, outer) && space.laws().bot_absorbs_sums;
        Ok(match formula {
            Formula::Const(value) if is_void && value != *space.bot() => Formula::Const(space.zero().clone()),
            formula if is_void && !formula.is(space.bot()) => Formula::Void(Box::new(formula)),
            formula => formula,
        })
    }

    fn opaque(
        self,
        expr: &'p Expr,
        space: &'p Space,
        operands: impl Iterator<Item = (&'p Expr, &'p Space)>,
        at: &mut Bindings,
        resolve: Resolve<'_>,
    ) -> Result<Formula, Limit> {
        let operands: Vec<Formula> = operands
            .map(|(operand, space)| self.whole_formula(operand, space, at, resolve))
            .collect::<Result<_, _>>()?;
        if operands.iter().all(|operand| matches!(operand, Formula::Const(_))) {
            return self.value(expr, space, at).map(Formula::Const);
        }
        Ok(Formula::Opaque(operands))
    }
}
