//! Tuples and lists: patterns against plain columns, and the verdict on growing keys against what happens.

use std::collections::BTreeSet;

use datalogo_analysis::Outlook;
use datalogo_engine::{Budget, Engine, Status};
use datalogo_pops::Key;

use crate::product::{load, run, with_stack};
use crate::random::Random;
use crate::setting;

/// Ways to write the two keys of an atom.
const PACKINGS: [&str; 6] = ["$1, $2", "($1, $2)", "[$1, $2]", "[$1 | [$2]]", "(($1, []), [$2])", "$1, [$2]"];

/// A program whose relations have two keys each, written in one of those ways.
fn packed(seed: u64, packing: &str) -> String {
    let mut random = Random(seed);
    let atom = |name: &str, [a, b]: [&str; 2]| format!("{name}({})", packing.replace("$1", a).replace("$2", b));
    let space = random.pick(&["bool", "trop", "maxmin", "prob"]);
    let value = if space == "bool" { "" } else { " = 0.5" };
    let mut text = format!("pops {space}. rel Node(key): bool. Node(N) :- N in 0..3.\n");
    for name in ["E", "E", "E", "E", "E", "P", "Q"] {
        text += &format!("{}{value}.\n", atom(name, [(); 2].map(|()| random.pick(&["0", "1", "2", "3"]))));
    }
    for head in ["P", "Q", random.pick(&["P", "Q"])] {
        let keys = |random: &mut Random| [(); 2].map(|()| random.pick(&["X", "X", "Y", "Y", "Z", "_", "1", "X + 1"]));
        let mut body = vec!["Node(X), Node(Y)".to_owned()];
        body.extend((0..=random.below(2)).map(|_| atom(random.pick(&["E", "E", "P", "Q"]), keys(&mut random))));
        if random.percent(40) {
            body.push(format!("not {}", atom("E", ["X", random.pick(&["_", "Y", "Y - 1"])])));
        }
        random.shuffle(&mut body);
        text += &format!("{} :- {}.\n", atom(head, [random.pick(&["X", "Y", "X + 1"]), "Y"]), body.join(", "));
    }
    text
}

fn numbers_in(key: &Key) -> Vec<String> {
    key.as_number().map(ToString::to_string).into_iter().chain(key.parts().iter().flat_map(numbers_in)).collect()
}

fn unpacked_rows(text: &str, engine: Engine) -> BTreeSet<String> {
    let loaded = load(text);
    assert!(!loaded.has_errors(), "{text}{:?}", loaded.diagnostics);
    let evaluation = run(&loaded, engine, &Budget::default(), false);
    assert_eq!(evaluation.status(), Status::Converged, "{text}");
    let mut found = BTreeSet::new();
    for rows in evaluation.strata.iter().flat_map(|run| &run.relations) {
        for row in 0..rows.len() {
            let keys: Vec<String> = rows.keys(row).flat_map(|key| numbers_in(&key)).collect();
            found.insert(format!("{}{keys:?} = {}", rows.signature.name, rows.value(row)));
        }
    }
    found
}

#[test]
fn packing_columns_into_one_key_changes_nothing() {
    with_stack(|| {
        for seed in 0..setting("ORACLE_PROGRAMS", 60) {
            let wanted = unpacked_rows(&packed(seed, PACKINGS[0]), Engine::Naive);
            for (packing, engine) in PACKINGS[1..].iter().zip([Engine::Auto, Engine::Naive].into_iter().cycle()) {
                let text = packed(seed, packing);
                assert_eq!(unpacked_rows(&text, engine), wanted, "{text}");
            }
        }
    });
}

fn growing(random: &mut Random) -> String {
    const READS: [&str; 9] = [
        "P([H | L]), Item(X)",
        "P([H | _]), P(L), Item(X)",
        "P(L), Item(X)",
        "P([X | L])",
        "P([X, _ | L])",
        "P(L), X in L",
        "P((X, L))",
        "P(L), X = nth(L, 0)",
        "P(M), M = [X | L]",
    ];
    const HEADS: [&str; 17] = [
        "[X, H | L]",
        "[H, X | L]",
        "[X, H, H | L]",
        "L",
        "X",
        "[X]",
        "[L]",
        "[X | L]",
        "[X + 1 | L]",
        "[X + 1]",
        "(X, L)",
        "(L, X)",
        "(X - 1, L)",
        "append(L, X)",
        "concat(L, [X])",
        "reverse(L)",
        "slice([X, X | L], 1, 9)",
    ];
    const TESTS: [&str; 8] =
        ["length(L) < 2", "length(L) > 0", "not (X in L)", "not (0 in L)", "X < 2", "X > -2", "X in 0..1", "X < L"];
    let mut text = "Item(0). Item(1). P([]). P([0, 1]). P([[0]]). P((0, [1])).\n".to_owned();
    for _ in 0..=random.below(2) {
        let tests: String = (0..random.below(3)).map(|_| format!(", {}", random.pick(&TESTS))).collect();
        let (head, read) = (random.pick(&HEADS), random.pick(&READS));
        let head = if read.contains('H') { head.into() } else { head.replace('H', "X") };
        text += &format!("P({head}) :- {read}{tests}.\n");
    }
    text
}

#[test]
fn a_recursion_whose_built_keys_are_called_finite_ends() {
    let (count, mut proved) = (setting("ORACLE_PROGRAMS", 400), 0);
    with_stack(|| {
        for seed in 0..count {
            let text = growing(&mut Random(seed));
            let loaded = load(&text);
            assert!(!loaded.has_errors(), "{text}{:?}", loaded.diagnostics);
            let stratum = &loaded.checked.strata[0];
            // A limit from the data holds only where it is a number, and the verdict says so.
            if stratum.any_data.outlook == Outlook::Converges && !stratum.stratum.has_limits_from_data {
                let budget = Budget { steps: Some(40), memory: 64 << 20, ..Budget::default() };
                assert_eq!(run(&loaded, Engine::Auto, &budget, false).status(), Status::Converged, "{text}");
                proved += 1;
            }
        }
    });
    assert!(proved * 4 >= count, "only {proved} of {count} programs were proved to end");
}
