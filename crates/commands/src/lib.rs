//! An open program between two edits, and the commands that evaluate it and browse its results.
//!
//! The language server and the playground both answer from here. A command does its work on the caller's thread, and
//! its arguments and its answer are the JSON of `docs/protocol.md`.

mod arguments;
pub mod drawing;
mod engine_choice;
mod error;
pub mod evaluate;
mod kept;
pub mod results;
mod revision;
pub mod rows;
pub mod why;

pub use arguments::{NoMore, arguments};
pub use engine_choice::EngineChoice;
pub use error::{Error, Result};
pub use revision::{Findings, PAUSE, Revision, is_large};
