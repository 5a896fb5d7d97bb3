//! Keeps users' text from commanding the CI runner that reads the log.
//!
//! GitHub's runner obeys a line that starts with `::` after any spaces, and `##[` anywhere. Others obey `##vso[` and
//! `##teamcity[`. All output passes through here, so that no command or format has to remember that.

use std::io::{self, Write};

/// What is being written, which decides how a character is spelt out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Text,
    Json,
    Xml,
    /// Workflow commands of our own, one to a line.
    Workflow,
    /// A program or a script, which must stay as it is.
    Verbatim,
}

pub(super) struct Guard<W> {
    inner: W,
    pub(super) dialect: Dialect,
    seen: Seen,
}

/// How much of a command's opening has passed.
#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Nothing,
    LineStart,
    Colon,
    Hash,
    Hashes,
}

impl Seen {
    fn then(self, byte: u8) -> Self {
        match (self, byte) {
            (_, b'\n' | b'\r') => Self::LineStart,
            // Some characters beyond ASCII are spaces, and the runner's comparison skips some others.
            (_, 0x80..) | (Self::LineStart, b' ' | b'\t') => self,
            (Self::LineStart, b':') => Self::Colon,
            (Self::Hash | Self::Hashes, b'#') | (Self::Hashes, b'a'..=b'z') => Self::Hashes,
            (_, b'#') => Self::Hash,
            _ => Self::Nothing,
        }
    }
}

impl<W> Guard<W> {
    pub(super) fn new(inner: W) -> Self {
        Self { inner, dialect: Dialect::Text, seen: Seen::LineStart }
    }

    /// What to write in place of a byte that would complete a command's opening.
    fn escape(&self, byte: u8) -> Option<String> {
        match (self.seen, byte) {
            (Seen::Colon, b':') if self.dialect != Dialect::Workflow => {}
            (Seen::Hashes, b'[') => {}
            _ => return None,
        }
        match self.dialect {
            Dialect::Text | Dialect::Workflow => Some(format!("\\u{{{byte:x}}}")),
            Dialect::Json => Some(format!("\\u{byte:04x}")),
            Dialect::Xml => Some(format!("&#{byte};")),
            Dialect::Verbatim => None,
        }
    }
}

impl<W: Write> Write for Guard<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut written = 0;
        for (at, &byte) in bytes.iter().enumerate() {
            if self.seen == Seen::Nothing && byte > b'#' {
                continue;
            }
            if let Some(escape) = self.escape(byte) {
                self.inner.write_all(&bytes[written..at])?;
                self.inner.write_all(escape.as_bytes())?;
                written = at + 1;
            }
            self.seen = self.seen.then(byte);
        }
        self.inner.write_all(&bytes[written..])?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn openings_are_broken_wherever_the_writes_end() {
        let text = "::a\n \u{a0}::b\nc::d ###[e] ##vso[f] #[g] ## [h]";
        for size in 1..text.len() {
            let mut guard = Guard::new(Vec::new());
            text.as_bytes().chunks(size).for_each(|chunk| guard.write_all(chunk).unwrap());
            let expected = ":\\u{3a}a\n \u{a0}:\\u{3a}b\nc::d ###\\u{5b}e] ##vso\\u{5b}f] #[g] ## [h]";
            assert_eq!(String::from_utf8(guard.inner).unwrap(), expected);
        }
    }
}
