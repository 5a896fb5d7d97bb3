//! Runs the real binary, as a user or a script would.

mod bounds;
mod cases;
mod check;
mod examples;
mod expect;
mod folder;
mod run;
mod streams;
