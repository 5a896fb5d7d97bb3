//! The errors that requests are answered with.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use tower_lsp::jsonrpc::{Error, Result};

pub(crate) fn of_command(error: datalogo_commands::Error) -> Error {
    Error { code: error.code().into(), message: error.to_string().into(), data: None }
}

/// The request was well formed, but cannot be done.
pub(crate) fn failed(message: impl Into<String>) -> Error {
    of_command(datalogo_commands::Error::Failed(message.into()))
}

pub(crate) fn outdated() -> Error {
    Error { message: "the program or its data changed meanwhile".into(), ..Error::content_modified() }
}

pub(crate) fn panicked(panic: &(dyn Any + Send)) -> Error {
    let text = panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str));
    Error {
        message: format!("datalogo has a bug: {}", text.unwrap_or("it panicked")).into(),
        ..Error::internal_error()
    }
}

/// Turns a panic into an error.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| panicked(&*panic))
}
