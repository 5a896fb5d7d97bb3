//! J(t) on demand, so that an evaluation need not keep a trace.

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, Mutex};

use datalogo_analysis::Loaded;
use datalogo_engine::{Budget, Control, Ending, Engine, Request, Rows, StratumRun, evaluate};

use super::lock;

/// A step, the one before it, and one to move on to in each direction.
const KEPT: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Iterates(Mutex<VecDeque<Iterate>>);

#[derive(Debug)]
struct Iterate {
    run: usize,
    step: u64,
    members: Arc<Vec<Rows>>,
}

impl Iterates {
    /// The members of `runs[run]` at a step before its last.
    pub(super) fn get(
        &self,
        loaded: &Loaded,
        runs: &[StratumRun],
        run: usize,
        step: u64,
        control: &Control,
    ) -> Result<Arc<Vec<Rows>>, String> {
        if let Some(members) = self.recall(run, step) {
            return Ok(members);
        }
        let again = |steps, trace| evaluate_again(loaded, &runs[run], steps, trace, control);
        // A step budget holds for every stratum, so it must let those below finish.
        let budget = step.max(1).max(steps_below(loaded, runs, run));
        if budget == step
            && let Some(stopped) = again(Some(step), false).filter(|it| it.steps == Some(step))
        {
            return Ok(self.keep(run, step, stopped.relations));
        }
        let mut cause = String::new();
        // Finding the keys of a stratum whose `bot` is not `zero` may take more rounds than the budget has.
        for budget in [Some(budget), None] {
            let Some(StratumRun { mut trace, ending, .. }) = again(budget, true) else { break };
            trace.truncate(step as usize + 1);
            if trace.len() as u64 > step {
                let last_two = (0..).zip(trace).skip((step as usize).saturating_sub(1));
                if let Some(members) = last_two.fold(None, |_, (step, members)| Some(self.keep(run, step, members))) {
                    return Ok(members);
                }
            } else if let Ending::Limit(limit) = ending {
                cause = format!(": {limit}");
            }
        }
        Err(format!("J({step}) is too costly to compute again{cause}"))
    }

    fn recall(&self, run: usize, step: u64) -> Option<Arc<Vec<Rows>>> {
        let mut kept = lock(&self.0);
        let index = kept.iter().position(|it| (it.run, it.step) == (run, step))?;
        let iterate = kept.remove(index)?;
        kept.push_front(iterate);
        Some(kept[0].members.clone())
    }

    fn keep(&self, run: usize, step: u64, members: Vec<Rows>) -> Arc<Vec<Rows>> {
        let (mut kept, members) = (lock(&self.0), Arc::new(members));
        kept.push_front(Iterate { run, step, members: members.clone() });
        kept.truncate(KEPT);
        members
    }
}

fn evaluate_again(
    loaded: &Loaded,
    run: &StratumRun,
    steps: Option<u64>,
    trace: bool,
    control: &Control,
) -> Option<StratumRun> {
    let relations = Some(run.relations.iter().map(|rows| rows.signature.name.clone()).collect());
    let budget = Budget { steps, ..Budget::default() };
    let request = Request { engine: Engine::Naive, budget, trace, relations, ..Request::default() };
    let strata = evaluate(&loaded.program, &request, control).strata;
    strata.into_iter().find(|it| it.stratum == run.stratum && !control.is_stopped())
}

/// The most steps of any stratum that this one needs.
fn steps_below(loaded: &Loaded, runs: &[StratumRun], run: usize) -> u64 {
    let reads = |run: &StratumRun| loaded.program.strata[run.stratum].scope.relations.iter().map(|it| &*it.name);
    let mut needed: HashSet<&str> = reads(&runs[run]).collect();
    let mut most = 0;
    for below in runs[..run].iter().rev() {
        if below.relations.iter().any(|rows| needed.contains(&*rows.signature.name)) {
            needed.extend(reads(below));
            most = most.max(below.steps.unwrap_or(u64::MAX));
        }
    }
    most
}
