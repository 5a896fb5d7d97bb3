//! Editor features for datalog°, as plain data with offsets.
//!
//! A feature is a function of a [`Checked`](datalogo_analysis::Checked) program, and of what is known of it so far: a
//! [`Studied`] and an [`Evaluated`], which must be of that same program. A bare offset is in its root file.

mod browse;
mod completion;
mod cursor;
mod data_path;
mod definition;
mod dependencies;
mod drawing;
mod evaluated;
mod expectations;
mod fixes;
mod folding;
mod formatting;
mod functions;
mod hints;
mod hover;
mod imports;
mod lenses;
mod links;
mod markdown;
mod moves;
mod names;
mod problems;
mod project;
mod references;
mod relations;
mod rename;
mod report;
mod selection;
mod semantic_tokens;
mod signature_help;
mod spaces;
mod symbols;

use std::sync::Arc;

use datalogo_analysis::{Loaded, Study};

pub use browse::{
    BrowseError, Browser, ColumnFilter, Movements, Page, PageRow, RelationSubject, Selected, Selection,
    StatementSubject, Steps, Subject, relation_subjects, statement_subjects,
};
pub use completion::{Completion, CompletionKind, Completions, completions};
pub use data_path::{Declare, data_file_at, data_path_at, declarations, declare_file};
pub use definition::definition;
pub use dependencies::{Dependency, GraphNode, dependencies, dependents, graph_node};
pub use drawing::{Drawing, DrawingRequest, KeyNames};
pub use evaluated::{Evaluated, refusal};
pub use fixes::{QuickFix, quick_fixes};
pub use folding::{FoldKind, folds};
pub use formatting::format_range;
pub use hints::Hint;
pub use hover::{Hover, hover, hover_on_path};
pub use lenses::{Lens, lenses, lenses_after};
pub use links::{Link, links};
pub use markdown::plain_text;
pub use moves::follow_moves;
pub use problems::{Problem, problems, problems_of};
pub use project::Project;
pub use references::{Reference, highlights, references};
pub use rename::{prepare_rename, rename};
pub use report::Report;
pub use selection::selections;
pub use semantic_tokens::{Token, TokenKind, semantic_tokens};
pub use signature_help::{SignatureHelp, signature_help};
pub use symbols::{Symbol, SymbolKind, document_symbols, workspace_symbols};

/// A program's data, and what the program does on it.
#[derive(Debug)]
pub struct Studied {
    pub loaded: Arc<Loaded>,
    pub study: Study,
}
