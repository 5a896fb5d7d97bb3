//! The datalog° language server.
//!
//! `transport` starts each message's handler in the order of arrival. Handlers do no work themselves: edits and
//! questions go, in that order, to the one thread that owns the `workspace`, which answers with a `View` of a
//! document. Features read a view on the threads of a `Pool`.
//!
//! A new request is a file in `datalogo-ide`, a file in `handlers`, a method in `service` and a line in `capabilities`.

mod capabilities;
mod command;
mod diagnostics;
mod edits;
mod errors;
mod handlers;
mod locator;
mod log;
mod outbox;
mod pool;
mod progress;
mod project;
mod reports;
mod service;
mod session;
mod settings;
mod text;
mod transport;
mod unrefreshed;
mod uris;
mod view;
mod workspace;

use std::io;
use std::process::ExitCode;

/// Speaks LSP on standard input and output until the client leaves. It is a success if it asked for `shutdown` first.
pub fn serve() -> ExitCode {
    log::start();
    match transport::run(io::stdin().lock(), io::stdout(), service::build) {
        Ok(transport::Parting::AfterShutdown) => ExitCode::SUCCESS,
        Ok(transport::Parting::Abrupt) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: the language server cannot go on: {error}");
            ExitCode::FAILURE
        }
    }
}
