//! J(t) on demand, so that an evaluation need not keep a trace.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use datalogo_analysis::Loaded;
use datalogo_engine::{Control, Ending, Request, Rows, StratumRun, evaluate};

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
        let relations = Some(runs[run].relations.iter().map(|rows| rows.signature.name.clone()).collect());
        let request = Request { stop_at: Some((runs[run].stratum, step)), relations, ..Request::default() };
        let strata = evaluate(&loaded.program, &request, control).strata;
        let cause = match strata.into_iter().find(|it| it.stratum == runs[run].stratum) {
            Some(stopped) if stopped.steps == Some(step) && !control.is_stopped() => {
                return Ok(self.keep(run, step, stopped.relations));
            }
            Some(StratumRun { ending: Ending::Limit(limit), .. }) => format!(": {limit}"),
            _ => String::new(),
        };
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
