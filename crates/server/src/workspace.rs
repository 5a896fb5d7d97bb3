//! The open documents and their analysis. One thread owns them all.

mod buffers;
mod configs;
mod document;
mod inbox;
mod news;
mod preview;
mod publish;
mod sweep;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use datalogo_analysis::{Diagnosed, Host};
use datalogo_commands::{PAUSE, Revision};
use tower_lsp::lsp_types::Url;

use self::configs::ConfigWatch;
use self::document::{Document, Program};
pub(crate) use self::inbox::{Inbox, Message};
use self::news::News;
use self::sweep::Sweep;
use crate::errors;
use crate::locator::{Files, Locator};
use crate::outbox::Outbox;
use crate::pool::Pool;
use crate::settings::Settings;
use crate::view::View;

const STUDY_THREADS: usize = 3;
/// One may be waiting for a large data file.
const PREVIEW_THREADS: usize = 2;

struct Workspace {
    host: Host,
    documents: BTreeMap<Url, Document>,
    /// The documents as all views share them, until one changes.
    open_files: OnceCell<Arc<Files>>,
    /// Where buffers without a file stand.
    root: PathBuf,
    /// Whether a file has changed since the programs were last queued.
    has_changes: bool,
    /// The programs to check, in order. One that a request has had checked out of turn is passed over.
    queue: VecDeque<Url>,
    /// While a large program is typed in, it gets only its diagnostics, and the queue waits until then.
    pause_ends: Option<Instant>,
    /// Revisions that have been replaced. Freeing a large one is slow, so it is done once the client has its answers.
    retired: Vec<Arc<Revision>>,
    news: News,
    sweep: Sweep,
    inbox: Inbox,
    outbox: Outbox,
    settings: Arc<Settings>,
    configs: ConfigWatch,
    studies: Pool,
    previews: Pool,
}

impl Workspace {
    fn new(root: PathBuf, inbox: Inbox, outbox: Outbox) -> Self {
        Self {
            host: Host::default(),
            documents: BTreeMap::new(),
            open_files: OnceCell::new(),
            root,
            has_changes: false,
            queue: VecDeque::new(),
            pause_ends: None,
            retired: Vec::new(),
            news: News::default(),
            sweep: Sweep::default(),
            inbox,
            outbox,
            settings: Arc::default(),
            configs: ConfigWatch::default(),
            studies: Pool::new("study", STUDY_THREADS),
            previews: Pool::new("preview", PREVIEW_THREADS),
        }
    }

    fn look_at_disk(&mut self) {
        for revision in self.documents.values().filter(|it| it.data_has_changed()).filter_map(Document::revision) {
            revision.end();
            self.has_changes = true;
        }
        self.has_changes |= self.host.refresh();
    }

    /// Hands the edits to the analysis, and queues every program, those that were edited first.
    fn take_changes(&mut self) {
        if !std::mem::take(&mut self.has_changes) {
            return;
        }
        self.sweep.note_change();
        self.pause_ends = None;
        for (uri, document) in self.documents.iter_mut() {
            let was_queued = std::mem::replace(&mut document.is_queued, document.is_program);
            if std::mem::take(&mut document.is_edited) {
                self.host.set_buffer(&document.path, Some(document.text.contents().into()));
                self.queue.push_front(uri.clone());
            } else if document.is_queued && !was_queued {
                self.queue.push_back(uri.clone());
            }
        }
    }

    /// Checks one program, so that no message waits for more than that.
    fn check_next(&mut self) {
        if self.queue.front().cloned().is_some_and(|uri| self.publish_early(&uri)) {
            self.pause_ends = Some(Instant::now() + PAUSE);
            self.host.tidy();
        } else if self.rest_of_pause().is_zero()
            && let Some(uri) = self.queue.pop_front()
        {
            self.check(&uri);
            if self.queue.is_empty() {
                self.publish_changed();
            }
        }
    }

    fn rest_of_pause(&self) -> Duration {
        self.pause_ends.map_or(Duration::ZERO, |end| end.saturating_duration_since(Instant::now()))
    }

    /// Starts a new revision if a queued program has changed.
    fn check(&mut self, uri: &Url) {
        let Some(document) = self.documents.get_mut(uri).filter(|it| it.is_queued) else { return };
        document.is_queued = false;
        let span = tracing::debug_span!("check", file = ?document.path, version = document.version);
        let checked = errors::catch(|| span.in_scope(|| self.host.snapshot().check(&document.path)));
        let checked = checked.map_err(|bug| bug.message.into_owned()).and_then(|it| it.map_err(|it| it.to_string()));
        let old = document.revision().cloned();
        if let (Some(old), Ok(checked)) = (&old, &checked)
            && !old.has_ended()
            && Arc::ptr_eq(&old.checked, checked)
        {
            return;
        }
        old.iter().for_each(|old| old.end());
        let follows_edit = old.is_some() && self.pause_ends.is_none_or(|end| Instant::now() < end);
        let (config, tables) = (document.config.clone(), self.host.tables());
        let revision =
            checked.map(|checked| Arc::new(Revision::new(checked, config, tables, old.as_deref(), follows_edit)));
        document.program = revision.clone().map_or_else(Program::Unchecked, Program::new);
        self.publish_new_version(uri);
        self.note_diagnostics(uri);
        old.iter().for_each(|old| self.news.note_files_of(old));
        if old.as_ref().is_some_and(|old| old.findings().evaluated.is_some()) {
            self.news.has_results = true;
        }
        self.retired.extend(old);
        if let Ok(revision) = revision {
            self.start_background_work(uri.clone(), revision.clone());
            self.start_preview(revision);
        }
    }

    /// What needs data. It stops when the revision ends.
    fn start_background_work(&self, uri: Url, revision: Arc<Revision>) {
        let (inbox, outbox) = (self.inbox.clone(), self.outbox.clone());
        let started = self.studies.spawn_among(self.documents.len(), move || {
            wait_for_pause(&revision);
            if revision.has_ended() {
                return;
            }
            if revision.load().diagnostics.len() > revision.checked.diagnostics.len() {
                inbox.send(Message::Diagnosed(uri.clone()));
            }
            let start = Instant::now();
            if let Err(bug) = errors::catch(|| revision.study(|| inbox.send(Message::Diagnosed(uri.clone())))) {
                outbox.log(bug.message.into());
            }
            inbox.send(Message::Studied { uri, time: start.elapsed(), is_complete: !revision.has_ended() });
        });
        if let Err(error) = started {
            self.outbox.warn(format!("datalogo cannot look at the data: {}", error.message));
        }
    }

    fn view(&self, uri: &Url) -> Option<View> {
        let document = self.documents.get(uri)?;
        Some(View {
            text: document.text.clone(),
            revision: document.revision()?.clone(),
            patience: if document.revision()?.pause_left().is_zero() { document.patience() } else { Duration::ZERO },
            locator: self.locator(document, document.revision()?.checked.diagnosed().clone()),
        })
    }

    fn locator(&self, document: &Document, program: Arc<Diagnosed>) -> Locator {
        let files = self.documents.iter().map(|(uri, it)| (it.path.clone(), (uri.clone(), it.text.clone())));
        Locator {
            program,
            encoding: self.outbox.abilities.encoding,
            folders: document.folders.clone(),
            open: self.open_files.get_or_init(|| Arc::new(files.collect())).clone(),
            others: RefCell::default(),
        }
    }
}

/// Blocks a pool's thread until the pause in typing is over or the revision ends.
fn wait_for_pause(revision: &Revision) {
    let pause = revision.pause_left();
    if !pause.is_zero() {
        _ = tokio::runtime::Handle::current().block_on(tokio::time::timeout(pause, revision.ended()));
    }
}
