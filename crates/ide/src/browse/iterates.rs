//! J(t) on demand, so that an evaluation need neither keep a trace nor take steps at all.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use datalogo_analysis::Loaded;
use datalogo_engine::{Control, Ending, Request, Rows, StratumRun, evaluate};

use super::{Steps, lock, past_last_step};

/// A step, the one before it, and one to move on to in each direction.
const KEPT: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Iterates(Mutex<VecDeque<Iterate>>);

#[derive(Debug)]
struct Iterate {
    stratum: usize,
    step: u64,
    members: Arc<Vec<Rows>>,
}

impl Iterates {
    /// The members of a run at a step.
    pub(super) fn get(
        &self,
        loaded: &Loaded,
        run: &StratumRun,
        step: u64,
        control: &Control,
    ) -> Result<Arc<Vec<Rows>>, String> {
        if let Some(members) = self.recall(run.stratum, step) {
            return Ok(members);
        }
        let again = iterate(loaded, run, step, control).ok_or("it was cancelled")?;
        match again.steps {
            Some(reached) if reached == step => Ok(self.keep(run.stratum, step, again.relations)),
            Some(last) if again.ending.is_final() => Err(past_last_step(&run.relations[0].signature.name, last)),
            _ => Err(format!("J({step}) is too costly to compute{}", cause(&again.ending))),
        }
    }

    /// Iterates a run to its end.
    pub(super) fn count(&self, loaded: &Loaded, run: &StratumRun, control: &Control) -> Result<Steps, String> {
        let again = iterate(loaded, run, u64::MAX, control).ok_or("it was cancelled")?;
        let count = again.steps.filter(|_| again.ending.is_final());
        let count = count.ok_or_else(|| format!("the steps are too costly to count{}", cause(&again.ending)))?;
        self.keep(run.stratum, count, again.relations);
        Ok(Steps { count, changes: again.changes })
    }

    fn recall(&self, stratum: usize, step: u64) -> Option<Arc<Vec<Rows>>> {
        let mut kept = lock(&self.0);
        let index = kept.iter().position(|it| (it.stratum, it.step) == (stratum, step))?;
        let iterate = kept.remove(index)?;
        kept.push_front(iterate);
        Some(kept[0].members.clone())
    }

    fn keep(&self, stratum: usize, step: u64, members: Vec<Rows>) -> Arc<Vec<Rows>> {
        let (mut kept, members) = (lock(&self.0), Arc::new(members));
        kept.push_front(Iterate { stratum, step, members: members.clone() });
        kept.truncate(KEPT);
        members
    }
}

/// Evaluates a run's stratum again, for at most so many steps. `None` if it is stopped.
fn iterate(loaded: &Loaded, run: &StratumRun, steps: u64, control: &Control) -> Option<StratumRun> {
    let relations = Some(run.relations.iter().map(|rows| rows.signature.name.clone()).collect());
    let request = Request { stop_at: Some((run.stratum, steps)), relations, ..Request::default() };
    let strata = evaluate(&loaded.program, &request, control).strata;
    strata.into_iter().find(|it| it.stratum == run.stratum && !control.is_stopped())
}

fn cause(ending: &Ending) -> String {
    if let Ending::Limit(limit) = ending { format!(": {limit}") } else { String::new() }
}
