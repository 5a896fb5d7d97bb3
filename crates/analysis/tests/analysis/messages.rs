//! What the diagnostics that must teach say, and where they point.

use datalogo_analysis::Place;
use expect_test::{Expect, expect};

use crate::diagnostics;

fn check(text: &str, expected: Expect) {
    let mut shown = String::new();
    for diagnostic in diagnostics(text) {
        shown += &format!("{} at «{}»: {}\n", diagnostic.code, &text[diagnostic.span.range], diagnostic.message());
        for related in &diagnostic.related {
            let Place::Text(span) = &related.place else { continue };
            shown += &format!("  «{}»: {}\n", &text[span.range], related.message);
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn non_monotone_walks_the_cycle() {
    check(
        "N(a). Even(X) :- N(X), not Odd(X). Odd(X) :- Next(X). Next(X) :- Even(X).",
        expect![[r#"
        non-monotone at «not Odd(X)»: `Even` depends on itself through a negation: `not Odd(X)` is not monotone
        note: the more `Odd` holds, the less this does, so iterating can flip for ever and there may be no least fixpoint
        note: the cycle is `Even` → `Odd` → `Next` → `Even`
        help: use the space `three`, where `not` is monotone and what stays undecided is `bot`; or compute `Odd` without `Even`, so that it is finished first
          «Odd(X)»: `Even` depends on `Odd`
          «Next(X)»: `Odd` depends on `Next`
          «Even(X)»: `Next` depends on `Even`, which closes the cycle
    "#]],
    );
    check(
        "pops trop. E(a, b) = 1. D(Y) :- [Y = a] + { E(X, Y) | D(X) > 2 }.",
        expect![[r#"
            non-monotone at «D(X) > 2»: `D` depends on itself through `D(X) > 2`, which is not monotone in `trop`
            note: in `trop` a value falls from step to step, so only `<` and `<=` stay true
            note: the cycle is `D` → `D`
            help: compare the other way round; or test a relation that does not depend on `D`, and so is finished first
              «D(X)»: `D` depends on `D`, which closes the cycle
        "#]],
    );
    check(
        "pops real. x :- 1 + x * x.",
        expect![[r#"
            non-monotone at «x»: `x` is recursive through `real`, which has no order
            note: a recursion means its least fixpoint, and without an order nothing is monotone and nothing is least
            note: the cycle is `x` → `x`
            help: use `lifted(real)`, where a missing tuple is `bot`, as is whatever depends on one or on a cycle; or, with no negative numbers, `nat` or `nnreal`
              «x»: `x` depends on `x`, which closes the cycle
        "#]],
    );
}

#[test]
fn instability_says_what_this_data_does() {
    check(
        "pops nat. E(a, b). T(X) :- E(X, _) + sum Y { T(Y) | E(X, Y) }.",
        expect![[r#"
            unstable-pops at «T(Y)»: `T` may never converge: it is recursive in `nat`, which is unstable
            note: `nat` is unstable: 1 + u + u² + … never stops changing, so a cycle in the data adds to its values for ever
            note: on this data it converges in at most 1 step: the ground atoms form no cycle, and that is their depth
            help: `E` has no cycle in this data; if it never has, declare it `acyclic`. Otherwise, a stable space always converges: `lifted(nat)`, where a missing tuple is `bot`, as is whatever depends on one or on a cycle; or `trop`, where the cheapest derivation counts. If the data is known to be safe, write `// allow(unstable-pops)` above the rule
        "#]],
    );
    check(
        "pops minplus. E(a, b) = 1. E(b, a) = -2. D(Y) :- [Y = a] + D(X) * E(X, Y).",
        expect![[r#"
        diverges at «D(X)»: `D` diverges on this data: the cycle `D(a)` ← `D(b)` ← `D(a)` never settles
        note: each atom is computed from the next, and in `minplus` each time round the cycle improves on the last
        help: break the cycle in the data, or move to a stable space
          «E(b, a) = -2.»: `E(b, a)` makes `D(a)` depend on `D(b)`
          «E(a, b) = 1.»: `E(a, b)` makes `D(b)` depend on `D(a)`
        unstable-pops at «D(X)»: `D` may never converge: it is recursive in `minplus`, which is unstable
        note: `minplus` is unstable: min(0, u, 2u, …) never stops changing if u is negative, so a negative cycle improves for ever
        note: on this data it diverges: the cycle `D(a)` ← `D(b)` ← `D(a)` never settles
        help: a stable space always converges: `trop`, where no weight is negative. If the data is known to be safe, write `// allow(unstable-pops)` above the rule
    "#]],
    );
    check(
        "pops nnreal. x :- 1 + 0.5 * x.",
        expect![[r#"
            diverges at «x»: `x` diverges on this data: the cycle `x` ← `x` never settles
            note: each atom is computed from the next and none is `0`, so in `nnreal` each time round adds to them
            help: break the cycle in the data, or move to a stable space; if the values only approach a limit, stop near it: `rel x: nnreal within 1e-9.`
            unstable-pops at «x»: `x` may never converge: it is recursive in `nnreal`, which is unstable
            note: `nnreal` is unstable: 1 + u + u² + … never stops changing, so a cycle in the data adds to its values for ever
            note: on this data it diverges: the cycle `x` ← `x` never settles
            help: a stable space always converges: `lifted(nnreal)`, where a missing tuple is `bot`, as is whatever depends on one or on a cycle; or `viterbi`, where the likeliest derivation counts. If the values approach a limit, stop near it: `rel x: nnreal within 1e-9`. If the data is known to be safe, write `// allow(unstable-pops)` above the rule
        "#]],
    );
    check(
        "N(0). N(I + 1) :- N(I).",
        expect![[r#"
        unbounded-keys at «I + 1»: this recursion may never end: `I + 1` computes new keys for `N`, and nothing limits it from above
        note: the theorems on convergence need finitely many keys; this is judged for any data, negative numbers included
        note: on this data no bound is known: it still finds new keys after 10000 rounds
        help: add a limit, such as `I + 1 <= 100`
    "#]],
    );
}

#[test]
fn domain_dependent_says_why_nothing_binds() {
    check(
        "pops trop. E(a, b) = 1. D(a) = 0. D(Y) :- D(X) + E(X, Y).",
        expect![[r#"
        domain-dependent at «Y»: nothing binds `Y`: it is in the head, and not in `D(X)`; in `trop`, `+` is min and `*` adds
        note: a variable ranges over all possible keys, not just those that facts list, so `D` would have infinitely many tuples
        help: to add the weights, write `*` in place of `+`
          «+»: this `+` is min, so each side stands alone
    "#]],
    );
    check(
        "pops lifted(real). E(a, b). C(b) = 1. T(X) :- sum Y { [E(X, Y)] * C(Y) }.",
        expect![[r#"
            domain-dependent at «Y»: nothing binds `Y`: in `lifted(real)`, 0 × `bot` is `bot`, so the factor `[E(X, Y)]` does not confine it
            note: a variable ranges over all possible keys, not just those that facts list, so the sum over it would have infinitely many terms
            note: where the condition fails its factor is `0`, but at an unknown key the other factor is `bot`, and so is the product
            help: make it a condition, which multiplies nothing: `{ … | … }`, with the value first
        "#]],
    );
    check(
        "E(a, b). A(X) :- not E(X, X). B(X) :- X > 3. C(X, Y) :- E(X, X), (E(Y, Y) or X = a).",
        expect![[r#"
            domain-dependent at «X»: nothing binds `X`: it appears only under the negation `not E(X, X)`, which holds at every unknown key
            note: a variable ranges over all possible keys, not just those that facts list, so `A` would have infinitely many tuples
            help: bind it with a positive atom, as in `Node(X)`, or with a range or an equality
            domain-dependent at «X»: nothing binds `X`: `X > 3` holds for infinitely many keys
            note: a variable ranges over all possible keys, not just those that facts list, so `B` would have infinitely many tuples
            help: bind it with a positive atom, as in `Node(X)`, or with a range or an equality
            domain-dependent at «Y»: nothing binds `Y`: it is missing from an alternative of `E(Y, Y) or X = a`
            note: a variable ranges over all possible keys, not just those that facts list, so `C` would have infinitely many tuples
            help: bind it with a positive atom, as in `Node(Y)`, or with a range or an equality, in every alternative or outside them
        "#]],
    );
    check(
        "pops lifted(real). C(b) = 1. total :- sum Y { C(Y) }.",
        expect![[r#"
            domain-dependent at «Y»: nothing binds `Y`: at unknown keys `C(Y)` is not `0`
            note: a variable ranges over all possible keys, not just those that facts list, so the sum over it would have infinitely many terms
            help: guard the value with a condition that binds `Y`, as in `{ … | Node(Y) }`
        "#]],
    );
}

/// The first diagnostic of each program, without its notes.
fn check_briefly(programs: &[&str], expected: Expect) {
    let first = |text: &&str| diagnostics(&format!("A(a). B(b). E(a, b). {text}")).remove(0);
    let shown = programs.iter().map(first).map(|it| format!("{}\n  {}\n", it.title, it.help.unwrap_or_default()));
    expected.assert_eq(&shown.collect::<String>());
}

#[test]
fn domain_dependent_speaks_of_what_is_written() {
    let programs = [
        "T(X) :- A(X) -> B(X).",
        "T(X) :- forall Y { E(X, Y) -> B(Y) }.",
        "T(X) :- forall Y { B(Y) -> E(X, Y) }.",
        "T(X) :- forall Y { B(Y) | E(X, Y) }.",
        "t :- forall Y { B(Y) }.",
        "pops nat. T(X) :- case { A(X): 1; else: 2 }.",
        "T(X) :- B(b), (A(X) or not B(X)).",
        "T(X) :- B(b), (A(X) or X = a or X > 3).",
        "T(X, Y) :- A(X + Y).",
        "T(X) :- A(X), not E(X, Y).",
        "G(Old, Young) :- E(Old, Yuong).",
    ];
    check_briefly(
        &programs,
        expect![[r#"
        nothing binds `X`: `A(X) -> B(X)` holds wherever `A(X)` does not, so it confines nothing
          bind it with a positive atom, as in `Node(X)`, or with a range or an equality, outside the `->`
        nothing binds `X`: `E(X, Y) -> B(Y)` holds wherever `E(X, Y)` does not, so it confines nothing
          bind it with a positive atom, as in `Node(X)`, or with a range or an equality, outside the `->`
        nothing binds `X`: `B(Y) -> E(X, Y)` holds wherever `B(Y)` does not, so it confines nothing
          bind it with a positive atom, as in `Node(X)`, or with a range or an equality, outside the `->`
        nothing binds `X`: `forall Y { B(Y) | E(X, Y) }` holds wherever it has no key to try, so it confines nothing
          bind it with a positive atom, as in `Node(X)`, or with a range or an equality, outside the `forall`
        nothing binds `Y`: `forall Y { B(Y) }` would have to try infinitely many keys
          give it a premise that binds it, as in `forall Y { Node(Y) -> … }`
        nothing binds `X`: the arms after `A(X)` apply wherever that fails, as it does at unknown keys
          bind it with a positive atom, as in `Node(X)`, or with a range or an equality, in every arm or outside the `case`
        nothing binds `X`: an alternative has it only under the negation `not B(X)`, which holds at every unknown key
          bind it with a positive atom, as in `Node(X)`, or with a range or an equality
        nothing binds `X`: `X > 3` holds for infinitely many keys
          bind it with a positive atom, as in `Node(X)`, or with a range or an equality
        nothing binds `X`: the arithmetic in `A(X + Y)` cannot be solved for it
          bind it with a positive atom, as in `Node(X)`, or with a range or an equality
        nothing binds `Y`: it appears only under the negation `not E(X, Y)`, which holds at every unknown key
          bind it with a positive atom, as in `Node(Y)`, or with a range or an equality; for "there is none", write `_` in its place
        nothing binds `Young`: it is in the head, and not in `E(Old, Yuong)`
          did you mean `Young` in place of `Yuong`?
    "#]],
    );
}

#[test]
fn instability_recommends_only_the_spaces_that_fit() {
    let programs = [
        "pops nnreal. W(a) = 3. T(X) :- W(X) + sum Y { T(Y) | E(X, Y) }.",
        "pops natinf. W(a) = inf. T(X) :- W(X) + sum Y { T(Y) | E(X, Y) }.",
    ];
    check_briefly(
        &programs,
        expect![[r#"
            `T` may never converge: it is recursive in `nnreal`, which is unstable
              `E` has no cycle in this data; if it never has, declare it `acyclic`. Otherwise, a stable space always converges: `lifted(nnreal)`, where a missing tuple is `bot`, as is whatever depends on one or on a cycle. If the values approach a limit, stop near it: `rel T(…): nnreal within 1e-9`. If the data is known to be safe, write `// allow(unstable-pops)` above the rule
            `T` may never converge: it is recursive in `natinf`, which is unstable
              `E` has no cycle in this data; if it never has, declare it `acyclic`. Otherwise, a stable space always converges: `trop`, where the cheapest derivation counts. If the data is known to be safe, write `// allow(unstable-pops)` above the rule
        "#]],
    );
}
