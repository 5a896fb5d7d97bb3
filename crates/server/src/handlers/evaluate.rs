//! The command `datalogo.evaluate`.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use datalogo_analysis::counted;
use datalogo_engine::{Control, Progress, Request};
use datalogo_ide::{Browser, Evaluated};
use datalogo_report::{RunOptions, run_json};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use crate::errors;
use crate::progress::Indicator;
use crate::revision::Revision;
use crate::session::Session;
use crate::transport::verbatim;

pub(crate) const COMMAND: &str = "datalogo.evaluate";

const REPORT_EVERY: Duration = Duration::from_millis(200);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Arguments {
    uri: Url,
    trace: Option<bool>,
    max_rows: Option<usize>,
    exact_keys: Option<bool>,
    engine: Option<String>,
}

/// Stops the engine however the request ends. `$/cancelRequest` just drops the handler.
pub(super) struct StopOnDrop(pub(super) Control);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.stop();
    }
}

pub(crate) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let usage = format!("`{COMMAND}` takes a document's URI, or {{uri, trace?, maxRows?, exactKeys?, engine?}}");
    let Arguments { uri, trace, max_rows, exact_keys, engine } = arguments(params.arguments, usage)?;
    let options = RunOptions { max_rows, exact_keys: exact_keys.unwrap_or(false), ..RunOptions::default() };
    let engine = session.settings().engine(engine.as_deref()).map_err(Error::invalid_params)?;
    let request = Request { engine, trace: trace.unwrap_or(false), ..Request::default() };
    let (mut indicator, cancelled) = Indicator::new(session, params.work_done_progress_params.work_done_token);
    let revision = revision(session, &uri).await?;

    let (control, wants_report, mut reports) = reporting_control();
    let _stop = StopOnDrop(control.clone());
    let program = revision.clone();
    let evaluation = session.evaluations.run(move || evaluate(&program, request, options, &control));
    let with_progress = async {
        indicator.begin("Evaluating").await;
        let (mut evaluation, mut ticks) = (pin!(evaluation), tokio::time::interval(REPORT_EVERY));
        loop {
            tokio::select! {
                outcome = &mut evaluation => break outcome,
                Some(report) = reports.recv() => indicator.report(report),
                _ = ticks.tick() => wants_report.store(true, Ordering::Relaxed),
            }
        }
    };
    let (evaluated, json) = tokio::select! {
        biased;
        () = cancelled => return Err(Error::request_cancelled()),
        () = revision.ended() => return Err(errors::outdated()),
        outcome = with_progress => outcome??,
    };
    revision.keep(evaluated);
    session.outbox.refresh_results();
    Ok(verbatim(json))
}

pub(super) async fn revision(session: &Session, uri: &Url) -> Result<Arc<Revision>> {
    let revision = session.view(uri).await?.map(|view| view.revision);
    revision.ok_or_else(|| errors::failed(format!("{uri} is not an open datalog° program")))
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

/// The engine tells of its progress very often, so it is put into words only once each time that the flag is set.
fn reporting_control() -> (Control, Arc<AtomicBool>, mpsc::UnboundedReceiver<String>) {
    let (is_wanted, (sender, reports)) = (Arc::new(AtomicBool::new(false)), mpsc::unbounded_channel());
    let flag = is_wanted.clone();
    let control = Control::default().with_progress(move |Progress { relation, step, rows, .. }| {
        if is_wanted.swap(false, Ordering::Relaxed) {
            let step = if step == 0 { String::new() } else { format!("step {step}, ") };
            _ = sender.send(format!("{relation}: {step}{}", counted(rows, "row")));
        }
    });
    (control, flag, reports)
}

fn evaluate(
    revision: &Revision,
    request: Request,
    options: RunOptions,
    control: &Control,
) -> Result<(Evaluated, String)> {
    let loaded = revision.load();
    if let Some(refusal) = datalogo_ide::refusal(loaded).or_else(|| loaded.engine_refusal(&request)) {
        return Err(errors::failed(refusal));
    }
    let results = loaded.evaluate(request, control);
    if control.is_stopped() {
        return Err(Error::request_cancelled());
    }
    let json = serde_json::to_string(&run_json(loaded, &results, options));
    let evaluated = Evaluated::new(loaded, &results).with_browser(Browser::new(loaded.clone(), results));
    Ok((evaluated, json.map_err(|error| errors::failed(error.to_string()))?))
}
