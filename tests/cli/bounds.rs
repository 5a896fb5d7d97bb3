use expect_test::expect;

use crate::folder::{ENDLESS, Folder, ROADS};

#[test]
fn each_stratum_gets_both_verdicts() {
    Folder::of(&format!("{ROADS}Best() :- Dist(_).")).check("bounds p.dlo", 0, expect![""]);
    Folder::of(ROADS).check("bounds p.dlo --format json", 0, expect![""]);
}

#[test]
fn divergence_is_an_error() {
    let folder = Folder::of(ENDLESS);
    assert_eq!(folder.feed("bounds p.dlo", "").status.code(), Some(1));
    let stratum = &folder.json("bounds p.dlo")["strata"][0];
    assert_eq!([&stratum["any_data"]["verdict"], &stratum["this_data"]["verdict"]], ["may-diverge", "diverges"]);
}

#[test]
fn an_error_leaves_the_other_strata_their_bounds() {
    Folder::of(&format!("{ROADS}Far(X) :- Gone(X).")).check("bounds p.dlo", 1, expect![""]);
}
