//! Seeded random programs against a brute-force evaluator.
//!
//! `ORACLE_PROGRAMS=20000 cargo test --test oracle` tries more of them, and `ORACLE_SEED` says where to start.
//! `ORACLE_SHOW=domain-dependent` prints the programs with that error in which brute force finds no fault.

mod agreement;
mod arguments;
mod ast;
mod bounds;
mod budgets;
mod compounds;
mod decimal;
mod demand;
mod engines;
mod finds;
mod fixpoint;
mod generate;
mod inequalities;
mod joins;
mod kept;
mod meaning;
mod norms;
mod numbers;
mod own_spaces;
mod print;
mod product;
mod properties;
mod random;
mod rounds;
mod schedules;
mod shrink;
mod spaces;
mod why;
mod worlds;

use std::collections::BTreeMap;

use crate::generate::Family;

/// The least share of the programs, in thousandths, that must exercise each thing.
const SHARES: [(&str, u64); 19] = [
    ("accepted", 400),
    ("compared", 350),
    ("compared, with arithmetic", 80),
    ("compared, at a limit on steps", 40),
    ("recursive", 200),
    ("not linear", 30),
    ("mutual", 10),
    ("well-founded", 8),
    ("three steps or more", 30),
    ("bounded", 180),
    ("divergent", 4),
    ("semi-naive", 50),
    ("incremental", 30),
    ("linear", 30),
    ("best-first", 10),
    ("acyclic", 15),
    ("narrowed", 100),
    ("domain-dependent", 80),
    ("non-monotone", 50),
];

/// How many faults of one kind are shrunk and shown.
const FAULTS_SHOWN: u64 = 4;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

#[test]
fn random_programs_agree_with_brute_force() {
    try_programs(Family::Exact, 384, &SHARES);
}

#[test]
fn so_do_programs_with_doubles() {
    try_programs(Family::Floats, 128, &[("compared, with rounding", 200), ("three steps or more", 20)]);
}

#[test]
fn so_do_programs_with_rounded_keys() {
    try_programs(Family::RoundedKeys, 128, &[("compared, with rounding", 200), ("compared, at a limit on steps", 40)]);
}

#[test]
fn so_do_programs_with_arithmetic_on_values() {
    try_programs(Family::Calculations, 384, &[("compared", 250), ("non-monotone", 100), ("bounded", 60)]);
}

#[test]
fn so_do_programs_in_spaces_of_their_own() {
    try_programs(Family::OwnSpaces, 140, &[("compared", 300), ("recursive", 150), ("bounded", 150)]);
}

#[test]
fn so_do_programs_that_are_sound_only_for_their_numbers() {
    try_programs(Family::Subtle, 256, &[("compared", 250), ("recursive", 150), ("non-monotone", 30)]);
}

fn try_programs(family: Family, usual_count: u64, shares: &[(&str, u64)]) {
    let (first, count) = (setting("ORACLE_SEED", 0), setting("ORACLE_PROGRAMS", usual_count));
    let (mut seen, mut faults) = (BTreeMap::<_, u64>::new(), BTreeMap::<_, u64>::new());
    let shown = std::env::var("ORACLE_SHOW").ok();
    product::with_stack(|| {
        for seed in first..first + count {
            let program = generate::program(seed, family);
            match properties::check(&program, seed) {
                Ok(words) => {
                    words.iter().for_each(|&word| *seen.entry(word).or_default() += 1);
                    if let Some(word) = shown.as_deref().filter(|word| words.contains(word)) {
                        show_example(program, word);
                    }
                }
                Err(fault) => {
                    *faults.entry(fault.kind).or_default() += 1;
                    if faults[fault.kind] <= FAULTS_SHOWN {
                        show(program, seed, fault);
                    }
                }
            }
        }
    });
    println!("of {count} programs: {seen:?}");
    assert!(faults.is_empty(), "{faults:?}");
    for &(word, share) in shares.iter().filter(|_| count >= usual_count) {
        assert!(seen.get(word).unwrap_or(&0) * 1000 >= share * count, "too few programs are {word}");
    }
}

/// Prints a rejected program whose brute-force result is safe and ascending, for a reader to judge.
fn show_example(program: ast::Program, code: &str) {
    let is_example = |program: &ast::Program| {
        let loaded = product::load(&program.text());
        loaded.diagnostics.iter().any(|it| it.code.name() == code) && agreement::looks_sound(program)
    };
    if is_example(&program) {
        println!("{}\n", shrink::shrink(program, is_example).text());
    }
}

fn show(program: ast::Program, seed: u64, fault: properties::Fault) {
    let fault_of = |program: &ast::Program| properties::check(program, seed).err().filter(|it| it.kind == fault.kind);
    let program = shrink::shrink(program, |program| fault_of(program).is_some());
    let detail = fault_of(&program).map_or(fault.detail.clone(), |it| it.detail);
    println!("{}\n// seed {seed}, {}: {detail}\n", program.text(), fault.kind);
}

#[test]
fn every_space_is_drawn() {
    let names: Vec<String> = spaces::all().iter().map(ToString::to_string).collect();
    // `prob` has its own programs, in `worlds`.
    for (name, _) in datalogo_pops::SPACE_NAMES.into_iter().filter(|(name, _)| *name != "prob") {
        assert!(names.iter().any(|it| it.split('(').next() == Some(name)), "{name}");
    }
}
