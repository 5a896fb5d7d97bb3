//! Checks a definition against the laws, and makes the space if it keeps them.

use super::algebra::{Algebra, Own};
use super::calculator::{Calculated, Calculator, Halt, Id};
use super::laws::{self, Counterexample, Requirement};
use super::{Definition, Field, MAX_SAMPLES, Poll, properties, samples};
use crate::{Key, Laws, Space, Value};

/// The elementary steps that one check of the laws may take.
pub const MAX_WORK: u64 = 5_000_000;

/// What the check of a definition found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audit {
    /// Absent if there is a violation.
    pub space: Option<Space>,
    /// At most one for each field.
    pub violations: Vec<Violation>,
    /// The values that were tried, in that order.
    pub tried: Vec<Value>,
    pub not_idempotent: Option<Counterexample>,
    pub not_distributive: Option<Counterexample>,
    /// From `bot` upwards; empty unless the values are listed.
    pub longest_chain: Vec<Value>,
    /// The least p for which the values that were tried are p-stable.
    pub least_stability: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The field at fault; `None` if the check itself is past its limit.
    pub field: Option<Field>,
    /// A clause, such as "`plus` is not associative".
    pub fault: String,
    pub counterexample: Option<Counterexample>,
    pub help: String,
}

impl Definition {
    /// `facts` are values that the program uses, as [`representatives`](super::representatives) picks them.
    pub fn audit(&self, facts: &[Key], poll: Poll<'_>) -> Audit {
        if let Some(violation) = self.unlisted_value() {
            return Audit::failed(vec![violation]);
        }
        let checked = match &self.values {
            Some(values) => {
                let mut calculator = Calculator::new(self, poll);
                let values = values.iter().map(|key| calculator.intern(key)).collect();
                let values = samples::simplest_first(&calculator, values);
                check(&mut calculator, &values).ok()
            }
            // Where the functions are costly, fewer samples may still fit the budget.
            None => [MAX_SAMPLES, MAX_SAMPLES / 2].into_iter().find_map(|most| self.test(facts, most, poll).ok()),
        };
        checked.unwrap_or_else(|| {
            Audit::failed(vec![Violation {
                field: None,
                fault: format!("checking its laws takes more than the limit of {MAX_WORK} steps"),
                counterexample: None,
                help: "make its functions shorter, or its values fewer or smaller".into(),
            }])
        })
    }

    /// What further values show to be wrong with the definition, or with the laws that an earlier audit gave it.
    pub fn recheck(&self, assumed: &Laws, values: &[Key]) -> Vec<Violation> {
        let audit = self.audit(values, &|| {});
        let Some(found) = audit.space.as_ref().map(Space::laws) else { return audit.violations };
        let absorptions = |it: &Laws| [it.zero_absorbs, it.blanks_absorb, it.strict, it.bot_absorbs_sums];
        let absorbs_less = absorptions(assumed).into_iter().zip(absorptions(found)).any(|(was, is)| was && !is);
        let losses = [
            (assumed.idempotent && !found.idempotent, Field::Plus, "`plus` is idempotent", audit.not_idempotent),
            (assumed.distributive && !found.distributive, Field::Times, "`times` distributes", audit.not_distributive),
            (assumed.selective && !found.selective, Field::Plus, "`plus` picks one of its operands", None),
            (assumed.numeric.is_some() && assumed.numeric != found.numeric, Field::Plus, "it orders as numbers", None),
            (absorbs_less, Field::Times, "`zero` and `bot` absorb", None),
        ];
        let violation = |(_, field, property, counterexample)| Violation {
            field: Some(field),
            fault: format!("the program's own values suggest that {property}, and that is not so for its data"),
            counterexample,
            help: "write one such value in a fact, so that the checks and the engine do not count on this".into(),
        };
        losses.into_iter().find(|(is_lost, ..)| *is_lost).map(violation).into_iter().collect()
    }

    /// Guessed values guard against claims that hold just by luck. Unless `valid` vouches for them, they are no
    /// evidence against the space: its author may not have meant them as values.
    fn test(&self, facts: &[Key], most: usize, poll: Poll<'_>) -> Calculated<Audit> {
        let attempt = |guesses: &[Key]| {
            let mut calculator = Calculator::new(self, poll);
            let values = samples::gather(&mut calculator, facts, guesses, most);
            check(&mut calculator, &values)
        };
        let audit = attempt(&samples::guesses(&self.one, self.has_valid))?;
        if audit.space.is_some() || self.has_valid { Ok(audit) } else { attempt(&[]) }
    }

    fn unlisted_value(&self) -> Option<Violation> {
        let violation = |field, fault, help: &str| {
            Some(Violation { field: Some(field), fault, counterexample: None, help: help.into() })
        };
        let shown = |key: &Key| self.to_value(key.clone());
        for (field, key) in [(Field::Zero, &self.zero), (Field::One, &self.one), (Field::Bot, &self.bot)] {
            if !self.admits(key) {
                let help = if self.values.is_some() { "add it to `values`" } else { "let `valid` accept it" };
                return violation(
                    field,
                    format!("`{}` is `{}`, which is not among its values", field.name(), shown(key)),
                    help,
                );
            }
        }
        let is_rejected = |key: &&Key| ![&self.zero, &self.bot].contains(key) && !self.operations.is_valid(key);
        let rejected = self.values.iter().flatten().filter(|_| self.has_valid).find(is_rejected)?;
        let fault = format!("`valid` rejects `{}`, which `values` lists", shown(rejected));
        violation(Field::Valid, fault, "a space that lists its values needs no `valid`")
    }
}

impl Audit {
    fn failed(violations: Vec<Violation>) -> Self {
        Self { violations, ..Self::default() }
    }
}

/// Fails only if it runs out of budget.
fn check(calculator: &mut Calculator<'_>, values: &[Id]) -> Calculated<Audit> {
    let definition = calculator.definition;
    for stage in laws::requirements(definition) {
        let mut violations: Vec<Violation> = Vec::new();
        for requirement in stage {
            let found = violation(calculator, values, requirement)?;
            violations.extend(found.filter(|new| violations.iter().all(|old| old.field != new.field)));
        }
        if !violations.is_empty() {
            return Ok(Audit::failed(violations));
        }
    }
    let found = match properties::find(calculator, values) {
        Ok(found) => found,
        Err(halt) => return Ok(Audit::failed(vec![not_closed(calculator, halt)?])),
    };
    let could_claim = definition.values.is_none() && found.laws.distributive && found.laws.strict;
    let likely_stability = found.least_stability.filter(|_| could_claim && definition.stable.is_none());
    let own = Own { definition: definition.clone(), likely_stability };
    Ok(Audit {
        space: Some(Space::new(&*definition.name, found.laws, Algebra::new(own))),
        violations: Vec::new(),
        tried: values.iter().map(|&id| definition.to_value(calculator.key(id).clone())).collect(),
        not_idempotent: found.not_idempotent,
        not_distributive: found.not_distributive,
        longest_chain: found.longest_chain,
        least_stability: found.least_stability,
    })
}

fn violation(
    calculator: &mut Calculator<'_>,
    values: &[Id],
    Requirement { field, fault, help, law }: Requirement,
) -> Calculated<Option<Violation>> {
    match law.refute(calculator, values) {
        Ok(None) => Ok(None),
        Ok(counterexample) => Ok(Some(Violation { field: Some(field), fault, counterexample, help: help.into() })),
        Err(halt) => not_closed(calculator, halt).map(Some),
    }
}

fn not_closed(calculator: &Calculator<'_>, halt: Halt) -> Calculated<Violation> {
    let is_finite = calculator.definition.values.is_some();
    let (operation, [a, b], fault, outcome, help) = match halt {
        Halt::OverBudget => return Err(halt),
        Halt::NoAnswer(operation, operands) => {
            let help = match is_finite {
                true => "cover these operands, perhaps with an `else` arm",
                false => "cover these operands, or say with `valid(A)` which keys are values",
            };
            (operation, operands, "has no answer for some values", "has no answer".into(), help)
        }
        Halt::Outside(operation, [a, b, answer]) => {
            let (reason, help) = match is_finite {
                true => ("`values` does not list", "add it to `values`, or cap the result, as in `min(2, A + B)`"),
                false => ("`valid` rejects", "let `valid` accept it, or cap the result, as in `min(1, A + B)`"),
            };
            (operation, [a, b], "leaves the space", format!("= {}, which {reason}", calculator.shown(answer)), help)
        }
    };
    let field = Field::from(operation);
    let counterexample = Counterexample {
        law: format!("{} is a value", field.heading()),
        values: vec![calculator.key(a).clone(), calculator.key(b).clone()],
        assignment: format!("A = {}, B = {}", calculator.shown(a), calculator.shown(b)),
        steps: vec![format!("{} {outcome}", calculator.call(operation, a, b))],
    };
    let fault = format!("`{}` {fault}", field.name());
    Ok(Violation { field: Some(field), fault, counterexample: Some(counterexample), help: help.into() })
}
