//! What every value space provides, and the laws that it may claim.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use crate::own::Own;
use crate::{Key, Number, Operation, Rounding, Value};

/// How soon `1 ⊕ u ⊕ u² ⊕ …` stops changing, in the space's core semiring.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stability {
    /// The space has no order, so there is no recursion.
    Unordered,
    /// p-stable.
    Uniform(u32),
    /// ⊕ keeps the p + 1 best derivations: p-stable, with a linear bound.
    KeepsBest(u32),
    /// ⊕ keeps what is within this distance of the best: stable, for no one p.
    KeepsNear(Number),
    /// Only the height of the order bounds an iteration.
    ByHeight,
    Unstable(Growth),
    /// Each part iterates by itself.
    ByParts,
}

/// What makes an iteration go on for ever in an unstable space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    /// Any cycle of non-zero atoms, unless `inf` reaches it. Values may approach a limit if they have fractions.
    AnyCycle { may_approach_limit: bool },
    /// A cycle that improves on itself.
    ImprovingCycle,
    /// Nothing is known: the program defines the space, and no theorem covers it.
    Unknown,
}

/// Why an operation of a space that the program defines gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NoAnswer,
    /// The answer is past a limit on keys.
    TooLarge,
}

/// How the order of a space of numbers relates to the order of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumericOrder {
    Ascending,
    Descending,
    /// A number, once there, changes into no other number.
    Flat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Negation {
    None,
    Antitone,
    Monotone,
}

/// The machine operations that ⊕ and ⊗ are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordOps {
    OrAnd,
    MinPlus,
    MaxMin,
    PlusTimes,
    MaxPlus,
    MaxTimes,
    /// On bags: so many least members of the union, and of the pairwise sums.
    LeastPlus(u8),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Laws {
    pub zero: Value,
    pub one: Value,
    /// The least element, and the value of a missing tuple.
    pub bot: Value,
    pub top: Option<Value>,
    pub stability: Stability,
    /// The most times that one value can rise.
    pub height: Option<u32>,
    /// `x ⊕ x = x`.
    pub idempotent: bool,
    /// `x ⊕ y` is `x` or `y`.
    pub selective: bool,
    pub distributive: bool,
    /// `zero ⊗ x = zero`.
    pub zero_absorbs: bool,
    /// `zero ⊗ x` is `zero` or `bot`, and so is `bot ⊗ x`.
    pub blanks_absorb: bool,
    /// `bot ⊗ x = bot`.
    pub strict: bool,
    /// `bot ⊕ x = bot`.
    pub bot_absorbs_sums: bool,
    /// `one ⊕ x = one`.
    pub one_absorbs_sums: bool,
    pub negation: Negation,
    /// Present if values can be compared with `<`.
    pub numeric: Option<NumericOrder>,
    pub words: Option<WordOps>,
    /// What ⊕ is, in a word or two.
    pub plus: String,
    /// What ⊗ is.
    pub times: String,
    /// What the values are.
    pub values: String,
}

impl Laws {
    /// The laws of a naturally ordered semiring, with no further claim.
    pub(crate) fn semiring(zero: Value, one: Value, stability: Stability, [plus, times, values]: [&str; 3]) -> Self {
        Self {
            bot: zero.clone(),
            zero,
            one,
            top: None,
            stability,
            height: None,
            idempotent: false,
            selective: false,
            distributive: true,
            zero_absorbs: true,
            blanks_absorb: true,
            strict: true,
            bot_absorbs_sums: false,
            one_absorbs_sums: false,
            negation: Negation::None,
            numeric: None,
            words: None,
            plus: plus.into(),
            times: times.into(),
            values: values.into(),
        }
    }

    /// Adds the claims of a 0-stable semiring, where `one` is the greatest element.
    pub(crate) fn absorptive(self) -> Self {
        Self { top: Some(self.one.clone()), idempotent: true, one_absorbs_sums: true, ..self }
    }
}

/// A value as written, before a space gives it a meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Number(Number),
    Infinity,
    NegativeInfinity,
    Bool(bool),
    Zero,
    One,
    Bot,
    Top,
    Text(Arc<str>),
    Set(Vec<Literal>),
    Tuple(Vec<Literal>),
    List(Vec<Literal>),
}

impl Literal {
    /// The value that a word of the language stands for.
    pub fn from_word(word: &str) -> Option<Self> {
        Some(match word {
            "inf" | "∞" => Self::Infinity,
            "true" => Self::Bool(true),
            "false" => Self::Bool(false),
            "zero" => Self::Zero,
            "one" => Self::One,
            "bot" | "⊥" => Self::Bot,
            "top" | "⊤" => Self::Top,
            _ => return None,
        })
    }

    /// The number that this is, infinite ones included.
    pub fn as_numeric(&self) -> Option<Value> {
        match self {
            Self::Number(number) => Some(Value::Number(number.clone())),
            Self::Infinity => Some(Value::Infinity),
            Self::NegativeInfinity => Some(Value::NegativeInfinity),
            _ => None,
        }
    }

    /// The key that this is, where keys are expected: there a word of the language is plain text.
    pub fn as_key(&self) -> Option<Key> {
        let all = |parts: &[Self]| parts.iter().map(Self::as_key).collect::<Option<_>>();
        Some(Key::text(match self {
            Self::Number(number) => return Some(Key::Number(number.clone())),
            Self::Text(text) => text,
            Self::Infinity => "inf",
            Self::Bool(true) => "true",
            Self::Bool(false) => "false",
            Self::Zero => "zero",
            Self::One => "one",
            Self::Bot => "bot",
            Self::Top => "top",
            Self::Tuple(parts) if parts.len() > 1 => return all(parts).map(Key::Tuple),
            Self::List(members) => return all(members).map(Key::List),
            Self::NegativeInfinity | Self::Set(_) | Self::Tuple(_) => return None,
        }))
    }
}

/// A partially ordered pre-semiring.
pub trait Pops: Send + Sync {
    fn add(&self, a: &Value, b: &Value) -> Value;

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value;

    /// ⊕ or ⊗. Only those that a program defines can fail.
    fn try_apply(&self, operation: Operation, a: &Value, b: &Value, rounding: &Rounding) -> Result<Value, Refusal> {
        Ok(if operation == Operation::Plus { self.add(a, b) } else { self.mul(a, b, rounding) })
    }

    /// The order: whether `a ⊑ b`.
    fn below(&self, a: &Value, b: &Value) -> bool;

    /// The element that a literal means, apart from `zero`, `one`, `bot` and `top`.
    fn read(&self, literal: &Literal) -> Option<Value>;

    /// The parts of a product.
    fn parts(&self) -> &[Space] {
        &[]
    }

    /// Whether each fact is an independent [`Event`](crate::Event), with the probability that it states.
    fn has_events(&self) -> bool {
        false
    }

    /// Present if the program defines this space.
    fn own(&self) -> Option<&Own> {
        None
    }

    /// `exact`, whose operations these are, with its fractions held as doubles; `None` if it has no fractions.
    fn with_doubles(&self, _exact: &Space) -> Option<Space> {
        None
    }

    /// Whether a value holds an infinity that the space lacks, which is how an overflow of ⊕ shows.
    /// One of ⊗ is noted in its [`Rounding`].
    fn is_overflow(&self, _value: &Value) -> bool {
        false
    }
}

/// A value space. Cheap to clone; two are equal if they have one name and one meaning, and both or neither hold doubles.
#[derive(Clone)]
pub struct Space(Arc<Definition<dyn Pops>>);

struct Definition<P: ?Sized> {
    name: String,
    laws: Laws,
    bot_is_zero: bool,
    is_float: bool,
    pops: P,
}

impl Space {
    pub(crate) fn new(name: impl Into<String>, laws: Laws, pops: impl Pops + 'static) -> Self {
        let bot_is_zero = laws.bot == laws.zero;
        Self(Arc::new(Definition { name: name.into(), laws, bot_is_zero, is_float: false, pops }))
    }

    /// This space's name and laws, with operations on doubles.
    pub(crate) fn computed_by(&self, pops: impl Pops + 'static) -> Self {
        let laws = Laws { values: format!("{}, as doubles", self.laws().values), ..self.laws().clone() };
        let (name, bot_is_zero) = (self.0.name.clone(), self.bot_is_zero());
        Self(Arc::new(Definition { name, laws, bot_is_zero, is_float: true, pops }))
    }

    /// This space with its fractional values held as IEEE doubles. A space without fractions is returned as it is.
    ///
    /// The laws are those of the exact space. Doubles keep associativity and distributivity only up to rounding.
    pub fn in_floats(&self) -> Self {
        if self.is_float() { self.clone() } else { self.with_doubles(self).unwrap_or_else(|| self.clone()) }
    }

    /// Whether the values, or some parts of them, are doubles.
    pub fn is_float(&self) -> bool {
        self.0.is_float
    }

    pub fn laws(&self) -> &Laws {
        &self.0.laws
    }

    pub fn zero(&self) -> &Value {
        &self.0.laws.zero
    }

    pub fn one(&self) -> &Value {
        &self.0.laws.one
    }

    pub fn bot(&self) -> &Value {
        &self.0.laws.bot
    }

    /// Whether a missing tuple is `zero`, so that a relation is just its non-zero tuples.
    pub fn bot_is_zero(&self) -> bool {
        self.0.bot_is_zero
    }

    /// Whether a cycle adds to its values for ever, but maybe less each time.
    pub fn may_approach_limit(&self) -> bool {
        self.laws().stability == Stability::Unstable(Growth::AnyCycle { may_approach_limit: true })
    }

    /// This space, or the first of its parts, if its laws rest on samples.
    pub fn tested_part(&self) -> Option<&Space> {
        if self.own().is_some_and(Own::is_tested) {
            Some(self)
        } else {
            self.parts().iter().find_map(Self::tested_part)
        }
    }

    /// Whether `other` is this space, or one of its parts.
    pub fn contains(&self, other: &Space) -> bool {
        self == other || self.parts().iter().any(|part| part.contains(other))
    }

    /// Whether the program defines this space, or one of its parts.
    pub fn has_own_part(&self) -> bool {
        self.own().is_some() || self.parts().iter().any(Self::has_own_part)
    }

    /// Whether this is the space of conditions.
    pub fn is_bool(&self) -> bool {
        self.0.laws.words == Some(WordOps::OrAnd)
    }

    /// The element that a literal means, if this space has it.
    pub fn value(&self, literal: &Literal) -> Option<Value> {
        let laws = self.laws();
        match literal {
            Literal::Zero | Literal::One | Literal::Bot | Literal::Top
                if let Some(named) = self.own().and_then(|own| own.named_by(literal)) =>
            {
                Some(named)
            }
            Literal::Zero => Some(laws.zero.clone()),
            Literal::One => Some(laws.one.clone()),
            Literal::Bot => Some(laws.bot.clone()),
            Literal::Top => laws.top.clone(),
            _ => self.read(literal),
        }
    }

    /// Whether `value ⊕ x = value` for every x.
    pub fn decides_sum(&self, value: &Value) -> bool {
        let laws = self.laws();
        laws.one_absorbs_sums && *value == laws.one || laws.bot_absorbs_sums && *value == laws.bot
    }

    /// Whether `value ⊗ x = value` for every x.
    pub fn decides_product(&self, value: &Value) -> bool {
        let laws = self.laws();
        laws.zero_absorbs && *value == laws.zero || laws.strict && *value == laws.bot
    }

    /// Logical negation, in a space that has it.
    pub fn not(&self, value: &Value) -> Value {
        match value {
            Value::Bool(truth) => Value::Bool(!truth),
            Value::Event(event) => event.negated(),
            Value::Number(chance) if self.has_events() => Value::Number(Number::ONE.minus(chance)),
            other => other.clone(),
        }
    }
}

impl Deref for Space {
    type Target = dyn Pops;

    fn deref(&self) -> &Self::Target {
        &self.0.pops
    }
}

impl PartialEq for Space {
    fn eq(&self, other: &Self) -> bool {
        // The name of a built-in space says it all. One that a program defines changes as the program is edited.
        let means_the_same = || match self.own() {
            Some(own) => other.own() == Some(own) && self.laws() == other.laws(),
            None => self.parts() == other.parts(),
        };
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.name == other.0.name && self.is_float() == other.is_float() && means_the_same()
    }
}

impl Eq for Space {}

impl std::hash::Hash for Space {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.name.hash(state);
    }
}

impl fmt::Display for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name)
    }
}

impl fmt::Debug for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
