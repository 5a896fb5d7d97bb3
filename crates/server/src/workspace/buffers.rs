//! Opens, edits and closes documents, and decides which file each stands for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{has_program_extension, normalize};
use datalogo_data::{Format, has_data_extension, is_binary_file};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use super::Workspace;
use super::document::Document;
use crate::text::Text;
use crate::transport::spelling::unspelt;
use crate::uris::{self, Folders};

impl Workspace {
    /// The name under which a document was opened. A later message may spell it in another way.
    pub(super) fn name_of(&self, uri: Url) -> Url {
        if self.documents.contains_key(&uri) {
            return uri;
        }
        self.documents.keys().find(|it| unspelt(it) == unspelt(&uri)).cloned().unwrap_or(uri)
    }

    pub(super) fn open(&mut self, item: TextDocumentItem) {
        self.close(&item.uri);
        // An editor may show such a file unpacked, or garbled. The disk is what counts.
        if uris::document_path(&item.uri).as_deref().is_some_and(is_binary_file) {
            return;
        }
        let text = Text::new(&item.text, self.outbox.abilities.encoding);
        self.insert(item.uri, item.version, text, |workspace, path| workspace.is_program(path, &item.language_id));
    }

    fn insert(&mut self, uri: Url, version: i32, text: Text, is_program: impl FnOnce(&Self, &Path) -> bool) {
        let file = uris::document_path(&uri);
        let folder = file.as_deref().and_then(Path::parent).unwrap_or(&self.root);
        let (path, awaited): (Arc<Path>, _) = match file.as_deref().map(normalize) {
            // Through a link, one file can be open twice, with two texts.
            Some(path) if self.documents.values().any(|it| it.path == path) => {
                (uris::stand_in(path.parent().unwrap_or(folder), &uri), Some(path))
            }
            Some(path) => (path, None),
            None => (uris::stand_in(folder, &uri), None),
        };
        let (config, folders) = (self.configs.of(&path, &self.outbox), Folders::from_innermost(folder));
        let mut document = Document::new(path.clone(), is_program(self, &path), folders, config, version, text);
        document.awaited_path = awaited;
        self.documents.insert(uri, document);
        self.note_change(&path);
    }

    /// A data file may have any name, so where the name does not tell, the client's language and the open programs do.
    fn is_program(&self, path: &Path, language: &str) -> bool {
        if Format::of_path(path).is_some() {
            return false;
        }
        language == "datalogo"
            || has_program_extension(path)
            || !has_data_extension(path) && !self.is_read_as_data(path)
    }

    fn is_read_as_data(&self, path: &Path) -> bool {
        self.documents.values().filter_map(Document::revision).flat_map(|it| it.data_files()).any(|it| **it == *path)
    }

    pub(super) fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = self.name_of(params.text_document.uri);
        let Some(document) = self.documents.get_mut(&uri) else { return };
        params.content_changes.iter().for_each(|change| document.text.apply(change));
        document.version = params.text_document.version;
        document.is_edited = true;
        let path = document.path.clone();
        self.note_change(&path);
    }

    pub(super) fn close(&mut self, uri: &Url) {
        let Some(document) = self.remove(uri) else { return };
        if document.published.is_some() {
            self.send_diagnostics(uri, Vec::new(), None);
        }
        let heir = self.documents.iter().find(|(_, it)| it.awaited_path.as_ref() == Some(&document.path));
        if let Some(heir) = heir.map(|(uri, _)| uri.clone()) {
            self.reopen(heir);
        }
    }

    fn remove(&mut self, uri: &Url) -> Option<Document> {
        let path = self.documents.get(uri)?.path.clone();
        self.note_change(&path);
        self.host.set_buffer(&path, None);
        self.sweep.note_close();
        let document = self.documents.remove(uri)?;
        document.revision().into_iter().for_each(|revision| self.news.note_files_of(revision));
        Some(document)
    }

    /// Decides afresh which file a document stands for.
    fn reopen(&mut self, uri: Url) {
        let Some(old) = self.remove(&uri) else { return };
        self.insert(uri.clone(), old.version, old.text, |_, _| old.is_program);
        self.documents.entry(uri).and_modify(|document| document.published = old.published);
    }

    pub(super) fn move_root(&mut self, root: PathBuf) {
        if std::mem::replace(&mut self.root, root) != self.root {
            let untitled = self.documents.keys().filter(|uri| uris::document_path(uri).is_none());
            untitled.cloned().collect::<Vec<_>>().into_iter().for_each(|uri| self.reopen(uri));
        }
    }

    /// Ends the revisions that read a buffer.
    fn note_change(&mut self, path: &Path) {
        self.has_changes = true;
        self.open_files.take();
        self.documents.values().filter_map(Document::revision).filter(|it| it.reads(path)).for_each(|it| it.end());
    }
}
