//! Evaluation, grounding and derivations of datalog° programs.
//!
//! Everything here takes a [`Budget`] and a [`Control`], and knows no text and no files.

mod acyclic;
mod best_first;
mod budget;
mod choice;
mod contributions;
mod dense;
mod differential;
mod evaluator;
mod formula;
mod goals;
mod ground;
mod iterate;
mod join;
mod kernel;
mod linear;
mod machine;
mod outcome;
mod predict;
mod run;
mod shards;
mod store;
mod table;
pub mod why;

pub use budget::{Budget, Control, Limit, Progress};
pub use choice::Engine;
pub use machine::{STACK_BYTES, stack_bytes};
pub use outcome::{
    Culprit, Cycle, Ending, Evaluation, GroundAtom, Link, Rows, Status, StratumRun, Unanswered, Verdict,
};
pub use predict::{Forecast, Method, Prediction, Scrutiny, predict};
pub use run::{Request, evaluate};
