//! After any series of edits, the analysis says what a fresh one says.

use std::path::Path;

use datalogo_analysis::Host;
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
    "D(X) :- W(X).", "semantics well_founded.", "import \"main.dlo\".", "D(X)", "W(I + 1) :- W(I).", " = bot", "sum Z { Z }",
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
                prop_assert_eq!(&kept.diagnostics, &fresh.diagnostics);
                prop_assert!(kept.strata.iter().map(|it| (&it.stratum, &it.any_data)).eq(fresh.strata.iter().map(|it| (&it.stratum, &it.any_data))));
            }
        }
    }
}
