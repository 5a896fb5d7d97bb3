//! Holds every space to the laws, the order and the stability that it claims.

use datalogo_pops::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn spaces() -> Vec<Space> {
    let named = |name: &str, arguments: &[SpaceArgument]| Space::named(name, arguments).unwrap();
    let of = |name: &str| SpaceArgument { space: Some(named(name, &[])), key: None };
    let key = |key: Key| SpaceArgument { space: None, key: Some(key) };
    let mut spaces: Vec<Space> = SPACE_NAMES.iter().filter_map(|(name, _)| Space::named(name, &[]).ok()).collect();
    for (name, size) in [("trop_p", "0"), ("trop_p", "1"), ("trop_p", "3"), ("trop_eta", "0"), ("trop_eta", "2.5")] {
        spaces.push(named(name, &[key(Key::Number(number(size)))]));
    }
    for name in ["lifted", "completed", "powerset"] {
        spaces.extend(["bool", "nat", "int", "nnreal", "real"].map(|base| named(name, &[of(base)])));
    }
    spaces.push(named("subsets", &["a", "b", "c"].map(|member| key(Key::text(member)))));
    spaces
        .extend([["trop", "maxmin"], ["nat", "three"], ["bool", "four"]].map(|parts| named("product", &parts.map(of))));
    let lifted = SpaceArgument { space: Some(named("lifted", &[of("nat")])), key: None };
    spaces.push(named("product", &[of("trop"), lifted]));
    // The samples are small sums of powers of two, on which doubles are exact.
    let floats: Vec<Space> = spaces.iter().map(Space::in_floats).filter(Space::is_float).collect();
    spaces.extend(floats);
    spaces
}

/// Every Boolean function of two events.
fn events(space: &Space) -> Vec<Value> {
    let [a, b] = &Event::independent(&[number("0.5"), number("0.25")]).unwrap()[..] else { unreachable!() };
    let worlds = [a.clone(), space.not(a)].map(|a| [mul(space, &a, b), mul(space, &a, &space.not(b))]);
    worlds.iter().flatten().fold(vec![space.zero().clone()], |sums, world| {
        sums.iter().flat_map(|sum| [sum.clone(), space.add(sum, world)]).collect()
    })
}

fn samples(space: &Space) -> Vec<Value> {
    if space.has_events() {
        return events(space);
    }
    let mut scalars =
        Vec::from(["0", "1", "2", "3", "7", "0.5", "0.25", "-1", "-2.5"].map(|n| Literal::Number(number(n))));
    scalars.extend(["inf", "true", "false", "zero", "one", "bot", "top"].map(|word| Literal::from_word(word).unwrap()));
    scalars.extend(["a", "b", "c"].map(|member| Literal::Text(member.into())));
    let mut literals = scalars.clone();
    for (a, b) in scalars.iter().flat_map(|a| scalars.iter().map(move |b| (a.clone(), b.clone()))) {
        literals.extend([Literal::Set(vec![a.clone(), b.clone()]), Literal::Tuple(vec![a, b])]);
    }
    literals.iter().filter_map(|literal| space.value(literal)).collect()
}

fn check(property: impl Fn(&Space, &Laws, [&Value; 3])) {
    for space in spaces() {
        let config = Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
        proptest!(config, |(values in prop::array::uniform3(prop::sample::select(samples(&space))))| {
            property(&space, space.laws(), values.each_ref());
        });
    }
}

fn mul(space: &Space, a: &Value, b: &Value) -> Value {
    space.mul(a, b, &Rounding::default())
}

#[test]
fn the_catalogue_is_covered() {
    let names: Vec<String> = spaces().iter().map(Space::to_string).collect();
    for (name, _) in SPACE_NAMES {
        assert!(names.iter().any(|full| full.split('(').next() == Some(name)), "{name}");
    }
}

#[test]
fn both_operations_are_commutative_monoids() {
    check(|s, _, [a, b, c]| {
        assert_eq!(s.add(a, b), s.add(b, a), "{s}");
        assert_eq!(mul(s, a, b), mul(s, b, a), "{s}");
        assert_eq!(s.add(&s.add(a, b), c), s.add(a, &s.add(b, c)), "{s}");
        assert_eq!(mul(s, &mul(s, a, b), c), mul(s, a, &mul(s, b, c)), "{s}");
        assert_eq!((&s.add(a, s.zero()), &mul(s, a, s.one())), (a, a), "{s}");
    });
}

#[test]
fn claimed_laws_hold() {
    check(|s, laws, [a, b, c]| {
        let is_blank = |value: Value| value == laws.zero || value == laws.bot;
        assert!(!laws.idempotent || s.add(a, a) == *a, "{s}");
        assert!(!laws.selective || [a, b].contains(&&s.add(a, b)), "{s}");
        assert!(!laws.distributive || mul(s, a, &s.add(b, c)) == s.add(&mul(s, a, b), &mul(s, a, c)), "{s}");
        assert!(!laws.zero_absorbs || mul(s, a, s.zero()) == laws.zero, "{s}");
        assert!(!laws.strict || mul(s, a, s.bot()) == laws.bot, "{s}");
        assert!(!laws.blanks_absorb || is_blank(mul(s, a, s.zero())) && is_blank(mul(s, a, s.bot())), "{s}");
        assert!(!laws.bot_absorbs_sums || s.add(a, s.bot()) == laws.bot, "{s}");
        assert!(!laws.one_absorbs_sums || s.add(a, s.one()) == laws.one, "{s}");
    });
}

#[test]
fn the_order_is_partial_and_the_operations_monotone() {
    check(|s, laws, [a, b, c]| {
        if laws.stability == Stability::Unordered {
            return;
        }
        assert!(s.below(s.bot(), a) && s.below(a, a), "{s}");
        assert!(laws.top.as_ref().is_none_or(|top| s.below(a, top)), "{s}");
        let sum = s.add(a, b);
        assert!(!s.bot_is_zero() || s.below(a, &sum), "{s}");
        for b in [b, &sum].into_iter().filter(|b| s.below(a, b)) {
            assert!(a == b || !s.below(b, a), "{s}");
            assert!(!s.below(b, c) || s.below(a, c), "{s}");
            assert!(s.below(&s.add(a, c), &s.add(b, c)) && s.below(&mul(s, a, c), &mul(s, b, c)), "{s}");
            match laws.negation {
                Negation::Monotone => assert!(s.below(&s.not(a), &s.not(b)), "{s}"),
                Negation::Antitone => assert!(s.below(&s.not(b), &s.not(a)), "{s}"),
                Negation::None => {}
            }
            match (laws.numeric, a.compare_numbers(b)) {
                (Some(NumericOrder::Ascending), Some(order)) => assert!(order.is_le(), "{s}"),
                (Some(NumericOrder::Descending), Some(order)) => assert!(order.is_ge(), "{s}"),
                (Some(NumericOrder::Flat), Some(order)) => assert!(order.is_eq(), "{s}"),
                _ => {}
            }
        }
    });
}

/// The steps that `x = one ⊕ u ⊗ x` takes from `bot`, if fewer than 40.
fn geometric_steps(space: &Space, u: &Value) -> Option<u32> {
    let mut x = space.bot().clone();
    (0..40).find(|_| {
        let next = space.add(space.one(), &mul(space, u, &x));
        std::mem::replace(&mut x, next.clone()) == next
    })
}

#[test]
fn stability_is_as_claimed() {
    for space in spaces() {
        let worst = samples(&space).iter().map(|u| geometric_steps(&space, u).unwrap_or(u32::MAX)).max().unwrap();
        match space.laws().stability {
            Stability::Uniform(p) => assert!(worst <= p + 1, "{space}"),
            Stability::KeepsBest(p) => assert_eq!(worst, p + 1, "{space}"),
            Stability::KeepsNear(_) | Stability::ByHeight => assert!(worst < u32::MAX, "{space}"),
            Stability::Unstable(_) | Stability::Unordered => assert_eq!(worst, u32::MAX, "{space}"),
            Stability::ByParts => assert!(space.parts().len() > 1),
        }
    }
}

#[test]
fn height_is_the_longest_chain() {
    fn above(space: &Space, values: &[Value], from: &Value) -> u32 {
        let higher = values.iter().filter(|value| *value != from && space.below(from, value));
        higher.map(|value| 1 + above(space, values, value)).max().unwrap_or(0)
    }
    for space in spaces() {
        if let Some(height) = space.laws().height {
            let mut values = samples(&space);
            values.sort();
            values.dedup();
            assert_eq!(above(&space, &values, space.bot()), height, "{space}");
        }
    }
}

#[test]
fn numbers_are_exact() {
    let rounding = Rounding::default();
    assert_eq!(number("0.17").plus(&number("0.28")).plus(&number("0.05")), number("0.50"));
    assert_eq!(number("9223372036854775807").plus(&Number::ONE).to_string(), "9223372036854775808");
    assert_eq!(number("1e20").times(&number("1e20"), &rounding).plus(&Number::ONE).length(), 41);
    assert_eq!(number("-7").modulo(&number("3")), Some(number("2")));
    assert_eq!(number("1").divided_by(&number("8"), &rounding), Some(number("0.125")));
    assert_eq!((number("-2.5").floor(), number("-2.5").ceiling()), (number("-3"), number("-2")));
    assert!(!rounding.happened());
    assert_eq!(number("2").divided_by(&number("3"), &rounding).unwrap().to_string(), "0.6666666666666666666666666667");
    assert!(rounding.happened());
    assert_eq!(number("1").divided_by(&Number::ZERO, &rounding), None);
}

#[test]
fn malformed_and_huge_numbers_are_refused() {
    for text in ["", "-", ".", "1e", "1.2.3", "--1", "1_000", "0x10"] {
        assert_eq!(text.parse::<Number>(), Err(NumberError::Malformed), "{text}");
    }
    for text in ["1e999999999", "1e-999999999", "1e99999999999999999999"] {
        assert_eq!(text.parse::<Number>(), Err(NumberError::TooManyDigits), "{text}");
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn numbers_print_and_subtract_back(a in "-?[0-9]{1,30}(\\.[0-9]{1,30})?", b in "-?[0-9]{1,20}(\\.[0-9]{1,3})?") {
        let (a, b) = (number(&a), number(&b));
        prop_assert_eq!(&number(&a.to_string()), &a);
        prop_assert_eq!(&a.plus(&b).minus(&b), &a);
        prop_assert_eq!(a < b, a.minus(&b).is_negative());
    }
}

#[test]
fn work_on_events_stops_at_its_limit() {
    let halves = vec![number("0.5"); MAX_EVENTS + 1];
    assert!(Event::independent(&halves).is_none());
    let [Value::Event(a), Value::Event(b)] = &Event::independent(&halves[..2]).unwrap()[..] else { unreachable!() };
    let (both, steps) = a.combine(Operation::Times, b, u64::MAX).unwrap();
    assert_eq!(both.to_string(), "0.25");
    assert_eq!([steps, steps - 1].map(|limit| a.combine(Operation::Times, b, limit).is_some()), [true, false]);
}
