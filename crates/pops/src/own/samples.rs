//! The values on which a space's laws are tried.

use std::cmp::Ordering;

use super::calculator::{Calculator, Id};
use crate::{Key, Number, Operation, Rounding};

/// How many values are tried where a space does not list its own.
pub const MAX_SAMPLES: usize = 16;

/// How many of them are left for sums and products of the others.
const BUILT_SAMPLES: usize = 4;

/// How many values speak for a program's facts.
const REPRESENTATIVES: usize = 7;
const SEARCHED_FOR_SIMPLEST: usize = 256;

/// A few of some values, to speak for them all: the extremes, those in the first parts of a tuple, and the simplest.
///
/// Most changes to the values leave these as they are, and then the check need not run again.
pub fn representatives(values: impl IntoIterator<Item = Key>) -> Vec<Key> {
    let (mut extremes, mut early): ([Option<Key>; 6], Vec<Key>) = Default::default();
    for value in values {
        for (index, extreme) in extremes.iter_mut().enumerate() {
            let (place, wanted) = (index / 2, if index % 2 == 0 { Ordering::Less } else { Ordering::Greater });
            let Some(part) = measured(&value, place) else { break };
            if extreme.as_ref().and_then(|old| measured(old, place)).is_none_or(|old| part.cmp(old) == wanted) {
                *extreme = Some(value.clone());
            }
        }
        if early.len() < SEARCHED_FOR_SIMPLEST {
            early.push(value);
        }
    }
    early.sort_by_cached_key(complexity);
    distinct(extremes.into_iter().flatten().chain(early), REPRESENTATIVES)
}

/// A key orders by its first part, so there the whole key will do.
fn measured(key: &Key, place: usize) -> Option<&Key> {
    if place == 0 { Some(key) } else { key.parts().get(place) }
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>, most: usize) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if kept.len() == most {
            break;
        } else if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// Orders keys by how hard they are to read: first by their length, and then by the size of their numbers.
fn complexity(key: &Key) -> (u64, Number) {
    match key {
        Key::Number(it) => (it.length() + u64::from(it.is_negative()) + u64::from(!it.is_integer()), it.abs()),
        Key::Text(_) => (1, Number::ZERO),
        _ => key.parts().iter().map(complexity).fold((1, Number::ZERO), |all, it| (all.0 + it.0, all.1.plus(&it.1))),
    }
}

pub(super) fn simplest_first(calculator: &Calculator<'_>, mut values: Vec<Id>) -> Vec<Id> {
    values.sort_by_cached_key(|&id| complexity(calculator.key(id)));
    values
}

/// Small keys of the same shape as `one`. Only `valid` can vouch for a negative number.
pub(super) fn guesses(one: &Key, has_valid: bool) -> Vec<Key> {
    let number = |digits, scale| Key::Number(Number::scaled(digits, scale));
    match one {
        Key::Number(_) => {
            let negative = has_valid.then(|| number(-1, 0));
            negative.into_iter().chain([number(2, 0), number(5, 1), number(1, 0), number(3, 0), number(0, 0)]).collect()
        }
        Key::Text(_) => Vec::new(),
        Key::List(_) => {
            [&[1][..], &[2], &[1, 2]].map(|it| Key::List(it.iter().map(|&n| number(n, 0)).collect())).into()
        }
        Key::Tuple(parts) => {
            let with_part = |index: usize, part: Key| {
                let mut parts = parts.to_vec();
                parts[index] = part;
                Key::Tuple(parts.into())
            };
            let varied = |(index, part)| guesses(part, has_valid).into_iter().map(|it| with_part(index, it)).collect();
            in_turn(parts.iter().enumerate().take(MAX_SAMPLES).map(varied).collect()).take(MAX_SAMPLES).collect()
        }
    }
}

/// The first of each list, then the second of each, and so on.
fn in_turn(lists: Vec<Vec<Key>>) -> impl Iterator<Item = Key> {
    let (longest, count) = (lists.iter().map(Vec::len).max().unwrap_or(0), lists.len());
    (0..longest * count).filter_map(move |index| lists[index % count].get(index / count).cloned())
}

/// At most `most` values: the neutral ones, the facts', constants and guesses, and what ⊕ and ⊗ make of those.
pub(super) fn gather(calculator: &mut Calculator<'_>, facts: &[Key], guesses: &[Key], most: usize) -> Vec<Id> {
    let definition = calculator.definition;
    // A constant such as the 2 of `(A + B) / 2` need not be a value. It counts as one if the functions take it.
    let is_operand = |key: &&Key| {
        let takes = |operation| definition.apply(operation, key, &definition.one, &Rounding::default()).is_ok();
        definition.admits(key) && takes(Operation::Plus) && takes(Operation::Times)
    };
    let others = [&definition.constants[..], guesses]
        .map(|keys| keys.iter().take(4 * MAX_SAMPLES).filter(is_operand).cloned().collect());
    let neutral = [&definition.zero, &definition.one, &definition.bot].map(Key::clone);
    let facts = facts.iter().filter(|key| definition.admits(key)).cloned();
    let all = distinct(neutral.into_iter().chain(facts).chain(in_turn(others.into())), most);
    let mut given: Vec<Id> = all.iter().map(|key| calculator.intern(key)).collect();
    let spare = given.split_off(given.len().min(most - BUILT_SAMPLES * most / MAX_SAMPLES));
    let mut values = simplest_first(calculator, given);
    let (first_built, mut last) = (values.len(), 0);
    while last < values.len() && values.len() < most {
        for (other, operation) in (0..=last).flat_map(|it| [(it, Operation::Plus), (it, Operation::Times)]) {
            // The law of closure reports an operation that fails.
            let built = calculator.apply(operation, values[other], values[last]).ok();
            values.extend(built.filter(|id| !values.contains(id)));
        }
        last += 1;
    }
    // A counterexample is easier to follow with values that the program has, so those come first.
    let mut values = distinct(values.into_iter().chain(spare), most);
    let further = simplest_first(calculator, values.split_off(first_built));
    [values, further].concat()
}
