//! The log, on standard error. Users' text goes in fields, where it is quoted.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::sync::OnceLock;
use std::time::Duration;

use serde::Deserialize;
use tower_lsp::jsonrpc::{ErrorCode, Response};
use tracing::field::display;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::{Registry, fmt, reload};

static FILTER: OnceLock<reload::Handle<Targets, Registry>> = OnceLock::new();

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    Off,
    Error,
    #[default]
    Warn,
    Info,
    Debug,
    Trace,
}

impl Level {
    /// Salsa and tower-lsp trace too, and would drown ours.
    fn filter(self) -> Targets {
        let level = match self {
            Self::Off => LevelFilter::OFF,
            Self::Error => LevelFilter::ERROR,
            Self::Warn => LevelFilter::WARN,
            Self::Info => LevelFilter::INFO,
            Self::Debug => LevelFilter::DEBUG,
            Self::Trace => LevelFilter::TRACE,
        };
        Targets::new().with_target("datalogo", level)
    }
}

/// A span is logged when it closes, with its time. A process that has a subscriber already keeps it.
pub(crate) fn start() {
    let (filter, handle) = reload::Layer::new(Level::default().filter());
    let lines = fmt::layer().with_writer(std::io::stderr).with_target(false).with_span_events(FmtSpan::CLOSE);
    let subscriber = Registry::default().with(filter).with(lines.log_internal_errors(false));
    if tracing::subscriber::set_global_default(subscriber).is_err() {
        return;
    }
    _ = FILTER.set(handle);
    std::panic::set_hook(Box::new(|panic| {
        let backtrace = Some(Backtrace::capture()).filter(|it| it.status() == BacktraceStatus::Captured);
        let (cause, place) = (panic.payload_as_str(), panic.location().map(display));
        tracing::error!(
            cause,
            place,
            thread = std::thread::current().name(),
            backtrace = backtrace.map(display),
            "panic"
        );
    }));
}

pub(crate) fn set_level(level: Level) {
    _ = FILTER.get().map(|filter| filter.reload(level.filter()));
}

pub(crate) fn reply(method: &str, command: Option<&str>, reply: &Response, time: Duration) {
    let id = reply.id();
    match reply.error() {
        None => tracing::debug!(method, command, %id, ?time, "answered"),
        Some(error) if matches!(error.code, ErrorCode::RequestCancelled | ErrorCode::ContentModified) => {
            tracing::debug!(method, command, %id, ?time, cause = &*error.message, "cancelled");
        }
        Some(error) => tracing::info!(method, command, %id, ?time, cause = &*error.message, "refused"),
    }
}
