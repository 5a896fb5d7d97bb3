//! Spaces that programs define, chosen so that between them they have each combination of laws.

use std::sync::LazyLock;

use datalogo_pops::Space;

/// A name, its fields, and some of its values.
const CATALOGUE: &[(&str, &str, &[&str])] = &[
    (
        "cost",
        "zero = none; one = 0; plus(A, B) = min(A, B); times(A, B) = A + B; valid(A) = A >= 0; stable = 0",
        &["0", "1", "2", "3", "none"],
    ),
    (
        "sure",
        "zero = 0; one = 1; plus(A, B) = max(A, B); times(A, B) = max(0, A + B - 1); \
         valid(A) = A >= 0 and A <= 1; stable = 0",
        &["1", "0.9", "0.5", "0"],
    ),
    (
        "few",
        "values = [0, 1, 2]; zero = 0; one = 1; plus(A, B) = min(2, A + B); times(A, B) = min(2, A * B); \
         below(A, B) = A <= B",
        &["1", "1", "2", "0"],
    ),
    (
        "counted",
        "zero = none; one = (0, 1); \
         plus((D, N), (E, M)) = case { D < E: (D, N); E < D: (E, M); else: (D, N + M) }; \
         times((D, N), (E, M)) = (D + E, N * M); below((D, N), (E, M)) = E < D or (D = E and N <= M)",
        &["(0, 1)", "(1, 1)", "(1, 2)", "(2, 1)"],
    ),
    // Stable, but of no finite height.
    (
        "worst",
        "zero = none; one = 0; plus(A, B) = max(A, B); times(A, B) = max(A, B); valid(A) = A >= 0; stable = 1",
        &["0", "1", "2", "3"],
    ),
    // Constant propagation: idempotent, and not distributive.
    (
        "known",
        "values = [none, 0, 1, 2, any]; zero = none; one = 1; plus(A, B) = case { A = B: A; else: any }; \
         times(A, B) = case { A = 1: B; B = 1: A; A = any or B = any: any; else: A * B mod 3 }",
        &["0", "1", "2", "any"],
    ),
    // Neither, and a sum can have a product that none of its terms has.
    (
        "quorum",
        "values = [0, 1, 2, 3]; zero = 0; one = 3; plus(A, B) = min(3, A + B); times(A, B) = max(0, A + B - 3); \
         below(A, B) = A <= B",
        &["1", "1", "2", "3"],
    ),
    // In these two, `bot` is not `zero`.
    (
        "parity",
        "values = [bot, 0, 1]; bot = bot; zero = 0; one = 1; below(A, B) = A = bot or A = B; \
         plus(A, B) = case { A = bot or B = bot: bot; else: (A + B) mod 2 }; \
         times(A, B) = case { A = bot or B = bot: bot; else: A * B }",
        &["0", "1", "1", "bot"],
    ),
    (
        "maybe",
        "values = [0, 1, 2]; bot = 1; zero = 0; one = 2; below(A, B) = A = 1 or A = B; \
         plus(A, B) = max(A, B); times(A, B) = min(A, B)",
        &["0", "1", "2", "2"],
    ),
];

/// Products of those, and some of their values.
const PRODUCTS: &[(&str, &[&str])] = &[
    ("product(cost, few)", &["(0, 1)", "(1, 2)", "(none, 1)", "(2, 0)"]),
    ("product(quorum, trop)", &["(1, 1)", "(2, 0)", "(0, 2)", "(3, inf)"]),
];

static SPACES: LazyLock<Vec<Space>> = LazyLock::new(|| {
    let names = CATALOGUE.iter().map(|entry| entry.0).chain(PRODUCTS.iter().map(|entry| entry.0));
    let read = |name: &str| {
        let loaded = crate::product::load(&format!("{} rel R(): {name}.", definitions(name).join(" ")));
        assert!(loaded.diagnostics.is_empty(), "{:?}", loaded.diagnostics);
        loaded.checked.relations[0].signature.space.clone()
    };
    names.map(read).collect()
});

pub(crate) fn all() -> Vec<Space> {
    SPACES.clone()
}

/// The statements that define the spaces which a text names.
pub(crate) fn definitions(text: &str) -> Vec<String> {
    let named = CATALOGUE.iter().filter(|entry| text.contains(entry.0));
    named.map(|(name, fields, _)| format!("space {name} {{ {fields} }}.")).collect()
}

pub(crate) fn literals(name: &str) -> Option<&'static [&'static str]> {
    let mut all = CATALOGUE.iter().map(|&(name, _, values)| (name, values)).chain(PRODUCTS.iter().copied());
    all.find(|entry| entry.0 == name).map(|entry| entry.1)
}
