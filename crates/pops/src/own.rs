//! Spaces that a program defines. Their [`Laws`](crate::Laws) come from a check of their operations.

mod algebra;
mod audit;
mod calculator;
mod laws;
mod properties;
mod samples;

use std::any::Any;
use std::sync::Arc;

pub use self::algebra::Own;
pub use self::audit::{Audit, MAX_WORK, Violation};
pub use self::laws::Counterexample;
pub use self::samples::{MAX_SAMPLES, representatives};
use crate::{Key, Operation, Refusal, Rounding};

/// The most values that a space may list: each law is checked on all triples of them.
pub const MAX_VALUES: usize = 64;

/// The greatest p that a space may claim to be stable for.
pub const MAX_STABILITY: u32 = 100;

/// Called often during a check, which it can cancel by unwinding.
pub type Poll<'a> = &'a dyn Fn();

/// A part of a space's definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Zero,
    One,
    Plus,
    Times,
    Below,
    Bot,
    Values,
    Valid,
    Stable,
}

impl Field {
    pub const ALL: [Self; 9] = [
        Self::Zero,
        Self::One,
        Self::Plus,
        Self::Times,
        Self::Below,
        Self::Bot,
        Self::Values,
        Self::Valid,
        Self::Stable,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|field| field.name() == name)
    }

    /// As it is written before its `=`.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Zero => "zero",
            Self::One => "one",
            Self::Plus => "plus(A, B)",
            Self::Times => "times(A, B)",
            Self::Below => "below(A, B)",
            Self::Bot => "bot",
            Self::Values => "values",
            Self::Valid => "valid(A)",
            Self::Stable => "stable",
        }
    }

    pub fn name(self) -> &'static str {
        self.heading().split_once('(').map_or(self.heading(), |(name, _)| name)
    }

    /// How many parameters it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Plus | Self::Times | Self::Below => 2,
            Self::Valid => 1,
            _ => 0,
        }
    }

    pub fn is_required(self) -> bool {
        matches!(self, Self::Zero | Self::One | Self::Plus | Self::Times)
    }

    /// What it is for, as a phrase.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Zero => "the neutral value of ⊕",
            Self::One => "the neutral value of ⊗",
            Self::Plus => "⊕, which combines alternatives",
            Self::Times => "⊗, which combines the parts of one derivation",
            Self::Below => "the order in which values rise; without it, `plus(A, B) = B`",
            Self::Bot => "the least value, and that of a missing tuple; without it, `zero`",
            Self::Values => "all the values, so that the laws are proved and not just tested",
            Self::Valid => "which keys are values; without it, all",
            Self::Stable => "a claim that 1 ⊕ u ⊕ … ⊕ u^p gains nothing from a further power",
        }
    }
}

impl From<Operation> for Field {
    fn from(operation: Operation) -> Self {
        if operation == Operation::Plus { Self::Plus } else { Self::Times }
    }
}

/// The functions of a definition.
pub trait Operations: Any + Send + Sync {
    fn apply(&self, operation: Operation, operands: &[Key; 2], rounding: &Rounding) -> Result<Key, Refusal>;

    /// Asked only if the definition has `below`.
    fn below(&self, operands: &[Key; 2]) -> Result<bool, Refusal>;

    /// Asked only if the definition has `valid`.
    fn is_valid(&self, key: &Key) -> bool;

    /// About how many elementary steps one call takes.
    fn cost(&self) -> u64;

    /// Whether `other` is these same functions.
    fn equals(&self, other: &dyn Any) -> bool;
}

/// A space as a program states it. [`Definition::audit`] checks it, and makes the space.
#[derive(Clone)]
pub struct Definition {
    pub name: Arc<str>,
    pub zero: Key,
    pub one: Key,
    pub bot: Key,
    pub values: Option<Vec<Key>>,
    pub stable: Option<u32>,
    pub has_below: bool,
    pub has_valid: bool,
    pub operations: Arc<dyn Operations>,
    /// The keys that the functions spell out.
    pub constants: Vec<Key>,
}

/// The remaining fields follow from the operations.
impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        let Self { name, zero, one, bot, values, stable, operations, has_below: _, has_valid: _, constants: _ } = self;
        (name, [zero, one, bot]) == (&other.name, [&other.zero, &other.one, &other.bot])
            && (values, stable) == (&other.values, &other.stable)
            && operations.equals(&*other.operations)
    }
}

impl Eq for Definition {}

impl Definition {
    fn bot_is_zero(&self) -> bool {
        self.bot == self.zero
    }

    /// Whether a key is one of its values.
    pub fn admits(&self, key: &Key) -> bool {
        match &self.values {
            Some(values) => values.contains(key),
            None => !self.has_valid || *key == self.zero || *key == self.bot || self.operations.is_valid(key),
        }
    }

    /// Where `bot` is `zero`, the functions never see it.
    fn apply(&self, operation: Operation, a: &Key, b: &Key, rounding: &Rounding) -> Result<Key, Refusal> {
        if (*a == self.zero || *b == self.zero) && self.bot_is_zero() {
            let other = if *a == self.zero { b } else { a };
            return Ok(if operation == Operation::Plus { other } else { &self.zero }.clone());
        }
        self.operations.apply(operation, &[a.clone(), b.clone()], rounding)
    }

    fn below(&self, a: &Key, b: &Key) -> Result<bool, Refusal> {
        if (*a == self.zero || *b == self.zero) && self.bot_is_zero() {
            Ok(*a == self.zero)
        } else if self.has_below {
            self.operations.below(&[a.clone(), b.clone()])
        } else {
            Ok(self.apply(Operation::Plus, a, b, &Rounding::default())? == *b)
        }
    }
}
