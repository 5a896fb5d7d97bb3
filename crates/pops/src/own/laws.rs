//! The laws that a space must keep, and the search for the smallest values that break one.

use super::calculator::{Calculated, Calculator, Id};
use super::{Definition, Field};
use crate::{Key, Operation};

/// A long calculation is shown by its last steps.
const MAX_STEPS: usize = 8;

/// Values that break a law, and the calculation that shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// In the names of the fields, with the variables A, B and C.
    pub law: String,
    /// What the variables are.
    pub values: Vec<Key>,
    /// Such as `A = 1, B = 2`.
    pub assignment: String,
    pub steps: Vec<String>,
}

type Test = dyn Fn(&mut Calculator<'_>, [Id; 3]) -> Calculated<bool>;

pub(super) struct Law {
    statement: String,
    variables: usize,
    test: Box<Test>,
}

/// A law without which there is no space.
pub(super) struct Requirement {
    pub(super) field: Field,
    /// What is wrong if it fails.
    pub(super) fault: String,
    pub(super) help: &'static str,
    pub(super) law: Law,
}

impl Law {
    pub(super) fn new(
        statement: impl Into<String>,
        variables: usize,
        test: impl Fn(&mut Calculator<'_>, [Id; 3]) -> Calculated<bool> + 'static,
    ) -> Self {
        Self { statement: statement.into(), variables, test: Box::new(test) }
    }

    /// The values come simplest first, and none is used until all choices of the earlier ones have been.
    pub(super) fn refute(&self, calculator: &mut Calculator<'_>, values: &[Id]) -> Calculated<Option<Counterexample>> {
        for last in 0..values.len() {
            let [first_end, second_end, third_end] = [0, 1, 2].map(|it| if it < self.variables { last } else { 0 });
            for (a, b) in (0..=first_end).flat_map(|a| (0..=second_end).map(move |b| (a, b))) {
                for c in if a == last || b == last { 0 } else { last }..=third_end {
                    let chosen = [values[a], values[b], values[c]];
                    if !(self.test)(calculator, chosen)? {
                        return Ok(Some(self.work_out(calculator, chosen)));
                    }
                }
            }
        }
        Ok(None)
    }

    pub(super) fn holds(&self, calculator: &mut Calculator<'_>, values: &[Id]) -> Calculated<bool> {
        Ok(self.refute(calculator, values)?.is_none())
    }

    fn work_out(&self, calculator: &mut Calculator<'_>, chosen: [Id; 3]) -> Counterexample {
        let mut steps = calculator.steps_of(|it| (self.test)(it, chosen));
        if steps.len() > MAX_STEPS {
            steps.splice(..=steps.len() - MAX_STEPS, ["…".into()]);
        }
        let chosen = &chosen[..self.variables];
        let named = ('A'..).zip(chosen).map(|(variable, &id)| format!("{variable} = {}", calculator.shown(id)));
        Counterexample {
            law: self.statement.clone(),
            values: chosen.iter().map(|&id| calculator.key(id).clone()).collect(),
            assignment: named.collect::<Vec<_>>().join(", "),
            steps,
        }
    }
}

/// In stages. A law of a later stage would only echo a failure in an earlier one.
pub(super) fn requirements(definition: &Definition) -> Vec<Vec<Requirement>> {
    let both = [Operation::Plus, Operation::Times];
    vec![
        both.map(closure).into(),
        both.into_iter().flat_map(|it| [neutral(it), commutative(it), associative(it)]).collect(),
        order(definition),
        both.map(monotone).into(),
        definition.stable.map(claimed_stability).into_iter().collect(),
    ]
}

/// The calculator itself halts at an answer that is no value.
fn closure(operation: Operation) -> Requirement {
    let field = Field::from(operation);
    let statement = format!("{} is a value", field.heading());
    let law = Law::new(statement, 2, move |it, [a, b, _]| it.apply(operation, a, b).map(|_| true));
    Requirement { field, fault: String::new(), help: "", law }
}

fn neutral(operation: Operation) -> Requirement {
    let name = Field::from(operation).name();
    let (field, help) = match operation {
        Operation::Plus => (Field::Zero, "a term that is absent is `zero`, and must leave a sum as it is"),
        Operation::Times => (Field::One, "a condition that holds is `one`, and must leave a product as it is"),
    };
    let law = Law::new(format!("{name}({}, A) = A", field.name()), 1, move |it, [a, ..]| {
        let answer = it.apply(operation, if field == Field::Zero { it.zero } else { it.one }, a)?;
        Ok(it.same(answer, a))
    });
    Requirement { field, fault: format!("`{}` is not neutral for `{name}`", field.name()), help, law }
}

fn commutative(operation: Operation) -> Requirement {
    let (field, name) = (Field::from(operation), Field::from(operation).name());
    let law = Law::new(format!("{name}(A, B) = {name}(B, A)"), 2, move |it, [a, b, _]| {
        let (left, right) = (it.apply(operation, a, b)?, it.apply(operation, b, a)?);
        Ok(it.same(left, right))
    });
    let help = "terms and factors are taken in any order: break ties by the values themselves, or `sort` a list";
    Requirement { field, fault: format!("`{name}` is not commutative"), help, law }
}

fn associative(operation: Operation) -> Requirement {
    let (field, name) = (Field::from(operation), Field::from(operation).name());
    let statement = format!("{name}({name}(A, B), C) = {name}(A, {name}(B, C))");
    let law = Law::new(statement, 3, move |it, [a, b, c]| {
        let left = it.apply(operation, a, b).and_then(|ab| it.apply(operation, ab, c))?;
        let right = it.apply(operation, b, c).and_then(|bc| it.apply(operation, a, bc))?;
        Ok(it.same(left, right))
    });
    let help =
        "terms are grouped in any way: keep what the result needs in a tuple, as a mean needs a total and a count";
    Requirement { field, fault: format!("`{name}` is not associative"), help, law }
}

pub(super) fn idempotence() -> Law {
    Law::new("plus(A, A) = A", 1, |it, [a, ..]| it.plus(a, a).map(|sum| it.same(sum, a)))
}

fn order(definition: &Definition) -> Vec<Requirement> {
    let least = Requirement {
        field: Field::Bot,
        fault: "`bot` is not the least value".into(),
        help: "an iteration starts from `bot` and only rises; without `below`, the least value is `zero`",
        law: Law::new("below(bot, A)", 1, |it, [a, ..]| it.below(it.bot, a)),
    };
    if !definition.has_below {
        let fault = "`plus` is not idempotent, so it gives no order".into();
        let help = "say in which order values rise, as in `below(A, B) = A <= B;`";
        return vec![Requirement { field: Field::Plus, fault, help, law: idempotence() }, least];
    }
    let of_below = |property, help, law| Requirement {
        field: Field::Below,
        fault: format!("`below` is not {property}"),
        help,
        law,
    };
    vec![
        of_below(
            "reflexive",
            "`below` includes equality: write `<=` in place of `<`",
            Law::new("below(A, A)", 1, |it, [a, ..]| it.below(a, a)),
        ),
        of_below(
            "antisymmetric",
            "values that tie must be equal: compare their other parts too",
            Law::new("below(A, B) and below(B, A) -> A = B", 2, |it, [a, b, _]| {
                Ok(!it.below(a, b)? || !it.below(b, a)? || it.same(a, b))
            }),
        ),
        of_below(
            "transitive",
            "`below` must hold across any number of rises, and not just one",
            Law::new("below(A, B) and below(B, C) -> below(A, C)", 3, |it, [a, b, c]| {
                Ok(!it.below(a, b)? || !it.below(b, c)? || it.below(a, c)?)
            }),
        ),
        least,
    ]
}

fn monotone(operation: Operation) -> Requirement {
    let (field, name) = (Field::from(operation), Field::from(operation).name());
    let statement = format!("below(A, B) -> below({name}(A, C), {name}(B, C))");
    let law = Law::new(statement, 3, move |it, [a, b, c]| {
        if !it.below(a, b)? {
            return Ok(true);
        }
        let (lower, upper) = (it.apply(operation, a, c)?, it.apply(operation, b, c)?);
        it.about_below(lower, upper)
    });
    let help = "a result must not fall when an operand rises: check which way `below` runs, \
                or keep such values out with `valid`";
    Requirement { field, fault: format!("`{name}` is not monotone"), help, law }
}

fn claimed_stability(p: u32) -> Requirement {
    let help = "claim a greater p, keep such values out with `valid`, or remove the claim";
    Requirement { field: Field::Stable, fault: format!("the claim `stable = {p}` is false"), help, law: stability(p) }
}

/// In the core semiring, whose values are those of the form `x ⊕ bot`.
pub(super) fn stability(p: u32) -> Law {
    Law::new(format!("{} = {}", series(p), series(p + 1)), 1, move |it, [a, ..]| {
        let (mut power, mut sum) = (it.one, it.one);
        if it.bot != it.zero {
            sum = it.plus(sum, it.bot)?;
        }
        let mut before = sum;
        for exponent in 0..=p {
            power = if exponent == 0 { a } else { it.times(power, a)? };
            (before, sum) = (sum, it.plus(sum, power)?);
        }
        // A series that only nears a limit is not stable, so rounding is no excuse here.
        it.write(|it| format!("{} is not {}", it.shown(before), it.shown(sum)));
        Ok(before == sum)
    })
}

fn series(p: u32) -> String {
    match p {
        0 => "one".into(),
        1 => "one ⊕ A".into(),
        2 => "one ⊕ A ⊕ A^2".into(),
        _ => format!("one ⊕ A ⊕ … ⊕ A^{p}"),
    }
}
