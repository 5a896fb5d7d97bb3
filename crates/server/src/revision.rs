//! A program between two changes to its text, its imports or its data, with all that is learnt of it meanwhile.
//!
//! Bounds and results are kept here and nowhere else, so none outlives the text that it is about.

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use datalogo_analysis::{Checked, Diagnostic, Loaded, Tables};
use datalogo_engine::{Budget, Control, Scrutiny};
use datalogo_ide::{Evaluated, Studied};
use tokio::sync::watch;

/// Nobody asked for a study, so it gets less than an evaluation.
const STUDY_TIME: Duration = Duration::from_secs(30);
const STUDY_MEMORY: usize = 1 << 30;

pub(crate) struct Revision {
    pub(crate) checked: Arc<Checked>,
    tables: Tables,
    loaded: OnceLock<Arc<Loaded>>,
    /// Stopped when the revision ends.
    control: Control,
    findings: watch::Sender<Findings>,
}

#[derive(Clone, Default)]
pub(crate) struct Findings {
    pub(crate) studied: Option<Arc<Studied>>,
    pub(crate) evaluated: Option<Arc<Evaluated>>,
}

impl Revision {
    pub(crate) fn new(checked: Arc<Checked>, tables: Tables) -> Self {
        let findings = watch::Sender::new(Findings::default());
        Self { checked, tables, loaded: OnceLock::new(), control: Control::default(), findings }
    }

    pub(crate) fn data_files(&self) -> impl Iterator<Item = &Arc<Path>> {
        self.checked.relations.iter().flat_map(|relation| &relation.tables).map(|table| &table.path)
    }

    pub(crate) fn reads(&self, path: &Path) -> bool {
        self.checked.file(path).is_some() || self.data_files().any(|file| **file == *path)
    }

    pub(crate) fn end(&self) {
        self.control.stop();
        self.findings.send_modify(|_| {});
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.control.is_stopped()
    }

    pub(crate) async fn ended(&self) {
        _ = self.findings.subscribe().wait_for(|_| self.has_ended()).await;
    }

    /// Waits until there is a study, or will be none.
    pub(crate) async fn studied(&self) {
        _ = self.findings.subscribe().wait_for(|it| it.studied.is_some() || self.has_ended()).await;
    }

    pub(crate) fn findings(&self) -> Findings {
        self.findings.borrow().clone()
    }

    /// Of all the program's files, as far as they are known by now.
    pub(crate) fn with_diagnostics<T>(&self, read: impl FnOnce(&[Diagnostic]) -> T) -> T {
        match (self.findings().studied, self.loaded.get()) {
            (Some(studied), _) => read(&studied.study.diagnostics),
            (None, Some(loaded)) => read(&loaded.diagnostics),
            (None, None) => read(&self.checked.diagnostics),
        }
    }

    /// Reads the data files, once. This and [`Self::study`] are for a pool's threads.
    pub(crate) fn load(&self) -> &Arc<Loaded> {
        self.loaded.get_or_init(|| Arc::new(self.tables.load(&self.checked, &[])))
    }

    pub(crate) fn study(&self) {
        let budget = Budget { time: Some(STUDY_TIME), memory: STUDY_MEMORY, ..Budget::default() };
        let loaded = self.load().clone();
        let study = loaded.study(Scrutiny::All, &budget, &self.control);
        if !self.has_ended() {
            self.findings.send_modify(|findings| findings.studied = Some(Arc::new(Studied { loaded, study })));
        }
    }

    pub(crate) fn keep(&self, evaluated: Evaluated) {
        self.findings.send_modify(|findings| findings.evaluated = Some(Arc::new(evaluated)));
    }
}
