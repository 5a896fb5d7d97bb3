//! The command `datalogo.why`.

use std::path::Path;

use datalogo_engine::why::{Question, explain};
use datalogo_engine::{Budget, Control};
use datalogo_report::Why;
use serde::Deserialize;

use crate::{Error, Result, Revision};

pub const COMMAND: &str = "datalogo.why";
pub const USAGE: &str = "`datalogo.why` takes {uri, atom, depth?, width?, show?}";

#[derive(Deserialize)]
pub struct Arguments {
    atom: String,
    depth: Option<usize>,
    width: Option<usize>,
    pub show: Option<bool>,
}

impl Arguments {
    pub fn answer(&self, revision: &Revision, budget: Budget, control: &Control) -> Result<Why> {
        if self.width == Some(0) || self.depth > Some(Question::MAX_DEPTH) {
            let most = Question::MAX_DEPTH;
            return Err(Error::Invalid(format!("`width` is at least 1, and `depth` at most {most}")));
        }
        let loaded = revision.load();
        let _span = tracing::info_span!("why", file = ?revision.path(), atom = self.atom).entered();
        if let Some(refusal) = datalogo_ide::refusal(loaded) {
            return Err(Error::Failed(refusal));
        }
        let atom = loaded.checked.ground_atom(&self.atom).map_err(|error| {
            let help = error.help.map(|help| format!("; {help}")).unwrap_or_default();
            Error::Invalid(error.message + &help)
        })?;
        let width = self.width.unwrap_or(Question::DEFAULT_WIDTH);
        let question = Question { atom, depth: self.depth, width, budget };
        let explanation = explain(&loaded.program, &question, control);
        if control.is_stopped() {
            return Err(Error::Cancelled);
        }
        let folder = revision.path().parent();
        let name = |path: &Path| folder.and_then(|it| path.strip_prefix(it).ok()).unwrap_or(path).display().to_string();
        Ok(Why::new(loaded, &question, &explanation, &name))
    }
}
