//! The functions of a `space` statement, as the operations of that space.

use std::any::Any;

use datalogo_pops::own::Operations;
use datalogo_pops::{Key, MAX_LITERAL_DIGITS, Operation, Refusal, Rounding};

use crate::{Definition, Function, Term, truth};

#[derive(Debug, PartialEq, Eq)]
pub struct SpaceFunctions {
    pub plus: Definition,
    pub times: Definition,
    pub below: Option<Definition>,
    pub valid: Option<Definition>,
}

impl SpaceFunctions {
    fn all(&self) -> impl Iterator<Item = &Definition> {
        [&self.plus, &self.times].into_iter().chain(&self.below).chain(&self.valid)
    }

    /// The keys that they spell out, with those in the functions that they call. Some may come again.
    pub fn constants(&self) -> Vec<Key> {
        let mut found = Vec::new();
        self.all().for_each(|definition| gather_constants(definition.body(), &mut found, &mut Vec::new()));
        found
    }
}

fn gather_constants<'a>(term: &'a Term, found: &mut Vec<Key>, visited: &mut Vec<&'a str>) {
    match term {
        Term::Const(key) => found.push(key.clone()),
        Term::Call(Function::Defined(called), _) if !visited.contains(&&**called.name()) => {
            visited.push(called.name());
            gather_constants(called.body(), found, visited);
        }
        _ => {}
    }
    term.each_operand(&mut |operand| gather_constants(operand, found, visited));
}

fn call(definition: &Definition, arguments: &[Key], rounding: &Rounding) -> Result<Key, Refusal> {
    definition.apply(arguments, rounding).map_err(|_| Refusal::TooLarge)?.ok_or(Refusal::NoAnswer)
}

/// The answer of a function that is one operator, or `min` or `max`, on its two parameters. Most operations are,
/// and the general evaluator takes several times as long over them.
fn shortcut(definition: &Definition, operands: &[Key; 2], rounding: &Rounding) -> Option<Key> {
    let operand = |term: &Term| match (term, definition.parameters()) {
        (Term::Var(var), [Term::Var(0), Term::Var(1)]) => operands[*var].as_number(),
        _ => None,
    };
    let answer = match definition.body() {
        Term::Chain(first, rest) if let [(operator, second)] = &rest[..] => {
            operator.apply(operand(first)?, operand(second)?, rounding)?
        }
        Term::Call(Function::Builtin(builtin), arguments) if let [a, b] = &arguments[..] => match builtin.name {
            "min" => operand(a)?.min(operand(b)?).clone(),
            "max" => operand(a)?.max(operand(b)?).clone(),
            _ => return None,
        },
        _ => return None,
    };
    (answer.length() <= MAX_LITERAL_DIGITS).then_some(Key::Number(answer))
}

fn holds(condition: Option<&Definition>, arguments: &[Key]) -> Result<bool, Refusal> {
    condition.map_or(Ok(true), |it| Ok(call(it, arguments, &Rounding::default())? == truth(true)))
}

impl Operations for SpaceFunctions {
    fn apply(&self, operation: Operation, operands: &[Key; 2], rounding: &Rounding) -> Result<Key, Refusal> {
        let definition = if operation == Operation::Plus { &self.plus } else { &self.times };
        shortcut(definition, operands, rounding).map_or_else(|| call(definition, operands, rounding), Ok)
    }

    fn below(&self, operands: &[Key; 2]) -> Result<bool, Refusal> {
        holds(self.below.as_ref(), operands)
    }

    fn is_valid(&self, key: &Key) -> bool {
        holds(self.valid.as_ref(), std::slice::from_ref(key)) == Ok(true)
    }

    fn cost(&self) -> u64 {
        self.all().map(Definition::operations).max().unwrap_or(1)
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}
