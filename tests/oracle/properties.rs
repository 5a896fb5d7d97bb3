//! All that must hold of one program.

use std::collections::BTreeSet;
use std::time::Duration;

use datalogo_analysis::{Code, Loaded};
use datalogo_engine::{Budget, Ending, Engine, Evaluation, Limit, Request, Status};

use crate::ast::{Expr, Kind, Program};
use crate::fixpoint::MAX_STEPS;
use crate::product;
use crate::random::Random;
use crate::{agreement, bounds, demand, engines};

#[derive(Debug)]
pub(crate) struct Fault {
    /// Shrinking keeps this.
    pub(crate) kind: &'static str,
    pub(crate) detail: String,
}

macro_rules! ensure {
    ($holds:expr, $kind:expr, $($detail:tt)*) => {
        if $holds {
        } else {
            return Err(Fault { kind: $kind, detail: format!($($detail)*) });
        }
    };
}
pub(crate) use ensure;

/// Gives words for what the program exercised.
pub(crate) fn check(program: &Program, seed: u64) -> Result<Vec<&'static str>, Fault> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| examine(program, seed))).unwrap_or_else(|panic| {
        Err(Fault { kind: "panic", detail: panic.downcast_ref::<String>().cloned().unwrap_or_default() })
    })
}

fn examine(program: &Program, seed: u64) -> Result<Vec<&'static str>, Fault> {
    let (loaded, shuffled_text) = (product::load(&program.text()), shuffled(program, seed));
    let shuffled = product::load(&shuffled_text);
    let errors = || loaded.diagnostics.iter().filter(|it| it.is_error());
    for error in errors() {
        let is_meant = matches!(error.code, Code::NonMonotone | Code::DomainDependent) || has_odd_stratum(program);
        ensure!(is_meant, "ill-formed", "{}", error.message());
    }
    let verdicts = [&loaded, &shuffled].map(verdict);
    ensure!(verdicts[0] == verdicts[1], "order", "{verdicts:?} for this and for\n{shuffled_text}");
    if loaded.has_errors() {
        return Ok(errors().take(1).map(|error| error.code.name()).collect());
    }

    // The limit on memory ends keys that grow for ever; that on time is a last resort.
    let (steps, time) = (Some(MAX_STEPS as u64), Some(Duration::from_millis(300)));
    let budget = Budget { steps, time, memory: 1 << 17, digits: 200, set_size: 200 };
    let mut evaluations =
        [Engine::Naive, Engine::Auto].map(|engine| product::run(&loaded, engine, &budget, true)).to_vec();
    // A limit on steps would keep out the engines that take none.
    let ends = evaluations[0].strata.iter().all(|run| !matches!(run.ending, Ending::Limit(_)));
    let untraced = if ends { Budget { steps: None, ..budget.clone() } } else { budget.clone() };
    for engine in Engine::ALL {
        if engine == Engine::Linear || loaded.engine_refusal(&Request { engine, ..Request::default() }).is_none() {
            evaluations.push(product::run(&loaded, engine, &untraced, false));
        }
    }
    if loaded.checked.has_floats() {
        let is_marked = evaluations.iter().all(|it| it.status() != Status::Converged);
        ensure!(is_marked, "status", "a result with doubles is not approximate");
    } else {
        engines::agrees_with_naive(&evaluations[0], &evaluations[1])?;
        // After `auto` comes `naive`, on the same budget.
        evaluations[2..].iter().try_for_each(|other| engines::agrees_with_naive(&evaluations[3], other))?;
    }
    // The brute force iterates a stratum as a whole. `rounds.rs` has the reference for rounds.
    if loaded.program.strata.iter().any(|stratum| stratum.rounds().is_some()) {
        return Ok(vec!["accepted"]);
    }
    evaluations.push(product::run(&shuffled, Engine::Naive, &budget, true));
    let iterations = agreement::check(program, &evaluations, 2, None)?;
    if !program.numeric && seed.is_multiple_of(4) {
        agreement::check(program, &evaluations, 4, None)?;
    }
    let was_stopped = stops_at_its_limit(program, &loaded, &budget, 1 + seed as usize % 3)?;
    let was_narrowed = ends && demand::check(program, &evaluations[3], &untraced, seed)?;
    let (bounded, divergent) = bounds::check(&loaded, &budget)?;

    let is_compared = iterations.is_some() && evaluations[0].strata.iter().all(|run| run.ending.is_final());
    let any_iteration = |test: fn(&crate::fixpoint::Iteration) -> bool| iterations.iter().flatten().any(test);
    let any_stratum = |test: fn(&datalogo_analysis::StratumInfo) -> bool| loaded.checked.strata.iter().any(test);
    let words = [
        ("accepted", true),
        ("compared", is_compared),
        ("compared, with arithmetic", is_compared && program.numeric),
        ("compared, with rounding", is_compared && evaluations[0].rounded),
        ("compared, at a limit on steps", was_stopped),
        ("narrowed", was_narrowed),
        ("recursive", any_stratum(|info| info.stratum.recursive)),
        ("not linear", any_stratum(|info| info.stratum.recursive && !info.stratum.linear)),
        ("mutual", any_iteration(|it| it.members.len() > 1)),
        ("well-founded", any_iteration(|it| it.well_founded)),
        ("three steps or more", any_iteration(|it| it.converged && it.trace.len() > 3)),
        ("bounded", bounded > 0),
        ("divergent", divergent > 0),
    ];
    let runs = evaluations.iter().flat_map(|it| &it.strata).filter(|run| is_compared && run.ending.is_final());
    let engines: BTreeSet<&str> = runs.map(|run| run.engine).collect();
    Ok(words.into_iter().filter_map(|(word, applies)| applies.then_some(word)).chain(engines).collect())
}

/// Holds every engine that takes steps to J(t). Says whether the limit stopped a run that was compared.
fn stops_at_its_limit(program: &Program, loaded: &Loaded, budget: &Budget, max_steps: usize) -> Result<bool, Fault> {
    let budget = Budget { steps: Some(max_steps as u64), ..budget.clone() };
    let evaluations: Vec<Evaluation> = [Engine::Naive, Engine::Auto, Engine::SemiNaive]
        .into_iter()
        .filter(|&engine| loaded.engine_refusal(&Request { engine, ..Request::default() }).is_none())
        .map(|engine| product::run(loaded, engine, &budget, false))
        .collect();
    let is_compared = agreement::check(program, &evaluations, 2, Some(max_steps))?.is_some();
    Ok(is_compared && evaluations[0].strata.iter().any(|run| matches!(run.ending, Ending::Limit(Limit::Steps(_)))))
}

/// Whether a recursion is in a space without order, or joins a space whose `bot` is not `zero` to another.
fn has_odd_stratum(program: &Program) -> bool {
    program.strata().iter().any(|members| {
        let spaces = || members.iter().map(|&member| &program.relations[member].space);
        let is_mixed = spaces().any(|space| !space.bot_is_zero() && spaces().any(|other| other != space));
        let is_unordered = spaces().any(|space| ["int", "real"].contains(&&*space.to_string()));
        is_mixed || is_unordered && program.needs(members[0]).contains(&members[0])
    })
}

/// What the text alone decides; nothing if it has errors.
fn verdict(loaded: &Loaded) -> Vec<String> {
    let of_relation = |info: &datalogo_analysis::RelationInfo| {
        let any_data = &loaded.checked.strata[info.stratum?].any_data;
        Some(format!("{} {:?}", info.signature.name, any_data.outlook))
    };
    let mut verdicts: Vec<String> = loaded.checked.relations.iter().filter_map(of_relation).collect();
    verdicts.sort();
    if loaded.has_errors() { Vec::new() } else { verdicts }
}

fn shuffled(program: &Program, seed: u64) -> String {
    fn shuffle(expr: &mut Expr, random: &mut Random) {
        match expr.kind {
            Kind::Add(_) | Kind::Mul(_) => random.shuffle(&mut expr.operands),
            Kind::Guard { .. } => random.shuffle(&mut expr.operands[1..]),
            _ => {}
        }
        expr.operands.iter_mut().for_each(|operand| shuffle(operand, random));
    }
    let (mut program, mut random) = (program.clone(), Random(!seed));
    program.rules.iter_mut().for_each(|rule| shuffle(&mut rule.body, &mut random));
    let mut statements = program.statements();
    random.shuffle(&mut statements);
    statements.join("\n")
}
