//! Functions on keys: the built-in ones, and those that a program defines with `fn`.

mod builtins;
mod definition;
mod list;
mod pattern;
mod slope;
mod text;
mod time;

use std::fmt;
use std::sync::Arc;

use datalogo_pops::{Key, Number, Oversize, Rounding, TooManyDigits};

pub use self::builtins::BUILTINS;
pub use self::definition::Definition;
pub use self::slope::Slope;

/// The most bytes of a text that a function computes.
pub const MAX_TEXT_BYTES: usize = 1_000_000;

/// What a call calls.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Function {
    Builtin(&'static Builtin),
    Defined(Arc<Definition>),
}

/// A row of [`BUILTINS`].
pub struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    /// Whether the last parameter may be given more than once.
    pub is_variadic: bool,
    pub result: Sort,
    /// Whether it has an answer for all arguments of the right sorts.
    pub is_total: bool,
    /// Markdown.
    pub doc: &'static str,
    /// The arguments have the sorts of the parameters.
    implementation: fn(&Arguments<'_>) -> Result<Key, Failure>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: &'static str,
    pub sort: Sort,
    /// How the result moves as this argument rises, where there is a result.
    pub slope: Slope,
}

/// What a function takes or gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Any,
    Number,
    Text,
    /// Text that is a regular expression.
    Pattern,
    Tuple,
    List,
    /// Text or a list.
    Sequence,
    /// The result of a condition: see [`truth`].
    Truth,
}

/// Why a call has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// An argument is outside the function's domain. This says what the function needs, as in "a positive number".
    Needs(String),
    Excess(Excess),
}

/// A limit that a computation met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Excess {
    Digits(u64),
    Text,
    Pattern,
    /// Of a tuple or a list.
    Key(Oversize),
    /// Of a computation outside a run, which nothing else would stop.
    Work,
}

/// A condition gives the key 1 where it holds, and 0 elsewhere.
pub fn truth(holds: bool) -> Key {
    Key::Number(Number::integer(holds.into()))
}

impl Function {
    pub fn name(&self) -> &str {
        match self {
            Self::Builtin(builtin) => builtin.name,
            Self::Defined(definition) => definition.name(),
        }
    }

    pub fn result(&self) -> Sort {
        match self {
            Self::Builtin(builtin) => builtin.result,
            Self::Defined(definition) => definition.result(),
        }
    }

    pub fn is_condition(&self) -> bool {
        self.result() == Sort::Truth
    }

    /// The least number of arguments, and whether it takes more.
    pub fn arity(&self) -> (usize, bool) {
        match self {
            Self::Builtin(builtin) => (builtin.parameters.len(), builtin.is_variadic),
            Self::Defined(definition) => (definition.parameters().len(), false),
        }
    }

    pub fn takes(&self, arguments: usize) -> bool {
        let (least, takes_more) = self.arity();
        arguments == least || takes_more && arguments > least
    }

    /// What an argument must be for the call to have an answer.
    pub fn sort_of(&self, argument: usize) -> Sort {
        match self {
            Self::Builtin(builtin) => builtin.parameter(argument).sort,
            Self::Defined(definition) => definition.sort_of(argument),
        }
    }

    /// How the result moves as an argument rises, where there is a result.
    pub fn slope(&self, argument: usize) -> Slope {
        match self {
            Self::Builtin(builtin) => builtin.parameter(argument).slope,
            Self::Defined(definition) => definition.slope(argument),
        }
    }

    /// Whether it has an answer for all numbers, or whatever else its parameters take.
    pub fn is_total(&self) -> bool {
        match self {
            Self::Builtin(builtin) => builtin.is_total,
            Self::Defined(definition) => definition.body().is_total(),
        }
    }
}

impl Builtin {
    pub fn named(name: &str) -> Option<&'static Self> {
        BUILTINS.iter().find(|builtin| builtin.name == name)
    }

    /// The parameter that an argument is for.
    pub fn parameter(&self, argument: usize) -> &Parameter {
        &self.parameters[argument.min(self.parameters.len() - 1)]
    }

    pub(crate) fn apply(&self, keys: &[Key], max_digits: u64, rounding: &Rounding) -> Result<Key, Failure> {
        keys.iter().enumerate().try_for_each(|(index, key)| self.parameter(index).sort.check(key))?;
        (self.implementation)(&Arguments { keys, max_digits, rounding })
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Builtin {}

impl fmt::Debug for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Sort {
    pub fn of(key: &Key) -> Self {
        match key {
            Key::Number(_) => Self::Number,
            Key::Text(_) => Self::Text,
            Key::Tuple(_) => Self::Tuple,
            Key::List(_) => Self::List,
        }
    }

    /// Whether a key can be of both sorts.
    pub fn overlaps(self, other: Self) -> bool {
        let is_within = |inner, outer| {
            matches!((inner, outer), (_, Self::Any) | (Self::Pattern, Self::Text))
                || outer == Self::Sequence && matches!(inner, Self::Text | Self::Pattern | Self::List)
        };
        self == other || is_within(self, other) || is_within(other, self)
    }

    /// Passes a key of this sort.
    pub fn check(self, key: &Key) -> Result<(), Failure> {
        match key {
            Key::Text(text) if self == Self::Pattern => pattern::with_compiled(text, |_| ()),
            _ if self.overlaps(Self::of(key)) => Ok(()),
            _ => Err(needs(self)),
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Any => "a key",
            Self::Number => "a number",
            Self::Text => "text",
            Self::Pattern => "a regular expression",
            Self::Tuple => "a tuple",
            Self::List => "a list",
            Self::Sequence => "text or a list",
            Self::Truth => "a condition",
        })
    }
}

impl fmt::Display for Excess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Digits(digits) => write!(f, "a number grew past the limit of {digits} digits"),
            Self::Text => write!(f, "a text grew past the limit of {MAX_TEXT_BYTES} bytes"),
            Self::Pattern => write!(
                f,
                "a regular expression is past the limit of {} bytes, or of {} MB once compiled",
                pattern::MAX_BYTES,
                pattern::MAX_COMPILED_BYTES >> 20
            ),
            Self::Key(limit) => write!(f, "a key grew past {limit}"),
            Self::Work => write!(f, "a function's work on long numbers or texts is past its limit"),
        }
    }
}

impl From<Excess> for Failure {
    fn from(excess: Excess) -> Self {
        Self::Excess(excess)
    }
}

fn needs(what: impl fmt::Display) -> Failure {
    Failure::Needs(what.to_string())
}

/// What an implementation gets.
struct Arguments<'a> {
    keys: &'a [Key],
    max_digits: u64,
    rounding: &'a Rounding,
}

impl Arguments<'_> {
    fn number(&self, index: usize) -> Result<&Number, Failure> {
        self.keys[index].as_number().ok_or_else(|| needs(Sort::Number))
    }

    fn text(&self, index: usize) -> Result<&str, Failure> {
        if let Key::Text(text) = &self.keys[index] { Ok(text) } else { Err(needs(Sort::Text)) }
    }

    fn list(&self, index: usize) -> Result<&[Key], Failure> {
        self.keys[index].as_list().ok_or_else(|| needs(Sort::List))
    }

    /// A place in a sequence. One past its end is as good as any further.
    fn position(&self, index: usize) -> Result<usize, Failure> {
        let number = Some(self.number(index)?).filter(|number| number.is_integer() && !number.is_negative());
        let number = number.ok_or_else(|| needs("positions that are whole numbers from 0"))?;
        Ok(number.to_i64().and_then(|small| small.try_into().ok()).unwrap_or(usize::MAX))
    }

    fn too_long(&self, _: TooManyDigits) -> Failure {
        Excess::Digits(self.max_digits).into()
    }
}
