//! Which engine Evaluate uses.

use std::time::Duration;

use datalogo_analysis::{Loaded, Results};
use datalogo_engine::{Budget, Control, Ending, Engine, Evaluation, Limit, Request};

use crate::kept::Kept;

const NAIVE_THEN_AUTO: &str = "naive-then-auto";
const NAIVE_TIME: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EngineChoice {
    /// The naive engine shows the steps that the bounds count, but is too slow for large data. It gets this long.
    NaiveThenAuto(Duration),
    Only(Engine),
}

impl Default for EngineChoice {
    fn default() -> Self {
        Self::NaiveThenAuto(NAIVE_TIME)
    }
}

impl EngineChoice {
    pub fn named(name: &str) -> Result<Self, String> {
        let only = Engine::ALL.into_iter().find(|engine| engine.name() == name).map(Self::Only);
        only.or((name == NAIVE_THEN_AUTO).then(Self::default)).ok_or_else(|| {
            let engines = Engine::ALL.map(Engine::name).join(", ");
            format!("there is no engine `{name}`; there are {engines}, {NAIVE_THEN_AUTO}")
        })
    }

    pub fn first(self) -> Engine {
        match self {
            Self::NaiveThenAuto(_) => Engine::Naive,
            Self::Only(engine) => engine,
        }
    }

    /// Also gives the limit at which `auto` took over, if it did. The request's own engine is ignored.
    pub(crate) fn evaluate(
        self,
        loaded: &Loaded,
        kept: &Kept,
        request: Request,
        control: &Control,
    ) -> (Results, Option<Limit>) {
        let run = |engine, time| {
            let budget = Budget { time, ..request.budget.clone() };
            let results = loaded.evaluate(Request { engine, budget, ..request.clone() }, control);
            let heavy =
                results.evaluation.strata.iter().filter(|_| engine == Engine::Naive).find_map(|run| match run.ending {
                    Ending::Limit(limit) if depends_on_engine(&limit) => Some((run, limit)),
                    _ => None,
                });
            // A trace takes memory of its own.
            if let Some((run, limit)) = heavy.filter(|_| !request.trace) {
                kept.note_too_heavy(run.relations[0].signature.name.clone(), limit);
            }
            results
        };
        let time = request.budget.time;
        let patience = match self {
            Self::Only(engine) => return (run(engine, time), None),
            Self::NaiveThenAuto(patience) => patience,
        };
        let limit = match kept.known_takeover(loaded, &request.budget, control) {
            Some(limit) => limit,
            None => {
                let naive = run(Engine::Naive, Some(time.map_or(patience, |time| time.min(patience))));
                let Some(limit) = limits_met(&naive.evaluation).find(depends_on_engine) else { return (naive, None) };
                limit
            }
        };
        (run(Engine::Auto, time), Some(limit))
    }
}

/// The other limits, such as that on steps, would stop every engine alike.
fn depends_on_engine(limit: &Limit) -> bool {
    matches!(limit, Limit::Time(_) | Limit::Memory(_) | Limit::Rows(_))
}

pub(crate) fn limits_met(evaluation: &Evaluation) -> impl Iterator<Item = Limit> {
    let of_strata = evaluation.strata.iter().filter_map(|run| match run.ending {
        Ending::Limit(limit) => Some(limit),
        _ => None,
    });
    of_strata.chain(evaluation.goal_limit)
}
