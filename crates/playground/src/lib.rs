//! What a worker of the playground runs: one program and its files, on a platform in memory.
//!
//! It answers one request at a time, to the end. The page stops work by ending the worker, and has several, so that
//! typing waits for none that evaluates. `editors/playground/src/analysis` is the other side.

mod commands;
mod editing;
#[cfg(any(target_family = "wasm", clippy))]
mod exports;
mod findings;
mod offsets;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use datalogo_api::{InMemory, Workspace};
use datalogo_commands::{Error, Result, Revision};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::editing::Question;
use crate::offsets::Offsets;

const PROGRAM: &str = "/program.dlo";

/// What the page provides.
#[derive(Clone, Copy)]
pub struct Page {
    pub clock: fn() -> Duration,
    pub show_progress: fn(&str),
}

pub struct Playground {
    page: Page,
    files: InMemory,
    workspace: Workspace,
    text: String,
    document: Option<Document>,
    /// Whether the text or the files have changed since `document` was made.
    is_stale: bool,
}

/// The program as it is now.
struct Document {
    revision: Revision,
    offsets: Offsets,
}

#[derive(Deserialize)]
#[serde(tag = "method", rename_all = "camelCase")]
enum Request {
    SetText {
        text: String,
    },
    /// Their contents are attached, one after the other.
    SetFiles {
        files: Vec<File>,
    },
    Check,
    Study,
    Results,
    Command {
        command: String,
        argument: Value,
    },
    Ask {
        question: Question,
    },
}

#[derive(Deserialize)]
struct File {
    path: String,
    length: usize,
}

pub struct Reply {
    pub json: String,
    /// The file that `datalogo.save` made.
    pub attachment: Option<Vec<u8>>,
}

impl From<Value> for Reply {
    fn from(json: Value) -> Self {
        json.to_string().into()
    }
}

impl From<String> for Reply {
    fn from(json: String) -> Self {
        Self { json, attachment: None }
    }
}

impl Playground {
    pub fn new(page: Page) -> Self {
        let files = InMemory::new(page.clock);
        let workspace = Workspace::in_memory(files.clone());
        Self { page, files, workspace, text: String::new(), document: None, is_stale: true }
    }

    /// The reply is `{result}`, or `{error: {code, message}}` with one of LSP's codes.
    pub fn answer(&mut self, request: &[u8], attachment: &[u8]) -> Reply {
        let request = serde_json::from_slice(request).map_err(|error| Error::Invalid(error.to_string()));
        match request.and_then(|request| self.perform(request, attachment)) {
            Ok(reply) => Reply { json: format!(r#"{{"result":{}}}"#, reply.json), ..reply },
            Err(error) => json!({"error": {"code": error.code(), "message": error.to_string()}}).into(),
        }
    }

    fn perform(&mut self, request: Request, attachment: &[u8]) -> Result<Reply> {
        let page = self.page;
        match request {
            Request::SetText { text } => (self.text, self.is_stale) = (text, true),
            Request::SetFiles { files } => self.set_files(&files, attachment)?,
            Request::Check => return self.read(|document| Ok(findings::of_text(document).into())),
            Request::Study => return self.read(|document| Ok(findings::of_study(document).into())),
            Request::Results => return self.read(|document| Ok(findings::of_results(document).into())),
            Request::Ask { question } => return self.read(|document| question.answer(document).map(Into::into)),
            Request::Command { command, argument } => {
                return self.read(|document| commands::run(document, &command, argument, page));
            }
        }
        Ok(Value::Null.into())
    }

    /// A file in memory has no time by which a change would show, so all that was read is dropped.
    fn set_files(&mut self, files: &[File], mut contents: &[u8]) -> Result<()> {
        let text = std::mem::take(&mut self.text);
        *self = Self { text, ..Self::new(self.page) };
        let mut platform = self.files.clone();
        for File { path, length } in files {
            let bytes =
                contents.split_off(..*length).ok_or_else(|| Error::Invalid(format!("`{path}` is cut short")))?;
            platform = platform.with_file(path, bytes);
        }
        (self.workspace, self.files) = (Workspace::in_memory(platform.clone()), platform);
        Ok(())
    }

    fn read(&mut self, work: impl FnOnce(&Document) -> Result<Reply>) -> Result<Reply> {
        datalogo_platform::enter(Some(&self.files.clone()), || {
            let document = match self.document.take() {
                Some(document) if !self.is_stale => document,
                previous => self.open(previous.as_ref())?,
            };
            self.is_stale = false;
            work(self.document.insert(document))
        })
    }

    fn open(&mut self, previous: Option<&Document>) -> Result<Document> {
        let program = self.workspace.set_text(PROGRAM, &self.text).and_then(|()| self.workspace.open(PROGRAM));
        let program = program.map_err(|error| match error.help() {
            Some(help) => Error::Failed(format!("{error}\nhelp: {help}")),
            None => Error::Failed(error.to_string()),
        })?;
        let (checked, tables) = (Arc::clone(program.checked()), program.tables().clone());
        tables.keep_only(checked.relations.iter().flat_map(|relation| &relation.tables));
        let previous = previous.map(|it| &it.revision);
        let revision = Revision::new(checked, program.config().clone(), tables, previous, false);
        Ok(Document { revision, offsets: Offsets::new(&self.text) })
    }
}

/// A file's path as the page names it: from the program's folder.
fn file_name(path: &Path) -> String {
    let names = path.components().filter(|it| matches!(it, std::path::Component::Normal(_)));
    Vec::from_iter(names.map(|it| it.as_os_str().to_string_lossy())).join("/")
}
