//! Each feature has one `check(fixture, expect![…])`.

mod fixture;
mod hints;
mod hover;
mod lenses;
mod problems;
