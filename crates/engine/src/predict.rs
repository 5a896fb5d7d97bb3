//! At most how many steps each stratum takes on this data.

mod atoms;
mod best_first;
mod divergence;
mod paths;

use datalogo_pops::{Growth, Space, Stability};
use datalogo_program::{Bound, Program, Size, Stratum};

use crate::budget::{Budget, Control, Limit, UNPROVEN_STEPS};
use crate::choice::Engine;
use crate::dense::System;
use crate::ground::{Ground, Numbering, ground_sparse};
use crate::outcome::{Cycle, Ending};
use crate::run::{Request, blocker, run_stratum};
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Forecast {
    Converges {
        steps: u64,
        method: Method,
    },
    Diverges(Cycle),
    /// It keeps finding new keys, because their limit comes from the data and is text there.
    TextLimit,
    Unknown(String),
}

/// Where a bound comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    NotRecursive,
    /// The depth of a ground graph without cycles.
    Acyclic,
    /// The deepest of the derivations that ⊕ keeps.
    BestFirst,
    /// An iteration of the ground polynomials, which found no improving cycle.
    NoImprovingCycle,
    HeaviestPath,
    /// No theorem applies, but an evaluation ended.
    Trial,
    /// An evaluation ended within the tolerance.
    Tolerance,
    /// The bound for any data: grounding was over budget, or gave no less.
    AnyData,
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
            within(store, WORK_OF_INPUT, |store| run_stratum(store, index, &request));
        }
        prediction
    };
    is_input.into_iter().enumerate().map(of_stratum).collect()
}

/// Does some work with at most so many of the operations that are left.
pub(crate) fn within<'p, T>(store: &mut Store<'p>, operations: u64, work: impl FnOnce(&mut Store<'p>) -> T) -> T {
    let (before, allowed) = (store.meter.work_left(), store.meter.work_left().min(operations));
    store.meter.allow_work(allowed);
    let result = work(store);
    store.meter.allow_work(before - (allowed - store.meter.work_left()));
    result
}

fn of_recursion(store: &mut Store<'_>, index: usize, request: &Request) -> Prediction {
    let unknown = |reason: String| Prediction { atoms: None, forecast: Forecast::Unknown(reason) };
    if let Some(relation) = blocker(store, index) {
        return unknown(format!(
            "it needs the rows of `{relation}`, which could not be evaluated within the analysis's budget"
        ));
    }
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    store.clear(&context);
    let counted = match store
        .load(&context.ids)
        .and_then(|()| within(store, WORK_OF_INPUT, |store| atoms::count(store, index)))
    {
        Err(limit @ (Limit::Stopped | Limit::Time(_) | Limit::Memory(_))) => return unknown(limit.to_string()),
        counted => counted.ok().flatten(),
    };
    let mut prediction =
        within(store, WORK_OF_GROUNDING, |store| from_grounding(store, index)).unwrap_or_else(|limit| match limit {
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
        let run = within(store, WORK_OF_TRIAL, |store| run_stratum(store, index, &request));
        if let Some(steps) = run.steps.filter(|_| run.ending.is_final()) {
            let method = if run.ending == Ending::Fixpoint { Method::Trial } else { Method::Tolerance };
            prediction.forecast = Forecast::Converges { steps, method };
        }
    }
    prediction
}

/// What the graph of ground atoms says. Leaves rubbish in the members' tables.
fn from_grounding(store: &mut Store<'_>, index: usize) -> Result<Prediction, Limit> {
    // Grounding's own rounding is no part of any result; it only makes the order of derivations doubtful.
    let rounding = std::mem::take(&mut store.rounding);
    let unanswered = store.unanswered.take();
    let prediction = ground_and_weigh(store, index);
    (store.rounding, store.unanswered) = (rounding, unanswered.into());
    prediction
}

/// How long grounding looks for new keys, where they may never end.
pub(crate) fn max_rounds(store: &Store<'_>) -> u64 {
    store.meter.budget.steps.unwrap_or(u64::MAX).min(UNPROVEN_STEPS)
}

fn ground_and_weigh(store: &mut Store<'_>, index: usize) -> Result<Prediction, Limit> {
    let stratum = &*store.program.strata[index];
    let max_rounds = Some(max_rounds(store));
    if stratum.is_sparse() {
        let (ground, numbering) = ground_sparse(store, index, max_rounds)?;
        let forecast = weigh_sparse(store, index, &ground, &numbering)?;
        return Ok(Prediction { atoms: Some(ground.atoms as u64), forecast });
    }
    let system = System::of_stratum(store, index, max_rounds)?;
    let mut ground = Ground::new(system.formulas.len());
    (0..).zip(&system.formulas).try_for_each(|(atom, formula)| ground.add(store, atom, formula, None))?;
    let found = by_stratum(stratum, &ground, |_| system.space.laws().height.is_some());
    // The stand-ins for unknown keys are atoms too, but are counted only where they can make a difference.
    let listed = Size { atoms: system.listed() as u64, finite_atoms: 0, least_weight: None };
    let for_listed = stratum.bound.as_ref().and_then(|bound| bound.steps(listed));
    let is_enough = matches!(found, Found::Bound(steps, _) if Some(steps) <= for_listed);
    let atoms = if is_enough { system.listed() } else { ground.atoms };
    Ok(Prediction { atoms: Some(atoms as u64), forecast: found.forecast() })
}

/// What the grounding of a stratum whose `bot` is `zero` says.
pub(crate) fn weigh_sparse(
    store: &Store<'_>,
    index: usize,
    ground: &Ground,
    numbering: &Numbering,
) -> Result<Forecast, Limit> {
    let stratum = &*store.program.strata[index];
    let Some(space) = stratum.only_space().filter(|_| stratum.polynomial) else {
        let has_height = |atom| stratum.members()[numbering.place(atom).0].space.laws().height.is_some();
        return Ok(by_stratum(stratum, ground, has_height).forecast());
    };
    Ok(match of_polynomials(store, ground, space)? {
        Found::Cycle(atoms) if stratum.tolerance().is_none() => {
            Forecast::Diverges(divergence::describe(store, index, numbering, &atoms)?)
        }
        found => found.forecast(),
    })
}

fn by_stratum(stratum: &Stratum, ground: &Ground, has_height: impl Fn(u32) -> bool) -> Found {
    paths::heaviest(ground, |atoms| {
        let finite_atoms = atoms.iter().filter(|&&atom| has_height(atom as u32)).count() as u64;
        let least_weight = ground.least_weight.as_ref();
        stratum.bound.as_ref()?.steps(Size { atoms: atoms.len() as u64, finite_atoms, least_weight })
    })
}

enum Found {
    Bound(u64, Method),
    /// Atoms that raise each other for ever, each computed from the next.
    Cycle(Vec<u32>),
    Nothing,
}

impl Found {
    fn forecast(self) -> Forecast {
        match self {
            Self::Bound(steps, method) => Forecast::Converges { steps, method },
            _ => Forecast::Unknown("its ground atoms form a cycle, and no theorem bounds it".into()),
        }
    }
}

fn of_polynomials(store: &Store<'_>, ground: &Ground, space: &Space) -> Result<Found, Limit> {
    let by_space = || {
        let (bound, least_weight) = (Bound::of_space(space), ground.least_weight.as_ref());
        paths::heaviest(ground, |atoms| {
            bound.as_ref()?.steps(Size { atoms: atoms.len() as u64, finite_atoms: 0, least_weight })
        })
    };
    Ok(match space.laws().stability {
        Stability::KeepsBest(p) => match best_first::deepest_kept(store, ground, space, p as usize + 1) {
            Ok(depth) if !store.rounding.happened() => Found::Bound(depth, Method::BestFirst),
            Err(limit @ (Limit::Stopped | Limit::Time(_))) => return Err(limit),
            _ => by_space(),
        },
        Stability::Unstable(Growth::AnyCycle { .. }) => divergence::of_any_cycle(ground),
        Stability::Unstable(Growth::ImprovingCycle) => divergence::of_improving_cycle(store, ground, space)?,
        Stability::ByParts => {
            let mut greatest = Found::Bound(0, Method::Acyclic);
            for (index, part) in space.parts().iter().enumerate() {
                greatest = match (greatest, of_polynomials(store, &ground.part(index, part), part)?) {
                    (_, cycle @ Found::Cycle(_)) => return Ok(cycle),
                    (Found::Bound(a, a_method), Found::Bound(b, b_method)) => {
                        Found::Bound(a.max(b), a_method.max(b_method))
                    }
                    _ => Found::Nothing,
                };
            }
            greatest
        }
        _ => by_space(),
    })
}
