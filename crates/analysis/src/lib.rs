//! Names, types, monotonicity, domain independence and convergence of datalog° programs.
//!
//! There are two speeds. [`Snapshot::check`] decides what the text alone does, through salsa, and gives a [`Checked`].
//! What needs data works on that plain value: [`Tables::load`], then [`Loaded::study`] or [`Loaded::evaluate`].

mod assemble;
mod cases;
mod checked;
mod checks;
mod chunks;
mod code;
mod config;
mod convergence;
mod data_file;
mod db;
mod diagnose;
mod diagnostic;
mod directory;
mod disk;
mod environment;
mod facts;
mod fault;
mod finding;
mod functions;
mod goals;
mod host;
mod imports;
#[cfg(test)]
mod incremental;
mod item;
mod loaded;
mod lookup;
mod lower;
mod outline;
mod parts;
mod place;
mod print;
mod readings;
mod resolve;
mod respace;
mod rewrite;
mod source;
mod spaces;
mod strata;
mod stratum;
mod study;
mod tables;
mod trial;
mod typing;
mod why;
mod words;

pub use checked::{Checked, Mention, RelationInfo, StatementId, StratumInfo, TableSource};
pub use checks::non_monotone::dependencies::Dependency;
pub use code::{Code, Severity};
pub use config::{Config, ConfigError, Configs};
pub use convergence::{AnyData, Outlook};
pub use data_file::{DataFile, Described, Draft, spare_names};
pub use diagnose::Diagnosed;
pub use diagnostic::{Diagnostic, Edit, Fix, FixKind, Place, Related, Span};
pub use disk::{Stamp, has_program_extension, network, normalize};
pub use functions::FunctionInfo;
pub use host::{CheckError, Host, Snapshot};
pub use loaded::{FrameInput, Input, Loaded, LoadedTable, Results};
pub use lower::written_space;
pub use source::{SourceFile, Statement, StatementKind};
pub use spaces::SpaceInfo;
pub use study::{Study, ThisData};
pub use tables::Tables;
pub use trial::Aftermath;
pub use why::AtomError;
pub use words::{closest, counted, grouped};
