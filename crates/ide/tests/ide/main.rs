//! Each feature has one `check(fixture, expect![…])`.

mod completion;
mod fixture;
mod hints;
mod hover;
mod hover_words;
mod lenses;
mod navigation;
mod outline;
mod problems;
mod rename;
mod signature_help;
