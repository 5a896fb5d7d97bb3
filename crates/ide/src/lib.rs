//! Editor features for datalog°, as plain data with offsets.
//!
//! A feature is a function of a [`Checked`](datalogo_analysis::Checked) program, and of what is known of it so far: a
//! [`Studied`] and an [`Evaluated`], which must be of that same program. A bare offset is in its root file.

mod browse;
mod completion;
mod cursor;
mod evaluated;
mod fixes;
mod hints;
mod hover;
mod imports;
mod lenses;
mod markdown;
mod problems;
mod relations;
mod signature_help;
mod spaces;

use std::sync::Arc;

use datalogo_analysis::{Loaded, Study};

pub use browse::{Browser, Page, PageRow, Selection, Subject};
pub use completion::{Completion, CompletionKind, Completions, completions};
pub use evaluated::{Evaluated, refusal};
pub use fixes::fixable;
pub use hints::Hint;
pub use hover::{Hover, hover};
pub use lenses::{Lens, lenses};
pub use problems::{Problem, problems};
pub use signature_help::{SignatureHelp, signature_help};

/// A program's data, and what the program does on it.
#[derive(Debug)]
pub struct Studied {
    pub loaded: Arc<Loaded>,
    pub study: Study,
}
