//! The datalogo.toml of each file. A call looks once for each folder, so all its work sees the same.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use datalogo_analysis::{Checked, Config, ConfigError, Configs, Diagnostic, normalize};

use crate::exit::Failure;

static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Known {
    configs: Configs,
    folders: HashMap<PathBuf, Result<Arc<Config>, ConfigError>>,
}

fn beside(normal: &Path) -> Result<Arc<Config>, ConfigError> {
    let folder = normal.parent().unwrap_or(normal);
    let Known { configs, folders } = &mut *KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    folders.entry(folder.to_owned()).or_insert_with(|| configs.nearest(folder)).clone()
}

/// A program whose file is broken is never checked: see [`require`].
pub(crate) fn of(checked: &Checked) -> Arc<Config> {
    beside(&checked.root().path).unwrap_or_default()
}

/// The diagnostics that the program's file does not allow, each at its code's own level.
pub(crate) fn not_allowed<'d>(checked: &Checked, all: &'d [Diagnostic]) -> Vec<&'d Diagnostic> {
    let config = of(checked);
    all.iter().filter(|it| config.severity(it.code).is_some()).collect()
}

/// Fails if the program's datalogo.toml is broken.
pub(crate) fn require(program: &Path) -> Result<(), Failure> {
    beside(&normalize(program)).map(drop).map_err(failure)
}

/// Drops the programs whose datalogo.toml is broken, and tells of each such file once.
pub(crate) fn drop_broken(programs: &mut Vec<PathBuf>) -> Vec<Failure> {
    let mut errors = Vec::new();
    programs.retain(|program| {
        let Err(error) = beside(&normalize(program)) else { return true };
        if !errors.contains(&error) {
            errors.push(error);
        }
        false
    });
    errors.into_iter().map(failure).collect()
}

/// `entry` is normal but for its last part, so that a link is judged by its own name.
pub(crate) fn excludes(entry: &Path, is_folder: bool) -> bool {
    beside(entry).is_ok_and(|config| config.excludes(entry, is_folder))
}

fn failure(error: ConfigError) -> Failure {
    let name = error.path.strip_prefix(normalize(Path::new("."))).unwrap_or(&error.path);
    Failure::new(error.describe(name)).with_help(error.help)
}
