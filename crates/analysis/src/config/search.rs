//! Finds and reads the datalogo.toml that holds in a folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Config, ConfigError, parse};
use crate::{Stamp, disk};

const MAX_BYTES: u64 = 1 << 20;

type Reading = Result<Arc<Config>, ConfigError>;

/// Reads each file once, until it changes. So long as it does not, the same `Arc` is given.
#[derive(Default)]
pub struct Configs {
    files: FxHashMap<PathBuf, (Stamp, Reading)>,
    default: Arc<Config>,
}

impl Configs {
    /// From the nearest file in or above a folder, whose path must be [normal](crate::normalize).
    pub fn nearest(&mut self, folder: &Path) -> Result<Arc<Config>, ConfigError> {
        let platform = datalogo_platform::current();
        // A broken link counts, so that it is reported and not passed over.
        let found = folder.ancestors().map(|it| it.join(Config::FILE_NAME)).find(|path| platform.is_listed(path));
        let Some(path) = found else { return Ok(self.default_config()) };
        let stamp = Stamp::of(&path);
        if let Some((_, reading)) = self.files.get(&path).filter(|(known, _)| *known == stamp) {
            return reading.clone();
        }
        let reading = read(&path);
        self.files.insert(path, (stamp, reading.clone()));
        reading
    }

    /// What holds without a file.
    pub fn default_config(&self) -> Arc<Config> {
        self.default.clone()
    }
}

fn read(path: &Path) -> Reading {
    let unreadable = |message| ConfigError { path: path.to_owned(), position: None, message, help: None };
    let bytes = disk::read(path, MAX_BYTES).map_err(unreadable)?;
    let decoded = datalogo_data::decode(&bytes).map_err(|error| unreadable(format!("line {}: {error}", error.line)))?;
    let parsed = parse::parse(path.parent().unwrap_or(path), &decoded.text);
    parsed.map(Arc::new).map_err(|fault| fault.locate(path, &decoded.text))
}
