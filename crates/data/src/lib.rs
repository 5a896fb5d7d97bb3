//! Bytes of a table to the rows of a datalog° relation.
//!
//! A table gives the rows that its author meant or an error that says what is unclear. `docs/data.md` has the rules.
//!
//! Delimited text goes through these stages, each of which is a module:
//!
//! | stage | makes |
//! | --- | --- |
//! | `text` | characters of the bytes |
//! | `dialect` | a [`Dialect`]: what the [`Declaration`] says, and guesses for the rest |
//! | `records` | cells that borrow from the text |
//! | `layout` | the header, and the columns of the keys and the value |
//! | `rows` | facts, with `cells` for each key and value |
//!
//! `formats` has compression, and the formats whose cells have types.

mod cells;
mod contents;
mod declaration;
mod delimited;
mod dialect;
pub mod exported;
mod extensions;
mod fault;
mod formats;
mod graphs;
mod layout;
mod records;
mod room;
mod rows;
mod spec;
mod text;
mod threads;

use std::borrow::Cow;
use std::path::Path;

pub use cells::missing::is_missing_marker;
pub use cells::numeral::DecimalMark;
pub use contents::{Compression, Contents, Description, FileFormat, Note, NoteKind};
pub use declaration::{Declaration, ValueColumn};
pub use dialect::{Dialect, Separator};
pub use extensions::has_data_extension;
pub use fault::{Failure, Fault, FaultKind, MAX_FAULTS, Place};
pub use formats::MAX_TABLE_BYTES;
pub use formats::frame::{self, Cell, Frame};
use formats::{Binary, Content, Input};
use room::Room;
pub use spec::{Format, ReadError, Table, TableError, TableSpec, read_table, read_table_within, spare_columns};
pub use text::{DecodeError, Decoded, TextEncoding, decode, encoding_named};

/// How much of a text file [`describe`] looks at.
const START_BYTES: usize = 1 << 18;
/// The memory that [`describe`] may take.
const DESCRIBING_BYTES: usize = 2 << 30;
/// A download may be compressed once more on its way. A file that holds itself would never end.
const MAX_LAYERS: usize = 3;

/// Reads every row, unless the bytes, their text and the rows would take more than `memory` bytes.
///
/// Owned bytes are freed as soon as a decoded copy stands for them.
pub fn read(bytes: Cow<'_, [u8]>, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
    read_input(Input::Bytes(bytes), declaration, memory)
}

/// Like [`read`], but leaves on the disk what it does not need, and finds the rows in a database's write-ahead log.
pub fn read_file(path: &Path, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
    let input = Input::open(path)?;
    if input.size() > MAX_TABLE_BYTES {
        return Err(formats::too_large("it").into());
    }
    read_input(input, declaration, memory)
}

fn read_input(input: Input, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
    let (input, binary, compression) = unwrapped(input, |compression, input| {
        compression.expand(input.reader(0), memory.saturating_sub(input.held()))
    })?;
    let mut contents = match binary {
        Some(binary) => binary.read(&input, declaration, memory)?,
        None => read_bytes(input.into_bytes(memory)?, declaration, memory)?,
    };
    contents.description.compression = compression;
    Ok(contents)
}

/// What is inside any compression, its format unless that is text, and the outermost compression.
fn unwrapped<'a>(
    mut input: Input<'a>,
    expand: impl Fn(Compression, &Input) -> Result<Vec<u8>, Failure>,
) -> Result<(Input<'a>, Option<Binary>, Option<Compression>), Failure> {
    let mut outermost = None;
    for _ in 0..=MAX_LAYERS {
        match Content::of(&input)? {
            Content::Text => return Ok((input, None, outermost)),
            Content::Binary(binary) => return Ok((input, Some(binary), outermost)),
            Content::Compressed(compression) => {
                input = Input::Bytes(expand(compression, &input)?.into());
                outermost = outermost.or(Some(compression));
            }
        }
    }
    Err(Fault::new(format!("it is compressed more than {MAX_LAYERS} times over")).into())
}

fn read_bytes(bytes: Cow<'_, [u8]>, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
    if !memory.checked_sub(bytes.len()).is_some_and(|free| text::decodes_within(&bytes, free)) {
        return Err(Failure::OutOfMemory);
    }
    let Decoded { text, encoding } = text::decode_table(&bytes, declaration.encoding)?;
    match text {
        Cow::Borrowed(text) => read_text(text, encoding, declaration, memory),
        Cow::Owned(text) => {
            drop(bytes);
            read_text(&text, encoding, declaration, memory)
        }
    }
}

fn read_text(
    text: &str,
    encoding: TextEncoding,
    declaration: &Declaration,
    memory: usize,
) -> Result<Contents, Failure> {
    let free = memory.saturating_sub(text.len());
    if formats::is_json(text, declaration) {
        return formats::read_json(text, declaration, free);
    }
    let room = Room::new(free);
    let contents = delimited::read(text, encoding, declaration, &room);
    if room.ran_out() { Err(Failure::OutOfMemory) } else { contents }
}

/// Whether a regular file is compressed or binary, so that no text can stand for it.
pub fn is_binary_file(path: &Path) -> bool {
    Input::open(path).is_ok_and(|input| !matches!(Content::of(&input), Ok(Content::Text)))
}

/// Tells how a file would be read. The declaration may lack columns, or have some that do not fit the file.
///
/// Of a text file, the first 64 KiB or more are enough, wherever they are cut.
pub fn describe(bytes: &[u8], declaration: &Declaration) -> Result<Description, Failure> {
    describe_input(Input::Bytes(bytes.into()), declaration)
}

/// Like [`describe`], and reads only as much of the file as that takes.
pub fn describe_file(path: &Path, declaration: &Declaration) -> Result<Description, Failure> {
    describe_input(Input::open(path)?, declaration)
}

fn describe_input(input: Input, declaration: &Declaration) -> Result<Description, Failure> {
    let (input, binary, compression) = unwrapped(input, |compression, input| {
        let start = compression.expand_start(input.reader(0), START_BYTES, DESCRIBING_BYTES)?;
        match Content::of(&Input::Bytes(start.as_slice().into()))? {
            Content::Text => Ok(start),
            _ => compression.expand(input.reader(0), DESCRIBING_BYTES),
        }
    })?;
    let description = match binary {
        Some(binary) => binary.describe(&input, declaration, DESCRIBING_BYTES)?,
        None => describe_start(&input.start(START_BYTES)?, declaration)?,
    };
    Ok(Description { compression, ..description })
}

fn describe_start(bytes: &[u8], declaration: &Declaration) -> Result<Description, Failure> {
    let Decoded { text, encoding } = text::decode_table(text::first_lines(bytes), declaration.encoding)?;
    if formats::is_json(&text, declaration) {
        return formats::describe_json(&text, declaration);
    }
    Ok(delimited::describe(&text, encoding, declaration)?)
}
