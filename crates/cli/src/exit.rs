//! How a command ends.

use datalogo_api::Error;

use crate::files;
use crate::output::{self, Tone};

/// Where several apply, the greatest is the status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Fine,
    NoFixpoint,
    Faults,
    WrongCall,
}

impl Exit {
    /// This status if the condition holds, and otherwise `Fine`.
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::Fine }
    }

    /// The status for a program that was not run. Data that passes the memory budget ends it as any limit does.
    pub(crate) fn of_refusal(error: &Error) -> Self {
        if matches!(error, Error::OverBudget(_)) { Self::NoFixpoint } else { Self::Faults }
    }
}

impl From<Exit> for u8 {
    fn from(exit: Exit) -> Self {
        match exit {
            Exit::Fine => 0,
            Exit::Faults => 1,
            Exit::WrongCall => 2,
            Exit::NoFixpoint => 3,
        }
    }
}

/// A wrong call, or a file that cannot be read or written.
#[derive(Debug)]
pub(crate) struct Failure {
    message: String,
    help: Option<String>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let help = match &error {
            Error::Unreadable { path, .. } => files::stream_help(path),
            Error::Engine(_) => Some("`--engine auto` picks a valid engine for each stratum".into()),
            _ => error.help().map(str::to_owned),
        };
        Self { message: error.to_string(), help }
    }
}

impl Failure {
    pub(crate) fn new(message: String) -> Self {
        Self { message, help: None }
    }

    pub(crate) fn unreadable(name: impl std::fmt::Display, reason: impl std::fmt::Display) -> Self {
        Self::new(format!("cannot read `{name}`: {reason}"))
    }

    pub(crate) fn with_help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn report(&self) -> Exit {
        output::say(Tone::Error, &self.message);
        self.help.iter().for_each(|help| output::say(Tone::Help, help));
        Exit::WrongCall
    }
}
