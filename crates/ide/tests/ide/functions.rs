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
    expect![[r#""#]].assert_eq(&each(&lines, hover));
}

#[test]
fn signature_help_follows_the_innermost_call() {
    let lines = ["P(gap(X, $0", "P(gap(slice(X, 0, $0", "P(X) :- N(X), X = max(1, 2, 3, $0", "fn f(A) = matches($0"];
    let help = |it: &Fixture| {
        let help = datalogo_ide::signature_help(&it.checked, it.cursor).unwrap();
        format!("{}, at {}", help.label, &help.label[help.parameters[help.active].clone()])
    };
    expect![[r#""#]].assert_eq(&each(&lines, help));
}

#[test]
fn completion_offers_functions_in_keys_and_conditions() {
    let lines = ["P(ga$0", "P(X) :- N(X), sta$0", "fn f(Side) = s$0", "sqrt(a). P(sq$0"];
    let complete = |it: &Fixture| {
        let items = datalogo_ide::completions(&it.checked, &it.host.tables(), it.cursor).items;
        format!("[{}]", items.into_iter().map(|it| it.snippet.unwrap_or(it.text)).collect::<Vec<_>>().join(" "))
    };
    expect![[r#""#]].assert_eq(&each(&lines, complete));
}

#[test]
fn navigation_crosses_imports() {
    let it = fixture("P($0gap(X, 1)) :- N(X). fn near(A) = gap(A, 0) < 2.");
    let references = datalogo_ide::references(&it.project(), &it.checked, it.cursor);
    let references: Vec<_> = references.into_iter().map(|it| it.span).collect();
    expect![[r#""#]].assert_eq(&draw(&it, &datalogo_ide::definition(&it.checked, it.cursor)));
    expect![[r#""#]].assert_eq(&draw(&it, &references));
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
    expect![[r#""#]].assert_eq(&outcomes.concat());
}
