//! What is wrong with a datalogo.toml, and where.

use std::ops::Range;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ConfigError {
    pub path: PathBuf,
    /// The line and the column, from 1, unless the file could not be read.
    pub position: Option<(usize, usize)>,
    pub message: String,
    pub help: Option<String>,
}

impl ConfigError {
    /// "FILE:LINE:COLUMN: MESSAGE", where the user knows the file as `name`.
    pub fn describe(&self, name: &Path) -> String {
        match self.position {
            Some((line, column)) => format!("{}:{line}:{column}: {}", name.display(), self.message),
            None => format!("cannot read `{}`: {}", name.display(), self.message),
        }
    }
}

/// An error at an offset of the text.
#[derive(Debug)]
pub(super) struct Fault {
    offset: usize,
    message: String,
    help: Option<String>,
}

impl Fault {
    pub(super) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { offset: span.start, message: message.into(), help: None }
    }

    pub(super) fn with_help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub(super) fn locate(self, path: &Path, text: &str) -> ConfigError {
        let before = &text[..text.floor_char_boundary(self.offset)];
        let column = 1 + before.chars().rev().take_while(|c| *c != '\n').count();
        let position = Some((1 + before.matches('\n').count(), column));
        ConfigError { path: path.to_owned(), position, message: self.message, help: self.help }
    }
}
