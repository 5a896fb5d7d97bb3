//! The workspace's thread. It takes messages in order, and checks once for all the edits that have queued up.

use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;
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
pub(super) const POLL: Duration = Duration::from_millis(500);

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
    /// A data file has errors.
    Loaded,
    Studied {
        uri: Url,
        time: Duration,
        is_complete: bool,
    },
    Configure(Arc<Settings>),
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
    let mut is_behind = false;
    loop {
        let mut batch: VecDeque<Message> = messages.recv_timeout(POLL).into_iter().chain(messages.try_iter()).collect();
        let start = Instant::now();
        while let Some(message) = batch.pop_front() {
            match message {
                Message::View(uri, answer) if is_behind && batch.iter().any(|later| later.edits(&uri)) => {
                    _ = answer.send(Err(errors::outdated()));
                }
                message => workspace.guarded(|workspace| workspace.handle(message)),
            }
        }
        workspace.guarded(Workspace::settle);
        workspace.guarded(Workspace::review_configs_if_due);
        workspace.guarded(Workspace::tidy);
        is_behind = start.elapsed() > SLOW_CHECK;
    }
}

impl Message {
    fn edits(&self, uri: &Url) -> bool {
        matches!(self, Self::Change(params) if params.text_document.uri == *uri)
    }
}

impl Workspace {
    fn guarded(&mut self, work: impl FnOnce(&mut Self)) {
        if let Err(bug) = errors::catch(|| work(self)) {
            self.outbox.log(bug.message.into());
        }
    }

    fn handle(&mut self, message: Message) {
        match message {
            Message::Open(item) => self.open(item),
            Message::Change(params) => self.change(params),
            Message::Close(uri) => self.close(&uri),
            Message::View(_, answer) if answer.is_closed() => {}
            Message::View(uri, answer) => {
                self.settle();
                _ = answer.send(Ok(self.view(&uri)));
            }
            Message::Buffers(answer) => {
                _ = answer.send(self.documents.iter().map(|(uri, it)| it.buffer(uri)).collect())
            }
            Message::Loaded => self.publish_all(),
            Message::Studied { uri, time, is_complete } => {
                self.documents.get_mut(&uri).into_iter().for_each(|it| it.note_study(time, is_complete));
                if is_complete {
                    self.publish_all();
                    self.outbox.refresh_lenses();
                }
            }
            Message::Configure(settings) => self.configure(settings),
            Message::Poll => self.review_configs(),
        }
    }
}
