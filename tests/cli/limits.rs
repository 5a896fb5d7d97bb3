//! Past a limit the answer is a clear refusal, under a cap on memory and processor time.

#[path = "../support/extremes.rs"]
mod extremes;

use std::fs;

use extremes::{DOUBLING, capped, endless, long_sum, unparsable, unreadable, untypable};

use crate::folder::{Folder, ROADS};

const CAP_MB: u32 = 2048;

#[track_caller]
fn assert_capped(megabytes: u32, folder: &Folder, call: &str, status: i32, words: &str) {
    let output = capped(megabytes).args(call.split_whitespace()).current_dir(folder.path("")).output().unwrap();
    let shown = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    let start: String = shown.chars().take(2000).collect();
    assert!(
        output.status.code() == Some(status) && shown.contains(words),
        "{call}: {words}: {}\n{start}",
        output.status
    );
}

#[track_caller]
fn assert_says(folder: &Folder, call: &str, status: i32, words: &str) {
    assert_capped(CAP_MB, folder, call, status, words);
}

#[test]
fn what_is_too_deep_or_too_long_to_parse_is_refused() {
    for (text, words) in unparsable() {
        let folder = Folder::of(&text);
        assert_says(&folder, "check p.dlo", 1, words);
    }
}

#[test]
fn fmt_leaves_what_is_too_deep_alone() {
    let (text, words) = unparsable().remove(0);
    let folder = Folder::of(&text);
    assert_says(&folder, "fmt p.dlo", 1, words);
    assert!(fs::read_to_string(folder.path("p.dlo")).unwrap() == text);
}

#[test]
fn the_deepest_nesting_that_is_allowed_runs() {
    let folder = Folder::of(&format!("pops nat.\nx :- {}1{}.", "1 + (".repeat(90), ")".repeat(90)));
    assert_says(&folder, "run p.dlo --format csv", 0, "\n91");
}

#[test]
fn a_statement_that_is_too_large_is_refused() {
    for (text, words) in untypable() {
        for call in ["check p.dlo", "run p.dlo", "bounds p.dlo"] {
            assert_says(&Folder::of(&text), call, 1, words);
        }
    }
}

#[test]
fn an_evaluation_that_cannot_end_is_stopped() {
    for (text, words) in endless() {
        assert_says(&Folder::of(&text), "run p.dlo --count", 3, words);
    }
}

#[test]
fn keys_that_double_are_stopped_by_their_number() {
    assert_says(&Folder::of(DOUBLING), "run p.dlo --count", 3, "past the limit of 1000000 tuples");
}

#[test]
fn only_ranges_inside_one_another_multiply() {
    let each = "exists I { I in 1..40000000, I mod 5 = 0 }";
    let folder = Folder::of(&format!("pops nat.\nx :- [{each}] + [{each}] + sum I, J {{ 1 | I in 1..9, J in I..3 }}."));
    assert_says(&folder, "run p.dlo --format csv", 0, "\n8");
}

#[test]
fn a_cap_on_memory_lowers_the_budget_and_the_stacks() {
    assert_capped(240, &Folder::of(ROADS), "run p.dlo --format csv", 0, "d,8");
    for text in [DOUBLING, "N(I) :- I in 1..49999999."] {
        assert_capped(240, &Folder::of(text), "run p.dlo --count --timeout 100", 3, "the memory limit of 12 MB");
    }
}

#[test]
fn long_computed_texts_count_before_they_fill_the_memory() {
    let program = "S(0, abcdefgh). S(K + 1, concat(X, X)) :- S(K, X), K < 16.
        P(concat(X, text(I))) :- S(16, X), I in 1..100000.";
    let folder = Folder::new(&[("p.dlo", program), ("datalogo.toml", "budgets.memory-mb = 8")]);
    assert_capped(768, &folder, "run p.dlo --count", 3, "the memory limit of 8 MB");
}

const READS_A_TABLE: &str = "rel E(x, y) from \"e.csv\".\nP(X) :- E(X, _).\nexpect P(1).\n";

#[test]
fn data_past_the_memory_budget_ends_each_command_as_a_limit_does() {
    let (rows, budget) = ("1,2\n".repeat(200_000), "budgets.memory-mb = 1");
    let folder = Folder::new(&[("p.dlo", READS_A_TABLE), ("e.csv", &rows), ("datalogo.toml", budget)]);
    let words = "cannot read `e.csv`: the memory limit of 1 MB was reached";
    for call in ["run p.dlo", "test p.dlo", "why p.dlo P(1)", "bounds p.dlo"] {
        assert_says(&folder, call, 3, words);
    }
    assert_says(&folder, "run p.dlo --format json", 3, "\"status\":\"limit\"");
    assert_says(&folder, "check p.dlo", 1, words);

    fs::write(folder.path("p.dlo"), format!("{READS_A_TABLE}Q(X) :- Missing(X).")).unwrap();
    assert_says(&folder, "run p.dlo", 1, words);
}

#[test]
fn data_past_a_cap_on_memory_does_not_abort_the_process() {
    let folder = Folder::of(READS_A_TABLE);
    let assert_refused = || assert_capped(240, &folder, "run p.dlo", 3, "`e.csv`: the memory limit of 12 MB");
    fs::write(folder.path("e.csv"), format!("x,y\n1,2{}", ",".repeat(10 << 20))).unwrap();
    assert_refused();
    fs::File::create(folder.path("e.csv")).unwrap().set_len(500 << 20).unwrap();
    assert_refused();
}

#[test]
fn a_sum_of_fifty_thousand_terms_is_ordinary() {
    let folder = Folder::of(&long_sum());
    assert_says(&folder, "fmt p.dlo", 0, "");
    assert_says(&folder, "check --deny warnings p.dlo", 0, "");
    assert_says(&folder, "run p.dlo --relation x --format csv", 0, "\n50000");
}

#[test]
fn files_in_a_cycle_of_imports_join_once() {
    let folder = Folder::new(&[
        ("p.dlo", "pops nat. import \"q.dlo\". import \"p.dlo\".\ny = 1.\nx :- y."),
        ("q.dlo", "pops nat. import \"./p.dlo\".\ny = 2."),
    ]);
    assert_says(&folder, "run p.dlo --format csv", 0, "\n3");
}

#[test]
fn only_a_regular_file_of_a_fair_size_is_read() {
    let folder = Folder::new(&[]);
    for (text, words) in unreadable(&folder.path("")) {
        fs::write(folder.path("p.dlo"), text).unwrap();
        for call in ["check p.dlo", "run p.dlo", "bounds p.dlo"] {
            assert_says(&folder, call, 1, words);
        }
    }
    for command in ["run", "bounds", "fmt"] {
        assert_says(&folder, &format!("{command} pipe.dlo"), 2, "not a regular file");
        assert_says(&folder, &format!("{command} device.dlo"), 2, "not a regular file");
        assert_says(&folder, &format!("{command} huge.dlo"), 2, "larger than the limit of 64 MB");
    }
}
