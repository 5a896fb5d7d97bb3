//! Computes with a definition's functions, each call once, within a budget. It can write down its steps.

use std::collections::HashMap;

use super::{Definition, MAX_WORK, Poll};
use crate::{Key, Number, Operation, Refusal, Rounding};

/// After rounding, numbers that agree in this many digits count as the same.
const DIGITS_COMPARED: u32 = 12;

/// A value that has come up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Id(u32);

/// Why a calculation cannot go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Halt {
    NoAnswer(Operation, [Id; 2]),
    /// The answer, which comes last, is no value.
    Outside(Operation, [Id; 3]),
    OverBudget,
}

pub(super) type Calculated<T> = Result<T, Halt>;

/// The known answers of a function of two values.
struct Memo<T>(Vec<Vec<Option<T>>>);

impl<T: Copy> Memo<T> {
    fn get(&self, a: Id, b: Id) -> Option<T> {
        *self.0.get(a.0 as usize)?.get(b.0 as usize)?
    }

    fn set(&mut self, Id(a): Id, Id(b): Id, answer: T) -> T {
        self.0.resize(self.0.len().max(a as usize + 1), Vec::new());
        let row = &mut self.0[a as usize];
        row.resize(row.len().max(b as usize + 1), None);
        *row[b as usize].insert(answer)
    }
}

pub(super) struct Calculator<'a> {
    pub(super) definition: &'a Definition,
    pub(super) zero: Id,
    pub(super) one: Id,
    pub(super) bot: Id,
    keys: Vec<Key>,
    ids: HashMap<Key, Id>,
    /// For ⊕ and for ⊗.
    answers: [Memo<Id>; 2],
    order: Memo<bool>,
    rounding: Rounding,
    work_left: u64,
    poll: Poll<'a>,
    /// Present while a counterexample is worked out.
    steps: Option<Vec<String>>,
}

impl<'a> Calculator<'a> {
    pub(super) fn new(definition: &'a Definition, poll: Poll<'a>) -> Self {
        let mut calculator = Self {
            definition,
            zero: Id(0),
            one: Id(0),
            bot: Id(0),
            keys: Vec::new(),
            ids: HashMap::new(),
            answers: [Memo(Vec::new()), Memo(Vec::new())],
            order: Memo(Vec::new()),
            rounding: Rounding::default(),
            work_left: MAX_WORK,
            poll,
            steps: None,
        };
        [calculator.zero, calculator.one, calculator.bot] =
            [&definition.zero, &definition.one, &definition.bot].map(|key| calculator.intern(key));
        calculator
    }

    pub(super) fn intern(&mut self, key: &Key) -> Id {
        self.ids.get(key).copied().unwrap_or_else(|| {
            let id = Id(self.keys.len() as u32);
            self.keys.push(key.clone());
            self.ids.insert(key.clone(), id);
            id
        })
    }

    pub(super) fn key(&self, id: Id) -> &Key {
        &self.keys[id.0 as usize]
    }

    /// As a program would write it.
    pub(super) fn shown(&self, id: Id) -> String {
        shortened(self.definition.to_value(self.key(id).clone()).to_string())
    }

    pub(super) fn plus(&mut self, a: Id, b: Id) -> Calculated<Id> {
        self.apply(Operation::Plus, a, b)
    }

    pub(super) fn times(&mut self, a: Id, b: Id) -> Calculated<Id> {
        self.apply(Operation::Times, a, b)
    }

    #[inline]
    pub(super) fn apply(&mut self, operation: Operation, a: Id, b: Id) -> Calculated<Id> {
        let answer = self.answers[operation as usize].get(a, b).map_or_else(|| self.work_out(operation, a, b), Ok)?;
        self.write(|it| format!("{} = {}", it.call(operation, a, b), it.shown(answer)));
        Ok(answer)
    }

    pub(super) fn call(&self, operation: Operation, a: Id, b: Id) -> String {
        format!("{}({}, {})", super::Field::from(operation).name(), self.shown(a), self.shown(b))
    }

    fn work_out(&mut self, operation: Operation, a: Id, b: Id) -> Calculated<Id> {
        self.spend(a, b)?;
        let key = match self.definition.apply(operation, self.key(a), self.key(b), &self.rounding) {
            Ok(key) => key,
            Err(Refusal::NoAnswer) => return Err(Halt::NoAnswer(operation, [a, b])),
            Err(Refusal::TooLarge) => return Err(Halt::OverBudget),
        };
        let answer = self.intern(&key);
        if !self.definition.admits(&key) {
            return Err(Halt::Outside(operation, [a, b, answer]));
        }
        Ok(self.answers[operation as usize].set(a, b, answer))
    }

    #[inline]
    pub(super) fn below(&mut self, a: Id, b: Id) -> Calculated<bool> {
        let holds = self.order.get(a, b).map_or_else(|| self.compare(a, b), Ok)?;
        self.write(|it| format!("{} is {}below {}", it.shown(a), if holds { "" } else { "not " }, it.shown(b)));
        Ok(holds)
    }

    fn compare(&mut self, a: Id, b: Id) -> Calculated<bool> {
        self.spend(a, b)?;
        let holds = match self.definition.below(self.key(a), self.key(b)) {
            Err(Refusal::TooLarge) => return Err(Halt::OverBudget),
            answer => answer == Ok(true),
        };
        Ok(self.order.set(a, b, holds))
    }

    /// Like [`below`](Self::below), for two results that may differ by rounding alone.
    pub(super) fn about_below(&mut self, a: Id, b: Id) -> Calculated<bool> {
        Ok(self.below(a, b)? || self.is_near(a, b))
    }

    /// Whether two results agree, up to rounding.
    #[inline]
    pub(super) fn same(&mut self, a: Id, b: Id) -> bool {
        let is_same = a == b || self.is_near(a, b);
        self.write(|it| format!("{} is {}{}", it.shown(a), if is_same { "" } else { "not " }, it.shown(b)));
        is_same
    }

    /// Listed values are exact, however they were computed.
    fn is_near(&self, a: Id, b: Id) -> bool {
        self.rounding.happened() && self.definition.values.is_none() && is_near(self.key(a), self.key(b))
    }

    fn spend(&mut self, a: Id, b: Id) -> Calculated<()> {
        (self.poll)();
        let work = self.definition.operations.cost().saturating_mul(weight(self.key(a)).max(weight(self.key(b))));
        self.work_left = self.work_left.checked_sub(work).ok_or(Halt::OverBudget)?;
        Ok(())
    }

    #[inline]
    pub(super) fn write(&mut self, step: impl FnOnce(&Self) -> String) {
        if let Some(mut steps) = self.steps.take() {
            let step = step(self);
            if !steps.contains(&step) {
                steps.push(step);
            }
            self.steps = Some(steps);
        }
    }

    /// The steps that a calculation takes.
    pub(super) fn steps_of<T>(&mut self, calculate: impl FnOnce(&mut Self) -> T) -> Vec<String> {
        self.steps = Some(Vec::new());
        calculate(self);
        self.steps.take().unwrap_or_default()
    }
}

/// How much longer a step takes on this key than on a small one.
fn weight(key: &Key) -> u64 {
    match key {
        Key::Number(number) => (1 + number.length() / 64).pow(2),
        Key::Text(text) => 1 + text.len() as u64 / 64,
        _ => 1 + key.parts().iter().map(weight).sum::<u64>() / 4,
    }
}

fn is_near(a: &Key, b: &Key) -> bool {
    match (a, b) {
        (Key::Number(a), Key::Number(b)) => {
            let size = a.abs().max(b.abs()).max(Number::ONE);
            a.minus(b).abs() <= size.times(&Number::scaled(1, DIGITS_COMPARED), &Rounding::default())
        }
        (Key::Tuple(a), Key::Tuple(b)) | (Key::List(a), Key::List(b)) => {
            a.len() == b.len() && a.iter().zip(&**b).all(|(a, b)| is_near(a, b))
        }
        _ => a == b,
    }
}

fn shortened(text: String) -> String {
    text.char_indices().nth(60).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}
