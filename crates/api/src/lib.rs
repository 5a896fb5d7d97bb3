//! Checks, bounds and evaluates datalog° programs. The package `datalogo` exports all of this; start at [`Program`].
//!
//! Nothing here prints, writes a file or ends the process. The hidden items are for the project's own crates.

#![deny(missing_docs)]

mod bounds;
mod check;
mod diagnostic;
mod error;
mod handle;
mod outcome;
mod program;
mod relation;
mod run;
mod stack;
mod table;
mod why;
mod workspace;

pub use bounds::{Bound, Bounds};
pub use datalogo_analysis::{Code, Outlook, Severity};
pub use datalogo_data::{Cell, Frame};
pub use datalogo_engine::{Engine, Progress, Rows, Status};
pub use datalogo_platform::InMemory;
pub use datalogo_pops::{Key, Number, Value};
pub use diagnostic::{Diagnostic, Location};
pub use error::{Error, Faults};
pub use handle::Handle;
pub use outcome::{Answer, Expect, Outcome};
pub use program::Program;
pub use relation::{Relation, Schema};
pub use run::RunOptions;
#[doc(hidden)]
pub use stack::{in_parallel, large_stack_pool, on_large_stack};
pub use table::{Row, Table};
pub use why::{Explanation, WhyOptions};
pub use workspace::Workspace;
