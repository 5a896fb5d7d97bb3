//! Which exception each error is.

use std::any::Any;

use datalogo_api::Error;
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::reports;

/// An error in words, which are found on the worker's thread. Diagnostics are JSON.
pub(crate) enum Failure {
    Faulty { text: String, diagnostics: String },
    NoRows { text: String, diagnostics: String },
    WrongCall(String),
    System(String),
    Bug(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let text = error.help().map_or_else(|| error.to_string(), |help| format!("{error}\nhelp: {help}"));
        let diagnostics = reports::diagnostics(error.diagnostics()).to_string();
        match error {
            Error::Faulty(_) => Self::Faulty { text, diagnostics },
            Error::OverBudget(_) | Error::Unexplained(_) | Error::NoFixpoint(_) => Self::NoRows { text, diagnostics },
            Error::Unreadable { .. } | Error::Thread(_) => Self::System(text),
            _ => Self::WrongCall(text),
        }
    }
}

impl Failure {
    pub(crate) fn of_panic(panic: &(dyn Any + Send)) -> Self {
        let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        Self::Bug(message.unwrap_or("a panic").into())
    }

    pub(crate) fn into_exception(self, py: Python<'_>) -> PyErr {
        let maker = |name| py.import("datalogo._refusals")?.getattr(name);
        let made = match self {
            Self::WrongCall(text) => return PyValueError::new_err(text),
            Self::System(text) => return PyOSError::new_err(text),
            Self::Faulty { text, diagnostics } => maker("faulty").and_then(|it| it.call1((text, diagnostics))),
            Self::NoRows { text, diagnostics } => maker("no_rows").and_then(|it| it.call1((text, diagnostics))),
            Self::Bug(text) => maker("bug").and_then(|it| it.call1((text,))),
        };
        made.map_or_else(|other| other, PyErr::from_value)
    }
}
