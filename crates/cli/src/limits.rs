//! The flags that limit an evaluation.

use std::time::Duration;

use datalogo_api::Program;
use datalogo_engine::{Ending, Evaluation, Limit};

use crate::monitor;

#[derive(clap::Args)]
pub(crate) struct Limits {
    /// Stop a stratum after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop evaluating after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl Limits {
    /// Puts the program under the flags, and under the monitor that Ctrl-C stops it through.
    pub(crate) fn impose(&self, program: Program) -> Program {
        let program = self.max_steps.into_iter().fold(program, Program::with_max_steps);
        self.timeout.into_iter().fold(program, Program::with_timeout).with_handle(monitor::handle())
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0 && seconds.is_finite());
    let seconds = seconds.ok_or("expected a positive number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Names the flag or key for the limit that an evaluation met.
pub(crate) fn help(evaluation: &Evaluation) -> Option<&'static str> {
    evaluation.strata.iter().find_map(|run| match run.ending {
        Ending::Limit(Limit::Steps(_)) => Some("`--max-steps N` sets the limit on steps"),
        Ending::Limit(Limit::Time(_)) => Some("`--timeout SECONDS` sets the limit on time"),
        Ending::Limit(Limit::Rows(_)) => Some("`--timeout SECONDS` or `--max-steps N` replaces this limit"),
        Ending::Limit(Limit::Diagrams(_)) => Some("`--timeout SECONDS` replaces this limit"),
        Ending::Limit(Limit::Diagram(_)) => {
            Some("`viterbi` gives the probability of the likeliest derivation, which is a lower bound")
        }
        Ending::Limit(Limit::Memory(_)) => Some("`memory-mb` under `[budgets]` in datalogo.toml sets this limit"),
        Ending::Limit(Limit::Digits(_)) => Some("`digits` under `[budgets]` in datalogo.toml sets this limit"),
        Ending::Limit(Limit::SetSize(_)) => Some("`set-size` under `[budgets]` in datalogo.toml sets this limit"),
        _ => None,
    })
}
