//! Between the client's URIs and the analysis's paths, in which symbolic links are resolved.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::normalize;
use tower_lsp::lsp_types::Url;

use crate::transport::spelling;

pub(crate) fn file_path(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}

/// Neovim calls a buffer without a name `file://`, which is no file.
pub(crate) fn document_path(uri: &Url) -> Option<PathBuf> {
    file_path(uri).filter(|path| path.file_name().is_some())
}

/// A path for a buffer that has no file of its own. Its imports and data files are relative to `folder`.
pub(crate) fn stand_in(folder: &Path, uri: &Url) -> Arc<Path> {
    let escape = |byte: u8| match byte {
        b'-' | b'.' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    normalize(&folder.join(spelling::spelt(uri).bytes().map(escape).collect::<String>()))
}

/// The folders above a document, the nearest first, each as the analysis and as the client names it.
pub(crate) struct Folders(Vec<(Arc<Path>, PathBuf)>);

impl Folders {
    pub(crate) fn from_innermost(folder: &Path) -> Self {
        Self(folder.ancestors().map(|folder| (normalize(folder), folder.to_owned())).collect())
    }

    /// How deep the nearest folder that holds a path is.
    pub(crate) fn depth_shared_with(&self, path: &Path) -> usize {
        self.0.iter().find(|(real, _)| path.starts_with(real)).map_or(0, |(real, _)| real.components().count())
    }

    /// The URI of a file that is not open, through the same links as the document's.
    pub(crate) fn uri(&self, path: &Path) -> Option<Url> {
        let as_client = self.0.iter().find_map(|(real, named)| Some(named.join(path.strip_prefix(real).ok()?)));
        Url::from_file_path(as_client.as_deref().unwrap_or(path)).ok()
    }
}
