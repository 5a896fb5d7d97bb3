//! Which diagnostics a program gets. Each line is `codes | program`.

use crate::{codes, diagnostics};

const BOOL: &str = "N(a). N(b). E(a, b). Num(1). ";
const TROP: &str = "pops trop. N(a). E(a, b) = 1. ";

fn check(prelude: &str, table: &str) {
    let mut wrong = Vec::new();
    for (wanted, program) in table.lines().filter_map(|line| line.split_once('|')) {
        let found = diagnostics(&format!("{prelude}\n{program}"));
        if codes(&found) != wanted.trim() {
            wrong.push(format!("{program}\n    {:?}", found.iter().map(|it| &it.title).collect::<Vec<_>>()));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn names_and_arities() {
    check(
        BOOL,
        "
        undefined-relation | T(X) :- M(X).
        undefined-relation | t :- missing.
        undefined-relation | expect totl = 3.
        undefined-relation | ?- M(X).
        arity | E(a).
        arity | ?- E(X).
        arity | rel R(a). rel R(a, b).
        type | rel R(a): nat. rel R(a): trop.
        | rel R(a): nat. rel R(b): nat.
        | rel R(a). T(X) :- R(X).
        | input(a). top(X) :- input(X). Colour(one). sum(X) :- Colour(X), X = one.
        | expect 1 < a.
        syntax | T(X) :- N(X) * . U(X) :- T(X).
        syntax domain-dependent | T(X) :- N(X) * . U(X) :- not T(X).
        syntax | rel R(a: . T(X) :- R(X, X), not R(X).
        syntax | semantics wellfounded.
        syntax | Big(1e999999999).
        suspicious-constant | total :- N(a). T(V) :- V = total.
        singleton-variable | T(X) :- E(X, Y).
        | T(X) :- E(X, _Y).
        | T(a) :- N(a).
        ",
    );
}

#[test]
fn types() {
    check(
        TROP,
        "
        type | pops nat.
        type | rel R(a): tropp.
        type | rel R(a): lifted(trop).
        type | rel R(zip: text). R(12).
        type | rel R(year: number). T(X) :- N(X), R(old).
        type | rel R(a): bool within 0.1.
        type | E(b, c) = (1, 2).
        type | E(b, c) = E(a, b).
        type | E(b, 1 / 0) = 1.
        | E(b, 1 + 2) = 1 * 2 + 4.
        type | rel C(): nat. C() :- E(_, _).
        | rel C(): nat. C() :- [E(_, _)].
        type | T(X) :- E(X, _) + 2 - 1.
        type | T(X) :- N(X), N(E(X, X)).
        type | rel W(a): three. T(X) :- N(X), not W(X).
        | rel W(a): three. T(X) :- N(X), W(X) = true.
        | rel W(a): three. W(X) :- N(X), not E(X, _).
        type | rel B(a): bool. B(X) :- N(X), sum Y { N(Y) } > 2.
        type | rel S(a): trop_p(1). T(X) :- N(X), S(X) < 3.
        | rel C(a): nat. T(X) :- N(X), C(X) < E(X, X), C(X) < inf, E(X, X) > -1.
        | rel P(a): product(trop, nat). P(X) :- [E(X, Y)] * (E(X, Y), 1).
        type | ?- E(X, X + 1).
        ",
    );
}

#[test]
fn monotonicity_goes_by_polarity() {
    check(
        BOOL,
        "
        | T(X) :- N(X), not not T(X).
        | T(X) :- N(X), forall Y { E(X, Y) -> T(Y) }.
        | T(X) :- N(X), not exists Y { E(X, Y), not T(Y) }.
        non-monotone | T(X) :- N(X), forall Y { T(Y) -> E(X, Y) }.
        non-monotone | T(X) :- N(X), (T(X) -> E(X, X)).
        non-monotone | T(X) :- case { T(X): N(X); else: E(X, X) }.
        non-monotone non-monotone | A(X) :- N(X), not B(X). B(X) :- N(X), not A(X).
        | rel W(a): four. W(X) :- E(X, Y), not W(Y).
        non-monotone | rel C(a): lifted(nat). C(X) :- N(X), 1, C(X) != bot.
        non-monotone | rel W(a): three. W(X) :- E(X, Y), W(Y) = false.
        ",
    );
    check(
        TROP,
        "
        | D(Y) :- [Y = a] + { D(X) * E(X, Y) | D(X) <= 5 }.
        | D(Y) :- [Y = a] + { D(X) * E(X, Y) | not (D(X) > 5) }.
        | D(Y) :- [Y = a] + { E(X, Y) | D(X) != inf }.
        non-monotone | D(Y) :- [Y = a] + { E(X, Y) | D(X) = 5 }.
        non-monotone | D(Y) :- [Y = a] + { E(X, Y) | not D(X) }.
        non-monotone | D(Y) :- [Y = a] + (V = D(X), V * E(X, Y), E(V, _)).
        non-monotone | D(Y) :- [Y = a] + { E(X, Y) | D(X) < D(Y) }.
        ",
    );
}

#[test]
fn domain_independence() {
    check(
        BOOL,
        "
        | T(Y) :- Y = X, not E(X, X), N(X).
        | T(I) :- Num(I - 1).
        | T(I) :- Num(J), I in J..J + 5.
        | T(X) :- N(X) or E(X, _).
        | T(X, Y) :- (N(X) or E(X, X)), X = Y.
        domain-dependent | T(X, Y) :- N(X) or N(Y).
        domain-dependent | T(X) :- X > 3, X < 5.
        domain-dependent | T(X) :- Num(X mod 2).
        domain-dependent | T(X) :- N(X), not E(X, Y).
        domain-dependent | T(X) :- N(X), forall Y { E(X, Y) }.
        domain-dependent | T(X + 1) :- N(a).
        domain-dependent | T(_) :- N(a).
        domain-dependent | N(Alice).
        domain-dependent | expect N(X).
        domain-dependent | expect exists X { not N(X) }.
        | expect E(a, _), not E(b, _).
        ",
    );
    check(
        TROP,
        "
        | rel B(a): bool. B(X) :- E(X, X) < 10.
        domain-dependent | rel B(a): bool. B(X) :- E(X, X) > 10.
        domain-dependent | T(X) :- E(X, X) + 1.
        | T(X, V) :- V = E(X, _).
        | rel C(a): lifted(real). rel T(a): lifted(real). T(X) :- C(X) * 2 + 1.
        domain-dependent | rel C(a): lifted(real). rel T(): lifted(real). T() :- C(_).
        domain-dependent | rel T(a): lifted(real). T(_X) :- 1.
        ",
    );
}

#[test]
fn allow_silences_one_warning_at_one_statement() {
    let codes = |text: &str| codes(&diagnostics(&format!("E(a, b).\n{text}")));
    assert_eq!(codes("// allow(singleton-variable)\n/// Doc.\nT(X) :- E(X, Y)."), "");
    assert_eq!(codes("T(X) :- E(X, Y). // allow(singleton-variable)"), "");
    assert_eq!(codes("T(X) :- % allow(duplicate-fact, singleton-variable)\n E(X, Y)."), "");
    assert_eq!(codes("S(X) :- E(X, X). // allow(singleton-variable)\nT(X) :- E(X, Y)."), "singleton-variable");
    assert_eq!(codes("// allow(duplicate-fact)\nT(X) :- E(X, Y)."), "singleton-variable");
    assert_eq!(codes("// allow(domain-dependent)\nT(X) :- E(a, a)."), "domain-dependent");
}
