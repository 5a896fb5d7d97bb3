//! Spaces that a program defines, in the editor.

use expect_test::{Expect, expect};

use crate::fixture::Fixture;
use crate::navigation::draw;

const COST: &str = "zero = none; one = 0; plus(A, B) = min(A, B); times(A, B) = A + B";

fn check(cases: &[&str], show: impl Fn(&Fixture) -> String, expected: Expect) {
    let shown = cases.iter().map(|case| show(&Fixture::new(&case.replace("COST", COST))).replace(COST, "COST"));
    expected.assert_eq(&shown.map(|it| it.trim_end().to_owned() + "\n").collect::<Vec<_>>().join("--\n"));
}

#[test]
fn hover_says_what_was_proved_and_what_was_tested() {
    check(
        &[
            "/// The cheapest.\nspace cost { COST }. pops co$0st.",
            "space $0few { values = [0, 1, 2]; zero = 0; one = 2; plus(A, B) = min(2, A + B); \
             times(A, B) = min(A, B); below(A, B) = A <= B }.",
            "space $0cost { COST; stable = 0 }. pops cost. E(a) = -1.",
            "space cost { COST; sta$0ble = 0 }.",
        ],
        |it| datalogo_ide::hover(&it.checked, None, None, it.cursor).unwrap().markdown,
        expect![[r#"
            ```datalogo
            space cost
            ```

            The cheapest.

            **Values:** keys, such as `0`. An empty sum is `none`, an empty product is `0`, a missing tuple is `none`.

            **Laws of a POPS:** they hold, *tested, not proved*, on 16 values: `none`, `0`, `1`, `2`, `3`, `0.5`, `4`, `5`, `6`, `7`, `8`, `1.5`, `2.5`, `3.5`, `4.5`, `5.5`.

            **Idempotent:** yes, *tested, not proved*.

            **Distributive:** yes, *tested, not proved*.

            **Height:** not known, since it does not list its `values`.

            **Stability:** none is claimed, so it counts as unstable. `stable = 0;` would pass, *tested, not proved*.
            --
            ```datalogo
            space few
            ```

            **Values:** `0`, `1` and `2`. An empty sum is `0`, an empty product is `2`, a missing tuple is `0`.

            **Laws of a POPS:** they hold, *proved* on all 3 values.

            **Idempotent:** no, *proved*. `plus(A, A) = A` fails for `A = 1`:

            ```text
            1. plus(1, 1) = 2
            2. 2 is not 1
            ```

            **Distributive:** no, *proved*. `times(A, plus(B, C)) = plus(times(A, B), times(A, C))` fails for `A = 1, B = 1, C = 1`:

            ```text
            1. plus(1, 1) = 2
            2. times(1, 2) = 1
            3. times(1, 1) = 1
            4. 1 is not 2
            ```

            **Height:** 2, *proved*. A longest chain is `0` ⊏ `1` ⊏ `2`.

            **Stability:** of no use without distributivity, so only its height can bound it. A recursion of ⊕ and ⊗ over N ground atoms takes at most 2·N steps.
            --
            ```datalogo
            space cost
            ```

            **It is no POPS:** the claim `stable = 0` is false. `one = one ⊕ A` fails for `A = -1`:

            ```text
            1. plus(0, -1) = -1
            2. 0 is not -1
            ```
            --
            ```datalogo
            stable
            ```

            Optional: a claim that 1 ⊕ u ⊕ … ⊕ u^p gains nothing from a further power.
        "#]],
    );
}

#[test]
fn a_space_is_renamed_wherever_it_is_named() {
    let program = "import \"lib.dlo\". rel cost(x): product($0cost, nat). rel S(x): subsets(cost).\n\
                   //- lib.dlo\nspace cost { COST }. pops cost.\n//- stranger.dlo\nspace cost { COST }.";
    let other = "space $0cost { COST }. space price { COST }.";
    let parameter = "space s { zero = 0; one = 1; plus(A, B) = max($0A, B); times(A, B) = A * B }.";
    let rename = |name: &'static str| {
        move |it: &Fixture| {
            datalogo_ide::rename(&it.project(), &it.checked, it.cursor, name)
                .map_or_else(|why| why, |spans| draw(it, &spans))
        }
    };
    check(
        &[program, other],
        rename("price"),
        expect![[r#"
        main: import "lib.dlo". rel cost(x): product(«cost», nat). rel S(x): subsets(cost).
        lib: space «cost» { COST }. pops «cost».
        --
        there is already a space `price`, on line 1 of `main.dlo`
    "#]],
    );
    check(
        &[program],
        rename("trop"),
        expect![[r#"
        `trop` is a built-in space
    "#]],
    );
    check(
        &[parameter],
        rename("Left"),
        expect![[r#"
        main: space s { zero = 0; one = 1; plus(«A», B) = max(«A», B); times(A, B) = A * B }.
    "#]],
    );
}

#[test]
fn the_name_of_a_space_leads_to_its_definition() {
    check(
        &["import \"lib.dlo\". pops $0cost.\n//- lib.dlo\nspace cost { COST }."],
        |it| draw(it, &datalogo_ide::definition(&it.checked, it.cursor)),
        expect![[r#"
            lib: space «cost» { COST }.
        "#]],
    );
}

#[test]
fn completion_offers_fields_spaces_and_values() {
    let level = "space level { values = [low, high]; zero = low; one = high; \
                 plus(A, B) = high; times(A, B) = high }. pops level.";
    check(
        &[
            "space s { zero = 0; $0 plus(A, B) = A }.",
            "space s { plus((Low, Least), B) = Le$0 }.",
            &format!("{level} rel R(x): le$0"),
            &format!("{level} rel R(x). R(a) = h$0"),
        ],
        |it| {
            let found = datalogo_ide::completions(&it.checked, &it.host.tables(), it.cursor);
            found.items.iter().map(|item| &*item.label).collect::<Vec<_>>().join(" ")
        },
        expect![[r#"
            one times below bot values valid stable
            --
            Least
            --
            level lifted completed
            --
            high
        "#]],
    );
}
