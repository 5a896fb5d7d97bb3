//! Arithmetic on values, and aggregates.

use datalogo_pops::{Number, Space};

use super::Generator;
use crate::ast::{Expr, Kind, Term, Var};
use crate::numbers::{FORMULAS, Numeric};

fn has_numbers(space: &Space) -> bool {
    space.laws().numeric.is_some()
}

impl Generator {
    /// Now and then, something that gives a number of this space.
    pub(super) fn numeric_value(&mut self, space: &Space, scope: &[Var]) -> Option<Expr> {
        (self.calculates && has_numbers(space) && self.random.percent(30)).then(|| self.numeric(space, scope))?
    }

    pub(super) fn numeric_condition(&mut self, scope: &[Var]) -> Option<Expr> {
        let numeric = (self.calculates && self.random.percent(35)).then(|| self.numeric(Space::bool(), scope))??;
        Some(self.compared(numeric))
    }

    pub(super) fn compared(&mut self, numeric: Expr) -> Expr {
        let comparison = self.random.pick(&["<", "<=", ">", ">=", ">=", "=", "!="]);
        Kind::CompareNumber(comparison, Number::integer(self.random.below(3) as i64)).of([numeric])
    }

    /// The atom, or now and then arithmetic on it, which then has to bind its variables.
    pub(super) fn perhaps_in_formula(&mut self, atom: Expr, space: &Space, scope: &[Var]) -> Expr {
        match self.calculates && has_numbers(space) && self.random.percent(35) {
            true => self.formula((atom, space.clone()), space, scope),
            false => atom,
        }
    }

    fn numeric(&mut self, space: &Space, scope: &[Var]) -> Option<Expr> {
        let choice = self.random.below(if scope.len() < 4 { 10 } else { 6 });
        if choice < 6 {
            let first = self.operand(scope)?;
            return Some(self.formula(first, space, scope));
        }
        let var = self.fresh();
        let relation = self.relation(|it| it.arity > 0 && it.space.bot_is_zero()).unwrap_or(0);
        let mut condition = self.atom(relation, scope, &mut vec![var]);
        let scope = [scope, &[var, var]].concat();
        if self.random.percent(40) {
            let second = self.test(&scope);
            let other = Kind::CompareKeys(Term::Var(var), "!=", Term::Key(self.key())).of([]);
            condition = Kind::Mul(" and ").of([condition, self.random.pick(&[second, other])]);
        }
        if choice < 8 {
            return Some(Kind::Numeric(Numeric::Count(var)).of([condition]));
        }
        let ((element, own), word) =
            (self.operand(&scope)?, self.random.pick(&["min", "max", "avg", "argmin", "argmax"]));
        Some(Kind::Numeric(Numeric::Aggregate(word, var, own)).of([element, condition]))
    }

    pub(super) fn formula(&mut self, first: (Expr, Space), space: &Space, scope: &[Var]) -> Expr {
        let formula = &FORMULAS[self.random.below(FORMULAS.len())];
        let second = formula.text.contains('B').then(|| self.operand(scope).unwrap_or_else(|| first.clone()));
        let may_be_held = second.is_none() && !space.is_bool() && space.bot_is_zero() && first.1.bot_is_zero();
        let (operands, spaces): (Vec<_>, _) = [first].into_iter().chain(second).unzip();
        let through_variable = may_be_held && self.random.percent(25);
        Kind::Numeric(Numeric::Formula { formula, spaces, through_variable }).of(operands)
    }

    fn operand(&mut self, scope: &[Var]) -> Option<(Expr, Space)> {
        let relation = self.relation(|it| has_numbers(&it.space))?;
        let space = self.program.relations[relation].space.clone();
        let mut operand = self.atom(relation, scope, &mut Vec::new());
        if self.random.percent(20) {
            let other = self.numeric_value(&space, scope).unwrap_or_else(|| Kind::Const(self.literal(&space)).of([]));
            operand = self.random.pick(&[Kind::Add(" + "), Kind::Mul(" * ")]).of([operand, other]);
        }
        Some((operand, space))
    }
}
