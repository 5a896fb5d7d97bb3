//! Runs a command on a pool's thread, until it is done or no longer wanted.

use std::pin::pin;
use std::sync::Arc;

use datalogo_commands::evaluate::{Advance, REPORT_EVERY};
use datalogo_commands::{self as commands, Revision};
use datalogo_engine::Control;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tokio::sync::watch;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use crate::errors;
use crate::progress::Indicator;
use crate::session::Session;
use crate::view::View;

/// Stops the engine however the request ends. `$/cancelRequest` just drops the handler.
pub(crate) struct StopOnDrop(pub(crate) Control);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.stop();
    }
}

pub(crate) fn arguments<T: DeserializeOwned>(arguments: Vec<Value>, usage: &str) -> Result<(Url, T)> {
    commands::arguments(arguments.into_iter().next(), usage).map_err(errors::of_command)
}

pub(crate) async fn revision(session: &Session, uri: &Url) -> Result<Arc<Revision>> {
    Ok(view(session, uri).await?.revision)
}

pub(crate) async fn view(session: &Session, uri: &Url) -> Result<View> {
    session.view(uri).await?.ok_or_else(|| errors::failed(format!("{uri} is not an open datalog° program")))
}

/// Runs the engine until it is done, the request is dropped, or the program changes.
pub(crate) async fn run_quietly<T: Send + 'static>(
    session: &Session,
    revision: &Revision,
    work: impl FnOnce(&Control) -> commands::Result<T> + Send + 'static,
) -> Result<T> {
    run(session, revision, revision.new_control(), work).await
}

/// As [`run_quietly`], with an indicator by which the user can cancel.
pub(crate) async fn run_with_progress<T: Send + 'static>(
    session: &Session,
    revision: &Revision,
    title: &str,
    (mut indicator, cancelled): (Indicator, impl Future<Output = ()>),
    work: impl FnOnce(&Control) -> commands::Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, mut advance) = watch::channel(Advance::default());
    let control = revision.new_control().with_progress(move |progress| sender.send_modify(|it| it.note(progress)));
    let mut news = move || Some(advance.borrow_and_update()).filter(watch::Ref::has_changed).map(|it| it.words());
    let evaluation = run(session, revision, control, work);
    let with_progress = async {
        indicator.begin(title).await;
        let (mut evaluation, mut ticks) = (pin!(evaluation), tokio::time::interval(REPORT_EVERY));
        loop {
            tokio::select! {
                outcome = &mut evaluation => break outcome,
                _ = ticks.tick() => news().into_iter().for_each(|report| indicator.report(report)),
            }
        }
    };
    tokio::select! {
        biased;
        () = cancelled => Err(Error::request_cancelled()),
        () = revision.ended() => Err(errors::outdated()),
        outcome = with_progress => outcome,
    }
}

/// The work starts at once, before the future is awaited.
fn run<T: Send + 'static>(
    session: &Session,
    revision: &Revision,
    control: Control,
    work: impl FnOnce(&Control) -> commands::Result<T> + Send + 'static,
) -> impl Future<Output = Result<T>> {
    let stop = StopOnDrop(control.clone());
    let outcome = session.evaluations.run(move || work(&control));
    async move {
        let _stop = stop;
        tokio::select! {
            biased;
            () = revision.ended() => Err(errors::outdated()),
            outcome = outcome => outcome?.map_err(errors::of_command),
        }
    }
}
