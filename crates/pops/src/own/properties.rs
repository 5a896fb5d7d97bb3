//! What else holds in a space that keeps the laws. The checks and the engine go by this.

use super::calculator::{Calculated, Calculator, Id};
use super::laws::{self, Counterexample, Law};
use super::{Definition, MAX_VALUES};
use crate::{Growth, Key, Laws, Negation, NumericOrder, Stability, Value};

/// A space that claims no stability is tried up to this p, so that a claim can be suggested.
const MAX_LIKELY_STABILITY: u32 = 4;

pub(super) struct Properties {
    pub(super) laws: Laws,
    pub(super) not_idempotent: Option<Counterexample>,
    pub(super) not_distributive: Option<Counterexample>,
    /// From `bot` upwards; empty unless the values are listed.
    pub(super) longest_chain: Vec<Value>,
    /// The least p that holds for the values that were tried.
    pub(super) least_stability: Option<u32>,
}

pub(super) fn find(calculator: &mut Calculator<'_>, values: &[Id]) -> Calculated<Properties> {
    let definition = calculator.definition;
    let is_finite = definition.values.is_some();
    let not_idempotent = laws::idempotence().refute(calculator, values)?;
    let not_distributive = distributivity().refute(calculator, values)?;
    let chain = if is_finite { longest_chain(calculator, values)? } else { Vec::new() };
    let most = if is_finite { MAX_VALUES as u32 } else { definition.stable.unwrap_or(MAX_LIKELY_STABILITY) };
    // Powers can outgrow the budget. That only shows that the space is not stable.
    let least_stability = (0..=most).find(|&p| laws::stability(p).holds(calculator, values) == Ok(true));
    let stable = if is_finite { least_stability } else { definition.stable };

    let mut holds = |variables, test: fn(&mut Calculator<'_>, [Id; 3]) -> Calculated<bool>| {
        Law::new("", variables, test).holds(calculator, values)
    };
    let selective = holds(2, |it, [a, b, _]| Ok([a, b].contains(&it.plus(a, b)?)))?;
    let zero_absorbs = holds(1, |it, [a, ..]| Ok(it.times(it.zero, a)? == it.zero))?;
    let strict = holds(1, |it, [a, ..]| Ok(it.times(it.bot, a)? == it.bot))?;
    let bot_absorbs_sums = holds(1, |it, [a, ..]| Ok(it.bot != it.zero && it.plus(it.bot, a)? == it.bot))?;
    let one_absorbs_sums = stable == Some(0) && holds(1, |it, [a, ..]| Ok(it.plus(it.one, a)? == it.one))?;
    let blanks_absorb = holds(1, |it, [a, ..]| {
        Ok([it.times(it.zero, a)?, it.times(it.bot, a)?].iter().all(|product| [it.zero, it.bot].contains(product)))
    })?;

    let numeric = numeric_order(calculator, values)?;
    // Best-first order goes by a value's first number. In the wrong direction it would take very long.
    let has_costs = numeric.is_some() || falls_in_first_part(calculator, values)?;
    let stability = match stable.filter(|_| not_distributive.is_none() && strict) {
        Some(0) if selective && has_costs && definition.bot_is_zero() => Stability::KeepsBest(0),
        Some(p) => Stability::Uniform(p),
        None if is_finite => Stability::ByHeight,
        None => Stability::Unstable(Growth::Unknown),
    };
    let top = match chain.last() {
        Some(&last) => Law::new("", 1, move |it, [a, ..]| it.below(a, last)).holds(calculator, values)?.then_some(last),
        None => (one_absorbs_sums && definition.bot_is_zero()).then_some(calculator.one),
    };
    let value = |id| definition.to_value(calculator.key(id).clone());
    let laws = Laws {
        zero: value(calculator.zero),
        one: value(calculator.one),
        bot: value(calculator.bot),
        top: top.map(value),
        stability,
        // A space of one value has height 0, but an iteration still takes its first step.
        height: is_finite.then(|| chain.len().max(2) as u32 - 1),
        idempotent: not_idempotent.is_none(),
        selective,
        distributive: not_distributive.is_none(),
        zero_absorbs,
        blanks_absorb,
        strict,
        bot_absorbs_sums,
        one_absorbs_sums,
        negation: Negation::None,
        numeric,
        words: None,
        plus: "its own `plus`".into(),
        times: "its own `times`".into(),
        values: in_words(definition),
    };
    let longest_chain = chain.into_iter().map(value).collect();
    Ok(Properties { laws, not_idempotent, not_distributive, longest_chain, least_stability })
}

fn distributivity() -> Law {
    Law::new("times(A, plus(B, C)) = plus(times(A, B), times(A, C))", 3, |it, [a, b, c]| {
        let left = it.plus(b, c).and_then(|sum| it.times(a, sum))?;
        let (ab, ac) = (it.times(a, b)?, it.times(a, c)?);
        it.plus(ab, ac).map(|right| it.same(left, right))
    })
}

fn longest_chain(calculator: &mut Calculator<'_>, values: &[Id]) -> Calculated<Vec<Id>> {
    let mut lower = vec![Vec::new(); values.len()];
    for (a, b) in pairs(values.len()) {
        if a != b && calculator.below(values[a], values[b])? {
            lower[b].push(a);
        }
    }
    // A value has more values below it than any of those has, so this order visits them first.
    let mut upwards = Vec::from_iter(0..values.len());
    upwards.sort_by_key(|&index| lower[index].len());
    let mut chains: Vec<Vec<Id>> = vec![Vec::new(); values.len()];
    for index in upwards {
        let longest = lower[index].iter().rev().map(|&it| &chains[it]).max_by_key(|chain| chain.len());
        chains[index] = longest.into_iter().flatten().copied().chain([values[index]]).collect();
    }
    Ok(chains.into_iter().rev().max_by_key(Vec::len).unwrap_or_default())
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (0..count).map(move |b| (a, b)))
}

/// The direction in which the values run as numbers. Only `zero` may be something else.
fn numeric_order(calculator: &mut Calculator<'_>, values: &[Id]) -> Calculated<Option<NumericOrder>> {
    let definition = calculator.definition;
    // As text, `inf` orders after every number.
    let is_numeric = |key: &Key| key.as_number().is_some() || *key == Key::text("inf");
    let (numbers, others): (Vec<Id>, Vec<Id>) = values.iter().partition(|&&id| is_numeric(calculator.key(id)));
    if !definition.bot_is_zero() || numbers.len() < 2 || others.iter().any(|&id| id != calculator.zero) {
        return Ok(None);
    }
    let (mut ascends, mut descends) = (true, true);
    for (a, b) in pairs(numbers.len()).map(|(a, b)| (numbers[a], numbers[b])) {
        let (is_below, order) = (calculator.below(a, b)?, calculator.key(a).cmp(calculator.key(b)));
        ascends &= is_below == order.is_le();
        descends &= is_below == order.is_ge();
    }
    Ok(ascends.then_some(NumericOrder::Ascending).or(descends.then_some(NumericOrder::Descending)))
}

/// Whether the values are tuples that start with a cost, which no better value has more of.
fn falls_in_first_part(calculator: &mut Calculator<'_>, values: &[Id]) -> Calculated<bool> {
    let law = Law::new("", 2, |it, [a, b, _]| {
        let [from, to] = [a, b].map(|id| it.key(id).parts().first().and_then(Key::as_number).cloned());
        Ok([a, b].contains(&it.zero) || from.is_some() && (to <= from || !it.below(a, b)?))
    });
    law.holds(calculator, values)
}

fn in_words(definition: &Definition) -> String {
    match &definition.values {
        Some(values) => {
            let mut names: Vec<String> =
                values.iter().map(|it| format!("`{}`", definition.to_value(it.clone()))).collect();
            let last = names.pop().unwrap_or_default();
            if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
        }
        None if definition.has_valid => "the keys that its `valid` accepts".into(),
        None => format!("keys, such as `{}`", definition.to_value(definition.one.clone())),
    }
}
