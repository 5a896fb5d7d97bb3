//! A program between two changes to its text, its imports, its data or its datalogo.toml, with all that is learnt of it meanwhile.
//!
//! Bounds and results are shown from here and nowhere else, so none outlives the text that it is about.

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use datalogo_analysis::{Checked, Config, Diagnostic, Loaded, Tables};
use datalogo_engine::{Budget, Control, Engine, Request, Scrutiny};
use datalogo_ide::{Evaluated, Studied};
use tokio::sync::watch;

use crate::kept::Kept;

/// Nobody asked for a study, so it gets less than an evaluation.
const STUDY_TIME: Duration = Duration::from_secs(30);
const STUDY_MEMORY: usize = 1 << 30;
/// Nor for a preview, which is an evaluation as the user types.
const PREVIEW_TIME: Duration = Duration::from_secs(1);
const PREVIEW_MEMORY: usize = 128 << 20;

/// With so many statements, work in the background would slow the next keystroke, so it waits for a pause in typing.
const LARGE_PROGRAM: usize = 2000;
pub const PAUSE: Duration = Duration::from_millis(150);
/// How long after that the results may take, and still count as part of the answer to an edit.
const PROMPT_RESULTS: Duration = Duration::from_millis(300);

pub struct Revision {
    pub checked: Arc<Checked>,
    pub config: Arc<Config>,
    pub tables: Tables,
    pub(crate) kept: Arc<Kept>,
    loaded: OnceLock<Arc<Loaded>>,
    /// When work in the background may start, by the platform's clock.
    pause_ends: Duration,
    /// Stopped when the revision ends.
    control: Control,
    findings: watch::Sender<Findings>,
}

#[derive(Clone, Default)]
pub struct Findings {
    pub studied: Option<Arc<Studied>>,
    pub evaluated: Option<Arc<Evaluated>>,
    /// What `check` finds, until the study is done.
    early_diagnostics: Option<Arc<[Diagnostic]>>,
    is_preview: bool,
    /// A preview is kept only if this is as it was when the preview was asked for.
    pub preview_ticket: u32,
}

impl Revision {
    pub fn new(
        checked: Arc<Checked>,
        config: Arc<Config>,
        tables: Tables,
        previous: Option<&Self>,
        follows_edit: bool,
    ) -> Self {
        let findings = watch::Sender::new(Findings::default());
        let pause_ends = now() + if follows_edit && is_large(&checked) { PAUSE } else { Duration::ZERO };
        // A limit that the user has just set must be felt.
        let budget = |config: &Config| config.budget(Budget::default());
        let kept =
            previous.filter(|it| budget(&it.config) == budget(&config)).map(|it| it.kept.clone()).unwrap_or_default();
        let control = Control::default().with_cache(&kept.cache);
        Self { checked, config, tables, kept, loaded: OnceLock::new(), pause_ends, control, findings }
    }

    /// For a request's own work, which shares the results that are kept.
    pub fn new_control(&self) -> Control {
        Control::default().with_cache(&self.kept.cache)
    }

    pub fn path(&self) -> &Path {
        &self.checked.root().path
    }

    /// How long work in the background must still wait.
    pub fn pause_left(&self) -> Duration {
        self.pause_ends.saturating_sub(now())
    }

    /// Whether it has no results yet, but may still get them promptly.
    pub fn awaits_results(&self) -> bool {
        self.findings.borrow().evaluated.is_none() && now() < self.pause_ends + PROMPT_RESULTS
    }

    pub fn data_files(&self) -> impl Iterator<Item = &Arc<Path>> {
        self.checked.relations.iter().flat_map(|relation| &relation.tables).map(|table| &table.path)
    }

    pub fn reads(&self, path: &Path) -> bool {
        self.checked.file(path).is_some() || self.data_files().any(|file| **file == *path)
    }

    pub fn end(&self) {
        self.control.stop();
        self.findings.send_modify(|_| {});
    }

    pub fn has_ended(&self) -> bool {
        self.control.is_stopped()
    }

    pub async fn ended(&self) {
        _ = self.findings.subscribe().wait_for(|_| self.has_ended()).await;
    }

    /// Waits until there is a study, or will be none.
    pub async fn studied(&self) {
        _ = self.findings.subscribe().wait_for(|it| it.studied.is_some() || self.has_ended()).await;
    }

    /// Waits until there are results, or the revision ends.
    pub async fn evaluated(&self) {
        _ = self.findings.subscribe().wait_for(|it| it.evaluated.is_some() || self.has_ended()).await;
    }

    pub fn findings(&self) -> Findings {
        self.findings.borrow().clone()
    }

    /// Of all the program's files, as far as they are known by now, at the configured levels.
    pub fn with_diagnostics<T>(&self, read: impl FnOnce(&[Diagnostic]) -> T) -> T {
        let Findings { studied, early_diagnostics, evaluated, .. } = self.findings();
        let read = |found: &[Diagnostic]| match evaluated.as_deref().map(Evaluated::failures) {
            None | Some([]) => read(&self.config.with_levels(found)),
            Some(failures) => read(&self.config.with_levels(&[found, failures].concat())),
        };
        let of_text_and_tables = self.loaded.get().map_or(&self.checked.diagnostics[..], |it| &it.diagnostics);
        match (studied, early_diagnostics) {
            (Some(studied), _) => read(&studied.study.diagnostics),
            (None, Some(diagnostics)) => read(&diagnostics),
            // A warning that the study may take back would flicker as the user types.
            (None, None) => {
                read(&Vec::from_iter(of_text_and_tables.iter().filter(|it| !self.checked.is_premature(it)).cloned()))
            }
        }
    }

    /// Reads the data files, once. That takes long, as [`Self::study`] does.
    pub fn load(&self) -> &Arc<Loaded> {
        // Evaluate uses these rows too, so they get its budget.
        self.loaded.get_or_init(|| {
            let _span = tracing::debug_span!("load", file = ?self.path()).entered();
            let loaded = self.tables.load_within(&self.checked, &[], &self.config.budget(Budget::default()));
            if !self.has_ended() {
                loaded.revise(&self.kept.cache);
            }
            Arc::new(loaded)
        })
    }

    /// `publish` is called if there are diagnostics to show before the bounds are known.
    pub fn study(&self, publish: impl FnOnce()) {
        let budget = unasked(STUDY_TIME, STUDY_MEMORY);
        // A limit on steps is for evaluations. A bound or a divergence past it is still worth knowing.
        let budget = Budget { steps: None, ..self.config.budget_within(budget) };
        let loaded = self.load().clone();
        let _span = tracing::debug_span!("study", file = ?self.path()).entered();
        // The trial of one recursion may take seconds, and the errors of another must not wait for it.
        let recursions = || loaded.program.strata.iter().filter(|stratum| stratum.recursive);
        if recursions().count() > 1 && recursions().any(|stratum| !stratum.always_converges()) {
            let diagnostics = loaded.study(Scrutiny::Unproven, &budget, &self.control).diagnostics;
            if !self.has_ended() {
                self.findings.send_modify(|findings| findings.early_diagnostics = Some(diagnostics.into()));
                publish();
            }
        }
        let mut study = loaded.study(Scrutiny::All, &budget, &self.control);
        if let Some(max_steps) = self.config.max_bound() {
            study.diagnostics.extend(loaded.recursions_beyond(max_steps, &study));
        }
        if !self.has_ended() {
            self.findings.send_modify(|findings| findings.studied = Some(Arc::new(Studied { loaded, study })));
        }
    }

    /// Evaluates what no error touches, and says whether that gave new results. They never replace Evaluate's.
    pub fn preview(&self, engine: Engine, ticket: u32) -> bool {
        let is_wanted = |it: &Findings| !self.has_ended() && it.evaluated.is_none() && it.preview_ticket == ticket;
        if !is_wanted(&self.findings()) {
            return false;
        }
        let _span = tracing::debug_span!("preview", file = ?self.path()).entered();
        let Some(evaluated) = self.evaluate_briefly(engine) else {
            tracing::debug!("cancelled by a change");
            return false;
        };
        self.findings.send_if_modified(|findings| {
            is_wanted(findings)
                .then(|| (findings.evaluated, findings.is_preview) = (Some(Arc::new(evaluated)), true))
                .is_some()
        })
    }

    /// `None` if the revision ends meanwhile.
    fn evaluate_briefly(&self, engine: Engine) -> Option<Evaluated> {
        let (loaded, budget) = (self.load(), self.config.budget_within(unasked(PREVIEW_TIME, PREVIEW_MEMORY)));
        let is_taken_over =
            engine == Engine::Naive && self.kept.known_takeover(loaded, &budget, &self.control).is_some();
        let engine = if is_taken_over { Engine::Auto } else { engine };
        let whole = Request { engine, budget: budget.clone(), ..Request::default() };
        let results = loaded.evaluate(whole, &self.control);
        let mut evaluated = (!self.has_ended()).then(move || Evaluated::preview(loaded, &results))?;
        // A query may need far less than its whole relation.
        if evaluated.lacks_answers(loaded) {
            let answers = loaded.answer_queries(budget, &self.control);
            (!self.has_ended()).then(|| evaluated.add_answers(loaded, &answers))?;
        }
        Some(evaluated)
    }

    /// For an evaluation that was asked for. Its datalogo.toml comes before `timeout`, which some clients send unasked.
    pub fn budget(&self, timeout: Duration) -> Budget {
        self.config.budget(Budget { time: Some(timeout), ..Budget::default() })
    }

    pub fn forget_preview(&self) {
        self.findings.send_modify(|findings| {
            findings.evaluated.take_if(|_| findings.is_preview);
            findings.preview_ticket += 1;
        });
    }

    pub fn keep(&self, evaluated: Evaluated) {
        self.findings.send_modify(|it| (it.evaluated, it.is_preview) = (Some(Arc::new(evaluated)), false));
    }
}

pub fn is_large(checked: &Checked) -> bool {
    checked.files.iter().map(|file| file.statements.len()).sum::<usize>() >= LARGE_PROGRAM
}

/// Where the process's memory is capped, an evaluation gets less than usual, and so must work in the background.
fn unasked(time: Duration, memory: usize) -> Budget {
    let usual = Budget::default();
    Budget { time: Some(time), memory: memory.min(usual.memory / 2), ..usual }
}

fn now() -> Duration {
    datalogo_platform::current().now()
}
