//! A project's datalogo.toml: what to leave out, the levels of codes, and budgets.

mod error;
mod parse;
mod search;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use datalogo_engine::Budget;
use ignore::gitignore::Gitignore;

pub use self::error::ConfigError;
pub use self::search::Configs;
use crate::{Code, Diagnostic, Severity};

/// The default is what holds without a file.
#[derive(Debug, Default)]
pub struct Config {
    /// Where the file is, and so what `exclude` is relative to.
    folder: PathBuf,
    exclude: Option<Gitignore>,
    /// `None` allows a code.
    levels: BTreeMap<Code, Option<Severity>>,
    budgets: Budgets,
}

#[derive(Debug, Default)]
struct Budgets {
    steps: Option<u64>,
    time: Option<Duration>,
    memory: Option<usize>,
    digits: Option<u64>,
    set_size: Option<usize>,
    bound: Option<u64>,
}

impl Config {
    pub const FILE_NAME: &str = "datalogo.toml";

    /// Whether a search of folders passes over this entry. Its folder's path must be [normal](crate::normalize).
    pub fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        let patterns_and_path = self.exclude.as_ref().zip(path.strip_prefix(&self.folder).ok());
        patterns_and_path.is_some_and(|(patterns, path)| patterns.matched(path, is_folder).is_ignore())
    }

    /// `None` if the code is allowed.
    pub fn severity(&self, code: Code) -> Option<Severity> {
        self.levels.get(&code).copied().unwrap_or(Some(code.severity()))
    }

    /// Diagnostics as they are reported. Whether a program can be evaluated is decided without this.
    pub fn with_levels<'d>(&self, diagnostics: &'d [Diagnostic]) -> Cow<'d, [Diagnostic]> {
        if self.levels.is_empty() || diagnostics.iter().all(|it| self.severity(it.code) == Some(it.severity)) {
            return Cow::Borrowed(diagnostics);
        }
        diagnostics.iter().filter_map(|it| self.with_level(it)).collect()
    }

    fn with_level(&self, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let mut reported = Diagnostic { severity: self.severity(diagnostic.code)?, ..diagnostic.clone() };
        if reported.severity > diagnostic.severity {
            let level = if reported.is_error() { "an error" } else { "a warning" };
            reported.notes.push(format!("{} makes `{}` {level}", Self::FILE_NAME, diagnostic.code));
        }
        Some(reported)
    }

    /// For work that the user asked for: each limit that is set here replaces that of `otherwise`.
    pub fn budget(&self, otherwise: Budget) -> Budget {
        let set = &self.budgets;
        Budget {
            steps: set.steps.or(otherwise.steps),
            time: set.time.or(otherwise.time),
            memory: set.memory.unwrap_or(otherwise.memory),
            digits: set.digits.unwrap_or(otherwise.digits),
            set_size: set.set_size.unwrap_or(otherwise.set_size),
        }
    }

    /// For work that nobody asked for, which a file in a downloaded folder must not be able to make costly.
    pub fn budget_within(&self, most: Budget) -> Budget {
        let set = self.budget(most.clone());
        Budget {
            steps: set.steps.into_iter().chain(most.steps).min(),
            time: set.time.into_iter().chain(most.time).min(),
            memory: set.memory.min(most.memory),
            digits: set.digits.min(most.digits),
            set_size: set.set_size.min(most.set_size),
        }
    }

    /// The steps within which each recursion must be promised to converge.
    pub fn max_bound(&self) -> Option<u64> {
        self.budgets.bound
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_that_nobody_asked_for_is_only_lowered() {
        let small = Budget { time: Some(Duration::from_secs(1)), memory: 8 << 20, ..Budget::default() };
        let within = |text: &str| parse::parse(Path::new("/p"), text).unwrap().budget_within(small.clone());
        assert_eq!(within("budgets = {timeout = 9, memory-mb = 99, digits = 999_999, set-size = 999_999}"), small);
        assert_eq!(
            within("budgets = {max-steps = 2, timeout = 0.5, memory-mb = 1, digits = 3, set-size = 4}"),
            Budget { steps: Some(2), time: Some(Duration::from_millis(500)), memory: 1 << 20, digits: 3, set_size: 4 }
        );
    }
}
