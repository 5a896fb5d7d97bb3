//! The command `datalogo.save`.

use std::fmt::Display;
use std::path::Path;

use datalogo_analysis::Checked;
use datalogo_commands::rows::{Arguments, SAVE, usage};
use datalogo_engine::Control;
use datalogo_ide::Evaluated;
use datalogo_report::ExportFormat;
use datalogo_save::{Draft, Identity, Reserved};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use crate::command::{StopOnDrop, arguments, revision};
use crate::progress::Indicator;
use crate::session::Session;
use crate::{errors, uris};

/// An edit does not stop it: the rows are those that the user saw when asking.
pub(super) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let (uri, asked): (_, Arguments) = arguments(params.arguments, &usage(SAVE))?;
    let to = asked.destination().map_err(errors::of_command)?;
    let to = Url::parse(to).map_err(|error| Error::invalid_params(format!("{}: {error}", usage(SAVE))))?;
    let path = uris::file_path(&to).ok_or_else(|| Error::invalid_params(format!("{to} is not a local file")))?;
    let format = ExportFormat::of_path(&path).filter(|_| !to.path().ends_with('/'));
    let format = format.ok_or_else(|| Error::invalid_params(ExportFormat::NAMING))?;
    let (mut indicator, cancelled) = Indicator::new(session, params.work_done_progress_params.work_done_token);
    let revision = revision(session, &uri).await?;
    let (evaluated, control) = (revision.findings().evaluated, revision.new_control());
    let _stop = StopOnDrop(control.clone());
    let checked = revision.checked.clone();
    let saving =
        session.evaluations.run(move || save(&checked, evaluated.as_deref(), &asked, (&path, format), &control));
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
    evaluated: Option<&Evaluated>,
    asked: &Arguments,
    (path, format): (&Path, ExportFormat),
    control: &Control,
) -> Result<Value> {
    let failure = |cause: &dyn Display| errors::failed(format!("cannot write `{}`: {cause}", path.display()));
    let mut reserved = Reserved::read_by(&checked.root().path, checked, [], Identity::of);
    reserved.claim(path, "being saved".into()).map_err(|cause| failure(&cause))?;
    let selected = asked.to_save(evaluated, control).map_err(errors::of_command)?;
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
