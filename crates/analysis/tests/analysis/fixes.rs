//! Each fix is applied, and the program checked again.

use crate::{apply, codes, diagnostics};

#[track_caller]
fn check(before: &str, title: &str, after: &str) {
    let found = diagnostics(before);
    let fixes: Vec<_> = found.iter().flat_map(|diagnostic| &diagnostic.fixes).collect();
    let fix = fixes.iter().find(|fix| fix.title.starts_with(title)).unwrap_or_else(|| panic!("{fixes:#?}"));
    assert_eq!(apply(before, fix), after);
    assert_eq!(codes(&diagnostics(after)), "");
}

fn titles(text: &str) -> Vec<String> {
    diagnostics(text).iter().flat_map(|diagnostic| &diagnostic.fixes).map(|fix| fix.title.clone()).collect()
}

#[test]
fn misspelt_names() {
    check("Edge(a). T(X) :- Egde(X).", "Change to `Edge`", "Edge(a). T(X) :- Edge(X).");
    check("pops tropical.", "Change to `trop`", "pops trop.");
    check("pops tropp.", "Change to `trop`", "pops trop.");
    check("pops lifted(rael).", "Change to `real`", "pops lifted(real).");
    assert_eq!(titles("Edge(a). T(X) :- Node(X)."), ["Declare `Node`, with no tuples yet"]);
}

#[test]
fn misspelt_variables() {
    let (slip, meant) =
        ("Par(a, b). G(Old, Young) :- Par(Old, Yuong).", "Par(a, b). G(Old, Young) :- Par(Old, Young).");
    check(slip, "Change `Yuong` to `Young`", meant);
    check("Par(a, b). G(Old, Yuong) :- Par(Old, Young).", "Change `Yuong` to `Young`", meant);
    assert_eq!(titles("E(a, b). P(Node) :- E(Node, Next), not E(Nxet, Next)."), ["Change `Nxet` to `Next`"]);
    let lifted = |name| format!("pops lifted(nat). E(a, b). C(b) = 1. T(X) :- sum Part {{ C(Part) | E(X, {name}) }}.");
    check(&lifted("Prat"), "Change `Prat` to `Part`", &lifted("Part"));
}

#[test]
fn a_declaration_goes_above_a_statements_comments() {
    check(
        "E(a). % first\n  /// Doc.\n  // allow(singleton-variable)\n  T(X) :- E(X), N(X, X, Y, 1).",
        "Declare `N`",
        "E(a). % first\n  rel N(x, key2, y, key4).\n  /// Doc.\n  // allow(singleton-variable)\n  T(X) :- E(X), N(X, X, Y, 1).",
    );
    check("/* a\n// b */\n?- N(From).", "Declare `N`", "/* a\n// b */\nrel N(from).\n?- N(From).");
    check("expect not done.", "Declare `done`", "rel done().\nexpect not done.");
}

#[test]
fn the_move_to_three_mends_plain_expects() {
    let game = "Win(X) :- Move(X, Y), not Win(Y). Move(a, b).";
    check(
        &format!("{game} expect Win(a). expect not Win(b). expect Move(a, b) and not (Win(b))."),
        "Move `Win` to `three`",
        &format!(
            "rel Win(x): three.\n{game} expect Win(a) = true. expect Win(b) = false. expect Move(a, b) and Win(b) = false."
        ),
    );
}

#[test]
fn comments_outlast_a_rewrite() {
    let facts = "pops lifted(real). E(a, b). C(b) = 1.";
    check(
        &format!("{facts} T(X) :- sum Y {{\n  [/* a */ E(X, Y)] // children\n  * 2 % twice\n  * C(/* b */ Y) }}."),
        "Make the factor a condition",
        &format!("{facts} T(X) :- sum Y {{\n  /* a */2 % twice\n  * C(/* b */ Y) | E(X, Y) // children\n   }}."),
    );
    check("N(1). T(X) :- N(X), not X // big\n> 5.", "Negate the whole", "N(1). T(X) :- N(X), not (X // big\n> 5).");
}

#[test]
fn a_recursive_not_moves_to_three_with_its_users() {
    check(
        "E(a, b).\nWin(X) :- E(X, Y), not Win(Y).\nrel Lose(player).\nLose(X) :- E(X, _), not Win(X).",
        "Move `Win` and `Lose` to `three` (changes the meaning",
        "E(a, b).\nrel Win(x): three.\nWin(X) :- E(X, Y), not Win(Y).\nrel Lose(player): three.\nLose(X) :- E(X, _), not Win(X).",
    );
}

#[test]
fn an_unstable_space_moves_to_a_stable_one() {
    let parts = "E(a, b). E(b, a). C(a) = 1. T(X) :- C(X) + sum Y { T(Y) | E(X, Y) }.";
    check(&format!("pops nat. {parts}"), "Move `T` and `C` to `lifted(nat)`", &format!("pops lifted(nat). {parts}"));
    check(
        "pops minplus.\nE(a, b) = 1. other() = -1.\nrel D(node): minplus.\nD(Y) :- [Y = a] + D(X) * E(X, Y).",
        "Move `D` and `E` to `trop`",
        "pops minplus.\nrel E(key1, key2): trop.\nE(a, b) = 1. other() = -1.\nrel D(node): trop.\nD(Y) :- [Y = a] + D(X) * E(X, Y).",
    );
    let negative = diagnostics("pops minplus. E(a, b) = -1. E(b, a) = 1. D(Y) :- [Y = a] + D(X) * E(X, Y).");
    assert!(negative[0].fixes.iter().all(|fix| fix.title.starts_with("Allow")));
}

#[test]
fn a_relation_that_is_bool_by_default_takes_the_space_of_its_values() {
    let facts = "rel E(from, to): trop. E(a, b) = 1.";
    let rules = "D(Y) :- [Y = a] + D(X) * E(X, Y). Seen(Y) :- D(Y).";
    let fix = |before: &str, after: &str| {
        check(&format!("{facts}\n{before}{rules}"), "Move `D` to `trop`", &format!("{facts}\n{after}{rules}"))
    };
    fix("", "rel D(y): trop.\n");
    fix("rel D(place). ", "rel D(place): trop. ");
    assert_eq!(codes(&diagnostics(&format!("pops bool. {facts} {rules}"))), "");
    assert_eq!(titles(&format!("{facts} rel N(key): nat. D(X) :- E(X, _) * N(X).")), ["Allow `implicit-bool` here"]);
}

#[test]
fn an_indicator_becomes_a_condition() {
    let facts = "pops lifted(real). E(a, b). C(b) = 1.";
    let fix = |before: &str, after: &str| {
        check(&format!("{facts} {before}"), "Make the factor a condition", &format!("{facts} {after}"))
    };
    fix("T(X) :- sum Y { [E(X, Y)] * C(Y) }.", "T(X) :- sum Y { C(Y) | E(X, Y) }.");
    fix("T(X) :- 2 * E(X, Y) * C(Y).", "T(X) :- { 2 * C(Y) | E(X, Y) }.");
}

#[test]
fn a_plus_becomes_times() {
    let facts = "pops trop. E(a, b) = 1.";
    let fix = |before: &str, after: &str| {
        check(&format!("{facts} {before}"), "Replace `+` with `*`", &format!("{facts} {after}"))
    };
    fix("D(Y) :- [Y = a] + D(X) + E(X, Y).", "D(Y) :- [Y = a] + D(X) * E(X, Y).");
    fix("D(Y) :- [Y = a] + sum X { D(X) + E(X, Y) + 1 }.", "D(Y) :- [Y = a] + sum X { D(X) * E(X, Y) * 1 }.");
    fix("T(X, Y) :- E(X, Y) + T(X, Z) + E(Z, Y).", "T(X, Y) :- E(X, Y) + T(X, Z) * E(Z, Y).");
}

#[test]
fn a_sum_with_two_readings_gets_both() {
    assert_eq!(
        titles("pops trop. E(a, b) = 1. Toll(b) = 1. D(Y) :- D(X) + E(X, Y) + Toll(Y)."),
        [
            "Replace `+` with `*`, giving `D(X) * E(X, Y) + Toll(Y)` (changes the meaning)",
            "Replace `+` with `*` in 2 places, giving `D(X) * E(X, Y) * Toll(Y)` (changes the meaning)"
        ]
    );
    assert_eq!(titles("pops trop. E(a, b) = 1. D(Y) :- [Y = a] + D(X) + E(X, Y).").len(), 1);
}

#[test]
fn capitalising_takes_no_variable_and_no_key() {
    check("e(a, b). p(x, X) :- e(x, X).", "Capitalise `x`, with `X2` for `x`", "e(a, b). p(X2, X) :- e(X2, X).");
    check("e(a, b). l(x, red) :- e(x, _).", "Capitalise `x` (", "e(a, b). l(X, red) :- e(X, _).");
    check("e(a, b). l(x) :- e(x, red).", "Capitalise `x` (", "e(a, b). l(X) :- e(X, red).");
    check(
        "e(a). rel s(k): subsets(x, y). s(x) :- e(x), {x}.",
        "Capitalise",
        "e(a). rel s(k): subsets(x, y). s(X) :- e(X), {x}.",
    );
}

#[test]
fn variables_and_keys() {
    check(
        "e(a, b). p(x, y) :- e(x, z), e(z, y), x != y.",
        "Capitalise",
        "e(a, b). p(X, Y) :- e(X, Z), e(Z, Y), X != Y.",
    );
    check("E(a, b). T(X) :- E(X, Y).", "Rename to `_Y`", "E(a, b). T(X) :- E(X, _Y).");
    check("Likes(Alice, b).", "Make `Alice` a key", "Likes(\"Alice\", b).");
    check("rel Zip(code: text). Zip(12).", "Put it in quotes", "rel Zip(code: text). Zip(\"12\").");
    check("N(1). T(X) :- N(X), not X > 5.", "Negate the whole", "N(1). T(X) :- N(X), not (X > 5).");
    check("rel W(a): three. expect W(a).", "Test it", "rel W(a): three. expect (W(a) = true).");
}

#[test]
fn allow_goes_above_its_statement() {
    check(
        "E(a, b).\r\n  T(X) :- E(X, Y).",
        "Allow",
        "E(a, b).\r\n  // allow(singleton-variable)\r\n  T(X) :- E(X, Y).",
    );
    check("pops nat. C(a). C(a) = 1.", "Allow", "pops nat. C(a).\n// allow(duplicate-fact)\nC(a) = 1.");
}

#[test]
fn no_fix_guesses_what_a_plus_beside_min_means() {
    let text = "pops trop. Leg(a, b) = 1. Toll(b) = 5. D(a) = 0. D(Y) :- min(D(X) + Leg(X, Y)) + Toll(Y).";
    assert_eq!((codes(&diagnostics(text)).as_str(), titles(text)), ("arity", vec![]));
}
