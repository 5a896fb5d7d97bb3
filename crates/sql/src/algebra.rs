//! A value space in SQL. `NULL` is its `zero`, which the operations of SQL mostly treat as ⊕ and ⊗ should.

use datalogo_pops::{Key, Literal, Number, Space, Value, WordOps};

use crate::refusal::{Translated, Unsupported};
use crate::scalar::{EXACT_IN_DOUBLES, INFINITY, OVERFLOW, Scalar, Type, all};

#[derive(Clone, Copy)]
pub(crate) struct Algebra<'p> {
    pub(crate) space: &'p Space,
    operations: WordOps,
}

impl<'p> Algebra<'p> {
    pub(crate) fn of(space: &'p Space) -> Translated<Self> {
        match space.laws().words {
            _ if space.is_keys() => Ok(Self { space, operations: WordOps::MaxMin }),
            Some(operations) if space.bot_is_zero() && !matches!(operations, WordOps::LeastPlus(_)) => {
                Ok(Self { space, operations })
            }
            _ => Err(Unsupported::new(format!("the space `{space}`")).help(
                "it runs `bool`, `trop`, `minplus`, `maxplus`, `maxmin`, `viterbi`, `nat`, `natinf`, `int`, `nnreal` \
                 and `real`; `datalogo.run` evaluates every space on one machine",
            )),
        }
    }

    fn admits(self, digits: i64, places: u32) -> bool {
        self.space.value(&Literal::Number(Number::scaled(digits, places))).is_some()
    }

    /// Whether `inf` is a value other than `zero`. Only a double can hold it.
    pub(crate) fn holds_infinity(self) -> bool {
        self.space.laws().top == Some(Value::Infinity)
    }

    /// Whether `zero` is the number 0, which arithmetic can give in place of `NULL`.
    fn is_zero_a_number(self) -> bool {
        self.space.zero().as_number().is_some()
    }

    pub(crate) fn has_fractions(self) -> bool {
        self.admits(5, 1)
    }

    /// The type that its values have at the least.
    pub(crate) fn least_type(self) -> Type {
        match self.operations {
            _ if self.space.is_keys() => Type::Never,
            WordOps::OrAnd => Type::Truth,
            _ if self.space.is_float() || self.holds_infinity() => Type::Double,
            _ => Type::Whole,
        }
    }

    /// The infinity that a value is where it has no [`number`](Self::number).
    pub(crate) fn infinity(self) -> Option<Value> {
        [Value::Infinity, Value::NegativeInfinity]
            .into_iter()
            .find(|it| it == self.space.zero() || Some(it) == self.space.laws().top.as_ref())
    }

    pub(crate) fn constant(self, value: &Value) -> Translated<Scalar> {
        match value {
            _ if value == self.space.zero() => Ok(Scalar::never()),
            Value::Bool(true) => Ok(Scalar::new(Type::Truth, "TRUE")),
            Value::Number(number) if self.space.is_float() => Ok(Scalar::double(number.to_f64())),
            Value::Number(number) => Ok(self.held(Scalar::number(number)?)),
            Value::Infinity if self.holds_infinity() => Ok(Scalar::new(Type::Double, INFINITY)),
            Value::Member(key @ Key::Text(_)) => Scalar::key(key),
            _ => Err(Unsupported::new(format!("the value `{value}`"))),
        }
    }

    /// A number of this space, in a type that its other values have too.
    pub(crate) fn held(self, number: Scalar) -> Scalar {
        match self.least_type() {
            Type::Double if self.space.is_float() => number.widened(Type::Double),
            Type::Double => number.exactly(Type::Double),
            _ => number,
        }
    }

    /// The value that a key stands for, or else `zero`.
    pub(crate) fn value(self, key: Scalar) -> Scalar {
        if self.space.is_keys() {
            return key;
        } else if self.space.is_bool() || !key.of.is_number() {
            return Scalar::never();
        }
        let number = if self.has_fractions() { key } else { key.if_whole() };
        self.held(number.with(number.of, |it| it.when(&self.is_in_range(it)).sql))
    }

    pub(crate) fn is_in_range(self, number: &Scalar) -> String {
        let least = (!self.admits(-1, 0)).then(|| format!("{number} >= 0"));
        all(least.into_iter().chain((!self.admits(2, 0)).then(|| format!("{number} <= 1"))))
    }

    /// The key that a value stands for. Only a finite number has one.
    pub(crate) fn number(self, value: &Scalar) -> Scalar {
        match value.of {
            _ if self.space.is_bool() => Scalar::never(),
            _ if !self.is_zero_a_number() => value.clone(),
            Type::Never => Scalar::new(Type::Whole, "0L"),
            of if self.holds_infinity() => Scalar::new(of, format!("nullif(coalesce({value}, 0), {INFINITY})")),
            of => Scalar::new(of, format!("coalesce({value}, 0)")),
        }
    }

    /// It may be `NULL` in place of false.
    pub(crate) fn is_not_zero(self, value: &Scalar) -> String {
        if self.is_zero_a_number() { format!("{value} <> 0") } else { value.is_there() }
    }

    pub(crate) fn plus(self, terms: Vec<Scalar>) -> Translated<Scalar> {
        let terms = Vec::from_iter(terms.into_iter().filter(|term| term.of != Type::Never));
        match self.operations {
            _ if terms.len() < 2 => Scalar::call_on_common("", &terms),
            WordOps::PlusTimes => {
                let numbers = terms.iter().map(|term| Scalar::new(term.of, format!("coalesce({term}, 0)")));
                Ok(self.checked(numbers.reduce(|sum, term| sum.plus(&term)).unwrap_or_else(Scalar::never)))
            }
            WordOps::MinPlus => Scalar::call_on_common("least", &terms),
            _ => Scalar::call_on_common("greatest", &terms),
        }
    }

    pub(crate) fn times(self, factors: Vec<Scalar>) -> Translated<Scalar> {
        if factors.iter().any(|factor| factor.of == Type::Never) {
            return Ok(Scalar::never());
        }
        let fold = |times: &dyn Fn(Scalar, &Scalar) -> Scalar| factors[1..].iter().fold(factors[0].clone(), times);
        Ok(match self.operations {
            _ if factors.is_empty() => self.constant(self.space.one())?,
            _ if factors.len() == 1 => factors[0].clone(),
            WordOps::MinPlus | WordOps::MaxPlus => fold(&|a, b| a.plus(b)).finite(),
            WordOps::PlusTimes if self.holds_infinity() => fold(&|a, b| {
                // 0 × `inf` is 0.
                let [a, b] = [&a, b].map(|it| Scalar::new(it.of, format!("nullif({it}, 0)")));
                self.checked(a.times(&b))
            }),
            WordOps::PlusTimes | WordOps::MaxTimes => fold(&|a, b| a.times(b)).finite(),
            _ => Scalar::call_on_common("least", &factors)?.when(&all(factors.iter().map(Scalar::is_there))),
        })
    }

    /// ⊕ over the rows of a group.
    pub(crate) fn total(self, column: &Scalar, order: Order) -> Scalar {
        match self.operations {
            WordOps::PlusTimes if self.holds_infinity() => self.checked(sum(column, Order::Any)),
            WordOps::PlusTimes => sum(column, order).finite(),
            WordOps::MinPlus => Scalar::new(column.of, format!("min({column})")),
            _ => Scalar::new(column.of, format!("max({column})")),
        }
    }

    /// The result of ordinary + or ×. Whole numbers that a double holds must stay exact.
    fn checked(self, result: Scalar) -> Scalar {
        if !self.holds_infinity() {
            return result.finite();
        }
        result.with(result.of, |it| format!("if({it} >= {EXACT_IN_DOUBLES} AND {it} < {INFINITY}, {OVERFLOW}, {it})"))
    }
}

/// In which order doubles are added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// As they arrive, so the last digits differ from one evaluation to the next.
    Any,
    /// That takes a group's terms to one executor, and always gives the same sum.
    Ascending,
}

pub(crate) fn sum(column: &Scalar, order: Order) -> Scalar {
    let sql = match (column.of, order) {
        (Type::Double, Order::Ascending) => {
            format!("aggregate(sort_array(collect_list({column})), 0D, (a, b) -> a + b)")
        }
        _ => format!("sum({column})"),
    };
    Scalar::new(column.of, sql)
}
