//! Terms, as the engine's `Evaluator` works them out.

use datalogo_pops::{Key, Number};
use datalogo_program::{Definition, Function, Operator, Predicate, Shape, Term, Var};

use crate::builtins;
use crate::refusal::{Translated, Unsupported};
use crate::scalar::{Scalar, Type, all, any};

/// The most bytes of one expression or query. Functions are written out, and so are the rows that a sum is asked for.
const MAX_SQL_BYTES: usize = 1 << 20;

/// The key that each variable holds.
#[derive(Clone, Copy)]
pub(crate) struct Bindings<'a>(pub(crate) &'a dyn Fn(Var) -> Scalar);

impl Bindings<'_> {
    pub(crate) fn term(self, term: &Term) -> Translated<Scalar> {
        let key = match term {
            Term::Var(var) => self.0(*var),
            Term::Const(key) => Scalar::key(key)?,
            Term::Chain(first, rest) => self.chain(first, rest)?,
            Term::Call(Function::Builtin(builtin), arguments) => {
                builtins::call(builtin, &self.terms(arguments)?, arguments)?
            }
            Term::Call(Function::Defined(definition), arguments) => apply(definition, &self.terms(arguments)?)?,
            Term::Compound(Shape::Tuple, _) => return Err(Unsupported::new("a tuple as a key")),
            Term::Compound(..) => return Err(Unsupported::new("a list as a key")),
            Term::Case(arms) => {
                let arms = arms.iter().map(|(condition, key)| Ok((self.holds(condition)?, self.term(key)?)));
                let arms: Vec<(String, Scalar)> = arms.collect::<Translated<_>>()?;
                let of = Type::common(arms.iter().map(|(_, key)| key.of))?;
                let arms = arms.iter().map(|(condition, key)| format!("WHEN {condition} THEN {} ", key.exactly(of)));
                Scalar::new(of, format!("CASE {}END", arms.collect::<String>()))
            }
            Term::Truth(condition) => builtins::truth(&self.holds(condition)?),
        };
        fits(&key.sql).map(|()| key)
    }

    fn terms(self, terms: &[Term]) -> Translated<Vec<Scalar>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn chain(self, first: &Term, rest: &[(Operator, Term)]) -> Translated<Scalar> {
        let mut answer = self.term(first)?;
        for (operator, operand) in rest {
            answer = answer.apply(*operator, &self.term(operand)?, operand.as_number())?;
            fits(&answer.sql)?;
        }
        Ok(answer.finite())
    }

    /// The members of a list that is written out after `in`.
    pub(crate) fn members(self, list: &Term) -> Translated<Vec<Scalar>> {
        match list {
            Term::Const(Key::List(members)) => members.iter().map(Scalar::key).collect(),
            Term::Compound(Shape::List, members) => self.terms(members),
            _ => Err(Unsupported::new("`in` with a list that is not written out")),
        }
    }

    pub(crate) fn in_range(self, [key, least, greatest]: &[Term; 3]) -> Translated<String> {
        Ok(self.term(key)?.is_in_range(&self.term(least)?, &self.term(greatest)?))
    }

    fn holds(self, condition: &Predicate) -> Translated<String> {
        let each = |operands: &[Predicate]| operands.iter().map(|it| self.holds(it)).collect::<Translated<Vec<_>>>();
        Ok(match condition {
            Predicate::Compare(comparison, left, right) => self.term(left)?.compare(*comparison, &self.term(right)?),
            Predicate::InRange(terms) => self.in_range(terms)?,
            Predicate::InList(member, list) => self.term(member)?.is_among(&self.members(list)?),
            Predicate::Not(operand) => format!("(NOT {})", self.holds(operand)?),
            Predicate::All(operands) => all(each(operands)?),
            Predicate::Any(operands) => any(each(operands)?),
        })
    }

    /// The key that `var` must hold for `term` to be `target`. The term is [solvable](Term::solvable) for it.
    pub(crate) fn solve(self, term: &Term, var: Var, mut target: Scalar) -> Translated<Scalar> {
        let Term::Chain(first, rest) = term else { return Ok(target) };
        // Rounding takes many keys to one, and a double would pick another of them than the engine does.
        let inexact = || {
            Unsupported::new("an equation that must be solved backwards, with no exact solution")
                .help("bind the variable with an atom or a range")
        };
        if term.repeated_slope(var).is_some() {
            return Err(inexact());
        }
        let mut unknown = &**first;
        for (index, (operator, operand)) in rest.iter().enumerate().rev() {
            let inverse = match operator {
                Operator::Add => Operator::Subtract,
                Operator::Subtract => Operator::Add,
                Operator::Multiply => Operator::Divide,
                Operator::Divide => Operator::Multiply,
                Operator::Modulo | Operator::FloorDivide => return Err(inexact()),
            };
            if !operand.mentions(var) {
                let is_rounded = |by: &Number| !Number::ONE.has_decimal_quotient(by);
                if *operator == Operator::Divide && operand.as_number().is_none_or(is_rounded) {
                    return Err(inexact());
                }
                target = target.apply(inverse, &self.term(operand)?, operand.as_number())?;
                continue;
            }
            let known = self.chain(first, &rest[..index])?;
            target = match operator {
                Operator::Subtract => known.apply(Operator::Subtract, &target, None)?,
                _ => target.apply(inverse, &known, first.as_number().filter(|_| index == 0))?,
            };
            unknown = operand;
            break;
        }
        if target.of == Type::Double { Err(inexact()) } else { self.solve(unknown, var, target) }
    }
}

/// A call has no answer if an argument has none, even one that the body does not use.
fn apply(definition: &Definition, arguments: &[Scalar]) -> Translated<Scalar> {
    if !definition.parameters().iter().enumerate().all(|(var, parameter)| *parameter == Term::Var(var)) {
        return Err(Unsupported::new(format!("`{}`, whose parameters are patterns", definition.name())));
    }
    let result = Bindings(&|var| arguments[var].clone()).term(definition.body())?;
    Ok(result.when(&all(arguments.iter().map(Scalar::is_there))))
}

pub(crate) fn fits(sql: &str) -> Translated<()> {
    if sql.len() <= MAX_SQL_BYTES {
        return Ok(());
    }
    Err(Unsupported::new("a rule whose SQL is longer than a megabyte").help("give its parts relations of their own"))
}
