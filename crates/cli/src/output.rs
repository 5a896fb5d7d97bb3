//! The standard streams: buffered, coloured where that is wanted, and quiet when the reader leaves.

mod guard;

use std::io::{self, BufWriter, ErrorKind, Write};

use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use datalogo_api::Diagnostic;
use datalogo_report::{Painter, Sources, is_unprintable, printable};
use serde::Serialize;

pub(crate) use self::guard::Dialect;
use self::guard::Guard;
use crate::exit::Failure;

const BUFFER_BYTES: usize = 64 << 10;

/// For the commands that have just these two.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    Human,
    Json,
}

pub(crate) struct Output {
    writer: BufWriter<Guard<Box<dyn Write>>>,
    pub(crate) is_coloured: bool,
}

/// Writes results. A closed pipe ends the writing, and leaves the command's status as it is.
pub(crate) fn to_stdout(write: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<(), Failure> {
    match Output::new(io::stdout()).fill(write) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// A failure here has nowhere to be told.
pub(crate) fn to_stderr(write: impl FnOnce(&mut Output) -> io::Result<()>) {
    _ = Output::new(io::stderr()).fill(write);
}

#[derive(Clone, Copy)]
pub(crate) enum Tone {
    Error,
    Warning,
    Note,
    Help,
}

/// One line on standard error.
pub(crate) fn say(tone: Tone, message: &str) {
    to_stderr(|out| out.remark(tone, message));
}

impl Output {
    fn new<S: RawStream + AsLockedWrite + 'static>(stream: S) -> Self {
        let is_coloured = AutoStream::choice(&stream) != ColorChoice::Never;
        let writer: Box<dyn Write> = if is_coloured { Box::new(AutoStream::auto(stream)) } else { Box::new(stream) };
        Self { writer: BufWriter::with_capacity(BUFFER_BYTES, Guard::new(writer)), is_coloured }
    }

    fn fill(mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        write(&mut self)?;
        self.flush()
    }

    fn style(&self, style: Style) -> Style {
        if self.is_coloured { style } else { Style::new() }
    }

    pub(crate) fn remark(&mut self, tone: Tone, message: &str) -> io::Result<()> {
        let (word, colour) = match tone {
            Tone::Error => ("error", AnsiColor::BrightRed),
            Tone::Warning => ("warning", AnsiColor::Yellow),
            Tone::Note => ("note", AnsiColor::BrightGreen),
            Tone::Help => ("help", AnsiColor::BrightCyan),
        };
        let style = self.style(colour.on_default().bold());
        writeln!(self, "{style}{word}{style:#}: {}", printable(message))
    }

    pub(crate) fn diagnostics(&mut self, diagnostics: &[Diagnostic]) -> io::Result<()> {
        diagnostics.iter().try_for_each(|it| self.write_all(it.render(self.is_coloured).as_bytes()))
    }

    /// For the merged diagnostics of several programs.
    pub(crate) fn painter<'a>(&self, sources: &'a Sources) -> Painter<'a> {
        Painter::new(sources, self.is_coloured)
    }

    /// A title, and what there is to say of it.
    pub(crate) fn heading(&mut self, title: &str, details: &str) -> io::Result<()> {
        let bold = self.style(Style::new().bold());
        writeln!(self, "{bold}{}{bold:#}  ({})", printable(title), printable(details))
    }

    /// Says what is written from here on.
    pub(crate) fn speak(&mut self, dialect: Dialect) -> io::Result<()> {
        self.flush()?;
        self.writer.get_mut().dialect = dialect;
        Ok(())
    }

    pub(crate) fn verbatim(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.speak(Dialect::Verbatim)?;
        self.write_all(bytes)
    }

    pub(crate) fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        self.speak(Dialect::Json)?;
        value.serialize(&mut serde_json::Serializer::with_formatter(&mut self.writer, TerminalSafe))?;
        writeln!(self)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Escapes also the control characters that JSON would let stand.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (at, c) in fragment.char_indices().filter(|(_, c)| is_unprintable(*c)) {
            write!(writer, "{}\\u{:04x}", &fragment[written..at], u32::from(c))?;
            written = at + c.len_utf8();
        }
        writer.write_all(&fragment.as_bytes()[written..])
    }
}
