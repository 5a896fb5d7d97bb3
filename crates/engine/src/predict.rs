//! At most how many steps each stratum takes on this data.

mod atoms;

use datalogo_program::{Program, Size, Source};

use crate::budget::{Budget, Control, Limit};
use crate::choice::Engine;
use crate::convergence::{self, Forecast, Found, Method};
use crate::dense::System;
use crate::ground::{Ground, Grounding};
use crate::outcome::Ending;
use crate::run::{Request, blocker, max_rounds, run_stratum};
use crate::store::Store;

/// The operations that grounding one stratum may take: enough for about a million monomials.
const WORK_OF_GROUNDING: u64 = 30_000_000;
const WORK_OF_TRIAL: u64 = 10_000_000;
/// The operations that evaluating a stratum may take, where a later one needs its rows.
const WORK_OF_INPUT: u64 = 100_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prediction {
    /// N, the number of ground atoms, if it could be counted.
    pub atoms: Option<u64>,
    pub forecast: Forecast,
}

/// Which recursive strata to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scrutiny {
    All,
    /// Those that may diverge on some data.
    Unproven,
}

/// A prediction for each stratum that was looked at.
pub fn predict(program: &Program, scrutiny: Scrutiny, budget: &Budget, control: &Control) -> Vec<Option<Prediction>> {
    let store = &mut Store::new(program, budget, control);
    let is_wanted = |index: usize| {
        program.strata[index].recursive && (scrutiny == Scrutiny::All || !program.strata[index].always_converges())
    };
    let inputs = |index: usize| store.ids(&program.strata[index].scope).split_off(program.strata[index].scope.members);
    let is_input = store.strata_needed_by((0..program.strata.len()).filter(|&index| is_wanted(index)).flat_map(inputs));
    let request = Request { budget: Budget { steps: None, ..budget.clone() }, ..Request::default() };
    let of_stratum = |(index, is_input): (usize, bool)| {
        let prediction = match is_wanted(index) {
            true => Some(of_recursion(store, index, &request)),
            false if program.strata[index].recursive => None,
            false => Some(Prediction {
                atoms: None,
                forecast: Forecast::Converges { steps: 1, method: Method::NotRecursive },
            }),
        };
        if is_input && !store.relations[store.context(index).ids[0]].is_final {
            store.within(WORK_OF_INPUT, |store| run_stratum(store, index, &request, None));
        }
        prediction
    };
    is_input.into_iter().enumerate().map(of_stratum).collect()
}

fn of_recursion(store: &mut Store<'_>, index: usize, request: &Request) -> Prediction {
    let unknown = |reason: String| Prediction { atoms: None, forecast: Forecast::Unknown(reason) };
    if let Some(relation) = blocker(store, index) {
        return unknown(format!(
            "it needs the rows of `{relation}`, which could not be evaluated within the analysis's budget"
        ));
    }
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    if stratum.rounds().is_some() {
        return of_rounds(store, index, request);
    }
    store.clear(&context);
    let counted =
        match store.load(&context.ids).and_then(|()| store.within(WORK_OF_INPUT, |store| atoms::count(store, index))) {
            Err(limit @ (Limit::Stopped | Limit::Time(_) | Limit::Memory(_))) => return unknown(limit.to_string()),
            counted => counted.ok().flatten(),
        };
    let mut prediction = store
        .within(WORK_OF_GROUNDING, |store| store.aside(|store| from_grounding(store, index)))
        .unwrap_or_else(|limit| match limit {
            Limit::Steps(_) | Limit::Rows(_) if !stratum.unbounded_keys => {
                Prediction { atoms: None, forecast: Forecast::TextLimit }
            }
            Limit::Steps(rounds) => unknown(format!("it still finds new keys after {rounds} rounds")),
            _ => unknown(format!("grounding stopped because {limit}")),
        });
    if let Some(size) = counted {
        prediction.atoms = Some(size.atoms);
        let steps = stratum.bound.as_ref().filter(|bound| !bound.needs_weights()).and_then(|bound| bound.steps(size));
        prediction.forecast = match (prediction.forecast, steps) {
            (Forecast::Converges { steps: known, method }, Some(steps)) if known <= steps => {
                Forecast::Converges { steps: known, method }
            }
            (_, Some(steps)) => Forecast::Converges { steps, method: Method::AnyData },
            (forecast, None) => forecast,
        };
    }
    if matches!(prediction.forecast, Forecast::Unknown(_)) && prediction.atoms.is_some() {
        let request = Request { engine: Engine::Naive, ..request.clone() };
        let run = store.within(WORK_OF_TRIAL, |store| run_stratum(store, index, &request, None));
        if let Some(steps) = run.steps.filter(|_| run.ending.is_final()) {
            let method = if run.ending == Ending::Fixpoint { Method::Trial } else { Method::Tolerance };
            prediction.forecast = Forecast::Converges { steps, method };
        }
    }
    prediction
}

/// Which atoms a round has depends on the values of earlier ones, so only an evaluation can tell.
fn of_rounds(store: &mut Store<'_>, index: usize, request: &Request) -> Prediction {
    let run = store.within(WORK_OF_INPUT, |store| run_stratum(store, index, request, None));
    let method = match run.ending {
        Ending::Fixpoint => Method::Rounds,
        Ending::WithinTolerance => Method::Tolerance,
        Ending::Limit(Limit::Steps(_) | Limit::Rows(_))
            if !store.program.strata[index].unbounded_keys && store.context(index).compared_with_text.get() =>
        {
            return Prediction { atoms: None, forecast: Forecast::TextLimit };
        }
        ending => {
            let cause = if let Ending::Limit(limit) = ending { format!(" because {limit}") } else { String::new() };
            return Prediction { atoms: None, forecast: Forecast::Unknown(format!("its rounds stopped{cause}")) };
        }
    };
    let atoms = store.context(index).members().iter().map(|&id| store.table(id, Source::Listed).len() as u64).sum();
    Prediction { atoms: Some(atoms), forecast: Forecast::Converges { steps: run.steps.unwrap_or(0), method } }
}

/// What the graph of ground atoms says.
fn from_grounding(store: &mut Store<'_>, index: usize) -> Result<Prediction, Limit> {
    let stratum = &*store.program.strata[index];
    let max_rounds = Some(max_rounds(store));
    if stratum.is_sparse() {
        let grounding = Grounding::new(store, index, max_rounds)?;
        let forecast = convergence::of_grounding(store, index, &grounding)?;
        return Ok(Prediction { atoms: Some(grounding.ground.atoms as u64), forecast });
    }
    let system = System::of_stratum(store, index, max_rounds)?;
    let mut ground = Ground::new(system.formulas.len());
    (0..).zip(&system.formulas).try_for_each(|(atom, formula)| ground.add(store, atom, formula, None))?;
    let found = convergence::by_stratum(stratum, &ground, |_| system.space.laws().height.is_some());
    // The stand-ins for unknown keys are atoms too, but are counted only where they can make a difference.
    let listed = Size { atoms: system.listed() as u64, finite_atoms: 0, least_weight: None };
    let for_listed = stratum.bound.as_ref().and_then(|bound| bound.steps(listed));
    let is_enough = matches!(found, Found::Bound(steps, _) if Some(steps) <= for_listed);
    let atoms = if is_enough { system.listed() } else { ground.atoms };
    Ok(Prediction { atoms: Some(atoms as u64), forecast: found.forecast() })
}
