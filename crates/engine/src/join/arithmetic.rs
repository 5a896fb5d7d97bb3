//! Arithmetic on keys, forwards and backwards.

use datalogo_pops::{Key, Number, Rounding, Value};
use datalogo_program::{Operator, Term, Var};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Evaluator};

impl Evaluator<'_, '_> {
    /// The number that a term is; text is none, and no fault.
    pub(crate) fn number(self, term: &Term, at: &mut Bindings) -> Result<Option<Number>, Limit> {
        Ok(self.key(term, at)?.and_then(|key| key.as_number().cloned()))
    }

    fn operand(self, term: &Term, at: &mut Bindings) -> Result<Option<Number>, Limit> {
        Ok(match self.key(term, at)? {
            Some(Key::Number(number)) => Some(number),
            Some(text) => {
                self.no_answer(at, &text, || format!("arithmetic on the text `{text}`"));
                None
            }
            None => None,
        })
    }

    pub(crate) fn arithmetic(
        self,
        first: &Term,
        rest: &[(Operator, Term)],
        at: &mut Bindings,
    ) -> Result<Option<Number>, Limit> {
        let Some(mut answer) = self.operand(first, at)? else { return Ok(None) };
        for (operator, operand) in rest {
            let Some(operand) = self.operand(operand, at)? else { return Ok(None) };
            let Some(next) = operator.apply(&answer, &operand, &self.store.rounding) else {
                self.no_answer(at, &Key::Number(operand), || format!("{answer} divided by zero"));
                return Ok(None);
            };
            self.store.meter.admit(Value::Number(next.clone()))?;
            answer = next;
        }
        Ok(Some(answer))
    }

    /// The number that `var` must be for `term` to be `target`. The planner has seen that there is at most one.
    pub(super) fn solve(
        self,
        term: &Term,
        var: Var,
        mut target: Number,
        at: &mut Bindings,
    ) -> Result<Option<Number>, Limit> {
        let Term::Chain(first, rest) = term else { return Ok(Some(target)) };
        for (index, (operator, operand)) in rest.iter().enumerate().rev() {
            let holds_var = operand.mentions(var);
            let known =
                if holds_var { self.arithmetic(first, &rest[..index], at)? } else { self.operand(operand, at)? };
            let Some(known) = known else { return Ok(None) };
            let inexact = Rounding::default();
            let undone = match operator {
                Operator::Add => Some(target.minus(&known)),
                Operator::Subtract if holds_var => Some(known.minus(&target)),
                Operator::Subtract => Some(target.plus(&known)),
                Operator::Multiply => target.divided_by(&known, &inexact),
                Operator::Divide => Some(target.times(&known, &inexact)),
                Operator::Modulo => None,
            };
            if inexact.happened() && (*operator == Operator::Divide || target.has_decimal_quotient(&known)) {
                // There is such a key, but it has too many digits, so the result lacks it.
                self.store.rounding.note();
            }
            let Some(undone) = undone.filter(|_| !inexact.happened()) else { return Ok(None) };
            self.store.meter.admit(Value::Number(undone.clone()))?;
            if holds_var {
                return self.solve(operand, var, undone, at);
            }
            target = undone;
        }
        self.solve(first, var, target, at)
    }
}
