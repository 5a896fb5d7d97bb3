use expect_test::expect;

use crate::folder::{ENDLESS, Folder, ROADS};

#[test]
fn expects_that_hold_are_counted() {
    let files = [("a.dlo", "import \"roads.dlo\".\nexpect Dist(d) = 8.\nexpect not Dist(z)."), ("roads.dlo", ROADS)];
    Folder::new(&files).check("test", 0, expect![""]);
}

#[test]
fn a_failure_shows_its_source_and_the_value_found() {
    let folder = Folder::of(&format!("{ROADS}expect Dist(a) = 0.\nexpect Dist(d) = 9.\n"));
    folder.check("test p.dlo", 1, expect![""]);
    folder.check("test p.dlo --format json", 1, expect![""]);
}

#[test]
fn finding_no_expect_is_said() {
    Folder::of(ROADS).check("test", 0, expect![""]);
}

#[test]
fn errors_leave_expects_unchecked() {
    Folder::of(&format!("{ROADS}Far(X) :- Gone(X).\nexpect Dist(a) = 0.")).check("test", 1, expect![""]);
}

#[test]
fn no_fixpoint_has_status_three() {
    Folder::of(&format!("{ROADS}expect Dist(a) = 0.")).check("test --max-steps 1", 3, expect![""]);
    assert_eq!(Folder::of(&format!("{ENDLESS}expect x = 1.")).feed("test", "").status.code(), Some(3));
}
