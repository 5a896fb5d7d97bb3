//! Holds the operations on columns to those on single values, across every change of form.

use datalogo_pops::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn config() -> Config {
    Config { cases: 1200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn spaces() -> Vec<Space> {
    let size = |p| [SpaceArgument { space: None, key: Some(Key::Number(Number::integer(p))) }];
    let part = |name| SpaceArgument { space: Space::named(name, &[]).ok(), key: None };
    let plain = ["trop", "viterbi", "maxmin", "minplus", "maxplus", "natinf", "nnreal", "real"];
    let exact = plain
        .map(|name| Space::named(name, &[]))
        .into_iter()
        .chain([1, 3, 4].map(|p| Space::named("trop_p", &size(p))))
        .chain([["trop", "maxmin"], ["nnreal", "maxplus"]].map(|parts| Space::named("product", &parts.map(part))));
    exact.map(Result::unwrap).flat_map(|space| [space.in_floats(), space]).collect()
}

/// Numbers around the edges of a word, of 28 digits and of 38, often with ties to round.
fn literal() -> impl Strategy<Value = Literal> {
    let digits = prop_oneof!["[0-9]{1,3}", "[0-9]{17,20}", "[0-9]{26,40}", "[05]{1,30}", "9{1,38}", "10{0,30}"];
    let number = (any::<bool>(), digits, 0..40u32, 0..3usize).prop_map(|(is_negative, digits, scale, shape)| {
        let scale = [0, scale, digits.len() as u32][shape];
        Literal::Number(format!("{}{digits}e-{scale}", if is_negative { "-" } else { "" }).parse().unwrap())
    });
    let words = prop::sample::select(vec![Literal::Zero, Literal::One, Literal::Infinity]);
    let part =
        prop_oneof![number.clone(), words.clone(), (0..50i64).prop_map(|it| Literal::Number(Number::integer(it)))];
    let pair = prop::collection::vec(part, 2).prop_map(Literal::Tuple);
    prop_oneof![8 => number.clone(), 1 => words, 4 => pair, 1 => prop::collection::vec(number, 0..5).prop_map(Literal::Set)]
}

fn pairs(space: &Space, literals: &[(Literal, Literal)]) -> (Vec<Value>, Vec<Value>) {
    literals.iter().filter_map(|(a, b)| space.value(a).zip(space.value(b))).unzip()
}

fn listed(values: &Values) -> Vec<Value> {
    (0..values.len()).map(|row| values.get(row)).collect()
}

#[test]
fn a_column_computes_as_its_values_do() {
    proptest!(config(), |(literals in prop::collection::vec((literal(), literal()), 1..6))| {
        for space in spaces() {
            let (left, right) = pairs(&space, &literals);
            let columns = || [&left, &right].map(|values| Values::from_iter(values.iter().cloned()));
            let each = || left.iter().zip(&right);
            let (wanted_rounding, rounding) = (Rounding::default(), Rounding::default());
            let add = |a: &Value, b: &Value| Ok::<_, ()>(space.add(a, b));

            let [a, b] = columns();
            let products = a.combine(b, (&space, Operation::Times), &rounding, &|a, b| Ok::<_, ()>(space.mul(a, b, &rounding)));
            let wanted: Vec<Value> = each().map(|(a, b)| space.mul(a, b, &wanted_rounding)).collect();
            prop_assert_eq!(listed(&products.unwrap()), wanted, "{}", space);
            prop_assert!(space.is_float() || rounding.happened() == wanted_rounding.happened());

            let [mut a, b] = columns();
            let rows = Vec::from_iter(0..left.len() as u32);
            let foreseen = a.raised_by(&rows, &b, &space, &add).unwrap();
            let raised = a.raise_at(&rows, b, &space, &add).unwrap();
            prop_assert_eq!(&foreseen, &raised);
            prop_assert_eq!(listed(&a), Vec::from_iter(each().map(|(a, b)| space.add(a, b))), "{}", space);
            prop_assert_eq!(raised, positions(each().map(|(a, b)| space.add(a, b) != *a)));

            let [mut a, mut b] = columns();
            if let Some(orders) = a.compare(&mut b) {
                prop_assert_eq!(orders, Vec::from_iter(each().map(|(a, b)| a.cmp(b))));
            }
            a.append(b);
            prop_assert_eq!(listed(&a), [&left[..], &right].concat());
            prop_assert_eq!((listed(&a.split_off(left.len())), listed(&a)), (right, left));
        }
    });
}

#[test]
fn decimals_stay_in_machine_types() {
    let column = |texts: &[&str]| Values::from_iter(texts.iter().map(|text| Value::Number(text.parse().unwrap())));
    assert_eq!(column(&["1", "0.25", "-3.5"]), Values::Words { digits: vec![100, 25, -350], scale: 2 });
    assert!(matches!(column(&["1", "0.3333333333333333333333333333"]), Values::Decimals(_)));
}
