//! The formats that are not delimited text, each of which a file's first bytes give away, and tables in memory.
//!
//! A format is a [`Table`] of typed cells. `columns` picks those that are needed, `meaning` makes keys and values of
//! them, and `rows` collects the facts. `docs/formats.md` has the rules.

mod batch;
mod cell;
mod columns;
mod compression;
pub mod frame;
mod input;
mod json;
mod meaning;
mod panics;
mod parquet;
mod rows;
#[cfg(not(target_family = "wasm"))]
mod sqlite;
mod time;
mod workbook;

use std::fmt::Display;
use std::ops::ControlFlow;

use self::cell::Cell;
pub(crate) use self::input::Input;
use self::json::Json;
pub(crate) use self::json::{MAX_LIST_DEPTH, is_json};
use self::parquet::Parquet;
use self::rows::Rows;
#[cfg(not(target_family = "wasm"))]
use self::sqlite::Sqlite;
use self::workbook::Workbook;
use crate::fault::{listed, quoted};
use crate::layout::names::same_name;
use crate::{Compression, Contents, Declaration, Description, Failure, Fault, FaultKind, FileFormat};

/// The most that a table may take, as it is stored and once it is expanded.
pub const MAX_TABLE_BYTES: u64 = 1 << 30;

/// Takes a row's number, with its cells or what is wrong with it.
type Visit<'a> = dyn FnMut(u32, Result<&[Cell], Fault>) -> ControlFlow<()> + 'a;

trait Table {
    fn format(&self) -> FileFormat;

    fn head(&mut self) -> Result<Head, Failure>;

    /// Adds every row, of which only these columns are read.
    fn load(&mut self, columns: &[usize], rows: &mut Rows) -> Result<(), Failure>;
}

/// The top of a table, as text.
struct Head {
    /// `None` if the header, if there is one, is among the rows.
    names: Option<Vec<String>>,
    rows: Vec<(u32, Vec<String>)>,
}

impl Head {
    /// A fault in the first rows is left to the reading, since it may be in a column that is not needed.
    fn under(names: Vec<String>, scan: impl FnOnce(&[usize], &mut Visit) -> Result<(), Failure>) -> Self {
        let mut rows = Vec::new();
        _ = scan(&Vec::from_iter(0..names.len()), &mut |number, cells| {
            rows.extend(cells.map(|cells| (number, cells.iter().map(Cell::excerpt).collect())));
            if rows.len() < Description::FIRST_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        Self { names: Some(names), rows }
    }
}

pub(crate) enum Content {
    Text,
    Compressed(Compression),
    Binary(Binary),
}

#[derive(Clone, Copy)]
pub(crate) enum Binary {
    Parquet,
    Sqlite,
    Workbook,
}

const UNPACK: &str = "unpack it, or compress it with gzip or zstd";

/// Where a signature stands, what it is, whose it is, and what to do about it.
const UNSUPPORTED: [(usize, &[u8], &str, &str); 9] = [
    (0, b"\xd0\xcf\x11\xe0", "an `.xls` workbook, or one with a password", "save it as `.xlsx`, without a password"),
    (0, b"PARE\x15", "an encrypted Parquet file", "write it without encryption"),
    (0, b"ARROW1\0\0", "an Arrow file", "write it as Parquet"),
    (8, b"DUCK\x40\0\0\0", "a DuckDB database", "export the table as Parquet"),
    (0, b"\xfd7zXZ\0", "compressed with xz", UNPACK),
    (4, b"1AY&SY", "compressed with bzip2", UNPACK),
    (0, b"\x04\x22\x4d\x18", "compressed with LZ4", UNPACK),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK),
    (257, b"ustar\0", "a tar archive", "unpack it"),
];

impl Content {
    pub(crate) fn of(input: &Input) -> Result<Self, Failure> {
        let start = input.start(512)?;
        let has = |place: usize, signature| start.get(place..).is_some_and(|rest| rest.starts_with(signature));
        if let Some((.., what, help)) = UNSUPPORTED.iter().find(|(place, signature, ..)| has(*place, signature)) {
            return Err(Fault::new(format!("this is {what}, which cannot be read")).with_help(*help).into());
        }
        // `PAR1` is also a gene, which a text may start with.
        let is_binary = || start.iter().any(|byte| matches!(byte, 0..=8 | 0x0e..=0x19));
        Ok(match Compression::of(&start) {
            Some(compression) => Self::Compressed(compression),
            None if has(0, parquet::MAGIC) && (is_binary() || start == parquet::MAGIC) => Self::Binary(Binary::Parquet),
            None if has(0, b"SQLite format 3\0") => Self::Binary(Binary::Sqlite),
            None if has(0, b"PK\x03\x04") || has(0, b"PK\x05\x06") => Self::Binary(Binary::Workbook),
            None => Self::Text,
        })
    }
}

impl Binary {
    fn with_table<T>(
        self,
        input: &Input,
        declaration: &Declaration,
        memory: usize,
        work: impl FnOnce(&mut dyn Table) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        match self {
            Self::Parquet => panics::caught(parquet::NAME, || work(&mut Parquet::open(input, memory)?)),
            #[cfg(target_family = "wasm")]
            Self::Sqlite => Err(Fault::new("SQLite cannot be read in a browser")
                .with_help("export the table as CSV or Parquet; or install datalogo, which reads it")
                .into()),
            #[cfg(not(target_family = "wasm"))]
            Self::Sqlite => panics::caught(sqlite::NAME, || work(&mut Sqlite::open(input, declaration, memory)?)),
            Self::Workbook => panics::caught(workbook::NAME, || work(&mut Workbook::open(input, declaration, memory)?)),
        }
    }

    pub(crate) fn read(self, input: &Input, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
        let memory = memory.checked_sub(input.held()).ok_or(Failure::OutOfMemory)?;
        self.with_table(input, declaration, memory, |table| columns::read(table, declaration, memory))
    }

    pub(crate) fn describe(
        self,
        input: &Input,
        declaration: &Declaration,
        memory: usize,
    ) -> Result<Description, Failure> {
        self.with_table(input, declaration, memory, |table| columns::describe(table, declaration))
    }
}

pub(crate) fn read_json(text: &str, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
    columns::read(&mut Json::open(text)?, declaration, memory)
}

pub(crate) fn describe_json(text: &str, declaration: &Declaration) -> Result<Description, Failure> {
    columns::describe(&mut Json::open(text)?, declaration)
}

/// The one that the clause `table` names, or the only one.
fn named_table(names: &[&str], declaration: &Declaration, noun: &str) -> Result<usize, Fault> {
    let all = listed(names.iter().map(|name| quoted(name)));
    let help = |name: &str| format!("say which, as in `table {:?}`", printable(name));
    let picked = match (declaration.table.as_deref(), names) {
        (_, []) => Err(Fault::new(format!("this file has no {noun}"))),
        (None, [_]) => Ok(0),
        (None, [first, ..]) => Err(Fault::new(format!("this file has several {noun}s: {all}")).with_help(help(first))),
        (Some(wanted), _) => {
            let alike: Vec<usize> = (0..names.len()).filter(|&it| same_name(names[it], wanted)).collect();
            let found =
                names.iter().position(|&name| name == wanted).or(alike.first().copied().filter(|_| alike.len() == 1));
            found.ok_or_else(|| {
                let nearest = names.iter().min_by_key(|name| strsim::damerau_levenshtein(&printable(name), wanted));
                Fault::new(format!("this file has no {noun} {}; it has {all}", quoted(wanted)))
                    .with_help(help(nearest.unwrap_or(&wanted)))
            })
        }
    };
    picked
        .map_err(|fault| fault.of_kind(FaultKind::NoSuchTable { tables: names.iter().map(|&it| it.into()).collect() }))
}

fn unreadable_column(name: &str, what: &str) -> Fault {
    Fault::new(format!("the column {} holds {what}, which cannot be read", quoted(name)))
        .with_help("leave it out, or write it as numbers or text")
}

fn damaged(format: &str, cause: impl Display) -> Fault {
    Fault::new(format!("this {format} file is truncated or damaged: {}", printable(&cause.to_string())))
        .with_help("download or export it again")
}

pub(crate) fn too_large(subject: &str) -> Fault {
    Fault::new(format!("{subject} is larger than the limit of {} MB", MAX_TABLE_BYTES >> 20))
}

/// A library's message may quote the file.
fn printable(message: &str) -> String {
    const MAX_CHARS: usize = 160;
    message.chars().take(MAX_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
