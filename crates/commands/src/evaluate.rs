//! The command `datalogo.evaluate`.

use std::time::Duration;

use datalogo_analysis::counted;
use datalogo_engine::{Budget, Control, Engine, Limit, Progress, Request};
use datalogo_ide::{Browser, Evaluated};
use datalogo_report::{RunOptions, run_json_after};
use serde::{Deserialize, Serialize};

use crate::engine_choice::limits_met;
use crate::{EngineChoice, Error, Result, Revision};

pub const COMMAND: &str = "datalogo.evaluate";
pub const USAGE: &str =
    "`datalogo.evaluate` takes a document's URI, or {uri, trace?, maxRows?, exactKeys?, engine?, live?, show?}";

/// How long an evaluation may take, unless a setting or datalogo.toml says otherwise.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
/// How often a user should hear of its progress.
pub const REPORT_EVERY: Duration = Duration::from_millis(200);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Arguments {
    trace: Option<bool>,
    max_rows: Option<usize>,
    exact_keys: Option<bool>,
    pub engine: Option<String>,
    live: Option<bool>,
    show: Option<bool>,
}

#[derive(Clone)]
pub struct Job {
    choice: EngineChoice,
    request: Request,
    options: RunOptions,
    is_live: bool,
}

#[non_exhaustive]
pub struct Outcome {
    pub json: String,
    /// The limit that it met, if another engine might not.
    pub exhausted: Option<Limit>,
}

#[derive(Serialize)]
struct Response<T> {
    #[serde(flatten)]
    run: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    refusal: Option<String>,
    /// The relations that were not evaluated again.
    #[serde(skip_serializing_if = "Option::is_none")]
    reused: Option<Vec<String>>,
}

impl Arguments {
    /// Whether a view asked for it by itself. Then an error stops only what it touches.
    pub fn is_live(&self) -> bool {
        self.live.unwrap_or(false)
    }

    /// Whether the results should open as a document. A client that says how many rows it wants has a view for them.
    pub fn show(&self) -> Option<bool> {
        self.show.or((self.is_live() || self.max_rows.is_some()).then_some(false))
    }

    pub fn job(&self, choice: EngineChoice, budget: Budget) -> Job {
        let (trace, exact_keys) = (self.trace.unwrap_or(false), self.exact_keys.unwrap_or(false));
        Job {
            choice,
            request: Request { engine: choice.first(), budget, trace, ..Request::default() },
            options: RunOptions { max_rows: self.max_rows, exact_keys, ..RunOptions::default() },
            is_live: self.is_live(),
        }
    }
}

impl Job {
    /// What to offer the user if this job meets a limit.
    pub fn with_auto(&self) -> Option<Self> {
        let has_auto = matches!(self.choice, EngineChoice::NaiveThenAuto(_) | EngineChoice::Only(Engine::Auto));
        (!has_auto && !self.is_live).then(|| Self {
            choice: EngineChoice::Only(Engine::Auto),
            request: Request { engine: Engine::Auto, trace: false, ..self.request.clone() },
            options: RunOptions { count_only: true, ..RunOptions::default() },
            is_live: false,
        })
    }

    /// The results are for [`Revision::keep`].
    pub fn run(self, revision: &Revision, control: &Control) -> Result<(Evaluated, Outcome)> {
        let (Self { choice, request, options, is_live }, loaded) = (self, revision.load());
        let _span = tracing::info_span!("evaluate", file = ?revision.path(), ?choice, is_live).entered();
        let refusal = datalogo_ide::refusal(loaded);
        if !is_live && let Some(refusal) = refusal.clone().or_else(|| loaded.engine_refusal(&request)) {
            return Err(Error::Failed(refusal));
        }
        let (results, takeover) = choice.evaluate(loaded, &revision.kept, request, control);
        if control.is_stopped() {
            return Err(Error::Cancelled);
        }
        let reused = results.evaluation.strata.iter().filter(|run| run.is_reused()).flat_map(|run| &run.relations);
        let reused = is_live.then(|| reused.map(|rows| rows.signature.name.to_string()).collect());
        let run = run_json_after(takeover, loaded, &results, options);
        let json = serde_json::to_string(&Response { run, refusal, reused })?;
        let exhausted = limits_met(&results.evaluation)
            .find(|it| matches!(it, Limit::Time(_) | Limit::Memory(_) | Limit::Steps(_)));
        let evaluated = Evaluated::new(loaded, &results).with_browser(Browser::new(loaded.clone(), results));
        Ok((evaluated, Outcome { json, exhausted }))
    }
}

/// The last that was heard of an evaluation. The engine reports very often, so words are made only when asked for.
#[derive(Default)]
pub struct Advance {
    relation: String,
    step: u64,
    rows: u64,
}

impl Advance {
    pub fn note(&mut self, progress: Progress<'_>) {
        progress.relation.clone_into(&mut self.relation);
        (self.step, self.rows) = (progress.step, progress.rows);
    }

    pub fn words(&self) -> String {
        let step = if self.step == 0 { String::new() } else { format!("step {}, ", self.step) };
        format!("{}: {step}{}", self.relation, counted(self.rows, "row"))
    }
}
