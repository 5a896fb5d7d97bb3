//! The command `datalogo.evaluate`.

use std::pin::pin;
use std::sync::{Arc, Weak};
use std::time::Duration;

use datalogo_analysis::counted;
use datalogo_engine::{Budget, Control, Engine, Limit, Progress, Request};
use datalogo_ide::{Browser, Evaluated};
use datalogo_report::{RunOptions, run_json_after};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::sync::watch;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::request::ShowMessageRequest;
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageActionItem, MessageType, ShowMessageRequestParams, Url};

use crate::engine_choice::{EngineChoice, limits_met};
use crate::errors;
use crate::progress::Indicator;
use crate::revision::Revision;
use crate::session::Session;
use crate::transport::verbatim;
use crate::view::View;
use crate::workspace::Message;

pub(crate) const COMMAND: &str = "datalogo.evaluate";

const USE_AUTO: &str = "Evaluate with auto";
const REPORT_EVERY: Duration = Duration::from_millis(200);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Arguments {
    uri: Url,
    trace: Option<bool>,
    max_rows: Option<usize>,
    exact_keys: Option<bool>,
    engine: Option<String>,
    live: Option<bool>,
    show: Option<bool>,
}

struct Job {
    choice: EngineChoice,
    request: Request,
    options: RunOptions,
    /// Whether a view asked for it by itself. Then an error stops only what it touches.
    is_live: bool,
}

#[derive(Serialize)]
struct Response<T> {
    #[serde(flatten)]
    run: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    refusal: Option<String>,
    /// The relations that were not evaluated again.
    #[serde(skip_serializing_if = "Option::is_none")]
    reused: Option<Vec<String>>,
}

struct Outcome {
    json: String,
    /// The limit that it met, if another engine might not.
    exhausted: Option<Limit>,
}

/// Stops the engine however the request ends. `$/cancelRequest` just drops the handler.
pub(super) struct StopOnDrop(pub(super) Control);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.stop();
    }
}

pub(crate) async fn handle(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<Value> {
    let usage =
        format!("`{COMMAND}` takes a document's URI, or {{uri, trace?, maxRows?, exactKeys?, engine?, live?, show?}}");
    let Arguments { uri, trace, max_rows, exact_keys, engine, live, show } = arguments(params.arguments, usage)?;
    let options = RunOptions { max_rows, exact_keys: exact_keys.unwrap_or(false), ..RunOptions::default() };
    let choice = session.settings().engine(engine.as_deref()).map_err(Error::invalid_params)?;
    let (is_live, token) = (live.unwrap_or(false), params.work_done_progress_params.work_done_token);
    let progress = (!is_live || token.is_some()).then(|| Indicator::new(session, token));
    let revision = revision(session, &uri).await?;
    let budget = budget(session, &revision);
    let request = Request { engine: choice.first(), budget, trace: trace.unwrap_or(false), ..Request::default() };
    let job = Job { choice, request: request.clone(), options, is_live };
    // A client that says how many rows it wants has a view for them.
    let is_shown = session.shows(show.or((is_live || max_rows.is_some()).then_some(false)));
    let outcome = run(session, &revision, job, progress).await;
    if is_shown {
        session.show_results(&revision, outcome.as_ref().err()).await;
    }
    let Outcome { json, exhausted } = outcome?;
    let has_tried_auto = matches!(choice, EngineChoice::NaiveThenAuto | EngineChoice::Only(Engine::Auto));
    if let Some(limit) = exhausted.filter(|_| !has_tried_auto && !is_live) {
        tokio::spawn(offer_auto(session.clone(), Arc::downgrade(&revision), request, limit, is_shown));
    }
    Ok(verbatim(json))
}

/// The program's datalogo.toml comes before the setting, which some clients send even when the user has not set it.
pub(super) fn budget(session: &Session, revision: &Revision) -> Budget {
    revision.config.budget(Budget { time: Some(session.settings().timeout()), ..Budget::default() })
}

/// The user may never answer, so this keeps no revision alive meanwhile.
async fn offer_auto(session: Arc<Session>, revision: Weak<Revision>, request: Request, limit: Limit, is_shown: bool) {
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
    let request = Request { engine: Engine::Auto, trace: false, ..request };
    let options = RunOptions { count_only: true, ..RunOptions::default() };
    let job = Job { choice: EngineChoice::Only(Engine::Auto), request, options, is_live: false };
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
    let work = move |control: &Control| evaluate(&program, job, control);
    let (evaluated, outcome) = match progress {
        Some(progress) => run_with_progress(session, revision, "Evaluating", progress, work).await?,
        None => run_quietly(session, revision, work).await?,
    };
    revision.keep(evaluated);
    session.workspace.send(Message::Evaluated(revision.checked.root().path.clone()));
    Ok(outcome)
}

/// Runs the engine until it is done, the request is dropped, or the program changes.
async fn run_quietly<T: Send + 'static>(
    session: &Session,
    revision: &Revision,
    work: impl FnOnce(&Control) -> Result<T> + Send + 'static,
) -> Result<T> {
    let control = revision.new_control();
    let _stop = StopOnDrop(control.clone());
    tokio::select! {
        biased;
        () = revision.ended() => Err(errors::outdated()),
        outcome = session.evaluations.run(move || work(&control)) => outcome?,
    }
}

/// Runs the engine until it is done, the client cancels, or the program changes.
pub(super) async fn run_with_progress<T: Send + 'static>(
    session: &Session,
    revision: &Revision,
    title: &str,
    (mut indicator, cancelled): (Indicator, impl Future<Output = ()>),
    work: impl FnOnce(&Control) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (control, mut news) = reporting_control(revision);
    let _stop = StopOnDrop(control.clone());
    let evaluation = session.evaluations.run(move || work(&control));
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
        outcome = with_progress => outcome?,
    }
}

pub(super) async fn revision(session: &Session, uri: &Url) -> Result<Arc<Revision>> {
    Ok(view(session, uri).await?.revision)
}

pub(super) async fn view(session: &Session, uri: &Url) -> Result<View> {
    session.view(uri).await?.ok_or_else(|| errors::failed(format!("{uri} is not an open datalog° program")))
}

/// Reads a command's one argument: an object, or a URI that stands for `{uri}`.
pub(super) fn arguments<T: DeserializeOwned>(arguments: Vec<Value>, usage: String) -> Result<T> {
    let object = match arguments.into_iter().next() {
        Some(Value::String(uri)) => json!({"uri": uri}),
        Some(object @ Value::Object(_)) => object,
        _ => return Err(Error::invalid_params(usage)),
    };
    serde_json::from_value(object).map_err(|error| Error::invalid_params(format!("{usage}: {error}")))
}

/// The engine tells of its progress very often, or only once in a long stratum. So the last report is kept, and put into words when asked for.
fn reporting_control(revision: &Revision) -> (Control, impl FnMut() -> Option<String> + use<>) {
    let (sender, mut latest) = watch::channel((String::new(), 0, 0));
    let control = revision.new_control().with_progress(move |progress: Progress<'_>| {
        sender.send_modify(|(relation, step, rows)| {
            progress.relation.clone_into(relation);
            (*step, *rows) = (progress.step, progress.rows);
        });
    });
    let news = move || {
        let latest = latest.borrow_and_update();
        let (relation, step, rows) = &*latest;
        let step = if *step == 0 { String::new() } else { format!("step {step}, ") };
        latest.has_changed().then(|| format!("{relation}: {step}{}", counted(*rows, "row")))
    };
    (control, news)
}

fn evaluate(revision: &Revision, job: Job, control: &Control) -> Result<(Evaluated, Outcome)> {
    let (Job { choice, request, options, is_live }, loaded) = (job, revision.load());
    let _span = tracing::info_span!("evaluate", file = ?revision.path(), ?choice, is_live).entered();
    let refusal = datalogo_ide::refusal(loaded);
    if !is_live && let Some(refusal) = refusal.clone().or_else(|| loaded.engine_refusal(&request)) {
        return Err(errors::failed(refusal));
    }
    let (results, takeover) = choice.evaluate(loaded, &revision.kept, request, control);
    if control.is_stopped() {
        return Err(Error::request_cancelled());
    }
    let reused = results.evaluation.strata.iter().filter(|run| run.is_reused()).flat_map(|run| &run.relations);
    let reused = is_live.then(|| reused.map(|rows| rows.signature.name.to_string()).collect());
    let json =
        serde_json::to_string(&Response { run: run_json_after(takeover, loaded, &results, options), refusal, reused });
    let json = json.map_err(|error| errors::failed(error.to_string()))?;
    let exhausted =
        limits_met(&results.evaluation).find(|it| matches!(it, Limit::Time(_) | Limit::Memory(_) | Limit::Steps(_)));
    let evaluated = Evaluated::new(loaded, &results).with_browser(Browser::new(loaded.clone(), results));
    Ok((evaluated, Outcome { json, exhausted }))
}
