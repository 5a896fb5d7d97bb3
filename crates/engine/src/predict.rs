//! At most how many steps each stratum takes on this data: the least that a theorem or a trial gives.

mod atoms;
mod effort;
mod trial;

use std::sync::Arc;

use datalogo_pops::{Growth, Stability};
use datalogo_program::{Program, Size, Stratum};

use self::effort::Effort;
use self::trial::Trial;
use crate::budget::{Budget, Control, Limit};
use crate::cache::Manner;
use crate::convergence::{self, Forecast, Found, Method};
use crate::dense::System;
use crate::ground::{Ground, Grounding};
use crate::run::{Request, blocker, max_rounds, run_stratum, seal};
use crate::store::Store;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prediction {
    /// N, the number of ground atoms, if it could be counted.
    pub atoms: Option<u64>,
    pub forecast: Forecast,
}

/// Which recursive strata to look at, and how hard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scrutiny {
    All,
    /// Those that may diverge on some data. Their trials are short, so their bounds may be looser.
    Unproven,
}

/// A prediction for each stratum that was looked at.
pub fn predict(program: &Program, scrutiny: Scrutiny, budget: &Budget, control: &Control) -> Vec<Option<Prediction>> {
    let mut store = Store::new(program, budget, control);
    let is_wanted = |index: usize| {
        program.strata[index].recursive && (scrutiny == Scrutiny::All || !program.strata[index].always_converges())
    };
    let inputs = |index: usize| store.ids(&program.strata[index].scope).split_off(program.strata[index].scope.members);
    let is_input = store.strata_needed_by((0..program.strata.len()).filter(|&index| is_wanted(index)).flat_map(inputs));
    let request = Request { budget: Budget { steps: None, ..budget.clone() }, ..Request::default() };
    let mut predictor =
        Predictor { store: &mut store, scrutiny, request: &request, is_input: &is_input, diverging: Vec::new() };
    (0..program.strata.len()).map(|index| predictor.of_stratum(index, is_wanted(index))).collect()
}

struct Predictor<'a, 'p> {
    store: &'a mut Store<'p>,
    scrutiny: Scrutiny,
    request: &'a Request,
    /// For each stratum, whether a prediction needs its rows.
    is_input: &'a [bool],
    /// For each stratum so far, a relation that diverges: its own, or one that it depends on.
    diverging: Vec<Option<Arc<str>>>,
}

impl Predictor<'_, '_> {
    fn of_stratum(&mut self, index: usize, is_wanted: bool) -> Option<Prediction> {
        let (stratum, context) = (&*self.store.program.strata[index], self.store.context(index));
        let mut homes = context.ids.iter().filter_map(|&id| self.store.relations[id].home);
        let mut diverging = homes.find_map(|(home, _)| self.diverging.get(home)?.clone());
        let prediction = match &diverging {
            _ if !stratum.recursive => Some(uncounted(Forecast::Converges { steps: 1, method: Method::NotRecursive })),
            _ if !is_wanted => None,
            Some(relation) => Some(unknown(format!("it depends on `{relation}`, which diverges"))),
            None => Some(self.of_recursion(index).unwrap_or_else(|limit| unknown(limit.to_string()))),
        };
        let is_endless = match prediction.as_ref().map(|it| &it.forecast) {
            Some(Forecast::Diverges(cycle)) => {
                diverging = cycle.links.first().map(|link| link.atom.relation.clone());
                true
            }
            Some(Forecast::TextLimit) => true,
            Some(Forecast::Unknown(_)) => stratum.unbounded_keys,
            _ => false,
        };
        self.diverging.push(diverging);
        if !self.is_input[index] {
            self.store.clear(&context);
        } else if !is_endless && !self.store.relations[context.ids[0]].is_final {
            self.evaluate(index);
        }
        prediction
    }

    /// Runs the fastest schedule, which need not count steps. Says whether it ended.
    fn evaluate(&mut self, index: usize) -> bool {
        let work = effort::of_evaluation(self.scrutiny);
        self.store.within(work, |store| run_stratum(store, index, self.request, None)).ending.is_final()
    }

    fn of_recursion(&mut self, index: usize) -> Result<Prediction, Limit> {
        if let Some(relation) = blocker(self.store, index) {
            return Ok(unknown(format!(
                "it needs the rows of `{relation}`, which could not be evaluated within the analysis's budget"
            )));
        }
        let (stratum, context) = (&*self.store.program.strata[index], self.store.context(index));
        self.store.clear(&context);
        self.store.load(&context.ids)?;
        let (scrutiny, steps) = (self.scrutiny, self.store.meter.budget.steps);
        let manner =
            Manner::Prediction { is_thorough: scrutiny == Scrutiny::All, steps, leaves_rows: self.is_input[index] };
        // Grounding a stratum whose `bot` is not `zero` adds to the listings of later ones.
        let recipe = self.store.recipe_of_stratum(index, manner).filter(|_| stratum.is_sparse());
        let Self { store, request, is_input, .. } = self;
        store.memoized_stratum(index, recipe, |store| {
            Predictor { store, scrutiny, request, is_input, diverging: Vec::new() }.of_loaded(index)
        })
    }

    fn of_loaded(&mut self, index: usize) -> Result<Prediction, Limit> {
        if self.store.program.strata[index].rounds().is_some() {
            return Ok(self.of_rounds(index));
        }
        let size = match self.store.within(effort::OF_COUNTING, |store| atoms::count(store, index)) {
            Err(limit @ (Limit::Stopped | Limit::Time(_) | Limit::Memory(_))) => return Err(limit),
            size => size.ok().flatten(),
        };
        let effort = Effort::new(self.store, index, self.scrutiny, size.map(|size| size.atoms));
        Ok(self.by_theorems_and_trials(index, &effort, size))
    }

    /// Cheap things first. A small grounding explains its bound; on a large one, a trial costs less.
    fn by_theorems_and_trials(&mut self, index: usize, effort: &Effort, size: Option<Size<'_>>) -> Prediction {
        let stratum = &*self.store.program.strata[index];
        let has_theorem = stratum.always_converges();
        let (mut grounded, mut outspent) = (self.ground(index, effort.glance), 0);
        if grounded == Err(Limit::Work) && !stratum.unbounded_keys && (has_theorem || stratum.tolerance().is_none()) {
            match Trial::run(self.store, index, effort.early_trial, has_theorem) {
                Ok(trial) if has_theorem || trial.is_exact() => {
                    let atoms = size.map(|size| size.atoms).or_else(|| trial.atoms(self.store, index));
                    return Prediction { atoms, forecast: self.accept(index, &trial, has_theorem) };
                }
                Err(Limit::Work) => outspent = effort.early_trial,
                _ => {}
            }
        }
        let has_been_tried = has_theorem && grounded == Err(Limit::Work);
        if grounded == Err(Limit::Work) && effort.grounding > effort.glance {
            grounded = self.ground(index, effort.grounding);
        }
        let known = self.with_size(index, grounded.unwrap_or_else(|limit| ungrounded(stratum, limit)), size);
        if has_been_tried {
            // Where keys are computed and the steps are too costly to count, the rows still tell N.
            let lacks_size = matches!(known.forecast, Forecast::Unknown(_)) && stratum.is_sparse();
            let size = (lacks_size && outspent > 0 && self.evaluate(index)).then(|| atoms::listed(self.store, index));
            return self.with_size(index, known, size);
        }
        let is_proven = has_theorem || matches!(known.forecast, Forecast::Converges { .. } | Forecast::HasLimit);
        let work = if is_proven { effort.sure_trial } else { effort.unsure_trial };
        // A limit leaves no warning for the steps to be noted on.
        let is_needless = self.scrutiny == Scrutiny::Unproven && known.forecast == Forecast::HasLimit;
        if work <= outspent || is_needless || is_last_word(&known.forecast, stratum) {
            return known;
        }
        let Ok(trial) = Trial::run(self.store, index, work, is_proven) else { return known };
        let atoms = known.atoms.or_else(|| trial.atoms(self.store, index));
        let counted = self.accept(index, &trial, is_proven);
        match known.forecast {
            Forecast::Converges { steps, .. } if steps <= trial.steps => known,
            _ => Prediction { atoms, forecast: counted },
        }
    }

    /// Which atoms a round has depends on the values of earlier ones, so only an evaluation can tell.
    fn of_rounds(&mut self, index: usize) -> Prediction {
        let stratum = &*self.store.program.strata[index];
        let is_proven = stratum.has_bound() && !stratum.unbounded_keys;
        let work = Effort::new(self.store, index, self.scrutiny, None).rounds;
        match Trial::run(self.store, index, work, is_proven) {
            Ok(trial) => {
                Prediction { atoms: trial.atoms(self.store, index), forecast: self.accept(index, &trial, is_proven) }
            }
            Err(Limit::Steps(_) | Limit::Rows(_))
                if !stratum.unbounded_keys && self.store.context(index).compared_with_text.get() =>
            {
                uncounted(Forecast::TextLimit)
            }
            Err(limit) => unknown(format!("its rounds stopped because {limit}")),
        }
    }

    /// The forecast of a trial that has just ended. Later strata read its rows, if they fit.
    fn accept(&mut self, index: usize, trial: &Trial, is_proven: bool) -> Forecast {
        if self.is_input[index] {
            _ = seal(self.store, index);
        }
        Forecast::Converges { steps: trial.steps, method: trial.method(&self.store.program.strata[index], is_proven) }
    }

    fn ground(&mut self, index: usize, work: u64) -> Result<Prediction, Limit> {
        self.store.clear(&self.store.context(index));
        self.store.within(work, |store| store.aside(|store| from_grounding(store, index)))
    }

    /// Takes the bound for any data of this size, if that is less.
    fn with_size(&self, index: usize, known: Prediction, size: Option<Size<'_>>) -> Prediction {
        let Some(size) = size else { return known };
        let bound = self.store.program.strata[index].bound.as_ref().filter(|bound| !bound.needs_weights());
        let forecast = match (known.forecast, bound.and_then(|bound| bound.steps(size))) {
            (least @ Forecast::Converges { steps, .. }, Some(other)) if steps <= other => least,
            (_, Some(steps)) => Forecast::Converges { steps, method: Method::AnyData },
            (forecast, None) => forecast,
        };
        Prediction { atoms: Some(size.atoms), forecast }
    }
}

/// Whether a trial could add nothing.
fn is_last_word(forecast: &Forecast, stratum: &Stratum) -> bool {
    match forecast {
        Forecast::Diverges(_) | Forecast::TextLimit => true,
        // That was an iteration too, but one without a tolerance. In a product, it may have been of only one part.
        Forecast::Converges { method: Method::NoImprovingCycle, .. } => {
            stratum.tolerance().is_none() && stratum.only_space().is_some_and(|space| space.parts().is_empty())
        }
        // Among whole numbers the deepest derivation always adds something.
        Forecast::Converges { method: Method::Acyclic, .. } => {
            let counts = Stability::Unstable(Growth::AnyCycle { may_approach_limit: false });
            let laws = stratum.only_space().filter(|_| stratum.polynomial).map(|space| space.laws());
            stratum.tolerance().is_none() && laws.is_some_and(|laws| laws.stability == counts && laws.top.is_none())
        }
        _ => false,
    }
}

fn ungrounded(stratum: &Stratum, limit: Limit) -> Prediction {
    match limit {
        Limit::Steps(_) | Limit::Rows(_) if !stratum.unbounded_keys => uncounted(Forecast::TextLimit),
        Limit::Steps(rounds) => unknown(format!("it still finds new keys after {rounds} rounds")),
        Limit::Work if stratum.unbounded_keys => {
            unknown("its keys may never end, and the analysis's budget ran out".into())
        }
        _ => unknown(format!("grounding stopped because {limit}")),
    }
}

fn uncounted(forecast: Forecast) -> Prediction {
    Prediction { atoms: None, forecast }
}

fn unknown(reason: String) -> Prediction {
    uncounted(Forecast::Unknown(reason))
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
