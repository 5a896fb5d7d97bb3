//! The command `datalogo.save`.

use std::fmt::Display;
use std::path::Path;

use datalogo_analysis::Checked;
use datalogo_engine::Control;
use datalogo_ide::Browser;
use datalogo_report::ExportFormat;
use datalogo_save::{Draft, Identity, Reserved};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::ExecuteCommandParams;

use super::evaluate::{StopOnDrop, arguments, revision};
use super::results::{RowsArguments, SAVE, SELECTION, Wanted, browse_error, kept_browser};
use crate::progress::Indicator;
use crate::session::Session;
use crate::{errors, uris};

/// An edit does not stop it: the rows are those that the user saw when asking.
pub(super) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let usage = format!("`{SAVE}` takes {{{SELECTION}, to}}");
    let arguments: RowsArguments = arguments(params.arguments, usage.clone())?;
    let RowsArguments { to: Some(to), offset: None, limit: None, .. } = &arguments else {
        return Err(Error::invalid_params(usage));
    };
    let path = uris::file_path(to).ok_or_else(|| Error::invalid_params(format!("{to} is not a local file")))?;
    let format = ExportFormat::of_path(&path).filter(|_| !to.path().ends_with('/'));
    let format = format.ok_or_else(|| Error::invalid_params(ExportFormat::NAMING))?;
    let (id, wanted) = (arguments.id, arguments.wanted(SAVE)?);
    let (mut indicator, cancelled) = Indicator::new(session, params.work_done_progress_params.work_done_token);
    let revision = revision(session, &arguments.uri).await?;
    let (evaluated, control) = (revision.findings().evaluated, revision.new_control());
    let _stop = StopOnDrop(control.clone());
    let checked = revision.checked.clone();
    let saving = session
        .evaluations
        .run(move || save(&checked, kept_browser(evaluated.as_deref(), id)?, &wanted, (&path, format), &control));
    let with_progress = async {
        indicator.begin("Saving").await;
        saving.await
    };
    tokio::select! {
        biased;
        saved = with_progress => saved?,
        () = cancelled => Err(Error::request_cancelled()),
    }
}

fn save(
    checked: &Checked,
    browser: &Browser,
    Wanted { selection, filters }: &Wanted,
    (path, format): (&Path, ExportFormat),
    control: &Control,
) -> Result<Value> {
    let failure = |cause: &dyn Display| errors::failed(format!("cannot write `{}`: {cause}", path.display()));
    let mut reserved = Reserved::read_by(&checked.root().path, checked, [], Identity::of);
    reserved.claim(path, "being saved".into()).map_err(|cause| failure(&cause))?;
    let selected = browser.select_to_save(selection, filters, control).map_err(browse_error)?;
    let write = || {
        let draft = Draft::of(path)?;
        let notes = selected.export(format, draft.writer(control))?;
        draft.file().sync_all()?;
        if control.is_stopped() {
            return Err(std::io::Error::other("it was cancelled"));
        }
        draft.commit().map(|()| notes)
    };
    Ok(json!({"count": selected.count(), "notes": write().map_err(|cause| failure(&cause))?}))
}
