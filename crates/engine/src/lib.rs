//! Evaluation, grounding and derivations of datalog° programs.
//!
//! Everything here takes a [`Budget`] and a [`Control`], and knows no text and no files.

mod budget;
mod cache;
mod choice;
mod context;
mod contributions;
mod convergence;
mod demand;
mod dense;
mod evaluator;
mod execute;
mod form;
mod formula;
mod goals;
mod ground;
mod history;
mod linear;
mod lower;
mod machine;
mod movements;
mod outcome;
mod plan;
mod predict;
#[doc(hidden)]
pub mod rule_form;
mod run;
mod schedule;
mod store;
mod table;
mod threads;
pub mod why;

pub use budget::{Budget, Control, Limit, Progress};
pub use cache::Cache;
pub use choice::Engine;
pub use convergence::{Forecast, Method};
pub use machine::{STACK_BYTES, stack_bytes};
pub use movements::movements;
pub use outcome::{
    Culprit, Cycle, Ending, Evaluation, GroundAtom, Link, Rows, Status, StratumRun, Unanswered, Verdict,
};
pub use predict::{Prediction, Scrutiny, predict};
pub use run::{Request, evaluate, evaluate_on_demand, is_kept};
