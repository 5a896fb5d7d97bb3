//! Requests that reach files which are not open. They have an analysis and a thread of their own, so no edit waits.

mod walk;

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use datalogo_analysis::{Checked, Host, Span, normalize};
use datalogo_data::has_data_extension;
use datalogo_ide::Project;
use datalogo_syntax::{TextRange, TextSize};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Location, Range, TextDocumentPositionParams, Url, WorkspaceFoldersChangeEvent};

use crate::errors;
use crate::pool::Pool;
use crate::session::Session;
use crate::text::{Encoding, Text};
use crate::uris::{self, Folders};
use crate::workspace::Message;

/// An open document.
pub(crate) struct Buffer {
    pub(crate) uri: Url,
    pub(crate) path: Arc<Path>,
    pub(crate) version: i32,
    pub(crate) is_program: bool,
    pub(crate) text: Text,
    pub(crate) folders: Arc<Folders>,
}

pub(crate) struct Index {
    folders: Mutex<Vec<PathBuf>>,
    analysis: Arc<Mutex<Analysis>>,
    thread: Pool,
}

#[derive(Default)]
struct Analysis {
    host: Host,
    open: HashSet<Arc<Path>>,
}

/// The workspace as it was when a request arrived.
pub(crate) struct Survey<'a> {
    pub(crate) project: Project<'a>,
    is_cut_short: &'a Cell<bool>,
    buffers: &'a [Buffer],
    folders: Vec<Arc<Folders>>,
    encoding: Encoding,
    located: RefCell<HashMap<Arc<Path>, (Url, Text)>>,
}

impl Index {
    pub(crate) fn new(folders: Vec<PathBuf>) -> Self {
        Self { folders: Mutex::new(folders), analysis: Arc::default(), thread: Pool::new("project", 1) }
    }

    pub(crate) fn change_folders(&self, event: &WorkspaceFoldersChangeEvent) {
        let mut folders = self.folders();
        folders.retain(|folder| event.removed.iter().all(|it| uris::file_path(&it.uri).as_ref() != Some(folder)));
        folders.extend(event.added.iter().filter_map(|it| uris::file_path(&it.uri)));
    }

    /// Where buffers without a file stand: in the first folder, or else in the server's own.
    pub(crate) fn root(&self) -> PathBuf {
        let root = self.folders().first().cloned().unwrap_or_else(|| ".".into());
        std::path::absolute(&root).unwrap_or(root)
    }

    fn folders(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.folders.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Analysis {
    fn update(&mut self, buffers: &[Buffer]) {
        let open: HashSet<Arc<Path>> = buffers.iter().map(|it| it.path.clone()).collect();
        let closed: HashSet<&Path> = self.open.difference(&open).map(|path| &**path).collect();
        closed.iter().for_each(|path| self.host.set_buffer(path, None));
        self.host.forget_files(|path| closed.contains(path));
        buffers.iter().for_each(|it| self.host.set_buffer(&it.path, Some(it.text.contents().into())));
        self.open = open;
        self.host.refresh();
    }
}

impl Session {
    /// The open documents after all the edits so far. Call it before any other wait.
    pub(crate) async fn buffers(&self) -> Result<Vec<Buffer>> {
        let (answer, buffers) = oneshot::channel();
        self.workspace.send(Message::Buffers(answer));
        buffers.await.map_err(|_| errors::failed("the documents could not be read"))
    }

    /// Runs a feature on all the workspace's programs, after all the edits so far. Call it before any other wait.
    pub(crate) async fn survey<T: Send + 'static>(
        &self,
        feature: impl FnOnce(&Survey<'_>) -> T + Send + 'static,
    ) -> Result<T> {
        let mut buffers = self.buffers().await?;
        buffers.retain(|it| it.is_program);
        let (analysis, roots) = (self.index.analysis.clone(), self.index.folders().clone());
        let encoding = self.outbox.abilities.encoding;
        let work = move || {
            let mut analysis = analysis.lock().unwrap_or_else(PoisonError::into_inner);
            analysis.update(&buffers);
            let is_cut_short = Cell::new(false);
            let project = Project::new(analysis.host.snapshot(), || walk::programs(&roots, &buffers, &is_cut_short));
            let of_roots = roots.iter().map(|it| Arc::new(Folders::from_innermost(it)));
            let folders = of_roots.chain(buffers.iter().map(|it| it.folders.clone())).collect();
            let located =
                RefCell::new(buffers.iter().map(|it| (it.path.clone(), (it.uri.clone(), it.text.clone()))).collect());
            feature(&Survey { project, is_cut_short: &is_cut_short, buffers: &buffers, folders, encoding, located })
        };
        self.index.thread.run(work).await
    }
}

impl Survey<'_> {
    /// The program of a file, open or not.
    pub(crate) fn program(&self, uri: &Url) -> Option<Arc<Checked>> {
        let open = self.buffers.iter().find(|it| it.uri == *uri).map(|it| it.path.clone());
        let path = open.or_else(|| Some(normalize(&uris::file_path(uri).filter(|it| !has_data_extension(it))?)))?;
        self.project.check(&path)
    }

    pub(crate) fn cursor(&self, at: &TextDocumentPositionParams) -> Option<(Arc<Checked>, TextSize)> {
        let checked = self.program(&at.text_document.uri)?;
        let offset = self.file(&checked.root().path)?.1.offset(at.position);
        Some((checked, offset))
    }

    pub(crate) fn location(&self, span: &Span) -> Option<Location> {
        let (uri, text) = self.file(&span.path)?;
        Some(Location::new(uri, text.range(span.range)))
    }

    pub(crate) fn range(&self, path: &Arc<Path>, range: TextRange) -> Option<Range> {
        Some(self.file(path)?.1.range(range))
    }

    /// `None` for a file that is not open.
    pub(crate) fn version(&self, path: &Path) -> Option<i32> {
        self.buffers.iter().find(|it| *it.path == *path).map(|it| it.version)
    }

    /// Whether the search for programs stopped at a limit.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.is_cut_short.get()
    }

    fn file(&self, path: &Arc<Path>) -> Option<(Url, Text)> {
        let mut located = self.located.borrow_mut();
        if !located.contains_key(path) {
            let nearest = self.folders.iter().rev().max_by_key(|it| it.depth_shared_with(path));
            let uri = nearest.map_or_else(|| Url::from_file_path(path).ok(), |it| it.uri(path))?;
            located.insert(path.clone(), (uri, Text::new(&self.project.source(path)?.text, self.encoding)));
        }
        located.get(path).cloned()
    }
}
