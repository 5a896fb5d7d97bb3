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

    /// These edits keep every head, so most are checked the short way. They make and break recursions and errors.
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
