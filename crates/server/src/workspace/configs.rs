//! Keeps each document's datalogo.toml current.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::{Config, ConfigError, Configs};

use super::Workspace;
use crate::outbox::Outbox;

#[derive(Default)]
pub(super) struct ConfigWatch {
    configs: Configs,
    /// The faults that the user has been told of, for as long as they last.
    reported: HashSet<ConfigError>,
}

impl ConfigWatch {
    /// Looks at the disk. A broken file is reported if that is news, and gives the defaults.
    pub(super) fn of(&mut self, document: &Path, outbox: &Outbox) -> Arc<Config> {
        self.look(document, outbox).unwrap_or_else(|_| self.configs.default_config())
    }

    fn look(&mut self, document: &Path, outbox: &Outbox) -> Result<Arc<Config>, ConfigError> {
        self.configs.nearest(document.parent().unwrap_or(document)).inspect_err(|error| {
            if self.reported.insert(error.clone()) {
                let help = error.help.as_ref().map(|help| format!(" ({help})")).unwrap_or_default();
                outbox.warn(format!("{}{help}. The defaults hold until it is mended.", error.describe(&error.path)));
            }
        })
    }
}

impl Workspace {
    /// A program whose file has changed starts a new revision, since its results may rest on the old budgets.
    pub(super) fn review_configs(&mut self) {
        let (watch, mut lasting) = (&mut self.configs, HashSet::new());
        for document in self.documents.values_mut() {
            let config = watch.look(&document.path, &self.outbox).unwrap_or_else(|error| {
                lasting.insert(error);
                watch.configs.default_config()
            });
            if !Arc::ptr_eq(&config, &document.config) {
                document.config = config;
                document.revision().into_iter().for_each(|revision| revision.end());
                self.has_changes = true;
            }
        }
        watch.reported = lasting;
    }
}
