use expect_test::expect;

use crate::fixture::Fixture;
use crate::navigation::draw;

fn fixture(line: &str) -> Fixture {
    Fixture::new(&format!(
        "import \"lib.dlo\". N(1). {line}\n//- lib.dlo\n/// How far apart.\nfn gap(A, B) = abs(A - B)."
    ))
}

fn each(lines: &[&str], describe: impl Fn(&Fixture) -> String) -> String {
    lines.iter().map(|line| format!("{}\n", describe(&fixture(line)).trim_end())).collect()
}

#[test]
fn hover_shows_the_definition_or_the_table_s_row() {
    let lines = ["P($0gap(X, 1)) :- N(X).", "P($0min(X, 1)) :- N(X).", "fn twice(A) = 2 * $0A.", "$0min(a)."];
    let hover = |it: &Fixture| datalogo_ide::hover(&it.checked, None, None, it.cursor).unwrap().markdown;
    expect![[r#"
        ```datalogo
        fn gap(A, B) = abs(A - B).
        ```

        How far apart.
        ```datalogo
        min(A, B, …)
        ```

        The least of two or more keys. Numbers order before text.

        It never falls as an argument rises.
        ```datalogo
        A
        ```

        **Parameter** of `twice`.
        ```datalogo
        rel min(key1): bool
        ```

        An input relation, with 1 fact.

        ⊕ is or, ⊗ is and, a missing tuple is `false`.
    "#]]
    .assert_eq(&each(&lines, hover));
}

#[test]
fn signature_help_follows_the_innermost_call() {
    let lines = ["P(gap(X, $0", "P(gap(slice(X, 0, $0", "P(X) :- N(X), X = max(1, 2, 3, $0", "fn f(A) = matches($0"];
    let help = |it: &Fixture| {
        let help = datalogo_ide::signature_help(&it.checked, it.cursor).unwrap();
        format!("{}, at {}", help.label, &help.label[help.parameters[help.active].clone()])
    };
    expect![[r#"
        gap(A, B): number, at B
        slice(S, From, To), at To
        max(A, B, …), at …
        matches(Text, Regex): condition, at Text
    "#]]
    .assert_eq(&each(&lines, help));
}

#[test]
fn completion_offers_functions_in_keys_and_conditions() {
    let lines = ["P(ga$0", "P(X) :- N(X), sta$0", "fn f(Side) = s$0", "sqrt(a). P(sq$0"];
    let complete = |it: &Fixture| {
        let items = datalogo_ide::completions(&it.checked, &it.host.tables(), it.cursor).items;
        format!("[{}]", items.into_iter().map(|it| it.snippet.unwrap_or(it.text)).collect::<Vec<_>>().join(" "))
    };
    expect![[r#"
        [gap(${1:A}, ${2:B})]
        [starts_with(${1:Text}, ${2:Part})]
        [Side sqrt(${1:X}) sin(${1:X}) sigmoid(${1:X}) split(${1:Text}, ${2:Separator}) starts_with(${1:Text}, ${2:Part}) slice(${1:S}, ${2:From}, ${3:To}) sort(${1:List}) seconds(${1:Time}) case { $1: $2; else: $0 }]
        []
    "#]].assert_eq(&each(&lines, complete));
}

#[test]
fn navigation_crosses_imports() {
    let it = fixture("P($0gap(X, 1)) :- N(X). fn near(A) = gap(A, 0) < 2.");
    let references = datalogo_ide::references(&it.project(), &it.checked, it.cursor);
    let references: Vec<_> = references.into_iter().map(|it| it.span).collect();
    expect![[r#"
        lib: fn «gap»(A, B) = abs(A - B).
    "#]]
    .assert_eq(&draw(&it, &datalogo_ide::definition(&it.checked, it.cursor)));
    expect![[r#"
        main: import "lib.dlo". N(1). P(«gap»(X, 1)) :- N(X). fn near(A) = «gap»(A, 0) < 2.
        lib: fn «gap»(A, B) = abs(A - B).
    "#]]
    .assert_eq(&draw(&it, &references));
}

#[test]
fn rename_keeps_every_call_what_it_was() {
    let rename = |line: &str, name: &str| {
        let it = fixture(line);
        let renamed = datalogo_ide::rename(&it.project(), &it.checked, it.cursor, name);
        renamed.map_or_else(|reason| reason + "\n", |spans| draw(&it, &spans))
    };
    let outcomes = [
        rename("P($0gap(X, 1)) :- N(X).", "distance"),
        rename("P($0gap(X, 1)) :- N(X).", "abs"),
        rename("P($0abs(X)) :- N(X).", "size"),
        rename("$0M(1).", "gap"),
        rename("fn sign($0A) = case { A < 0: -1; A > 0: A div A }.", "X"),
    ];
    expect![[r#"
        main: import "lib.dlo". N(1). P(«gap»(X, 1)) :- N(X).
        lib: fn «gap»(A, B) = abs(A - B).
        `abs` is already used as a function, on line 2 of `lib.dlo`
        `abs` is built in, so it cannot be renamed
        there is already a function `gap`, on line 2 of `lib.dlo`
        main: import "lib.dlo". N(1). fn sign(«A») = case { «A» < 0: -1; «A» > 0: «A» div «A» }.
    "#]]
    .assert_eq(&outcomes.concat());
}

#[test]
fn a_near_miss_suggests_the_function() {
    let lines = ["N(sqr(4)).", "P(gaps(X, 1)) :- N(X).", "fn size(A) = lenght(A)."];
    let help = |it: &Fixture| it.checked.diagnostics[0].help.clone().unwrap();
    expect![[r#"
        did you mean `sqrt`?
        did you mean `gap`?
        did you mean `length`?
    "#]]
    .assert_eq(&each(&lines, help));
}
