//! Changes a user's file and nothing else about it.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use datalogo_data::TextEncoding;
use datalogo_report::STDIN_NAME;
use datalogo_save::Draft;

use crate::exit::Failure;
use crate::files::{self, STDIN};
use crate::output;

const MAX_BYTES: u64 = 64 << 20;

/// A program as it was read from a file or from standard input.
pub(crate) struct TextFile {
    path: PathBuf,
    bytes: Vec<u8>,
    encoding: TextEncoding,
    pub(crate) text: String,
}

impl TextFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        let bytes = read_bytes(path)
            .map_err(|error| Failure::unreadable(name(path), error).with_help(files::stream_help(path)))?;
        let decoded = datalogo_data::decode(&bytes)
            .map_err(|error| Failure::unreadable(name(path), format!("line {}: {error}", error.line)))?;
        Ok(Self { path: path.to_owned(), encoding: decoded.encoding, text: decoded.text.into_owned(), bytes })
    }

    pub(crate) fn name(&self) -> String {
        name(&self.path)
    }

    /// Puts `text` in the file's place, all at once and in its encoding. That of standard input goes to standard output.
    pub(crate) fn replace(&self, text: &str) -> Result<(), Failure> {
        let failure = |reason: String| Failure::new(format!("cannot write `{}`: {reason}", self.name()));
        let bytes = self.encoding.encode(text).ok_or_else(|| {
            failure("its encoding lacks a character of the new text".into()).with_help("save it as UTF-8".to_owned())
        })?;
        if self.path == Path::new(STDIN) {
            output::to_stdout(|out| out.verbatim(&bytes))
        } else if bytes == self.bytes {
            Ok(())
        } else {
            self.swap_in(&bytes).map_err(|error| failure(error.to_string()))
        }
    }

    fn swap_in(&self, bytes: &[u8]) -> io::Result<()> {
        let draft = Draft::of(&self.path)?;
        draft.file().write_all(bytes)?;
        draft.file().sync_all()?;
        if read_bytes(&self.path)? != self.bytes {
            return Err(io::Error::other("something else changed it meanwhile"));
        }
        draft.commit()
    }
}

fn name(path: &Path) -> String {
    if path == Path::new(STDIN) { STDIN_NAME.into() } else { path.display().to_string() }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if path == Path::new(STDIN) {
        io::stdin().take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    } else {
        let metadata = fs::metadata(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => io::Error::other("there is no such file"),
            _ => error,
        })?;
        // Opening a pipe would wait for a writer, and some files of the kernel's claim to be empty and block when read.
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        File::open(path)?.take(metadata.len().min(MAX_BYTES + 1)).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 > MAX_BYTES {
        return Err(io::Error::other(format!("it is larger than the limit of {} MB", MAX_BYTES >> 20)));
    }
    Ok(bytes)
}
