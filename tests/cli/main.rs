//! Runs the real binary, as a user or a script would.

mod bounds;
mod cases;
mod check;
mod config;
mod examples;
mod expect;
mod explain;
mod fix;
mod fmt;
mod folder;
mod help;
mod input;
#[cfg(unix)]
mod interrupt;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod notes;
mod output;
mod reports;
mod round_trip;
mod run;
mod streams;
mod trace;
mod tutorial;
mod variants;
mod why;
