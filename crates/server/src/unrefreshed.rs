//! Results for a client without `refreshSupport`, which shows what it is first told until it next cares to ask.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use datalogo_commands::Revision;
use datalogo_syntax::{TextRange, TextSize};
use tokio::time::{Instant, timeout, timeout_at};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::Url;

use crate::session::Session;
use crate::view::View;

/// Eglot gives up after 10 s, and then keeps the hints that it had.
pub(crate) const LONGEST_HOLD: Duration = Duration::from_secs(8);
/// A client that means to ask again after an edit has done so by then.
const TIME_TO_ASK: Duration = Duration::from_millis(1500);

/// Waits for the document's results, and gives the view that has them; `None` if it is closed meanwhile.
///
/// It follows the edits that come meanwhile. Helix would show a refusal as an error, and take an empty answer for that
/// of the new text.
pub(crate) async fn with_results(session: &Session, uri: &Url, mut view: View) -> Result<Option<View>> {
    let deadline = Instant::now() + LONGEST_HOLD;
    while session.settings().preview_engine().is_some() {
        let revision = view.revision.clone();
        let is_late = timeout_at(deadline, revision.evaluated()).await.is_err();
        if !revision.has_ended() {
            break;
        }
        let Some(latest) = latest_view(session, uri).await? else { return Ok(None) };
        view = latest;
        if is_late || Instant::now() >= deadline {
            break;
        }
    }
    Ok(Some(view))
}

/// Asks again where the workspace is behind with its edits.
async fn latest_view(session: &Session, uri: &Url) -> Result<Option<View>> {
    loop {
        match session.view(uri).await {
            Err(error) if error.code == ErrorCode::ContentModified => {}
            outcome => return outcome,
        }
    }
}

/// For each document that is watched, the `expect`s that the client was told pass, counted in the order of the text.
#[derive(Default)]
pub(crate) struct ShownPasses(Mutex<HashMap<Url, BTreeSet<usize>>>);

impl ShownPasses {
    fn lock(&self) -> MutexGuard<'_, HashMap<Url, BTreeSet<usize>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Notes what the hints of a range say. Nothing can take a hint back, so the user is warned if a "pass" among them
/// turns wrong and the client does not ask again, as when a data file changes.
pub(crate) fn watch_passes(session: &Arc<Session>, uri: &Url, revision: &Arc<Revision>, range: TextRange) {
    let mut documents = session.shown_passes.lock();
    let shown = documents.entry(uri.clone()).or_insert_with(|| {
        tokio::spawn(watch(session.clone(), uri.clone(), revision.clone()));
        BTreeSet::new()
    });
    for (index, (_, passes)) in expects(revision).enumerate().filter(|(_, (end, _))| range.contains_inclusive(*end)) {
        _ = if passes { shown.insert(index) } else { shown.remove(&index) };
    }
}

/// Runs until the document is closed.
async fn watch(session: Arc<Session>, uri: Url, mut revision: Arc<Revision>) {
    loop {
        revision.ended().await;
        let Ok(Some(view)) = latest_view(&session, &uri).await else { break };
        revision = view.revision.clone();
        if session.settings().preview_engine().is_some() {
            _ = timeout(LONGEST_HOLD, revision.evaluated()).await;
        }
        if timeout(TIME_TO_ASK, revision.ended()).await.is_err() {
            warn_of_stale_passes(&session, &uri, &view);
        }
    }
    session.shown_passes.lock().remove(&uri);
}

fn warn_of_stale_passes(session: &Session, uri: &Url, view: &View) {
    let mut documents = session.shown_passes.lock();
    let Some(shown) = documents.get_mut(uri) else { return };
    let stale = expects(&view.revision).enumerate().filter(|(index, (_, passes))| !passes && shown.remove(index));
    let lines: Vec<u32> = stale.map(|(_, (end, _))| view.text.position(end).line + 1).collect();
    let Some(first) = lines.first() else { return };
    let others = if lines.len() > 1 { format!(", and {} more", lines.len() - 1) } else { String::new() };
    let file = view.revision.path().file_name().unwrap_or_default().display();
    session.outbox.warn(format!(
        "Out of date: the \"pass\" at {file}:{first}{others}. Evaluate gives the results as they are now."
    ));
}

/// Where each `expect` ends, and whether it is known to pass.
fn expects(revision: &Revision) -> impl Iterator<Item = (TextSize, bool)> {
    let (checked, evaluated) = (&revision.checked, revision.findings().evaluated);
    checked.expectations.iter().filter(|(id, _)| id.file == 0).map(move |(id, _)| {
        let end = checked.statement(*id).range().end();
        (end, evaluated.iter().flat_map(|it| it.hints_in(TextRange::empty(end))).any(|hint| hint.is_pass()))
    })
}
