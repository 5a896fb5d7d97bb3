//! What arithmetic on values says of its keys: an operand confines them if its being blank makes the result so.

use datalogo_pops::{Key, MAX_LITERAL_DIGITS, Number, Rounding, Space, Value};

use super::{Blank, Rows, Support, Supports};
use crate::{Calculation, Evaluator, Operand, Operator, Standalone, Term, Var};

/// Each operand is tried alone, which takes time quadratic in their number.
const MAX_OPERANDS_TRIED: usize = 32;

/// What a term is, where some of its variables are known.
#[derive(Clone)]
enum Outcome {
    /// This key, if it has an answer.
    Is(Key),
    NoAnswer,
    Unknown,
}

impl<'a> Supports<'a> {
    /// Where a calculation, as a value of `space`, can be other than `blank`.
    pub(super) fn calculation(self, calculation: &'a Calculation, space: &'a Space, blank: Blank) -> Support<'a> {
        let operands = &calculation.operands;
        let passes_bot = space.laws().bot_absorbs_sums && *space.bot() == Value::Bot;
        let may_be_top = operands.iter().any(|it| it.may_be_undefined() && space.laws().top == Some(Value::Top));
        match blank {
            Blank::Bot if passes_bot => self.defined_operands(calculation),
            Blank::Bot | Blank::One | Blank::OneOrBot => Support::Everywhere,
            Blank::Zero if passes_bot && operands.iter().any(Operand::may_be_undefined) => Support::Everywhere,
            _ if may_be_top => self.defined_operands(calculation),
            Blank::Zero | Blank::ZeroOrBot => self.answers(calculation, space, &|value| value != space.zero()),
        }
    }

    fn defined_operands(self, calculation: &'a Calculation) -> Support<'a> {
        let lifted = calculation.operands.iter().filter(|operand| !operand.space.bot_is_zero());
        Support::and(lifted.map(|operand| self.outside(&operand.expr, &operand.space, Blank::Bot)))
    }

    /// Where a calculation can have an answer that is a value of `space`, and that `counts`.
    pub(super) fn answers(
        self,
        calculation: &'a Calculation,
        space: &Space,
        counts: &dyn Fn(&Value) -> bool,
    ) -> Support<'a> {
        let present = |operand: &'a Operand| self.outside(&operand.expr, &operand.space, Blank::ZeroOrBot);
        // `None` unless the result fails to count where all of these operands are blank.
        let needs_one_of = |operands: &'a [Operand]| {
            let zeros: Option<Vec<_>> =
                operands.iter().map(|it| Some((it.var, it.space.key_of_value(it.space.zero())?))).collect();
            let some_present = || Support::or(operands.iter().map(present));
            let Some(zeros) = zeros else { return Some(some_present()) };
            let value = match outcome(&calculation.term, &zeros) {
                Outcome::Unknown => return None,
                Outcome::NoAnswer => None,
                Outcome::Is(key) => space.value_of_key(key),
            };
            match value {
                Some(value) => (!counts(&value)).then(some_present),
                None => Some(self.as_last_resort(some_present())),
            }
        };
        let operands = &calculation.operands[..];
        let needed: Vec<_> = operands.chunks(1).take(MAX_OPERANDS_TRIED).filter_map(needs_one_of).collect();
        let needed = if needed.is_empty() { Vec::from_iter(needs_one_of(operands)) } else { needed };
        Support::and(needed.into_iter().chain([self.defined_operands(calculation)]))
    }

    /// A join with `Degree` would hide that `1 / Degree(X)` divides by zero, so it binds only what nothing else does.
    fn as_last_resort(self, support: Support<'a>) -> Support<'a> {
        let each = |parts: Vec<Support<'a>>| parts.into_iter().map(|part| self.as_last_resort(part)).collect();
        match support {
            Support::Rows(rows) if self.every_step && rows.relation >= self.scope.members => {
                Support::Rows(Rows { eventual: true, ..rows })
            }
            Support::And(parts) => Support::And(each(parts)),
            Support::Or(parts) => Support::Or(each(parts)),
            other => other,
        }
    }
}

fn outcome(term: &Term, known: &[(Var, Key)]) -> Outcome {
    match term {
        Term::Var(var) => known.iter().find(|it| it.0 == *var).map_or(Outcome::Unknown, |it| Outcome::Is(it.1.clone())),
        Term::Const(key) => Outcome::Is(key.clone()),
        Term::Chain(first, rest) => rest
            .iter()
            .fold(outcome(first, known), |left, (operator, right)| operate(left, *operator, outcome(right, known))),
        Term::Call(function, arguments) => {
            let (mut keys, rounding) = (Vec::new(), Rounding::default());
            for argument in arguments {
                match outcome(argument, known) {
                    Outcome::Is(key) => keys.push(key),
                    other => return other,
                }
            }
            match Standalone::new(&rounding).call(function, &keys) {
                Ok(answer) => answer.map_or(Outcome::NoAnswer, Outcome::Is),
                Err(_) => Outcome::Unknown,
            }
        }
        _ => Outcome::Unknown,
    }
}

fn operate(left: Outcome, operator: Operator, right: Outcome) -> Outcome {
    let is_zero = |it: &Outcome| matches!(it, Outcome::Is(Key::Number(number)) if number.is_zero());
    let zero = Outcome::Is(Key::Number(Number::ZERO));
    match (&left, operator, &right) {
        (Outcome::NoAnswer, ..) | (.., Outcome::NoAnswer) => Outcome::NoAnswer,
        (Outcome::Is(Key::Number(a)), _, Outcome::Is(Key::Number(b))) => {
            match operator.apply(a, b, &Rounding::default()) {
                Some(answer) if answer.length() > MAX_LITERAL_DIGITS => Outcome::Unknown,
                answer => answer.map_or(Outcome::NoAnswer, |it| Outcome::Is(Key::Number(it))),
            }
        }
        (_, Operator::Add | Operator::Subtract, _) => Outcome::Unknown,
        (_, Operator::Multiply, _) if is_zero(&right) => zero,
        _ if is_zero(&right) => Outcome::NoAnswer,
        _ if is_zero(&left) => zero,
        _ => Outcome::Unknown,
    }
}
