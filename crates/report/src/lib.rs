//! Diagnostics and results of datalog° programs as JSON, as text and as data files, for the library and the server alike.

mod bounds;
mod diagnostics;
mod export;
mod found;
mod grid;
mod lines;
mod notes;
mod painter;
mod rows;
mod run;
mod sequence;
mod sources;
mod text;
mod why;

pub use bounds::bounds_json;
pub use diagnostics::{DiagnosticJson, LocationJson};
pub use export::{Delimited, ExportFormat, column_type, export, export_rows};
pub use found::found_in_parts;
pub use grid::Grid;
pub use lines::{Lines, Position};
pub use notes::notes;
pub use painter::Painter;
pub use rows::{column_names, field_names, headings, is_final};
pub use run::{RunOptions, over_budget_json, run_json, run_json_after};
pub use sources::{STDIN, STDIN_NAME, Sources};
pub use text::{is_unprintable, printable, progress_text, statement_text};
pub use why::{Why, WhyLine};
