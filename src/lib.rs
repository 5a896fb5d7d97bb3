//! Checks, bounds and evaluates datalog°: Datalog over ordered semirings. Start at [`Program`].

pub use datalogo_api::*;
