//! An open buffer.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use datalogo_analysis::{Code, Config, Stamp};
use datalogo_commands::Revision;
use tower_lsp::lsp_types::{Diagnostic, Url};

use crate::diagnostics;
use crate::project::Buffer;
use crate::text::Text;
use crate::uris::Folders;

const WAIT_FOR_FIRST_STUDY: Duration = Duration::from_secs(2);
const WAIT_FOR_SLOW_STUDY: Duration = Duration::from_millis(10);
const SLOW_STUDY: Duration = Duration::from_millis(50);

pub(super) struct Document {
    pub(super) path: Arc<Path>,
    /// The path of its file, while another document stands for that.
    pub(super) awaited_path: Option<Arc<Path>>,
    pub(super) folders: Arc<Folders>,
    pub(super) config: Arc<Config>,
    pub(super) version: i32,
    pub(super) text: Text,
    /// Whether the analysis has yet to see `text`.
    pub(super) is_edited: bool,
    /// Whether a file has changed since it was checked.
    pub(super) is_queued: bool,
    /// Otherwise it is a data file.
    pub(super) is_program: bool,
    pub(super) program: Program,
    /// What the client was last sent, and for which version.
    pub(super) published: Option<(i32, Vec<Diagnostic>)>,
    study_time: Option<Duration>,
}

pub(super) enum Program {
    /// A data file, or a program that has just been opened.
    None,
    /// With the reason.
    Unchecked(String),
    Checked {
        revision: Arc<Revision>,
        data_files: Vec<(Arc<Path>, Stamp)>,
    },
}

impl Program {
    pub(super) fn new(revision: Arc<Revision>) -> Self {
        Self::Checked { data_files: revision.data_files().map(|it| (it.clone(), Stamp::of(it))).collect(), revision }
    }
}

impl Document {
    pub(super) fn new(
        path: Arc<Path>,
        is_program: bool,
        folders: Folders,
        config: Arc<Config>,
        version: i32,
        text: Text,
    ) -> Self {
        let (folders, program) = (Arc::new(folders), Program::None);
        Self {
            path,
            awaited_path: None,
            folders,
            config,
            version,
            text,
            is_edited: true,
            is_queued: false,
            is_program,
            program,
            published: None,
            study_time: None,
        }
    }

    pub(super) fn buffer(&self, uri: &Url) -> Buffer {
        let (path, text, folders) = (self.path.clone(), self.text.clone(), self.folders.clone());
        Buffer { uri: uri.clone(), path, version: self.version, is_program: self.is_program, text, folders }
    }

    pub(super) fn revision(&self) -> Option<&Arc<Revision>> {
        match &self.program {
            Program::Checked { revision, .. } => Some(revision),
            Program::None | Program::Unchecked(_) => None,
        }
    }

    pub(super) fn has_unpublished_version(&self) -> bool {
        self.published.as_ref().is_none_or(|(version, _)| *version != self.version)
    }

    pub(super) fn data_has_changed(&self) -> bool {
        let Program::Checked { data_files, .. } = &self.program else { return false };
        data_files.iter().any(|(path, stamp)| *stamp != Stamp::of(path))
    }

    /// Whether it shows a failed `expect` that the next results may soon bear out. Until then, it would blink.
    pub(super) fn awaits_verdicts(&self) -> bool {
        let mut shown = self.published.iter().flat_map(|(_, diagnostics)| diagnostics);
        self.revision().is_some_and(|it| it.awaits_results())
            && shown.any(|it| diagnostics::has_code(it, Code::FailedExpect))
    }

    /// A study that was cut short tells only that studies are slow, if it ran for long enough.
    pub(super) fn note_study(&mut self, time: Duration, is_complete: bool) {
        if is_complete || time > SLOW_STUDY {
            self.study_time = Some(time);
        }
    }

    /// How long a request may wait for a study: for the first one, and for those that will soon be done.
    pub(super) fn patience(&self) -> Duration {
        match self.study_time {
            None => WAIT_FOR_FIRST_STUDY,
            Some(time) if time > SLOW_STUDY => WAIT_FOR_SLOW_STUDY,
            // The quickest studies take less time than a thread may need to wake.
            Some(time) => (2 * time).max(SLOW_STUDY),
        }
    }
}
