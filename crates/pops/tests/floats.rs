//! Spaces whose fractional values are doubles.

use datalogo_pops::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn of(name: &str, parts: &[&str]) -> Space {
    let argument =
        |part: &&str| SpaceArgument { space: Space::named(part, &[]).ok(), key: part.parse().ok().map(Key::Number) };
    Space::named(name, &parts.iter().map(argument).collect::<Vec<_>>()).unwrap()
}

fn literal(text: &str) -> Literal {
    Literal::Number(text.parse().unwrap())
}

fn value(space: &Space, text: &str) -> Value {
    space.value(&literal(text)).unwrap()
}

#[test]
fn only_spaces_with_fractions_change() {
    let whole = ["bool", "nat", "natinf", "int", "three"].map(|name| of(name, &[]));
    for space in whole.into_iter().chain([of("lifted", &["int"]), of("product", &["nat", "bool"])]) {
        assert!(!space.in_floats().is_float() && space.in_floats() == space, "{space}");
    }
    let fractional = ["trop", "viterbi", "maxmin", "minplus", "maxplus", "nnreal", "real"].map(|name| of(name, &[]));
    let built = [of("trop_p", &["1"]), of("powerset", &["real"]), of("product", &["nat", "trop"])];
    for space in fractional.into_iter().chain(built) {
        let float = space.in_floats();
        assert!(float.is_float() && float != space && float.in_floats() == float, "{space}");
        assert_eq!((float.to_string(), float.laws().words), (space.to_string(), space.laws().words));
    }
}

#[test]
fn operations_round_as_doubles_do() {
    let rounding = Rounding::default();
    for space in [of("nnreal", &[]), of("lifted", &["real"])].map(|space| space.in_floats()) {
        let (a, b) = (value(&space, "0.1"), value(&space, "0.2"));
        assert_eq!(space.add(&a, &b).to_string(), "0.30000000000000004");
        assert_eq!(space.mul(&a, &b, &rounding).to_string(), "0.020000000000000004");
    }
    let bags = of("trop_p", &["1"]).in_floats();
    assert_eq!(bags.mul(&value(&bags, "0.1"), &value(&bags, "0.2"), &rounding).to_string(), "{0.30000000000000004}");
    assert!(rounding.happened() && !rounding.overflowed());
}

#[test]
fn a_literal_is_the_nearest_double() {
    let space = of("product", &["nat", "real"]).in_floats();
    let pair = Literal::Tuple(vec![literal("9007199254740993"); 2]);
    assert_eq!(space.value(&pair).unwrap().to_string(), "(9007199254740993, 9007199254740992)");
    let trop = of("trop", &[]).in_floats();
    assert_eq!(trop.value(&literal("1e-400")), Some(Value::integer(0)));
    assert_eq!([trop.value(&literal("1e400")), trop.value(&literal("-1e-400"))], [None, None]);
}

#[test]
fn an_overflow_shows() {
    let (real, trop) = (of("real", &[]).in_floats(), of("trop", &[]).in_floats());
    let huge = value(&real, "1e308");
    let sum = real.add(&huge, &huge);
    assert!(real.is_overflow(&sum) && !real.is_overflow(&huge) && !trop.is_overflow(trop.zero()));
    for (space, a, b) in [(&trop, &huge, &huge), (&real, &huge, &huge), (&real, &sum, real.zero())] {
        let rounding = Rounding::default();
        space.mul(a, b, &rounding);
        assert!(rounding.overflowed(), "{space}");
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn doubles_read_back(double in prop::num::f64::ANY.prop_filter("not NaN", |double| !double.is_nan())) {
        prop_assert_eq!(Value::from_f64(double).to_f64(), Some(double));
    }

    #[test]
    fn doubles_take_their_shortest_form(text in "-?[0-9]{1,17}e-1?[0-9]") {
        let double: f64 = text.parse().unwrap();
        prop_assert_eq!(Number::from_f64(double), format!("{double:e}").parse().ok());
    }

    #[test]
    fn decimals_round_to_the_nearest_double(text in "-?[0-9]{1,18}e-?[12]?[0-9]") {
        prop_assert_eq!(text.parse::<Number>().unwrap().to_f64(), text.parse::<f64>().unwrap());
    }
}
