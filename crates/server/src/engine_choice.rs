//! Which engine Evaluate uses.

use std::time::Duration;

use datalogo_analysis::{Loaded, Results};
use datalogo_engine::{Budget, Control, Ending, Engine, Evaluation, Limit, Request};

const NAIVE_THEN_AUTO: &str = "naive-then-auto";
const NAIVE_TIME: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum EngineChoice {
    /// The naive engine shows the steps that the bounds count, but is too slow for large data.
    #[default]
    NaiveThenAuto,
    Only(Engine),
}

impl EngineChoice {
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        let only = Engine::ALL.into_iter().find(|engine| engine.name() == name).map(Self::Only);
        only.or((name == NAIVE_THEN_AUTO).then_some(Self::NaiveThenAuto)).ok_or_else(|| {
            let engines = Engine::ALL.map(Engine::name).join(", ");
            format!("there is no engine `{name}`; there are {engines}, {NAIVE_THEN_AUTO}")
        })
    }

    pub(crate) fn first(self) -> Engine {
        match self {
            Self::NaiveThenAuto => Engine::Naive,
            Self::Only(engine) => engine,
        }
    }

    /// Also gives the limit at which `auto` took over, if it did. The request's own engine is ignored.
    pub(crate) fn evaluate(self, loaded: &Loaded, request: Request, control: &Control) -> (Results, Option<Limit>) {
        if let Self::Only(engine) = self {
            return (loaded.evaluate(Request { engine, ..request }, control), None);
        }
        let time = request.budget.time.map_or(NAIVE_TIME, |time| time.min(NAIVE_TIME));
        let budget = Budget { time: Some(time), ..request.budget.clone() };
        let naive = loaded.evaluate(Request { engine: Engine::Naive, budget, ..request.clone() }, control);
        // The other limits, such as that on steps, would stop every engine alike.
        let depends_on_engine = |limit: &Limit| matches!(limit, Limit::Time(_) | Limit::Memory(_) | Limit::Rows(_));
        let Some(limit) = limits_met(&naive.evaluation).find(depends_on_engine) else { return (naive, None) };
        drop(naive);
        (loaded.evaluate(Request { engine: Engine::Auto, ..request }, control), Some(limit))
    }
}

pub(crate) fn limits_met(evaluation: &Evaluation) -> impl Iterator<Item = Limit> {
    let of_strata = evaluation.strata.iter().filter_map(|run| match run.ending {
        Ending::Limit(limit) => Some(limit),
        _ => None,
    });
    of_strata.chain(evaluation.goal_limit)
}
