//! The command `datalogo.evaluate`.

use std::sync::{Arc, Weak};

use datalogo_commands::Revision;
pub(crate) use datalogo_commands::evaluate::COMMAND;
use datalogo_commands::evaluate::{Arguments, Job, Outcome, USAGE};
use datalogo_engine::{Control, Limit};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::request::ShowMessageRequest;
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageActionItem, MessageType, ShowMessageRequestParams};

use crate::command::{arguments, revision, run_quietly, run_with_progress};
use crate::progress::Indicator;
use crate::session::Session;
use crate::transport::verbatim;
use crate::workspace::Message;

const USE_AUTO: &str = "Evaluate with auto";

pub(crate) async fn handle(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<Value> {
    let (uri, asked): (_, Arguments) = arguments(params.arguments, USAGE)?;
    let choice = session.settings().engine(asked.engine.as_deref()).map_err(Error::invalid_params)?;
    let token = params.work_done_progress_params.work_done_token;
    let progress = (!asked.is_live() || token.is_some()).then(|| Indicator::new(session, token));
    let revision = revision(session, &uri).await?;
    let job = asked.job(choice, revision.budget(session.settings().timeout()));
    let (with_auto, is_shown) = (job.with_auto(), session.shows(asked.show()));
    let outcome = run(session, &revision, job, progress).await;
    if is_shown {
        session.show_results(&revision, outcome.as_ref().err()).await;
    }
    let Outcome { json, exhausted, .. } = outcome?;
    if let Some((limit, job)) = exhausted.zip(with_auto) {
        tokio::spawn(offer_auto(session.clone(), Arc::downgrade(&revision), job, limit, is_shown));
    }
    Ok(verbatim(json))
}

/// The user may never answer, so this keeps no revision alive meanwhile.
async fn offer_auto(session: Arc<Session>, revision: Weak<Revision>, job: Job, limit: Limit, is_shown: bool) {
    let question = ShowMessageRequestParams {
        typ: MessageType::WARNING,
        message: format!("The evaluation did not finish: {limit}. The `auto` engine may be faster."),
        actions: Some(vec![MessageActionItem { title: USE_AUTO.into(), properties: Default::default() }]),
    };
    let answer = session.outbox.request::<ShowMessageRequest>(question).await.flatten();
    if answer.is_none_or(|it| it.title != USE_AUTO) {
        return;
    }
    let Some(revision) = revision.upgrade().filter(|it| !it.has_ended()) else {
        return session.outbox.warn("The program has changed since, so it was not evaluated again.".into());
    };
    match run(&session, &revision, job, Some(Indicator::new(&session, None))).await {
        Ok(Outcome { exhausted: Some(limit), .. }) => {
            session.outbox.warn(format!("The `auto` engine did not finish either: {limit}."))
        }
        Ok(_) if is_shown => session.show_results(&revision, None).await,
        Err(error) if !matches!(error.code, ErrorCode::RequestCancelled | ErrorCode::ContentModified) => {
            session.outbox.warn(error.message.into())
        }
        _ => {}
    }
}

/// Evaluates, and keeps the results in the revision.
async fn run(
    session: &Session,
    revision: &Arc<Revision>,
    job: Job,
    progress: Option<(Indicator, impl Future<Output = ()>)>,
) -> Result<Outcome> {
    let program = revision.clone();
    let work = move |control: &Control| job.run(&program, control);
    let (evaluated, outcome) = match progress {
        Some(progress) => run_with_progress(session, revision, "Evaluating", progress, work).await?,
        None => run_quietly(session, revision, work).await?,
    };
    revision.keep(evaluated);
    session.workspace.send(Message::Evaluated(revision.checked.root().path.clone()));
    Ok(outcome)
}
