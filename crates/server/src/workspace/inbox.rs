//! The workspace's thread. It takes messages in order, and between them checks the programs, one at a time.

use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use super::Workspace;
use crate::outbox::Outbox;
use crate::project::Buffer;
use crate::settings::Settings;
use crate::view::View;
use crate::{errors, pool};

/// How often the disk is looked at. Not every client watches files.
const POLL: Duration = Duration::from_millis(500);
/// How often news that waits for work in the background looks whether that is done.
const NEWS_POLL: Duration = Duration::from_millis(5);

/// After a check that took longer, the requests that a queued edit has overtaken are refused, or they would pile up.
const SLOW_CHECK: Duration = Duration::from_millis(250);

pub(crate) enum Message {
    Open(TextDocumentItem),
    Change(DidChangeTextDocumentParams),
    Close(Url),
    /// The answer is `None` unless that is an open program.
    View(Url, oneshot::Sender<Result<Option<View>>>),
    /// Asks for all the open documents.
    Buffers(oneshot::Sender<Vec<Buffer>>),
    /// Work in the background has found diagnostics of this program.
    Diagnosed(Url),
    /// The program in this file has new results, and so perhaps other failed `expect`s.
    Evaluated(Arc<Path>),
    Studied {
        uri: Url,
        time: Duration,
        is_complete: bool,
    },
    Configure(Arc<Settings>),
    /// Where buffers without a file stand from now on.
    Root(PathBuf),
    /// Look at the disk now.
    Poll,
}

#[derive(Clone)]
pub(crate) struct Inbox(Sender<Message>);

impl Inbox {
    pub(crate) fn start(root: PathBuf, outbox: Outbox) -> io::Result<Self> {
        let (sender, messages) = mpsc::channel();
        let inbox = Self(sender.clone());
        pool::spawn_thread("workspace", move || serve(Workspace::new(root, Self(sender), outbox), &messages))?;
        Ok(inbox)
    }

    pub(crate) fn send(&self, message: Message) {
        _ = self.0.send(message);
    }
}

fn serve(mut workspace: Workspace, messages: &Receiver<Message>) {
    let (mut is_behind, mut last_poll) = (false, Instant::now());
    loop {
        let first = messages.recv_timeout(workspace.leisure().min(POLL.saturating_sub(last_poll.elapsed())));
        let mut batch: VecDeque<Message> = first.into_iter().chain(messages.try_iter()).collect();
        let start = Instant::now();
        // The whole batch was sent before now, so one look serves it all.
        if last_poll.elapsed() >= POLL {
            workspace.guarded(|workspace| workspace.handle(Message::Poll));
            last_poll = Instant::now();
        } else if batch.iter().any(Message::needs_disk) {
            workspace.guarded(Workspace::look_at_disk);
        }
        while let Some(message) = batch.pop_front() {
            match message {
                Message::View(uri, answer) if is_behind && batch.iter().any(|later| later.edits(&uri)) => {
                    _ = answer.send(Err(errors::outdated()));
                }
                message => workspace.guarded(|workspace| workspace.handle(message)),
            }
        }
        workspace.guarded(Workspace::take_changes);
        workspace.guarded(Workspace::check_next);
        workspace.guarded(Workspace::tell_news_if_due);
        workspace.guarded(Workspace::free_unused);
        is_behind = start.elapsed() > SLOW_CHECK;
    }
}

impl Message {
    fn needs_disk(&self) -> bool {
        matches!(self, Self::Open(_) | Self::Change(_) | Self::Close(_) | Self::View(..))
    }

    fn edits(&self, uri: &Url) -> bool {
        matches!(self, Self::Change(params) if params.text_document.uri == *uri)
    }
}

impl Workspace {
    /// How long the thread may wait for a message.
    fn leisure(&self) -> Duration {
        match (self.queue.is_empty(), self.news.is_empty()) {
            (false, _) => self.rest_of_pause(),
            (true, false) => NEWS_POLL,
            (true, true) => Duration::MAX,
        }
    }

    fn guarded(&mut self, work: impl FnOnce(&mut Self)) {
        if let Err(bug) = errors::catch(|| work(self)) {
            self.outbox.log(bug.message.into());
        }
    }

    fn handle(&mut self, message: Message) {
        match message {
            Message::Open(item) => self.open(item),
            Message::Change(params) => self.change(params),
            Message::Close(uri) => self.close(&self.name_of(uri)),
            Message::View(_, answer) if answer.is_closed() => {}
            Message::View(uri, answer) => {
                let uri = self.name_of(uri);
                self.take_changes();
                self.publish_early(&uri);
                self.check(&uri);
                _ = answer.send(Ok(self.view(&uri)));
            }
            Message::Buffers(answer) => {
                _ = answer.send(self.documents.iter().map(|(uri, it)| it.buffer(uri)).collect())
            }
            Message::Diagnosed(uri) => self.note_diagnostics(&uri),
            Message::Evaluated(path) => self.news.note_results(path),
            Message::Studied { uri, time, is_complete } => {
                self.documents.get_mut(&uri).into_iter().for_each(|it| it.note_study(time, is_complete));
                if is_complete {
                    self.note_diagnostics(&uri);
                    self.news.has_bounds = true;
                }
            }
            Message::Configure(settings) => self.configure(settings),
            Message::Root(root) => self.move_root(root),
            Message::Poll => {
                self.look_at_disk();
                self.review_configs();
            }
        }
    }
}
