//! What `--output` writes reads back as the same relation, or a note says that it will not.

use std::fs;

use datalogo_pops::Key;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::folder::Folder;

const COUNTED: &str = "space counted { zero = none; one = (0, 1);
    plus((D, N), (E, M)) = case { D < E: (D, N); E < D: (E, M); else: (D, N + M) };
    times((D, N), (E, M)) = (D + E, N * M);
    below((D, N), (E, M)) = E < D or (D = E and N <= M); }.";
const GRADES: &str = r#"fn rank(A) = case { A = low: 0; A = none: 1; A = "=1+1": 2; A = "12": 3; A = "NA": 4; else: 5 }.
    space grade { values = [low, none, "=1+1", "12", "NA", "Very High"]; zero = low; one = "Very High";
    plus(A, B) = case { rank(A) < rank(B): B; else: A }; times(A, B) = case { rank(A) < rank(B): A; else: B }; }."#;
const LONG: &str = "1234567890123456789012345678901234567891";

/// What each needs before it, its name, and some of its values.
const SPACES: &[(&str, &str, &[&str])] = &[
    ("", "bool", &["true"]),
    ("", "trop", &["0", "1", "2", "3", "1.234", "250", "0.000000000000000000000000001", LONG]),
    ("", "trop_p(2)", &["{1, 1, 2.5}", "{0}", "3"]),
    ("", "trop_eta(5)", &["{1, 2.5}", "7"]),
    ("", "viterbi", &["1", "0.125", "0.3333333333333333333333333333"]),
    ("", "maxmin", &["inf", "0.1", "12", LONG]),
    ("", "prob", &["1", "0.5", "0.001"]),
    ("", r#"subsets(a, "B c", "=d", 4, "inf")"#, &["{a}", r#"{"B c", 4}"#, r#"{"=d", "inf"}"#]),
    ("", "nat", &["1", "2", "3", "9223372036854775808", LONG]),
    ("", "natinf", &["inf", "1", "9007199254740993"]),
    ("", "nnreal", &["1.001", "1000", "12345678901234567.89"]),
    ("", "minplus", &["-1.5", "0", "7"]),
    ("", "maxplus", &["-2", "0", "0.25"]),
    ("", "int", &["-9223372036854775808", "-1", "5"]),
    ("", "real", &["-0.001", "-123456789012345678901234.5", "3"]),
    ("", "lifted(real)", &["bot", "0", "-1.5"]),
    ("", "completed(nat)", &["bot", "top", "0", "2"]),
    ("", "powerset(nat)", &["{1, 2}", "{0}", "{}"]),
    ("", "three", &["true", "false", "bot"]),
    ("", "four", &["true", "false", "bot", "top"]),
    ("", "product(trop, bool)", &["(1.5, true)", "(inf, true)", "(0, false)"]),
    ("", "product(maxplus, trop_p(1))", &["(-inf, {1, 2})", "(-1, 3)"]),
    ("numbers float.", "real", &["0.1", "-2", "1e300", "5e-324", "0.30000000000000004"]),
    ("numbers float.", "maxmin", &["inf", "0.7"]),
    (COUNTED, "counted", &["(1, 1)", "(2.5, 3)"]),
    (GRADES, "grade", &["none", r#""=1+1""#, r#""12""#, r#""NA""#, r#""Very High""#]),
];

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "a", "New York", "007", "1E5", "NA", "null", "\\N", "all", "Total", "#x", "% y", "c", "p", "-O2", "-5", "=1+1", "@a",
    "+1", "'x", "'tis", "'=1", "''-", "'+'", "-x'", "a,b", "a;b", "a|b", "a\tb", "\ta", "a\nb", "a\n\nrelation,value",
    "\"", "\"a\" b", "1,234", "3,5", "value", "from", "to", "true", "inf", "(a, 1)", "[1]", "{\"a\": 1}", "é", "日本", "::1",
    "\u{1b}[0m", "sep=;",
];
/// Some formats keep these only in a column that is declared `text`, or not at all.
const FRAGILE_TEXTS: &[&str] =
    &["12", "3.50", "", " ", " a", "a ", " =1", "a\u{a0}b", "\u{feff}a", "a\r\nb", "\0", "e\u{301}", LONG];
const NUMBERS: &[&str] =
    &["0", "1", "2", "-7", "250", "1.234", "-0.5", "4294967296", "0.1234567890123456789012", "1e39", LONG];
const DEEP: &str = "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[(1, [])]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]";
const COMPOUNDS: &[&str] = &["(a, 1)", DEEP, "[]", r#"["1", 1, [("", -2.5)]]"#, "([a], (b, c))"];
const NAMES: [&[&str]; 3] = [&["from", "value", "relation"], &["to", "value2"], &["step"]];

#[derive(Debug)]
struct Case {
    /// Up to the point where `from` would stand.
    declaration: String,
    facts: String,
}

/// Its type in the declaration, and its keys as they are typed.
fn column(rows: usize) -> impl Strategy<Value = (&'static str, Vec<String>)> {
    let typed = |text: &str| Key::text(text).to_string();
    let text =
        prop_oneof![4 => select(TEXTS).prop_map(typed), 1 => "[a1 ,'\"=#.\n-]{0,4}".prop_map(move |it| typed(&it))];
    let fragile = prop_oneof![text.clone(), select(FRAGILE_TEXTS).prop_map(typed)];
    let number = select(NUMBERS).prop_map(String::from);
    let any = prop_oneof![fragile.clone(), number.clone(), select(COMPOUNDS).prop_map(String::from)];
    prop_oneof![
        (Just(""), vec(text.clone(), rows)),
        (Just(""), vec(prop_oneof![text, number.clone()], rows)),
        (Just(""), vec(any, rows)),
        (Just(": text"), vec(fragile, rows)),
        (select(&["", ": number"][..]), vec(number, rows)),
    ]
}

fn case((before, space, values): (&'static str, &'static str, &'static [&'static str])) -> impl Strategy<Value = Case> {
    let parts = (0..=3usize, 0..7usize).prop_flat_map(move |(arity, rows)| {
        let columns: Vec<_> = NAMES[..arity].iter().map(|&names| (select(names), column(rows))).collect();
        (columns, vec(select(values), rows))
    });
    parts.prop_map(move |(columns, values)| {
        let declared: Vec<String> = columns.iter().map(|(name, (kind, _))| format!("{name}{kind}")).collect();
        let fact = |(row, value): (usize, _)| {
            let keys: Vec<&str> = columns.iter().map(|(_, (_, keys))| keys[row].as_str()).collect();
            format!("R({}) = {value}.\n", keys.join(", "))
        };
        let facts = values.iter().enumerate().map(fact).collect();
        Case { declaration: format!("{before}\nrel R({}): {space}", declared.join(", ")), facts }
    })
}

/// The relation in the JSON of `run`, as text so that no digit is lost, and what was said beside it.
fn run(folder: &Folder, call: &str) -> (Option<String>, String) {
    let output = folder.feed(&format!("run {call} --relation R --format json"), "");
    let [json, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let relation = json.split_once("\"relations\":{").and_then(|(_, rest)| rest.rsplit_once(",\"queries\":"));
    (relation.map(|(relation, _)| relation.to_owned()), said)
}

fn check(extension: &str, is_typed: bool) {
    for (seed, &space) in (0..).zip(SPACES) {
        let seed = RngSeed::Fixed(seed + 100 * u64::from(extension.as_bytes()[0]));
        let cases = std::env::var("PROPTEST_CASES").map_or(4, |cases| cases.parse().unwrap());
        let config =
            Config { cases, rng_seed: seed, failure_persistence: None, max_shrink_iters: 100, ..Config::default() };
        let outcome = TestRunner::new(config).run(&case(space), |Case { declaration, facts }| {
            let reader = format!("{declaration} from \"r.{extension}\".");
            let folder = Folder::new(&[("write.dlo", &format!("{declaration}.\n{facts}")), ("read.dlo", &reader)]);
            let (written, notes) = run(&folder, &format!("write.dlo --output R=r.{extension}"));
            prop_assert!(written.is_some(), "{notes}");
            let (read, said) = run(&folder, "read.dlo");
            let file = String::from_utf8_lossy(&fs::read(folder.path(&format!("r.{extension}"))).unwrap()).into_owned();
            let foretells_loss = notes.contains("will read back");
            prop_assert!(!(is_typed && notes.contains("write `.jsonl`")), "{notes}");
            prop_assert_eq!(read != written, foretells_loss, "{:?}\n{:?}\n{}{}{}", written, read, file, notes, said);
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{failure}"));
    }
}

#[test]
fn csv_reads_back_unless_a_note_says_otherwise() {
    check("csv", false);
}

#[test]
fn tsv_reads_back_unless_a_note_says_otherwise() {
    check("tsv", false);
}

#[test]
fn json_lines_read_back_unless_a_note_says_otherwise() {
    check("jsonl", true);
}

#[test]
fn parquet_reads_back_unless_a_note_says_otherwise() {
    check("parquet", true);
}
