//! Checks, bounds and evaluates datalog°: Datalog over ordered semirings. Start at [`Program`].
//!
//! ```
#![doc = include_str!("../examples/library.rs")]
//! ```
//!
//! The default feature `cli` builds the command line and the language server, which the library does not need.

pub use datalogo_api::*;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
