//! Programs at and past the limits, for the tests of the command line and of the server.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

const DEEP: usize = 200_000;

/// The binary, with so many megabytes of address space and two minutes of processor time.
pub(crate) fn capped(megabytes: u32) -> Command {
    let script = format!("ulimit -v {} && ulimit -t 120 && exec \"$0\" \"$@\"", megabytes * 1024);
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_datalogo")]);
    command
}

fn joined(count: u64, separator: &str, part: impl Fn(u64) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

/// Each is a `syntax` error, with these words.
pub(crate) fn unparsable() -> Vec<(String, &'static str)> {
    let nest = |open: &str, inner: &str, close: &str| format!("{}{inner}{}", open.repeat(DEEP), close.repeat(DEEP));
    let brackets = [("(", ")"), ("[", "]"), ("{", "}"), ("(", ""), ("not ", ""), ("F(", ")")];
    let bodies = brackets.into_iter().map(|(open, close)| format!("x :- {}.", nest(open, "true", close)));
    let nested = bodies.chain([format!("pops {}.", nest("product(", "nat", ")"))]);
    let long = ["x = 1e999999999.", "K(1e-999999999)."].map(|text| (text.to_owned(), "more than 10000 digits"));
    nested.map(|text| (text, "nested more than 200 levels deep")).chain(long).collect()
}

/// Each is a `type` error, with these words.
pub(crate) fn untypable() -> Vec<(String, &'static str)> {
    let arms = joined(5000, "; ", |i| format!("A({i}): {i}"));
    let chain = joined(2000, ", ", |i| format!("A(X{i}, X{})", i + 1));
    vec![
        (format!("pops nat. A(1).\nx :- case {{ {arms} }}."), "past the limit of 1000000 operations"),
        (format!("A(1, 1).\nx :- {chain}."), "past the limit of 1000 variables"),
        ("rel x: trop_p(999999999).".to_owned(), "from 0 to 999"),
    ]
}

/// Each can be run, and stops short of a fixpoint with these words.
pub(crate) fn endless() -> Vec<(String, &'static str)> {
    let sets = |operator: &str| joined(60, operator, |i| format!("{{0, {}}}", 1u64 << i));
    let (square, too_many) = ("I in 1..49999999 and J in 1..49999999", "limit of 100000000000 combinations");
    vec![
        ("pops nat.\nx :- 2 + x * x.".to_owned(), "never settles"),
        ("N(0).\nN(I + 1) :- N(I).".to_owned(), "limit of 10000 steps"),
        ("N(2).\nN(I * I) :- N(I).".to_owned(), "limit of 100000 digits"),
        ("N(I) :- I in 1..9999999999.".to_owned(), "limit of 50000000 numbers"),
        (format!("N(I, J) :- {square}."), too_many),
        (format!("pops nat.\nx :- sum I, J {{ 1 | {square} }}."), too_many),
        (format!("x :- forall I, J {{ {square} -> I + J > 0 }}."), too_many),
        ("pops three. K(I) :- I in 1..1024.\nP(A, B, C) :- K(A), K(B), K(C).".to_owned(), "the memory limit"),
        (format!("pops powerset(nat).\nx :- {}.", sets(" + ")), "limit of 10000 members"),
        (format!("pops trop_eta(1e30).\nx :- {}.", sets(" * ")), "limit of 10000 members"),
    ]
}

/// Its keys double at each step, so it fills any memory.
pub(crate) const DOUBLING: &str = "N(1).\nN(I * 2) :- N(I).\nN(I * 2 + 1) :- N(I).\n";

/// `x` is 50000.
pub(crate) fn long_sum() -> String {
    let terms = joined(50_000, " + ", |i| if i % 10 == 0 { "1".into() } else { format!("A({i})") });
    format!("pops nat. A(I) :- I in 0..50000.\nx :- {terms}.\n")
}

/// Puts in a folder what cannot be read, and gives programs that name it. Each is a `data` error, with these words.
pub(crate) fn unreadable(folder: &Path) -> Vec<(String, &'static str)> {
    let mut programs = Vec::new();
    for (start, extension) in [("rel R(a) from", "csv"), ("import", "dlo")] {
        let path = |name: &str| folder.join(name).with_extension(extension);
        fs::create_dir(path("folder")).unwrap();
        assert!(Command::new("mkfifo").arg(path("pipe")).status().unwrap().success());
        std::os::unix::fs::symlink("/dev/zero", path("device")).unwrap();
        // A file of holes takes no room on the disk.
        File::create(path("huge")).unwrap().set_len(3 << 30).unwrap();
        let irregular = "it is a pipe or a device";
        let causes = [
            ("folder", "it is a folder"),
            ("pipe", irregular),
            ("device", irregular),
            ("huge", "larger than the limit"),
        ];
        programs.extend(causes.map(|(name, cause)| (format!("{start} \"{name}.{extension}\"."), cause)));
    }
    programs
}
