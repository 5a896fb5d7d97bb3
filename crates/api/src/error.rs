//! Why a call gave no result.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use datalogo_analysis::{Checked, ConfigError, closest, counted, normalize};

use crate::{Diagnostic, Explanation, Outcome};

const NAMES_SHOWN: usize = 12;

/// Why a call gave no result. It displays in the command line's words.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The program's own file cannot be read. A fault in an import or in a table is a diagnostic.
    Unreadable {
        /// As it was given.
        path: PathBuf,
        /// Such as "there is no such file".
        reason: String,
    },
    /// The program's datalogo.toml is broken.
    Config {
        /// The file, the place in it and the fault.
        message: String,
        /// What would mend it.
        help: Option<String>,
    },
    /// A table or an option names a relation that the program lacks.
    UnknownRelation {
        /// As it was given.
        name: String,
        /// A like name, or those that the program has.
        help: Option<String>,
    },
    /// What `why` was given is no tuple of the program.
    Atom {
        /// What is wrong with it.
        message: String,
        /// What would mend it.
        help: Option<String>,
    },
    /// The engine that was asked for is not valid for the program, for this reason.
    Engine(String),
    /// The program or its data has errors, so nothing was evaluated.
    Faulty(Faults),
    /// The tables do not fit the memory budget, so nothing was evaluated.
    OverBudget(Faults),
    /// A recursion diverged, or met a limit. The outcome has the last rows, and says why.
    NoFixpoint(Box<Outcome>),
    /// The tuple that `why` was given needs such a recursion. The explanation has only notes.
    Unexplained(Box<Explanation>),
    /// The program's [`Handle`](crate::Handle) was cancelled.
    Cancelled,
    /// The system would not start a thread.
    Thread(io::Error),
}

/// What keeps a program from being run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Faults {
    /// The errors that do.
    pub errors: Vec<Diagnostic>,
    /// Those, and the program's warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The diagnostics of a faulty program, or of one without a fixpoint.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Self::Faulty(faults) | Self::OverBudget(faults) => &faults.diagnostics,
            Self::NoFixpoint(outcome) => outcome.diagnostics(),
            _ => &[],
        }
    }

    /// What would mend the call. It is not part of the displayed text.
    pub fn help(&self) -> Option<&str> {
        match self {
            Self::Config { help, .. } | Self::UnknownRelation { help, .. } | Self::Atom { help, .. } => help.as_deref(),
            _ => None,
        }
    }

    pub(crate) fn unknown_relation(name: &str, checked: &Checked) -> Self {
        let names: Vec<&str> = checked.relations.iter().map(|it| &*it.signature.name).collect();
        let help = match closest(name, names.iter().copied()) {
            Some(near) => Some(format!("did you mean `{near}`?")),
            None => (1..=NAMES_SHOWN).contains(&names.len()).then(|| format!("it has `{}`", names.join("`, `"))),
        };
        Self::UnknownRelation { name: name.into(), help }
    }

    #[doc(hidden)]
    pub fn of_config(error: ConfigError) -> Self {
        let name = error.path.strip_prefix(normalize(Path::new("."))).unwrap_or(&error.path);
        Self::Config { message: error.describe(name), help: error.help }
    }
}

impl Faults {
    /// "the program was not run, because of 2 errors".
    pub fn summary(&self) -> String {
        format!("the program was not run, because of {}", counted(self.errors.len() as u64, "error"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics().iter().try_for_each(|it| f.write_str(&it.render(false)))?;
        match self {
            Self::Unreadable { path, reason } => write!(f, "cannot read `{}`: {reason}", path.display()),
            Self::Config { message, .. } | Self::Atom { message, .. } | Self::Engine(message) => f.write_str(message),
            Self::UnknownRelation { name, .. } => write!(f, "the program has no relation `{name}`"),
            Self::Faulty(faults) | Self::OverBudget(faults) => write!(f, "error: {}", faults.summary()),
            Self::NoFixpoint(outcome) => write!(f, "note: {}", outcome.notes().join("\nnote: ")),
            Self::Unexplained(explanation) => f.write_str(&explanation.notes().join("\n")),
            Self::Cancelled => f.write_str("the evaluation was cancelled"),
            Self::Thread(error) => write!(f, "cannot start a thread: {error}"),
        }
    }
}

impl std::error::Error for Error {}
