use expect_test::expect;
use serde_json::json;

use crate::folder::{ENDLESS, Folder, ROADS, binary};

#[test]
fn a_route_is_flat_and_leads_to_rows() {
    let program = "pops trop.\nrel Road(from, to) from \"r.csv\".\nDist(a) = 0.\nDist(X) :- Dist(Z) * Road(Z, X).\n";
    let folder = Folder::new(&[("p.dlo", program), ("r.csv", "from,to,km\na,b,7\na,b,1\nb,c,3\na,c,5\n")]);
    folder.check(
        "why p.dlo Dist(c).",
        0,
        expect![[r#"
            Dist(c) = 4, in 3 steps:
            1. Dist(a) = 0        p.dlo:3
            2. Dist(b) = 1        p.dlo:4
               └─ Road(a, b) = 1  r.csv:3
            3. Dist(c) = 4        p.dlo:4
               └─ Road(b, c) = 3  r.csv:4
        "#]],
    );
    let json = folder.json("why p.dlo Dist(c)");
    assert_eq!(json["value"], "4");
    assert_eq!(json["tree"]["route"][0]["key"], json!(["b"]));
    assert_eq!(json["tree"]["route"][0]["children"][0]["location"], json!({"file": "r.csv", "line": 3}));
}

#[test]
fn the_best_derivation_is_the_shallowest_and_avoids_cycles() {
    let free = "pops trop.\nE(a, a) = 0. E(a, b) = 0. E(b, a) = 0. E(z, y) = 1. E(y, b) = 1. E(z, b) = 2.\n\
                D(X) :- D(Y) * E(Y, X) + [X = z].\n";
    Folder::of(free).check(
        "why p.dlo D(a)",
        0,
        expect![[r#"
            D(a) = 2, in 3 steps:
            1. D(z) = 0                     p.dlo:3
               └─ `X = z` holds with X = z  p.dlo:3
            2. D(b) = 2                     p.dlo:3
               └─ E(z, b) = 2               p.dlo:2
            3. D(a) = 2                     p.dlo:3
               └─ E(b, a) = 0               p.dlo:2
        "#]],
    );
    let falsity = "pops three.\nrel r().\nr = false.\np :- q, s.\nq :- p.\ns :- r, p.\n";
    Folder::of(falsity).check(
        "why p.dlo q",
        0,
        expect![[r#"
            q = false, in 3 steps:
            1. s = false  (every rule fails)  p.dlo:6
               └─ `r` fails                   p.dlo:6
                  └─ r = false                p.dlo:3
            2. p = false  (every rule fails)  p.dlo:4
               └─ `s` fails                   p.dlo:4
            3. q = false  (every rule fails)  p.dlo:5
               └─ `p` fails                   p.dlo:5
        "#]],
    );
}

#[test]
fn a_route_of_absent_tuples_without_end_is_cut() {
    Folder::of("Even(0).\nEven(N + 2) :- Even(N), N < 10.\n").check(
        "why p.dlo Even(3) --width 2",
        0,
        expect![[r#"
        Even(3): no such tuple, in at least 3 steps:
        1. Even(-1): no such tuple  (not expanded)
        2. Even(1): no such tuple          p.dlo:2
           └─ `Even(N)` fails with N = -1  p.dlo:2
        3. Even(3): no such tuple          p.dlo:2
           └─ `Even(N)` fails with N = 1   p.dlo:2
        --- stderr
        help: `--depth N` goes deeper, or ask about a tuple that is not expanded
    "#]],
    );
}

/// It is longer than a route may be without the steps that its rows add.
#[test]
fn a_route_of_absent_tuples_is_followed_to_its_cause() {
    let folder = Folder::of("E(I, I + 1) :- I in 2..101000.\nR(1).\nR(Y) :- R(X), E(X, Y).\n");
    folder.check(
        "why p.dlo R(101000) --width 1",
        0,
        expect![[r#"
            R(101000): no such tuple, in 100,999 steps:
                 1. R(2): no such tuple                          p.dlo:3
                    └─ `E(X, Y)` with Y = 2: no such tuple       p.dlo:3
                 2. R(3): no such tuple                          p.dlo:3
                    └─ `R(X)` fails with Y = 3, X = 2            p.dlo:3
                    … 100,995 more steps
            100998. R(100999): no such tuple                     p.dlo:3
                    └─ `R(X)` fails with Y = 100999, X = 100998  p.dlo:3
            100999. R(101000): no such tuple                     p.dlo:3
                    └─ `R(X)` fails with Y = 101000, X = 100999  p.dlo:3
            --- stderr
            help: `--width N` shows more of what `…` stands for
        "#]],
    );
}

#[test]
fn a_long_route_loses_its_middle() {
    Folder::of("N(0).\nN(I) :- N(I - 1), I in 1..100000.\n").check(
        "why p.dlo N(100000) --width 1",
        0,
        expect![[r#"
            N(100000), in 100,001 steps:
                 1. N(0)                                       p.dlo:1
                 2. N(1)                                       p.dlo:2
                    └─ `I in 1..100000` holds with I = 1       p.dlo:2
                    … 99,997 more steps
            100000. N(99999)                                   p.dlo:2
                    └─ `I in 1..100000` holds with I = 99999   p.dlo:2
            100001. N(100000)                                  p.dlo:2
                    └─ `I in 1..100000` holds with I = 100000  p.dlo:2
            --- stderr
            help: `--width N` shows more of what `…` stands for
        "#]],
    );
}

#[test]
fn terms_come_largest_first_and_the_rest_is_added_up() {
    let folder = Folder::of("pops nat.\nV(I) :- I, I in 1..1000.\nW(a) = 2. W(a) = 3.\nt :- V(I) + 400 * W(a).\n");
    folder.check(
        "why p.dlo t --width 3",
        0,
        expect![[r#"
        t = 502500  (⊕ of 1,001 terms)            p.dlo:4
        ├─ ⊕ 2000                                 p.dlo:4
        │  └─ W(a) = 5  (⊕ of 2 facts)            p.dlo:3
        │     ├─ W(a) = 2                         p.dlo:3
        │     └─ W(a) = 3                         p.dlo:3
        ├─ V(1000) = 1000                         p.dlo:2
        │  └─ `I in 1..1000` holds with I = 1000  p.dlo:2
        ├─ V(999) = 999                           p.dlo:2
        │  └─ `I in 1..1000` holds with I = 999   p.dlo:2
        └─ … 998 more terms, together 498501
        --- stderr
        help: `--width N` shows more of what `…` stands for
    "#]],
    );
    folder.check(
        "why p.dlo t --width 1 --depth 0",
        0,
        expect![[r#"
        t = 502500  (not expanded)
        --- stderr
        help: `--depth N` goes deeper, or ask about a tuple that is not expanded
    "#]],
    );
}

#[test]
fn bot_has_a_cycle_or_a_missing_fact() {
    let folder = Folder::of(
        "pops lifted(real).\nE(a, b). E(b, a). E(c, d).\nC(a) = 1. C(b) = 1. C(c) = 1.\n\
         T(X) :- C(X) + sum Y { T(Y) | E(X, Y) }.\n",
    );
    folder.check(
        "why p.dlo T(a)",
        0,
        expect![[r#"
            T(a) = bot, in 3 steps:
            1. T(a) = bot  (a cycle: it rests on itself)
            2. T(b) = bot  p.dlo:4
               └─ E(b, a)  p.dlo:2
            3. T(a) = bot  p.dlo:4
               └─ E(a, b)  p.dlo:2
        "#]],
    );
    folder.check(
        "why p.dlo T(c)",
        0,
        expect![[r#"
            T(c) = bot, in 2 steps:
            1. T(d) = bot  p.dlo:4
               └─ C(d) = bot  (no fact lists it)
            2. T(c) = bot  p.dlo:4
               └─ E(c, d)  p.dlo:2
        "#]],
    );
}

#[test]
fn a_game_is_won_lost_or_drawn() {
    let folder =
        Folder::of("pops three.\nM(a, b). M(b, a). M(c, d). M(d, c). M(c, e).\nWin(X) :- M(X, Y), not Win(Y).\n");
    folder.check(
        "why p.dlo Win(d)",
        0,
        expect![[r#"
            Win(d) = false, in 3 steps:
            1. Win(e) = false  (under not; every rule fails)      p.dlo:3
               └─ `M(X, Y)` with X = e: no such tuple             p.dlo:3
            2. Win(c) = true  (under not)                         p.dlo:3
               └─ M(c, e)                                         p.dlo:2
            3. Win(d) = false  (every rule fails)                 p.dlo:3
               └─ `Win(Y)` holds with X = d, Y = c, and must not  p.dlo:3
        "#]],
    );
    folder.check(
        "why p.dlo Win(a)",
        0,
        expect![[r#"
            Win(a) = bot, in 3 steps:
            1. Win(a) = bot  (under not; a cycle: it rests on itself)
            2. Win(b) = bot  (under not)  p.dlo:3
               └─ M(b, a)                 p.dlo:2
            3. Win(a) = bot               p.dlo:3
               └─ M(a, b)                 p.dlo:2
        "#]],
    );
}

#[test]
fn an_absent_tuple_has_a_failing_part_in_each_rule() {
    let folder = Folder::of(
        "E(a, b). E(a, c). E(d, d). Shut(b). N(a). N(b). N(c). N(d).\nP(z, X) :- N(X).\n\
         P(X, X) :- E(X, Y), not Shut(Y), Y < c.\nP(X, Y) :- E(X, Z), E(Z, Y).\n\
         Ends(X) :- N(X), not Shut(X), forall Y { E(X, Y) -> Ends(Y) }.\nEnds(b).\n",
    );
    folder.check(
        "why p.dlo P(a,a)",
        0,
        expect![[r#"
        P(a, a): no such tuple                                p.dlo:2
        ├─ the head's `z` is not a with X = a                 p.dlo:2
        ├─ `Y < c` fails with X = a, Y = c                    p.dlo:3
        ├─ `Shut(Y)` holds with X = a, Y = b, and must not    p.dlo:3
        │  └─ Shut(b)                                         p.dlo:1
        ├─ `E(Z, Y)` with X = a, Y = a, Z = b: no such tuple  p.dlo:4
        └─ `E(Z, Y)` with X = a, Y = a, Z = c: no such tuple  p.dlo:4
    "#]],
    );
    folder.check(
        "why p.dlo Ends(a)",
        0,
        expect![[r#"
        Ends(a)                                                      p.dlo:5
        ├─ N(a)                                                      p.dlo:1
        ├─ Shut(a): no such tuple
        └─ `forall Y { E(X, Y) -> Ends(Y) }` holds with X = a        p.dlo:5
           ├─ Ends(b)                                                p.dlo:6
           └─ Ends(c)                                                p.dlo:5
              ├─ N(c)                                                p.dlo:1
              ├─ Shut(c): no such tuple
              └─ `forall Y { E(X, Y) -> Ends(Y) }` holds with X = c  p.dlo:5
                 └─ `E(X, Y)` with X = c: no such tuple              p.dlo:5
    "#]],
    );
    folder.check(
        "why p.dlo Ends(d)",
        0,
        expect![[r#"
            Ends(d): no such tuple, in 2 steps:
            1. Ends(d): no such tuple  (a cycle: it rests on itself)
            2. Ends(d): no such tuple                                 p.dlo:5
               └─ `forall Y { E(X, Y) -> Ends(Y) }` fails with X = d  p.dlo:5
                  └─ E(d, d)                                          p.dlo:1
        "#]],
    );
}

#[test]
fn a_wrong_atom_is_a_wrong_call() {
    let folder = Folder::of(ROADS);
    folder.check(
        "why p.dlo Dsit(a)",
        2,
        expect![[r#"
        --- stderr
        error: the program has no relation `Dsit`
        help: did you mean `Dist`?
    "#]],
    );
    folder.check(
        "why p.dlo Dist(AUS)",
        2,
        expect![[r#"
        --- stderr
        error: `AUS` is a variable, and `why` explains one tuple
        help: for the text, put it in double quotes: `"AUS"`
    "#]],
    );
    folder.check(
        "why p.dlo Road(a)",
        2,
        expect![[r#"
        --- stderr
        error: `Road` takes 2 keys, and this atom has 1
        help: it is `Road(from, to)`
    "#]],
    );
    folder.check(
        "why p.dlo Dist(a)=0",
        2,
        expect![[r#"
        --- stderr
        error: `Dist(a)=0` is not an atom
        help: write a relation and its keys, such as `Road(a, "New York")`, and no value
    "#]],
    );
}

#[test]
fn only_a_needed_stratum_must_have_a_fixpoint() {
    let folder = Folder::of(&format!("{ENDLESS}y :- 2.\n"));
    folder.check(
        "why p.dlo x",
        3,
        expect![[r#"
        --- stderr
        error: no fixpoint for `x`: the cycle `x ← x` never settles
    "#]],
    );
    folder.check(
        "why p.dlo y",
        0,
        expect![[r#"
        y = 2  p.dlo:3
    "#]],
    );
}

#[test]
fn control_characters_are_escaped() {
    let output = Folder::of("K(\"\u{1b}[2J\").\np :- K(X), X = \"\u{1b}[2J\".\n").feed("why p.dlo p", "").stdout;
    let text = String::from_utf8(output).unwrap();
    assert!(text.contains("[2J") && !text.contains('\u{1b}'), "{text}");
}

/// A case states text without the quotes that a program needs.
fn with_quotes(atom: &str) -> String {
    let Some((relation, keys)) = atom.strip_suffix(')').and_then(|it| it.split_once('(')) else { return atom.into() };
    let is_bare = |key: &str| {
        key.parse::<f64>().is_ok() || !key.contains(['.', '-', '>']) || key.contains(['"', '(', ')', '[', ']'])
    };
    let quoted = |key: &str| if is_bare(key) { key.to_owned() } else { format!("\"{key}\"") };
    format!("{relation}({})", Vec::from_iter(keys.split(", ").map(quoted)).join(", "))
}

#[test]
fn every_tuple_that_a_case_states_is_explained_with_its_value() {
    let mut explained = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        let stated = text.lines().filter_map(|line| line.strip_prefix("//= ")?.split_once(" = "));
        for (atom, value) in stated.filter(|_| text.contains("//= status converged")) {
            let output =
                binary().arg("why").arg(&path).args([&with_quotes(atom), "--format", "json"]).output().unwrap();
            let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
            assert_eq!(json["value"], value, "{atom} in {}", path.display());
            explained += 1;
        }
    }
    assert!(explained > 50);
}

#[test]
fn a_value_that_needs_itself_rests_on_an_earlier_one() {
    let folder = Folder::of("pops trop.\nx :- 10 + { 9 | x <= 10 }.\n");
    folder.check(
        "why p.dlo x",
        0,
        expect![[r#"
        x = 9, in 2 steps:
        1. x = 10  (an earlier value)  p.dlo:2
        2. x = 9                       p.dlo:2
           └─ `x <= 10` holds          p.dlo:2
    "#]],
    );
    let start = &folder.json("why p.dlo x")["tree"]["route"][0];
    assert_eq!((&start["value"], &start["earlier"]), (&json!("10"), &json!(true)));
    Folder::of(&ROADS.replace("trop", "trop_p(1)")).check(
        "why p.dlo Dist(a)",
        0,
        expect![[r#"
        Dist(a) = {0, 3}, in 3 steps:
        1. Dist(a) = {0}  (an earlier value)  p.dlo:4
           └─ `X = a` holds with X = a        p.dlo:4
        2. Dist(b) = {1}  (an earlier value)  p.dlo:4
           └─ Road(a, b) = {1}                p.dlo:3
        3. Dist(a) = {0, 3}  (⊕ of 2 terms)   p.dlo:4
           ├─ ⊕ {0}                           p.dlo:4
           │  └─ `X = a` holds with X = a     p.dlo:4
           └─ ⊕ {3} with Z = b                p.dlo:4
              ├─ Dist(b) = {1}  (an earlier value; the step before)
              └─ Road(b, a) = {2}             p.dlo:3
    "#]],
    );
}

#[test]
fn an_aggregate_is_quoted_once() {
    let folder = Folder::of(
        "rel W(x): nat.\nW(a) = 3. W(b) = 5. K(1). K(2).\nrel Least(): nat.\nLeast() :- min X { W(X) | W(X) > 0 }.\n\
         Most(N) :- N = max X { X | K(X) }.\nTwo() :- N = count X { K(X) }, N = 2.\nAge(0, 1).\n\
         On(1).\nOn(Y) :- K(Y), N = count X { On(X), X < Y }, N >= 1.\nAge(T + 1, X) :- T in 0..1, K(X), N = count Y { Age(T, Y) }, N = 3.\n",
    );
    folder.check(
        "why p.dlo Least()",
        0,
        expect![[r#"
            Least() = 3                           p.dlo:4
            └─ `min X { W(X) | W(X) > 0 }` is 3   p.dlo:4
               └─ `W(X)` is 3 with X = a          p.dlo:4
                  ├─ W(a) = 3                     p.dlo:2
                  └─ `W(X) > 0` holds with X = a  p.dlo:4
        "#]],
    );
    folder.check(
        "why p.dlo Most(2)",
        0,
        expect![[r#"
        Most(2)                                       p.dlo:5
        └─ `N = max X { X | K(X) }` holds with N = 2  p.dlo:5
           └─ `max X { X | K(X) }` is 2               p.dlo:5
              └─ `K(X)` holds with X = 2              p.dlo:5
                 └─ K(2)                              p.dlo:2
    "#]],
    );
    folder.check(
        "why p.dlo Age(1,1)",
        0,
        expect![[r#"
            Age(1, 1): no such tuple, in 2 steps:
            1. Age(0, 1)                                      p.dlo:7
            2. Age(1, 1): no such tuple                       p.dlo:10
               └─ `N = 3` fails with X = 1, T = 0             p.dlo:10
                  └─ `count Y { Age(T, Y) }` is 1 with T = 0  p.dlo:10
        "#]],
    );
    folder.check(
        "why p.dlo Two()",
        0,
        expect![[r#"
        Two()                                       p.dlo:6
        ├─ `N = count X { K(X) }` holds with N = 2  p.dlo:6
        │  └─ `count X { K(X) }` is 2               p.dlo:6
        │     ├─ ⊕ 1 with X = 1                     p.dlo:6
        │     │  └─ K(1)                            p.dlo:2
        │     └─ ⊕ 1 with X = 2                     p.dlo:6
        │        └─ K(2)                            p.dlo:2
        └─ `N = 2` holds with N = 2                 p.dlo:6
    "#]],
    );
    folder.check(
        "why p.dlo On(2)",
        0,
        expect![[r#"
            On(2), in 2 steps:
            1. On(1)                                             p.dlo:8
            2. On(2)                                             p.dlo:9
               ├─ K(2)                                           p.dlo:2
               └─ `N >= 1` holds with Y = 2                      p.dlo:9
                  └─ `count X { On(X), X < Y }` is 1 with Y = 2  p.dlo:9
                     └─ `X < Y` holds with Y = 2, X = 1          p.dlo:9
        "#]],
    );
}

#[test]
fn a_negated_fact_of_prob_says_so() {
    Folder::of("pops prob.\nrain = 0.3.\ndry :- not rain.\n").check(
        "why p.dlo dry",
        0,
        expect![[r#"
        dry = 0.7                   p.dlo:3
        └─ rain = 0.3  (under not)  p.dlo:2
    "#]],
    );
}
