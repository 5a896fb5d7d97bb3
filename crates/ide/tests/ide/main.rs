//! Each feature has one `check(fixture, expect![…])`.

#![allow(clippy::disallowed_methods, reason = "tests write their own files")]

mod browse;
mod completion;
mod data_files;
mod fixes;
mod fixture;
mod functions;
mod hints;
mod hover;
mod hover_words;
mod lenses;
mod moves;
mod navigation;
mod outline;
mod problems;
mod rename;
mod signature_help;
mod spaces;
