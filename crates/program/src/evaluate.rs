//! Works out terms, one row of keys at a time. It needs no engine, and allocates only for the keys that it makes.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::sync::Arc;

use datalogo_pops::{Key, MAX_LITERAL_DIGITS, Number, Rounding};
use smallvec::{SmallVec, smallvec};

use crate::{Definition, Excess, Failure, Function, Operator, Predicate, Term, Var, truth};

/// The key that each variable holds.
pub type Bindings<'a> = &'a dyn Fn(Var) -> Key;

/// Why a term has no answer. It prints as an example for a note.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum NoAnswer<'a> {
    /// This operand of arithmetic is no number.
    Operand(&'a Key),
    /// This number was divided by zero.
    Division(&'a Number),
    /// A function's name, its arguments, and what it needs in their place.
    Call(&'a str, &'a [Key], &'a str),
    NoArm,
    /// This stands after `in` or `|`, and is no list.
    NoList(&'a Key),
}

/// Evaluates terms. An implementation says what that may cost, and hears of arithmetic without an answer.
pub trait Evaluator {
    type Error;

    fn refusal(excess: Excess) -> Self::Error;

    fn rounding(&self) -> &Rounding;

    /// The most digits of a number.
    fn max_digits(&self) -> u64;

    /// Passes a key that was computed or read through, and charges for its size.
    fn admit(&self, key: &Key) -> Result<(), Self::Error>;

    fn note(&self, cause: NoAnswer<'_>);

    /// The key that a term is, or `None` if it has no answer.
    fn evaluate(&self, term: &Term, bindings: Bindings<'_>) -> Result<Option<Key>, Self::Error> {
        match term {
            Term::Var(var) => Ok(Some(bindings(*var))),
            Term::Const(key) => Ok(Some(key.clone())),
            Term::Chain(first, rest) => Ok(self.evaluate_chain(first, rest, bindings)?.map(Key::Number)),
            Term::Call(function, arguments) => {
                evaluate_all(self, arguments, bindings)?.map_or(Ok(None), |keys| self.call(function, &keys))
            }
            Term::Compound(shape, parts) => {
                let Some(parts) = evaluate_all(self, parts, bindings)? else { return Ok(None) };
                match shape.build(&parts) {
                    Some(key) => self.admit(&key).map(|()| Some(key)),
                    None => Ok(parts.last().and_then(|tail| unanswered(self, NoAnswer::NoList(tail)))),
                }
            }
            Term::Case(arms) => {
                for (condition, value) in arms {
                    if self.holds(condition, bindings)? {
                        return self.evaluate(value, bindings);
                    }
                }
                Ok(unanswered(self, NoAnswer::NoArm))
            }
            Term::Truth(condition) => Ok(Some(truth(self.holds(condition, bindings)?))),
        }
    }

    /// The number that a term is, as an operand of arithmetic.
    fn evaluate_number(&self, term: &Term, bindings: Bindings<'_>) -> Result<Option<Number>, Self::Error> {
        Ok(self.evaluate(term, bindings)?.and_then(|key| match key {
            Key::Number(number) => Some(number),
            other => unanswered(self, NoAnswer::Operand(&other)),
        }))
    }

    /// The members of the list that a term is.
    fn evaluate_list(&self, term: &Term, bindings: Bindings<'_>) -> Result<Option<Arc<[Key]>>, Self::Error> {
        let Some(key) = self.evaluate(term, bindings)? else { return Ok(None) };
        self.admit(&key)?;
        Ok(match key {
            Key::List(members) => Some(members),
            other => unanswered(self, NoAnswer::NoList(&other)),
        })
    }

    fn evaluate_chain(
        &self,
        first: &Term,
        rest: &[(Operator, Term)],
        bindings: Bindings<'_>,
    ) -> Result<Option<Number>, Self::Error> {
        let Some(mut answer) = self.evaluate_number(first, bindings)? else { return Ok(None) };
        for (operator, operand) in rest {
            let Some(operand) = self.evaluate_number(operand, bindings)? else { return Ok(None) };
            let Some(next) = operator.apply(&answer, &operand, self.rounding()) else {
                return Ok(unanswered(self, NoAnswer::Division(&answer)));
            };
            self.admit(&Key::Number(next.clone()))?;
            answer = next;
        }
        Ok(Some(answer))
    }

    fn holds(&self, condition: &Predicate, bindings: Bindings<'_>) -> Result<bool, Self::Error> {
        let has_one_that_is = |wanted: bool, operands: &[Predicate]| {
            let mut outcomes = operands.iter().map(|operand| self.holds(operand, bindings).map(|it| it == wanted));
            outcomes.find(|outcome| !matches!(outcome, Ok(false))).unwrap_or(Ok(false))
        };
        Ok(match condition {
            Predicate::Compare(comparison, left, right) => {
                let sides = self.evaluate(left, bindings)?.zip(self.evaluate(right, bindings)?);
                sides.is_some_and(|(left, right)| comparison.accepts(left.cmp(&right)))
            }
            Predicate::InRange(terms) => match terms.each_ref().map(|term| self.evaluate(term, bindings)) {
                [Ok(Some(Key::Number(key))), Ok(Some(Key::Number(least))), Ok(Some(Key::Number(greatest)))] => {
                    key.is_integer() && least <= key && key <= greatest
                }
                keys => keys.into_iter().try_for_each(|key| key.map(drop)).map(|()| false)?,
            },
            Predicate::InList(member, list) => {
                let sides = self.evaluate(member, bindings)?.zip(self.evaluate_list(list, bindings)?);
                sides.is_some_and(|(member, list)| list.contains(&member))
            }
            Predicate::Not(operand) => !self.holds(operand, bindings)?,
            Predicate::All(operands) => !has_one_that_is(false, operands)?,
            Predicate::Any(operands) => has_one_that_is(true, operands)?,
        })
    }

    /// Applies a function to as many keys as it takes.
    fn call(&self, function: &Function, arguments: &[Key]) -> Result<Option<Key>, Self::Error> {
        let builtin = match function {
            Function::Builtin(builtin) => builtin,
            Function::Defined(definition) => return self.apply(definition, arguments),
        };
        arguments.iter().try_for_each(|key| self.admit(key))?;
        match builtin.apply(arguments, self.max_digits(), self.rounding()) {
            Ok(key) => self.admit(&key).map(|()| Some(key)),
            Err(Failure::Needs(needed)) => Ok(unanswered(self, NoAnswer::Call(builtin.name, arguments, &needed))),
            Err(Failure::Excess(excess)) => Err(Self::refusal(excess)),
        }
    }

    /// Applies a function that a program defines.
    fn apply(&self, definition: &Definition, arguments: &[Key]) -> Result<Option<Key>, Self::Error> {
        let mut slots: SmallVec<[Option<Key>; 6]> = smallvec![None; definition.variables()];
        if !definition.parameters().iter().zip(arguments).all(|(pattern, key)| pattern.matches(key, &mut slots)) {
            let cause = NoAnswer::Call(definition.name(), arguments, "arguments that fit its parameters");
            return Ok(unanswered(self, cause));
        }
        self.evaluate(definition.body(), &|var| slots[var].clone().expect("the parameters bind every variable"))
    }
}

/// The keys that some terms are, if each has an answer.
fn evaluate_all<E: Evaluator + ?Sized>(
    evaluator: &E,
    terms: &[Term],
    bindings: Bindings<'_>,
) -> Result<Option<SmallVec<[Key; 3]>>, E::Error> {
    terms
        .iter()
        .map(|term| evaluator.evaluate(term, bindings).transpose())
        .collect::<Option<Result<_, _>>>()
        .transpose()
}

fn unanswered<T>(evaluator: &(impl Evaluator + ?Sized), cause: NoAnswer<'_>) -> Option<T> {
    evaluator.note(cause);
    None
}

impl fmt::Display for NoAnswer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// How much of a key is shown.
        const MAX_CHARS: usize = 40;
        let shortened = |text: String| match text.char_indices().nth(MAX_CHARS) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text,
        };
        match *self {
            Self::Operand(key @ Key::Text(_)) => write!(f, "arithmetic on the text `{key}`"),
            Self::Operand(key) => write!(f, "arithmetic on the {} `{}`", key.kind(), shortened(key.to_string())),
            Self::Division(number) => write!(f, "{number} divided by zero"),
            Self::Call(name, arguments, needed) => {
                let arguments: Vec<String> = arguments.iter().map(|key| shortened(key.to_string())).collect();
                write!(f, "`{name}({})`, which needs {needed}", arguments.join(", "))
            }
            Self::NoList(key) => write!(f, "the {} `{}` in place of a list", key.kind(), shortened(key.to_string())),
            Self::NoArm => write!(f, "a `case` in which no arm holds"),
        }
    }
}

/// An evaluator for work outside a run, such as that on constants. It has a small budget of its own.
pub struct Standalone<'a> {
    rounding: &'a Rounding,
    work_left: Cell<u64>,
    first_note: RefCell<Option<String>>,
}

impl<'a> Standalone<'a> {
    /// Some milliseconds of work on long keys.
    const WORK: u64 = 1_000_000;

    pub fn new(rounding: &'a Rounding) -> Self {
        Self { rounding, work_left: Cell::new(Self::WORK), first_note: RefCell::default() }
    }

    /// The first thing that had no answer.
    pub fn into_note(self) -> Option<String> {
        self.first_note.into_inner()
    }
}

impl Evaluator for Standalone<'_> {
    type Error = Excess;

    fn refusal(excess: Excess) -> Excess {
        excess
    }

    fn rounding(&self) -> &Rounding {
        self.rounding
    }

    fn max_digits(&self) -> u64 {
        MAX_LITERAL_DIGITS
    }

    fn admit(&self, key: &Key) -> Result<(), Excess> {
        let work = match key {
            Key::Number(number) if number.length() > MAX_LITERAL_DIGITS => {
                return Err(Excess::Digits(MAX_LITERAL_DIGITS));
            }
            Key::Number(number) => number.length() / 4,
            Key::Text(text) => text.len() as u64 / 16,
            _ => key.size().map_err(Excess::Key)? as u64 / 4,
        };
        self.work_left.set(self.work_left.get().checked_sub(work).ok_or(Excess::Work)?);
        Ok(())
    }

    fn note(&self, cause: NoAnswer<'_>) {
        self.first_note.borrow_mut().get_or_insert_with(|| cause.to_string());
    }
}
