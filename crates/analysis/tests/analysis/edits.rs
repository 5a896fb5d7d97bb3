//! After any series of edits, the analysis says what a fresh one says.

use std::path::Path;

use datalogo_analysis::{Checked, Host};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const MAIN: &str = "import \"lib.dlo\".\npops trop.\nE(a, b) = 1. E(b, a) = 2.\nD(Y) :- [Y = a] + D(X) * E(X, Y).\n\
    Far(X) :- N(X), not D(X).\nW(I) :- case { I = 0: 1; I < 5: W(I - 1) }.\n?- D(X).\nexpect D(b) = 1.\n";
const LIBRARY: &str = "N(a). N(b).\nrel Win(x): three.\nWin(X) :- N(X), N(Y), not Win(Y).\n";

#[rustfmt::skip]
const INSERTIONS: &[&str] = &[
    "", "", ".", "\n", ",", "(", ")", " not ", " + ", " * ", "X", "_", "é", "/*", "*/", "\"", " // allow(unstable-pops)\n",
    "pops nat.", "pops lifted(real).", "rel D(n): nat.", "rel E(a).", "N(X) :- Far(X).", "N(X) :- Win(X).", "E(a, b) = 1.",
    "D(X) :- W(X).", "semantics well_founded.", "numbers float.", "import \"main.dlo\".", "D(X)", "W(I + 1) :- W(I).", " = bot", "sum Z { Z }",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn edits_leave_what_a_fresh_analysis_finds(
        edits in prop::collection::vec((0..2usize, any::<Index>(), any::<bool>(), 0..6usize, select(INSERTIONS)), 1..12)
    ) {
        let paths = ["main.dlo", "lib.dlo"].map(Path::new);
        let mut texts = [MAIN, LIBRARY].map(String::from);
        let open = |texts: &[String; 2]| {
            let mut host = Host::default();
            paths.iter().zip(texts).for_each(|(path, text)| host.set_buffer(path, Some(text.as_str().into())));
            host
        };
        let mut host = open(&texts);
        for (file, at, between_statements, removed, inserted) in edits {
            let text = &mut texts[file];
            let start = text.floor_char_boundary(at.index(text.len() + 1));
            let range = match text[..start].rfind('\n').filter(|_| between_statements) {
                Some(line_end) => line_end..line_end,
                None => start..text.floor_char_boundary(start + removed),
            };
            text.replace_range(range, inserted);
            host.set_buffer(paths[file], Some(text.as_str().into()));
            for path in paths {
                let [kept, fresh] = [&host, &open(&texts)].map(|host| host.snapshot().check(path).unwrap());
                prop_assert_eq!(described(&kept), described(&fresh));
            }
        }
    }

    /// These edits keep every head. They make and break recursions and errors.
    #[test]
    fn so_do_edits_to_bodies(
        edits in prop::collection::vec((0..HEADS.len(), select(BODIES), select(&["", "\n", "// allow(unstable-pops)\n"][..])), 1..16)
    ) {
        let (path, mut host) = (Path::new("main.dlo"), Host::default());
        let mut rules = HEADS.map(|head| format!("{head} :- N(X).\n"));
        for (rule, body, before) in edits {
            rules[rule] = format!("{before}{} :- {body}.\n", HEADS[rule]);
            let (text, mut fresh) = (rules.concat() + AFTER_RULES, Host::default());
            let [kept, fresh] = [&mut host, &mut fresh].map(|host| {
                host.set_buffer(path, Some(text.as_str().into()));
                host.snapshot().check(path).unwrap()
            });
            prop_assert_eq!(described(&kept), described(&fresh), "{}", text);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 50, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    /// Long lines spread the statements over many chunks, so that relations and strata have parts in several.
    #[test]
    fn so_do_edits_to_long_programs_wherever_they_are_cut(
        first in prop::collection::vec(statement(), 4..16),
        edits in prop::collection::vec((any::<Index>(), 0..3usize, prop::option::weighted(0.8, statement())), 1..8)
    ) {
        let (path, mut host, mut statements) = (Path::new("main.dlo"), Host::default(), first);
        statements.insert(2, (AFTER_RULES.into(), 3000));
        for (at, removed, inserted) in edits {
            let start = at.index(statements.len() + 1);
            statements.splice(start..statements.len().min(start + removed), inserted);
            let check = |host: &mut Host, is_long: bool| {
                let line = |(text, gap): &(String, usize)| format!("{text}{}\n", " ".repeat(if is_long { *gap } else { 0 }));
                host.set_buffer(path, Some(String::from_iter(statements.iter().map(line)).into()));
                host.snapshot().check(path).unwrap()
            };
            let kept = check(&mut host, true);
            prop_assert_eq!(described(&kept), described(&check(&mut Host::default(), true)));
            prop_assert_eq!(without_spans(&kept), without_spans(&check(&mut Host::default(), false)));
        }
    }
}

/// With how much white space follows it.
fn statement() -> impl Strategy<Value = (String, usize)> {
    let rule = (select(&HEADS[..]), select(BODIES)).prop_map(|(head, body)| format!("{head} :- {body}."));
    (prop_oneof![4 => rule, 1 => select(OTHERS).prop_map(String::from)], select(&[0, 1000, 5200, 5200][..]))
}

#[rustfmt::skip]
const OTHERS: &[&str] = &[
    "N(c).", "C(a) = 2.", "C(b) = abs(limit).", "limit = 3.", "A(a, b).", "rel A(x): three.", "rel B(x): nat.", "rel Odd(.", "Missing(a).",
    "fn L(X) = X.", "fn half(X) = X / limit.", "abs(a).", "pops nat.", "numbers float.", "semantics well_founded.", "?- T(X).",
    "expect not U(_).", "T(X) :- U(X), V(X).", "U(X) :- N(X), not T(X).", "C(X) :- N(X) + C(X) * half(4).",
];

const HEADS: [&str; 9] = ["A(X)", "B(X)", "B(X)", "C(X)", "T(X)", "U(X)", "V(X)", "Odd(X)", "Odd(X, X)"];
#[rustfmt::skip]
const BODIES: &[&str] = &[
    "N(X)", "A(X)", "B(X)", "C(X)", "A(X), B(X)", "N(X), not A(X)", "T(X)", "not T(X)", "U(X)", "not U(X)", "V(X)", "N(X), not V(X)",
    "C(X) * 2", "Odd(X)", "N(X),", "", "N(Y)", "Missing(X)", "A(X, X)", "N(x), A(x)", "L(X)", "C(X - 1)", "N(X), X = flag",
];
const AFTER_RULES: &str = "N(a). N(b). flag. rel C(x): nat. rel T(x): three. rel U(x): three. rel V(x): three.\n\
    rel L(x) from \"l.csv\". C(a) = 1. C(a) = 1. ?- U(X). expect V(a) = true.\n";

/// All that a check gives.
fn described(checked: &Checked) -> String {
    let relations = checked.relations.iter().map(|it| {
        let statements = (&it.declarations, &it.facts, &it.rules);
        (&it.signature, statements, &it.tables, it.stratum, it.is_sound, it.rows().map(|rows| rows.cells()))
    });
    let Checked { diagnostics, strata, queries, expectations, .. } = checked;
    format!("{:?}", (diagnostics, relations.collect::<Vec<_>>(), strata, queries, expectations))
}

/// The same, but for where things are.
fn without_spans(checked: &Checked) -> String {
    let diagnostics = checked.diagnostics.iter().map(|it| {
        let fixes = Vec::from_iter(it.fixes.iter().map(|fix| &fix.title));
        (it.message(), &checked.root().text[it.span.range], it.related.len(), fixes)
    });
    let relations = checked.relations.iter().map(|it| {
        (
            &it.signature,
            &it.declarations,
            &it.facts,
            &it.rules,
            it.stratum,
            it.is_sound,
            it.rows().map(|rows| rows.cells()),
        )
    });
    let strata = checked.strata.iter().map(|it| (&it.members, &it.stratum, &it.any_data));
    let lists = (Vec::from_iter(diagnostics), Vec::from_iter(relations), Vec::from_iter(strata));
    format!("{:?}", (lists, &checked.queries, &checked.expectations))
}
