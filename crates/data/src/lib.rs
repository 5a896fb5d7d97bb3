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

mod cells;
mod contents;
mod declaration;
mod delimited;
mod dialect;
pub mod exported;
mod fault;
mod graphs;
mod layout;
mod records;
mod room;
mod rows;
mod spec;
mod text;

use std::borrow::Cow;

pub use cells::numeral::DecimalMark;
pub use contents::{Compression, Contents, Description, FileFormat, Note, NoteKind};
pub use declaration::{Declaration, ValueColumn};
pub use dialect::{Dialect, Separator};
pub use fault::{Failure, Fault, FaultKind, MAX_FAULTS, Place};
use room::Room;
pub use spec::{Format, ReadError, Table, TableError, TableSpec, read_table, read_table_within, spare_columns};
pub use text::{DecodeError, Decoded, TextEncoding, decode, encoding_named};

/// Reads every row, unless the bytes, their text and the rows would take more than `memory` bytes.
///
/// Owned bytes are freed as soon as a decoded copy stands for them.
pub fn read(bytes: Cow<'_, [u8]>, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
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
    let room = Room::new(memory.saturating_sub(text.len()));
    let contents = delimited::read(text, encoding, declaration, &room);
    if room.ran_out() { Err(Failure::OutOfMemory) } else { contents }
}

/// Tells how a file would be read. The declaration may lack columns, or have some that do not fit the file.
///
/// Of a text file, the first 64 KiB or more are enough, wherever they are cut.
pub fn describe(bytes: &[u8], declaration: &Declaration) -> Result<Description, Failure> {
    let Decoded { text, encoding } = text::decode_table(text::first_lines(bytes), declaration.encoding)?;
    Ok(delimited::describe(&text, encoding, declaration)?)
}
