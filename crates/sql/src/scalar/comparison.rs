//! Conditions. Each is true or false, and never `NULL`, unless it says so.

use std::cmp::Ordering;

use datalogo_program::Comparison;

use super::{Scalar, Type};

impl Scalar {
    /// The comparison of two keys, or `NULL` where one has no answer. Spark can join by it.
    pub(crate) fn matches(&self, comparison: Comparison, other: &Self) -> String {
        if self.of.min(other.of) == Type::Never {
            return "FALSE".into();
        }
        let Ok(of) = self.of.join(other.of) else {
            // Numbers order before text.
            let order = if self.of.is_number() { Ordering::Less } else { Ordering::Greater };
            return if comparison.accepts(order) { all([self.is_there(), other.is_there()]) } else { "FALSE".into() };
        };
        let [left, right] = [self, other].map(|it| if comparison.is_order() { it.widened(of) } else { it.exactly(of) });
        let operator = match comparison {
            Comparison::Equal => "=",
            Comparison::NotEqual => "<>",
            Comparison::Less => "<",
            Comparison::LessOrEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterOrEqual => ">=",
        };
        format!("{left} {operator} {right}")
    }

    pub(crate) fn compare(&self, comparison: Comparison, other: &Self) -> String {
        format!("coalesce({}, FALSE)", self.matches(comparison, other))
    }

    pub(crate) fn is_in_range(&self, least: &Self, greatest: &Self) -> String {
        if ![self, least, greatest].iter().all(|it| it.of.is_number()) {
            return "FALSE".into();
        }
        let ends = [least.compare(Comparison::LessOrEqual, self), self.compare(Comparison::LessOrEqual, greatest)];
        all(ends.into_iter().chain((self.of != Type::Whole).then(|| format!("{self} % 1 = 0"))))
    }

    /// A list with a member that has no answer has none itself.
    pub(crate) fn is_among(&self, members: &[Self]) -> String {
        let is_one = any(members.iter().map(|member| self.compare(Comparison::Equal, member)));
        all(members.iter().map(Self::is_there).chain([is_one]))
    }
}

pub(crate) fn all(conditions: impl IntoIterator<Item = String>) -> String {
    connected(conditions, " AND ", "TRUE")
}

pub(crate) fn any(conditions: impl IntoIterator<Item = String>) -> String {
    connected(conditions, " OR ", "FALSE")
}

fn connected(conditions: impl IntoIterator<Item = String>, connective: &str, neutral: &str) -> String {
    let mut conditions = Vec::from_iter(conditions.into_iter().filter(|it| it != neutral));
    if conditions.len() > 1 {
        format!("({})", conditions.join(connective))
    } else {
        conditions.pop().unwrap_or_else(|| neutral.into())
    }
}
