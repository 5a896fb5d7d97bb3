//! The terms that add up to a tuple's value, each with the atoms that it read.

use std::ops::ControlFlow::Continue;

use datalogo_pops::{Space, Value};
use datalogo_program::{Expr, ExprKind, KeyId, Rule, Side};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Evaluator};
use crate::outcome::GroundAtom;
use crate::store::{RelationId, Store};
use crate::table::Tuple;

#[derive(Clone)]
pub(crate) struct Contribution {
    pub(crate) value: Value,
    pub(crate) premises: Vec<Premise>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Premise {
    pub(crate) relation: RelationId,
    pub(crate) tuple: Tuple,
}

impl Premise {
    pub(crate) fn named(&self, store: &Store<'_>) -> GroundAtom {
        GroundAtom {
            relation: store.signature(self.relation).name.clone(),
            keys: self.tuple.iter().map(|&key| store.key(key)).collect(),
        }
    }
}

impl<'p> Evaluator<'_, 'p> {
    pub(crate) fn contributions(self, rule: &'p Rule, head: &[KeyId]) -> Result<Vec<Contribution>, Limit> {
        self.expand(&rule.body, self.context.space(rule.head), &mut Bindings::of_rule(rule, head))
    }

    fn expand(self, expr: &'p Expr, space: &'p Space, at: &mut Bindings) -> Result<Vec<Contribution>, Limit> {
        let mut terms = Vec::new();
        match &expr.kind {
            ExprKind::Add(operands) => {
                for operand in operands {
                    terms.extend(self.expand(operand, space, at)?);
                }
            }
            ExprKind::Sum(_, body) => {
                _ = self.each_term(expr, space, at, &mut |at| {
                    // Where `bot` absorbs everything, a term can be `zero` although its parts are not.
                    if !space.laws().bot_absorbs_sums || self.whole_value(body, space, at)? != *space.zero() {
                        terms.extend(self.expand(body, space, at)?);
                    }
                    self.store.meter.fits(terms.len() * 256).map(Continue)
                })?;
            }
            ExprKind::Mul(factors) if space.laws().zero_absorbs => {
                terms.push(Contribution { value: space.one().clone(), premises: Vec::new() });
                for factor in factors {
                    let right = self.expand(factor, space, at)?;
                    terms = self.product(space, &terms, &right)?;
                }
            }
            ExprKind::Guard { body, condition } => {
                if let Some(witness) = self.expand(condition, Space::bool(), at)?.into_iter().next() {
                    let witness = [Contribution { value: space.one().clone(), ..witness }];
                    terms = self.product(space, &witness, &self.expand(body, space, at)?)?;
                }
            }
            _ => {
                let value = self.value(expr, space, at)?;
                if value != *space.zero() || !space.laws().zero_absorbs {
                    let mut premises = Vec::new();
                    self.premises(expr, space, at, &mut premises)?;
                    terms.push(Contribution { value, premises });
                }
            }
        }
        Ok(terms)
    }

    fn product(self, space: &Space, left: &[Contribution], right: &[Contribution]) -> Result<Vec<Contribution>, Limit> {
        self.store.meter.fits(left.len().saturating_mul(right.len()).saturating_mul(256))?;
        let times = |(a, b): (&Contribution, &Contribution)| {
            self.store.meter.spend(1 + a.premises.len() as u64)?;
            Ok(Contribution {
                value: self.store.mul(space, &a.value, &b.value)?,
                premises: [&a.premises[..], &b.premises].concat(),
            })
        };
        left.iter().flat_map(|a| right.iter().map(move |b| (a, b))).map(times).collect()
    }

    /// Every atom that an expression reads.
    fn premises(
        self,
        expr: &'p Expr,
        space: &'p Space,
        at: &mut Bindings,
        found: &mut Vec<Premise>,
    ) -> Result<(), Limit> {
        self.store.meter.fits(found.len() * 64)?;
        match &expr.kind {
            ExprKind::Atom(atom) => {
                found.extend(
                    self.tuple(atom, at)?.map(|tuple| Premise { relation: self.context.ids[atom.relation], tuple }),
                );
            }
            ExprKind::Sum(_, body) => {
                _ = self.each_term(expr, space, at, &mut |at| self.premises(body, space, at, found).map(Continue))?
            }
            ExprKind::Aggregate(aggregate) => {
                _ = self.each_term(&aggregate.matches, Space::bool(), at, &mut |at| {
                    self.premises(aggregate.range().1, Space::bool(), at, found)?;
                    if let Side::Value(space, element) = &aggregate.element {
                        self.premises(element, space, at, found)?;
                    }
                    Ok(Continue(()))
                })?;
            }
            ExprKind::Guard { condition, .. } if !self.holds(condition, at)? => {}
            _ => {
                let mut operands = Vec::new();
                expr.each_operand(space, &mut |operand, space| operands.push((operand, space)));
                operands.into_iter().try_for_each(|(operand, space)| self.premises(operand, space, at, found))?;
            }
        }
        Ok(())
    }
}
