//! The verdict for any data. Each line is `formula, or warnings | program`.

use datalogo_analysis::Outlook;

use crate::{apply, check_text, codes, diagnostics, study};

fn check(table: &str) {
    let mut wrong = Vec::new();
    for (wanted, program) in table.lines().filter_map(|line| line.split_once('|')) {
        let checked = check_text(&format!("rel Edge(from, to): bool. rel Size(key, size): bool.\n{program}"));
        let verdict = &checked.strata.last().unwrap().any_data;
        let found = match verdict.outlook {
            _ if !checked.diagnostics.is_empty() => codes(&checked.diagnostics),
            Outlook::Converges => verdict.formula.clone().unwrap(),
            other => format!("{other:?}"),
        };
        if found != wanted.trim() {
            wrong.push(format!("{program}\n    {found}"));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn by_space() {
    check(
        "
        1 | pops nat. T(X) :- Edge(X, _).
        N | pops viterbi. T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        3·N | pops trop_p(2). T(X, Y) :- Edge(X, Y) + T(X, Z) * T(Z, Y).
        (⌊2.5/w⌋+1)·N | pops trop_eta(2.5). T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        N | numbers float. pops trop. T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        Unknown | numbers float. pops trop_eta(2.5). T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        Unknown | numbers float. pops product(trop, trop_eta(1)). T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        N | numbers float. pops trop_eta(2.5). T(I) :- I in 1..9, T(I - 1).
        unstable-pops | numbers float. pops product(trop_eta(1), nnreal). T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        2·N | pops four. T(X) :- Edge(X, Y), not T(Y).
        2·N | pops product(trop, trop_p(1)). T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        unstable-pops | pops product(trop, nat). T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        unstable-pops | pops maxplus. T(Y) :- [Y = a] + T(X) * Edge(X, Y).
        (C+1)·(N+1) | pops trop. T(Y) :- [Y = a] + { T(X) * Edge(X, Y) | T(X) < 5 }.
        (N+1)·2 | pops nat. rel Ok(key): bool. Votes(Y) :- Ok(X), Edge(X, Y). Ok(Y) :- Y = a or Votes(Y) > 1.
        (N+1)·(N+1) | pops trop. rel Ok(key): bool. T(Y) :- [Y = a] + T(X) * Edge(X, Y) * Ok(X). Ok(X) :- T(X) < 5.
        unstable-pops | pops nat. rel Ok(key): bool. T(Y) :- [Y = a] + T(X) * Edge(X, Y) * Ok(X). Ok(X) :- T(X) > 5.
        ",
    );
}

#[test]
fn keys_that_move_one_way_need_no_stable_space() {
    check(
        "
        N | pops nat. T(I + 1) :- T(I), I < 9.
        N | pops nat. T(I) :- I = J - 2, T(J), I >= 0.
        N | pops nat. T(Y) :- [Y = a] + (T(X), Edge(X, Y), X < Y).
        N | pops nat. C(I, J) :- I in 0..9, J in 0..9, [I + J = 0] + C(I - 1, J) + C(I, J - 1).
        N | pops nat. C(I, J) :- I in 0..9, J in 0..9, C(I - 1, J + 1) + C(I, J - 1).
        N | pops maxplus. K(I, W) :- I in 1..9, W in 0..9, Size(I, S), K(I - 1, W) + K(I - 1, W - S).
        N | pops nat. P(I, J) :- I in 0..9, J in I..9, sum K { P(I, K) * P(K + 1, J) | K in I..J - 1 }.
        N | pops nat. A(I) :- B(I). B(I) :- I in 1..9, A(I - 1).
        N | pops nat. W(T) :- T in 1..9, Size(_, S), S > 0, W(T - S).
        N | pops maxplus. Best(F) :- Size(S, F), S < F, Best(T), T <= S.
        N | pops nat. T(K) :- Size(J, L), Edge(M, K), T(I), I <= J, J <= L, L < M, M <= K.
        unstable-pops | pops maxplus. Best(F) :- Size(S, F), S <= F, Best(T), T <= S.
        unstable-pops | pops maxplus. Best(F) :- Size(S, F), S < F, Best(T), S <= T.
        unstable-pops | pops maxplus. Best(F) :- Size(S, F), S < F, Best(T), T <= S + 1.
        unstable-pops | pops nat. W(T) :- T in 1..9, Size(R, S), W(T - S + R).
        unstable-pops | pops nat. T(Y) :- [Y = a] + (T(X), Edge(X, Y), X <= Y).
        unstable-pops | pops nat. T(I) :- I in 0..9, T(I - 1) + T(I + 1).
        unstable-pops | pops nat. T(I) :- I in 0..9, T(I - 1) + T(I).
        unstable-pops | pops nat. T(I, J) :- I in 0..9, J in 0..9, T(J, I) + T(I - 1, J).
        unstable-pops | pops nat. T((I + 1) mod 3) :- T(I).
        unstable-pops | pops nat. A(I) :- I in 1..9, B(I + 1). B(I) :- A(I - 1).
        ",
    );
}

#[test]
fn a_condition_flips_once() {
    check(
        "
        (C+1)·2 | pops nat. x :- 1 + { 5 | x > 0 }.
        (C+1)·2 | pops nat. Votes(Y) :- [Y = a] + count X { Edge(X, Y), Votes(X) >= 2 }.
        (C+1)·(N+1) | pops nat. T(I) :- I in 1..9, 1 + T(I - 1) + [T(I + 1) > 3].
        (N+C+1)·(N+1) | pops trop. rel Ok(key): bool. T(Y) :- Ok(Y) + { T(X) * Edge(X, Y) | T(X) < 9 }. Ok(X) :- T(X) < 5.
        unstable-pops | pops nat. x :- 1 + { x | x > 0 }.
        unstable-pops | pops nat. x :- 1 + { V | V = x(), V > 0 }.
        ",
    );
}

#[test]
fn a_finished_relation_orders_the_atoms() {
    let table = "
        N | T(Y) :- T(X), Edge(X, Y), D(X) < D(Y).
        N | T(Y) :- T(X), Edge(X, Y), D(X) > D(Y).
        N | T(Y) :- T(X), Edge(X, Y), V = D(X), W = D(Y), V < W.
        N | T(Y) :- T(X), Edge(X, Y), not (D(X) >= D(Y)).
        N | T(Y) :- T(X), Edge(X, Y), D(Y) - D(X) >= 1.
        N | T(Y) :- T(X), Edge(X, Y), L(0, X) + 1 = L(0, Y).
        N | T(S, Y) :- T(S, X), Edge(X, Y), L(S, X) < L(S, Y).
        N | T(Y) :- T(X), Edge(X, Y), (D(X) < D(Y) or D(X) = D(Y) and X < Y).
        N | A(X) :- B(X). B(X) :- C(X). C(Y) :- A(X), Edge(X, Y), D(X) < D(Y).
        N | T(Y, C + S) :- T(X, C), Edge(X, Y), Size(X, S), D(X) < D(Y).
        unstable-pops | T(Y) :- T(X), Edge(X, Y), D(X) <= D(Y).
        unstable-pops | T(Y) :- T(X), Edge(X, Y), D(X) * 1 = D(Y).
        unstable-pops | T(Y) :- T(X), Edge(X, Y), (D(X) < D(Y) or X < Y).
        unstable-pops | T(Y) :- T(X), Edge(X, Y), Size(S, _), L(S, X) < L(S, Y).
        unstable-pops | T(Y) :- T(X), Edge(X, Y), D(X + 0) > D(Y).
    ";
    check(&table.replace("| ", "| pops nat. rel D(key): trop. rel L(from, to). "));
}

#[test]
fn an_acyclic_relation_orders_the_atoms() {
    let table = "
        N | T(X) :- Part(X, Y) * T(Y).
        N | T(X, Z) :- Part(X, Z) + T(X, Y) * Part(Y, Z).
        N | T(X) :- Part(X, Y) * Part(Y, Z) * T(Z).
        N | T(X, I) :- I in 0..9, Part(X, Y), T(Y, I + 1) + T(X, I - 1).
        N | A(X) :- B(X). B(X) :- Part(X, Y) * A(Y).
        N | rel T(part, level): bool. T(Y, N + 1) :- T(X, N), Part(X, Y).
        unstable-pops | T(X) :- Part(X, Y) * T(Y) + Part(Y, X) * T(Y).
        unstable-pops | T(X) :- Edge(X, Y), not Part(Y, X), T(Y).
        unstable-pops | T(X) :- Part(X, _) * T(X).
        type | rel T(from, to) acyclic. T(X, Y) :- Part(X, Y).
        type | rel One(key) acyclic. T(X) :- One(X).
    ";
    check(&table.replace("| ", "| pops nat. rel Part(whole, part) acyclic. "));
}

#[test]
fn a_cycle_in_an_acyclic_relation_is_shown() {
    let title = |facts: &str| diagnostics(&format!("rel P(from, to): nat acyclic. {facts}")).pop().map(|it| it.title);
    let wanted = "`P` is declared acyclic, but has the cycle `b` → `c` → `1` → `b`";
    assert_eq!(title("P(a, b). P(b, c). P(c, d). P(c, 1). P(1.0, b).").unwrap(), wanted);
    assert!(title("P(a, a).").unwrap().ends_with("cycle `a` → `a`"));
    assert_eq!(title("P(a, b) = 1. P(b, a) = 0."), None);
}

#[test]
fn acyclic_is_offered_where_the_data_allows_it() {
    for declaration in ["", "rel Part(whole, part)."] {
        let text = format!("pops nat. {declaration}\nPart(a, b) = 2.\nCost(X) :- [X = b] + Part(X, Y) * Cost(Y).\n");
        let fix = diagnostics(&text).remove(0).fixes.into_iter().find(|it| it.title.contains("acyclic")).unwrap();
        assert_eq!((&*fix.title, diagnostics(&apply(&text, &fix))), ("Declare `Part` acyclic", Vec::new()));
        let cyclic = diagnostics(&format!("{text}Part(c, c) = 1."));
        assert!(cyclic[0].fixes.iter().all(|it| it.title != fix.title));
    }
}

#[test]
fn a_step_from_the_data_is_warned_of_only_if_it_is_wrong() {
    let judge = |space: &str, coins: &str| {
        let rule = "C(A) :- A in 1..9, Coin(K), C(A - K).";
        codes(&diagnostics(&format!("pops {space}. rel Coin(size): bool. {coins} C(0) = 1. {rule}")))
    };
    assert_eq!(judge("nat", "Coin(1). Coin(text)."), "");
    assert_eq!(judge("nat", "Coin(K) :- K in 1..2."), "");
    assert_eq!(judge("trop", "Coin(1). Coin(0)."), "");
    assert_eq!(judge("nat", "Coin(1). Coin(0)."), "diverges unstable-pops");
    assert_eq!(judge("nat", "Coin(K) :- K in 0..2."), "diverges unstable-pops");
    let checked = check_text("Road(a, b, 0). T(a, 0). T(Y, C + W) :- T(X, C), Road(X, Y, W), C + W < 9.");
    assert!(checked.strata[0].any_data.reason.ends_with("the steps in column 3 of `Road` are positive or zero"));
}

#[test]
fn the_spans_of_a_parser_need_no_comparisons() {
    check(
        "
        N | pops nat. P(I, I + 1) :- Size(I, _). P(I, K) :- P(I, J) * P(J, K).
        unstable-pops | pops nat. P(I, I) :- Size(I, _). P(I, K) :- P(I, J) * P(J, K).
        unstable-pops | pops nat. P(1, 1) = 1. P(I, I + 1) :- Size(I, _). P(I, K) :- P(I, J) * P(J, K).
        ",
    );
}

#[test]
fn new_keys_need_a_limit_in_their_direction() {
    check(
        "
        unbounded-keys | T(I + 1) :- T(I), I > 0.
        unbounded-keys | T(I) :- T(I + 1), I < 9.
        unbounded-keys | T(I + 1) :- T(I), I != 9.
        unbounded-keys | T(I + 1) :- T(I), (I < 9 or I > 20).
        unbounded-keys | T(I + 1) :- T(I), I < limit.
        unbounded-keys | T(I / 2) :- T(I), I > 0, I < 9.
        unbounded-keys | T(I * 2) :- T(I), I < 99.
        unbounded-keys | T(J, I + 1) :- T(I, J).
        unbounded-keys | T(I + 1, N + 1) :- T(I, N), I < N.
        unbounded-keys | T(Y, C + S) :- T(X, C), Edge(X, Y), Size(X, S), C + S > 0.
        unbounded-keys | T(J) :- T(I), J in I..I + 1.
        unbounded-keys | A(I + 1) :- B(I). B(I) :- A(I).
        unbounded-keys | pops nat. T(I + 1) :- T(I).
        unbounded-keys | rel D(): trop. T(I + 1) :- T(I), I < D().
        N | rel D(): nat. T(I + 1) :- T(I), I < D().
        N | T(Y, C + S) :- T(X, C), Edge(X, Y), Size(X, S), S >= 0, C + S < 99.
        N | T(I * 2) :- T(I), I > 0, I < 99.
        N | T(I + 1) :- T(I), not (I >= 9).
        N | T(I + 1) :- T(I), Size(I, _).
        N | T(I + 1) :- T(I), Size(_, S), I < S.
        N | T(I + 1, N) :- T(I, N), I < N.
        N | T((3 * I + 1) mod 7) :- T(I).
        N | T(J) :- T(I), J in 0..I.
        N | T(I, I + 1) :- T(I, _).
        N | T(I + 1) :- T(I), I < 9. T(I - 2) :- T(I), I > 0.
        ",
    );
}

#[test]
fn built_keys_need_a_limit_on_their_depth_their_length_and_their_parts() {
    check(
        "
        unbounded-keys | Deep([]). Deep([L]) :- Deep(L), length(L) < 3.
        unbounded-keys | Nested([]). Nested([L | L]) :- Nested(L), not (L in L).
        unbounded-keys | Long([x]). Long([C | W]) :- Long(W), Edge(C, _), length(W) > 0.
        unbounded-keys | Other([]). Other([x | W]) :- Other(W), not (y in W).
        unbounded-keys | Rising([0]). Rising([N + 1, N | T]) :- Rising([N | T]), not (N + 1 in T).
        unbounded-keys | Pair((a, 0)). Pair((X, N + 1)) :- Pair((X, N)).
        unbounded-keys | Inner((a, b)). Inner(((A, B), B)) :- Inner((A, B)).
        unbounded-keys | Twice([x]). Twice(concat(A, B)) :- Twice(A), Twice(B), length(A) < 3.
        unbounded-keys | Below(0). Below(N + 1) :- Below(N), N < [N].
        unbounded-keys | Through([0]). Through([M]) :- Through(L), N in L, M = N + 1.
        N | Walk([a]). Walk([Y | L]) :- Walk(L), L = [X | _], Edge(X, Y), not (Y in L).
        N | Walk([a]). Walk([Y, X | T]) :- Walk([X | T]), Edge(X, Y), length(T) < 4.
        N | Walk([a]). Walk([Y, X | T]) :- Walk([X | T]), Edge(X, Y), not (Y in T).
        unbounded-keys | Walk([a]). Walk([Y, X, X | T]) :- Walk([X | T]), Edge(X, Y), not (Y in T).
        unbounded-keys | Walk([a]). Walk([Y, X | T]) :- Walk([X | _]), Walk(T), Edge(X, Y), not (X + 1 in T).
        N | Part((a, (b, c))). Part(A) :- Part((A, _)) or Part((_, A)).
        N | Item([[a], b]). Item(X) :- Item(L), (X in L or X = nth(L, 0)).
        ",
    );
}

#[test]
fn a_counter_with_a_limit_limits_the_other_columns() {
    check(
        "
        N | T(I + 1, J + 1) :- T(I, J), I < 3.
        N | T(I + 1, F * (I + 1)) :- T(I, F), I < 5.
        N | T(I, F) :- T(I - 1, A), T(I - 2, B), F = A + B, I <= 8.
        N | T(I, S + W) :- Size(I, W), T(I - 1, S). T(I, S) :- Size(I, _), T(I - 1, S).
        N | pops nat. T(I, K) :- I in 1..4, T(I - 1, K - 1) + T(I - 1, K + 1).
        N | T(Y, C + W) :- T(X, C), Edge(X, Y), X < Y, Size(X, W).
        N | A(I + 1, J / 3) :- B(I, J), I < 3. B(I, J * J) :- A(I, J).
        unbounded-keys | T(I + 1, J + 1) :- T(I, J), I < 3. T(I, J + 1) :- T(I, J).
        unbounded-keys | T(I + 1, J + 1) :- T(I, J), I < 3. T(I - 1, J) :- T(I, J), I > 0.
        unbounded-keys | T(I + 1, J + 1) :- T(I, J), I > 3.
        unbounded-keys | T((I + 1) mod 3, J + 1) :- T(I, J).
        unbounded-keys | T(I + 1, J + K) :- T(I, J), T(_, K), I < 3.
        unbounded-keys | T(Y, C + W) :- T(X, C), Edge(X, Y), X <= Y, Size(X, W).
        ",
    );
}

#[test]
fn a_step_that_rounding_can_swallow_is_no_progress() {
    check(
        "
        unstable-pops | pops nat. T(J) :- T(I), Size(J, _), J = I * 1.00000000000000000000000000001, I > 0.
        unstable-pops | pops nat. T(J) :- T(I), Size(J, _), J = I / 2 * 2 + 1.
        unstable-pops | pops nat. T(J) :- T(I), Size(J, _), J = I * 2 - I + 1e-40.
        unstable-pops | pops nat. T(I) :- Size(I, J), I < J, T((I + J) / 2).
        unstable-pops | pops nat. T(I) :- Size(I, _), T(I / 1 - 0.1).
        unstable-pops | pops nat. T(I, K) :- Size(I, J), Size(K, L), J * 3 <= I * 3, T(J, K - 1) + T(I - 1, L).
        unbounded-keys | T(((I + 0.6) / 1 + 0.6) / 1 - 1.2) :- T(I).
        unbounded-keys | T(I / 8 * 8) :- T(I), I > 0, I < 9.
        unbounded-keys | pops nat. W(I * 0.5) :- W(I), I > 0.
        ",
    );
}

#[test]
fn a_step_that_outruns_rounding_is_progress() {
    check(
        "
        N | pops nat. T(I * 2) :- T(I), I > 0, I < 99.
        N | pops nat. T(I * 2) :- T(I), I < 0, I > -99.
        N | pops nat. T(I) :- T(I / 2), I > 0, I < 99.
        N | pops nat. T(I) :- Size(I, _), I > 0, T(I * 0.5).
        N | pops nat. T(J) :- T(I), Size(J, _), J = I * 1.035, I > 0.
        N | pops nat. T(J) :- T(I), Size(I, J), I > 0, I * 2 <= J.
        N | pops nat. T(J) :- T(I), Size(J, _), J = I * 2 - I + 1.
        N | pops nat. T(I) :- Size(I, _), I >= 0, T(2 * I + 1) + T(2 * I + 2).
        N | pops nat. T(I) :- Size(I, S), S > 0, T(I - S / 2).
        N | pops nat. T(I) :- I in -9..9, J in -9..9, I < J, T((I + J) / 2).
        N | pops nat. T(I, J) :- I in 0..9, J in I + 1..9, T(I, (I + J) / 2).
        N | pops nat. T(Y + 1, B * 1.035) :- T(Y, B), Y < 30.
        N | T(J) :- T(I), J in 0..I / 2.
        N | T(I * 3 + 1) :- T(I), I >= 0, I * 3 < 99.
        N | T(I - S * 2) :- T(I), Size(_, S), S > 0, I > 0.
        ",
    );
}

#[test]
fn a_limit_from_the_data_may_be_text() {
    let judge = |limit: &str| {
        let (checked, _) = study(&format!("Last(9). T(0). T(I + 1) :- T(I), Last(_N), {limit}."));
        (checked.strata[0].stratum.always_converges(), checked.strata[0].any_data.reason.contains("provided"))
    };
    assert_eq!(["I < _N", "_N >= I"].map(judge), [(false, true); 2]);
    assert_eq!(["I < 9", "I < _N + 0", "I in 0.._N"].map(judge), [(true, false); 3]);
}

#[test]
fn the_main_theorem_stands_beside_a_better_bound() {
    let (checked, _) = study("pops trop_p(1). E(a, b) = 1. T(X, Y) :- E(X, Y) + T(X, Z) * T(Z, Y).");
    let verdict = &checked.strata[0].any_data;
    assert_eq!(verdict.general_bound(Some(3)).unwrap(), "Σ 3^i for i = 1…N, which is 39");
    assert_eq!(verdict.general_bound(Some(100)).unwrap(), "Σ 3^i for i = 1…N, about 10^48");
}
