//! What datalogo.toml says to a search for programs. A call looks once for each folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use datalogo_analysis::{Config, ConfigError, Configs, normalize};
use datalogo_api::Error;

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
    errors.into_iter().map(|error| Error::of_config(error).into()).collect()
}

/// `entry` is normal but for its last part, so that a link is judged by its own name.
pub(crate) fn excludes(entry: &Path, is_folder: bool) -> bool {
    beside(entry).is_ok_and(|config| config.excludes(entry, is_folder))
}
