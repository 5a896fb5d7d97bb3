//! Why a command has no answer.

use std::fmt;

use datalogo_ide::BrowseError;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Its arguments are wrong.
    Invalid(String),
    /// It was well formed, but cannot be done.
    Failed(String),
    Cancelled,
    /// It is about results of an earlier revision, or none.
    NotKept,
}

impl Error {
    /// As LSP numbers it.
    pub fn code(&self) -> i64 {
        match self {
            Self::Invalid(_) => -32602,
            Self::Cancelled => -32800,
            Self::NotKept => -32801,
            Self::Failed(_) => -32803,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Invalid(message) | Self::Failed(message) => message,
            Self::Cancelled => "Canceled",
            Self::NotKept => "these results are not kept: evaluate the program as it is now",
        })
    }
}

impl std::error::Error for Error {}

impl From<BrowseError> for Error {
    fn from(error: BrowseError) -> Self {
        match error {
            BrowseError::Filter(cause) => Self::Invalid(cause),
            error => Self::Failed(error.to_string()),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Failed(error.to_string())
    }
}
