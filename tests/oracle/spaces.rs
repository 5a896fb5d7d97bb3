//! The value spaces that programs are drawn from, each with some of its values.

use datalogo_pops::{Key, Literal, Space, SpaceArgument, Value};

const CATALOGUE: &[(&str, &[&str])] = &[
    ("bool", &["true", "true", "false"]),
    ("trop", &["0", "1", "2", "3", "inf"]),
    ("trop_p(1)", &["0", "1", "2", "{0, 3}", "{1, 1}"]),
    ("trop_p(2)", &["0", "1", "3", "{1, 2}"]),
    ("trop_eta(2)", &["0", "1", "2", "{1, 3}"]),
    ("viterbi", &["1", "0.5", "0.2", "0"]),
    ("maxmin", &["1", "2", "3", "inf", "0"]),
    ("subsets(a, b, c)", &["{a}", "{a, b}", "{b, c}", "{}"]),
    ("nat", &["1", "1", "2", "3", "0"]),
    ("natinf", &["1", "2", "inf", "0"]),
    ("nnreal", &["0.5", "1", "2", "0"]),
    ("minplus", &["0", "1", "2", "-1", "inf"]),
    ("maxplus", &["0", "-1", "-2", "1"]),
    ("int", &["1", "-1", "2", "0"]),
    ("real", &["0.5", "-0.5", "1", "0"]),
    ("lifted(real)", &["1", "-1", "0.5", "0", "bot"]),
    ("lifted(nat)", &["1", "2", "0", "3"]),
    ("lifted(bool)", &["true", "false", "bot"]),
    ("completed(int)", &["1", "-1", "0", "top", "bot"]),
    ("powerset(nat)", &["{1}", "{1, 2}", "{0}", "{0, 1}", "{}"]),
    ("powerset(bool)", &["{true}", "{false}", "{false, true}"]),
    ("three", &["true", "false", "bot"]),
    ("four", &["true", "false", "bot", "top"]),
    ("product(trop, maxmin)", &["(1, 2)", "(0, 1)", "(inf, 3)", "(2, 0)"]),
    ("product(nat, trop_p(1))", &["(1, 1)", "(0, 2)", "(2, inf)", "(0, 0)"]),
    ("product(bool, minplus)", &["(true, 1)", "(false, -1)", "(true, inf)"]),
    ("product(trop, three)", &["(1, true)", "(2, false)", "(inf, true)", "(0, bot)"]),
    ("product(lifted(nat), bool)", &["(1, true)", "(0, true)", "(bot, true)", "(2, false)"]),
    ("product(lifted(int), completed(nat))", &["(1, 1)", "(0, top)", "(bot, 2)", "(-1, 0)"]),
];

pub(crate) fn all() -> Vec<Space> {
    CATALOGUE.iter().map(|(name, _)| named(name)).collect()
}

pub(crate) fn literals(space: &Space) -> &'static [&'static str] {
    let name = space.to_string();
    let built_in = CATALOGUE.iter().find(|entry| entry.0 == name).map(|entry| entry.1);
    built_in.or_else(|| crate::own_spaces::literals(&name)).unwrap_or(&["zero", "one", "one", "bot"])
}

pub(crate) fn named(text: &str) -> Space {
    let (name, arguments) = text.split_once('(').map_or((text, ""), |(name, rest)| (name, &rest[..rest.len() - 1]));
    let argument = |text: &str| match text.parse() {
        Ok(number) => SpaceArgument { key: Some(Key::Number(number)), space: None },
        Err(_) if name == "subsets" => SpaceArgument { key: Some(Key::text(text)), space: None },
        Err(_) => SpaceArgument { key: None, space: Some(named(text)) },
    };
    Space::named(name, &items(arguments).map(argument).collect::<Vec<_>>()).unwrap()
}

pub(crate) fn value(space: &Space, text: &str) -> Value {
    space.value(&literal(text)).unwrap_or_else(|| panic!("{text} is no value of {space}"))
}

fn literal(text: &str) -> Literal {
    let members = || items(&text[1..text.len() - 1]).map(literal).collect();
    match text.as_bytes()[0] {
        b'{' => Literal::Set(members()),
        b'(' => Literal::Tuple(members()),
        b'-' | b'0'..=b'9' => Literal::Number(text.parse().unwrap()),
        _ => Literal::from_word(text).unwrap_or_else(|| Literal::Text(text.into())),
    }
}

/// Splits at the commas that no bracket encloses.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |c| {
        depth += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        c == ',' && depth == 0
    };
    text.split(is_separator).map(str::trim).filter(|item| !item.is_empty())
}
