//! `prob` against its definition: the same rules in `bool`, once for each set of facts that may hold.

use std::collections::BTreeMap;

use datalogo_engine::{Budget, Engine, Status};
use datalogo_pops::{Number, Rounding};

use crate::product::{load, run, with_stack};
use crate::random::Random;
use crate::setting;

const FACTS: usize = 4;

pub(crate) fn rules(random: &mut Random) -> String {
    const STARTS: [&str; 4] = ["E(X, Y)", "E(X, Y) or E(Y, X)", "E(X, Z), E(Z, Y)", "E(X, Y), not E(Y, _)"];
    const STEPS: [&str; 5] = [
        "P(X, Z), E(Z, Y)",
        "E(X, Z), P(Z, Y)",
        "P(X, Z), P(Z, Y)",
        "P(Y, X), not E(X, X)",
        "P(X, Z), (E(Z, Y) or E(Y, Z))",
    ];
    const READERS: [&str; 4] =
        ["P(X, X)", "E(X, Y), not P(Y, X)", "P(X, _), forall Y { E(X, Y) -> P(Y, Y) }", "P(X, a) and P(a, X)"];
    let [start, step, other] = [&STARTS[..], &STEPS, &STEPS].map(|bodies| random.pick(bodies));
    format!("P(X, Y) :- {start}. P(X, Y) :- {step}. P(X, Y) :- {other}. Q(X) :- {}.", random.pick(&READERS))
}

/// Each derived tuple with its value.
fn results(text: &str, engine: Engine) -> BTreeMap<String, String> {
    let loaded = load(text);
    assert!(!loaded.has_errors(), "{text}{:?}", loaded.diagnostics);
    let evaluation = run(&loaded, engine, &Budget::default(), false);
    assert_eq!(evaluation.status(), Status::Converged, "{text}");
    let rows = evaluation.strata.iter().flat_map(|run| &run.relations);
    let rows = rows.flat_map(|rows| (0..rows.len()).map(move |row| (rows, row)));
    rows.map(|(rows, row)| {
        (format!("{}{:?}", rows.signature.name, Vec::from_iter(rows.keys(row))), rows.value(row).to_string())
    })
    .collect()
}

fn over_all_worlds(facts: &[(String, Number)], rules: &str) -> BTreeMap<String, String> {
    let mut sums = BTreeMap::<String, Number>::new();
    for world in 0..1 << facts.len() {
        let (mut text, mut weight) = (format!("rel E(from, to). {rules}"), Number::ONE);
        for (index, (atom, chance)) in facts.iter().enumerate() {
            let holds = world >> index & 1 == 1;
            text.extend(holds.then(|| format!(" {atom}.")));
            weight =
                weight.times(&if holds { chance.clone() } else { Number::ONE.minus(chance) }, &Rounding::default());
        }
        for tuple in results(&text, Engine::Naive).into_keys() {
            let sum = sums.entry(tuple).or_insert(Number::ZERO);
            *sum = sum.plus(&weight);
        }
    }
    sums.into_iter().map(|(tuple, sum)| (tuple, sum.to_string())).collect()
}

#[test]
fn a_probability_is_the_weight_of_the_worlds_that_derive_the_tuple() {
    with_stack(|| {
        for seed in 0..setting("ORACLE_PROGRAMS", 30) {
            let mut random = Random(seed);
            let mut fact = |_| {
                let [from, to] = [(); 2].map(|()| random.pick(&["a", "b", "c"]));
                (format!("E({from}, {to})"), Number::scaled(1 + random.below(9) as i64, 1))
            };
            let (facts, rules): (Vec<_>, _) = ((0..FACTS).map(&mut fact).collect(), rules(&mut random));
            let listed: String = facts.iter().map(|(atom, chance)| format!("{atom} = {chance}. ")).collect();
            let (text, wanted) = (format!("pops prob. {listed}{rules}"), over_all_worlds(&facts, &rules));
            for engine in [Engine::Auto, Engine::Naive, Engine::SemiNaive, Engine::Linear] {
                assert_eq!(results(&text, engine), wanted, "{engine:?}: {text}");
            }
        }
    });
}
