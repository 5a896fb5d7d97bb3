//! How an iteration approaches its tolerance.

use datalogo_program::Program;

use crate::budget::{Control, Limit};
use crate::history::History;
use crate::outcome::Ending;
use crate::run::{Request, run_strata, take_steps};
use crate::store::Store;

/// For each of the first `steps` steps of a relation's stratum, the furthest that it moved a value of that relation.
/// That is infinite if the value was or became no number. The list is empty if the stratum has no tolerance.
///
/// An evaluation only asks whether some value moved too far, which is cheaper. So this takes the steps again.
pub fn movements(program: &Program, relation: &str, steps: u64, control: &Control) -> Result<Vec<f64>, Limit> {
    let request = Request::default();
    let mut store = Store::new(program, &request.budget, control);
    let Some(id) = store.id(relation) else { return Ok(Vec::new()) };
    let home = store.relations[id].home.filter(|&(index, _)| program.strata[index].tolerance().is_some());
    let Some((index, member)) = home else { return Ok(Vec::new()) };
    let needed = store.strata_needed_by([id]);
    let earlier: Vec<usize> = (0..index).filter(|&index| needed[index]).collect();
    for run in run_strata(&mut store, &earlier, &request, None) {
        if let Ending::Limit(limit) = run.ending {
            return Err(limit);
        }
    }
    let context = store.context(index);
    store.load(&context.ids)?;
    let history = History { stop_at: Some(steps), movements: Some((member, Vec::new())), ..History::default() };
    match take_steps(&mut store, index, history) {
        (Ok(_) | Err(Limit::Steps(_)), history) => Ok(history.movements.unwrap_or_default().1),
        (Err(limit), _) => Err(limit),
    }
}
