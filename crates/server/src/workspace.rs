//! The open documents and their analysis. One thread owns them all.

mod configs;
mod document;
mod inbox;
mod preview;
mod publish;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use datalogo_analysis::{Host, normalize};
use datalogo_data::{Format, has_data_extension, is_binary_file};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use self::configs::ConfigWatch;
use self::document::{Document, Program};
pub(crate) use self::inbox::{Inbox, Message};
use crate::errors;
use crate::outbox::Outbox;
use crate::pool::Pool;
use crate::revision::Revision;
use crate::settings::Settings;
use crate::text::Text;
use crate::uris::{self, Folders};
use crate::view::View;

const STUDY_THREADS: usize = 3;
/// One may be waiting for a large data file.
const PREVIEW_THREADS: usize = 2;

struct Workspace {
    host: Host,
    documents: BTreeMap<Url, Document>,
    /// Where buffers without a file stand.
    root: PathBuf,
    /// Whether a file has changed since the programs were checked.
    has_changes: bool,
    /// Revisions that have been replaced. Freeing a large one is slow, so it is done once the client has its answers.
    retired: Vec<Arc<Revision>>,
    inbox: Inbox,
    outbox: Outbox,
    settings: Arc<Settings>,
    configs: ConfigWatch,
    studies: Pool,
    previews: Pool,
}

impl Workspace {
    fn new(root: PathBuf, inbox: Inbox, outbox: Outbox) -> Self {
        let (studies, previews) = (Pool::new("study", STUDY_THREADS), Pool::new("preview", PREVIEW_THREADS));
        let (host, documents, settings, configs, retired) = Default::default();
        Self { host, documents, root, has_changes: false, retired, inbox, outbox, settings, configs, studies, previews }
    }

    fn open(&mut self, item: TextDocumentItem) {
        self.close(&item.uri);
        let file = uris::file_path(&item.uri);
        // An editor may show such a file unpacked, or garbled. The disk is what counts.
        if file.as_deref().is_some_and(is_binary_file) {
            return;
        }
        let folder = file.as_deref().and_then(Path::parent).unwrap_or(&self.root);
        let path = match file.as_deref().map(normalize) {
            // Through a link, one file can be open twice, with two texts.
            Some(path) if self.documents.values().any(|it| it.path == path) => {
                uris::stand_in(path.parent().unwrap_or(folder), &item.uri)
            }
            Some(path) => path,
            None => uris::stand_in(folder, &item.uri),
        };
        let text = Text::new(&item.text, self.outbox.abilities.encoding);
        let config = self.configs.of(&path, &self.outbox);
        let is_program = self.is_program(&path, &item.language_id);
        let document =
            Document::new(path.clone(), is_program, Folders::from_innermost(folder), config, item.version, text);
        self.documents.insert(item.uri, document);
        self.end_readers_of(&path);
    }

    /// A data file may have any name, so where the name does not tell, the client's language and the open programs do.
    fn is_program(&self, path: &Path, language: &str) -> bool {
        let mut tables = self.documents.values().filter_map(Document::revision).flat_map(|it| it.data_files());
        let is_said = language == "datalogo" || path.extension().is_some_and(|it| it == "dlo");
        Format::of_path(path).is_none() && (is_said || !has_data_extension(path) && tables.all(|it| **it != *path))
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(&params.text_document.uri) else { return };
        params.content_changes.iter().for_each(|change| document.text.apply(change));
        document.version = params.text_document.version;
        document.is_edited = true;
        let path = document.path.clone();
        self.end_readers_of(&path);
    }

    fn close(&mut self, uri: &Url) {
        let Some(path) = self.documents.get(uri).map(|document| document.path.clone()) else { return };
        self.end_readers_of(&path);
        self.host.set_buffer(&path, None);
        if self.documents.remove(uri).is_some_and(|document| document.published.is_some()) {
            self.send_diagnostics(uri, Vec::new(), None);
        }
    }

    fn end_readers_of(&mut self, path: &Path) {
        self.has_changes = true;
        self.documents.values().filter_map(Document::revision).filter(|it| it.reads(path)).for_each(|it| it.end());
    }

    /// Brings every program up to date with the buffers and the disk, those that were edited first.
    fn settle(&mut self) {
        let mut edited = Vec::new();
        for (uri, document) in &mut self.documents {
            if std::mem::take(&mut document.is_edited) {
                self.host.set_buffer(&document.path, Some(document.text.contents().into()));
                edited.push(uri.clone());
            }
            if let Some(revision) = document.revision().filter(|_| document.data_has_changed()) {
                revision.end();
                self.has_changes = true;
            }
        }
        if !(self.host.refresh() | std::mem::take(&mut self.has_changes)) {
            return;
        }
        let others: Vec<Url> = self.documents.keys().filter(|uri| !edited.contains(uri)).cloned().collect();
        for uri in &edited {
            self.check(uri, Self::publish);
        }
        for uri in &others {
            self.check(uri, |_, _| {});
        }
        self.publish_all();
    }

    /// Starts a new revision if the program has changed. `announce` comes before its background work.
    fn check(&mut self, uri: &Url, announce: fn(&mut Self, &Url)) {
        let Some(document) = self.documents.get_mut(uri).filter(|it| it.is_program) else { return };
        let checked = errors::catch(|| self.host.snapshot().check(&document.path));
        let checked = checked.map_err(|bug| bug.message.into_owned()).and_then(|it| it.map_err(|it| it.to_string()));
        let old = document.revision().cloned();
        if let (Some(old), Ok(checked)) = (&old, &checked)
            && !old.has_ended()
            && Arc::ptr_eq(&old.checked, checked)
        {
            return;
        }
        old.iter().for_each(|old| old.end());
        let (config, tables) = (document.config.clone(), self.host.tables());
        let revision = checked.map(|checked| Arc::new(Revision::new(checked, config, tables, old.is_some())));
        document.program = revision.clone().map_or_else(Program::Unchecked, Program::new);
        announce(self, uri);
        if old.as_ref().is_some_and(|old| old.findings().evaluated.is_some()) {
            self.outbox.refresh_results();
        }
        self.retired.extend(old);
        if let Ok(revision) = revision {
            self.start_background_work(uri.clone(), revision.clone());
            self.start_preview(revision);
        }
    }

    fn tidy(&mut self) {
        if !self.retired.is_empty() {
            self.retired.clear();
            self.host.tidy();
        }
    }

    /// What needs data. It stops when the revision ends.
    fn start_background_work(&self, uri: Url, revision: Arc<Revision>) {
        let (inbox, outbox) = (self.inbox.clone(), self.outbox.clone());
        let started = self.studies.spawn_among(self.documents.len(), move || {
            revision.wait_for_pause();
            if revision.has_ended() {
                return;
            }
            if revision.load().diagnostics.len() > revision.checked.diagnostics.len() {
                inbox.send(Message::Loaded);
            }
            let start = Instant::now();
            if let Err(bug) = errors::catch(|| revision.study(|| inbox.send(Message::Loaded))) {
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
        let files = self.documents.iter().map(|(uri, it)| (it.path.clone(), (uri.clone(), it.text.clone())));
        Some(View {
            text: document.text.clone(),
            revision: document.revision()?.clone(),
            patience: if document.revision()?.awaits_pause() { Duration::ZERO } else { document.patience() },
            encoding: self.outbox.abilities.encoding,
            folders: document.folders.clone(),
            files: RefCell::new(files.collect()),
        })
    }
}
