//! A table or a view of a SQLite database, which is never written.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use datalogo_pops::Number;
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Error, ErrorCode, MAIN_DB, OpenFlags};

use super::cell::Cell;
use super::input::Input;
use super::rows::Rows;
use super::{Head, Table, Visit, damaged, named_table, printable};
use crate::fault::quoted;
use crate::{Declaration, Failure, Fault, FileFormat};

pub(super) const NAME: &str = "SQLite";
const HEADER_BYTES: usize = 100;
/// Where the header says which journal the file has, for writers and for readers.
const JOURNAL: std::ops::Range<usize> = 18..20;
const WRITE_AHEAD: u8 = 2;

/// A view may take so many of SQLite's steps, and more for each byte of the file.
const STEPS: u64 = 50_000_000;
const STEPS_PER_BYTE: u64 = 20;
/// One step can be slow, so a view has a limit on time too.
const SECONDS: u64 = 10;
const BYTES_PER_SECOND: u64 = 2 << 20;
/// Its first rows are only a sample, and get a tenth of both.
const HEAD_SHARE: u32 = 10;
const STEPS_BETWEEN_CHECKS: u16 = 100;
/// For sorting and the like, which would otherwise go to temporary files. It holds for the whole process.
const MAX_HEAP_MB: usize = 512;

pub(super) struct Sqlite {
    connection: Connection,
    table: String,
    names: Vec<String>,
    /// Of the file and its log.
    size: u64,
    is_view: bool,
}

impl Sqlite {
    pub(super) fn open(input: &Input, declaration: &Declaration, memory: usize) -> Result<Self, Failure> {
        let header = input.start(HEADER_BYTES)?;
        if header.len() < HEADER_BYTES {
            return Err(damaged(NAME, "it ends too soon").into());
        }
        let log_size = match input {
            Input::File { path, .. } => beside(path, "-wal").metadata().map_or(0, |log| log.len()),
            Input::Bytes(bytes) if bytes.len() > memory => return Err(Failure::OutOfMemory),
            Input::Bytes(_) => 0,
        };
        // SQLite would read the rest of a last page as zeros.
        let page_size = u64::from(header[16]) << 8 | u64::from(header[17]) << 16;
        if !input.size().is_multiple_of(page_size) {
            return Err(damaged(NAME, "it ends within a page").into());
        }
        let connection = match input {
            Input::File { path, .. } => connect(path, header[JOURNAL.start] == WRITE_AHEAD, log_size > 0),
            Input::Bytes(_) => connect_to_copy(input, header),
        };
        let connection = connection.map_err(failure)?;
        let tables = confine(&connection, memory).and_then(|()| tables(&connection)).map_err(failure)?;
        let names: Vec<&str> = tables.iter().map(|(name, _)| name.as_str()).collect();
        let (table, is_view) = tables[named_table(&names, declaration, "table")?].clone();
        let query = format!("SELECT * FROM {}", identifier(&table));
        let names = connection.prepare(&query).map_err(failure)?.column_names().map(Into::into).collect();
        Ok(Self { connection, table, names, size: input.size() + log_size, is_view })
    }

    fn limit_work(&mut self, share: u32) -> Result<(), Error> {
        let now = || datalogo_platform::current().now();
        let deadline = now() + Duration::from_secs(SECONDS + self.size / BYTES_PER_SECOND) / share;
        let mut steps = (STEPS + STEPS_PER_BYTE * self.size) / u64::from(share);
        let is_spent = move || {
            steps = steps.saturating_sub(STEPS_BETWEEN_CHECKS.into());
            steps == 0 || now() > deadline
        };
        self.connection.progress_handler(STEPS_BETWEEN_CHECKS.into(), self.is_view.then_some(is_spent))
    }

    fn select(&mut self, columns: &[usize], visit: &mut Visit) -> Result<(), Error> {
        let list: Vec<String> = columns.iter().map(|&column| identifier(&self.names[column])).collect();
        let list = if list.is_empty() { "NULL".into() } else { list.join(", ") };
        // An index that covers the columns would give the rows in another order, and so other numbers.
        let order = if self.is_view { "" } else { " NOT INDEXED" };
        let mut statement =
            self.connection.prepare(&format!("SELECT {list} FROM {}{order}", identifier(&self.table)))?;
        let (mut rows, mut number) = (statement.query([])?, 0u32);
        while let Some(row) = rows.next()? {
            number = number.saturating_add(1);
            let cells: Vec<Cell> = (0..columns.len()).map(|at| row.get_ref(at).map(cell)).collect::<Result<_, _>>()?;
            if visit(number, Ok(&cells)).is_break() {
                break;
            }
        }
        Ok(())
    }

    fn scan(&mut self, columns: &[usize], visit: &mut Visit) -> Result<(), Failure> {
        self.select(columns, visit).map_err(|error| match error.sqlite_error_code() {
            Some(ErrorCode::OperationInterrupted) => {
                Fault::new(format!("the view {} takes too long, and may never end", quoted(&self.table)))
                    .with_help("if it does end, store its rows with `CREATE TABLE … AS SELECT`, and read that table")
                    .into()
            }
            _ => failure(error),
        })
    }
}

impl Table for Sqlite {
    fn format(&self) -> FileFormat {
        FileFormat::Sqlite
    }

    fn head(&mut self) -> Result<Head, Failure> {
        self.limit_work(HEAD_SHARE).map_err(failure)?;
        Ok(Head::under(self.names.clone(), |columns, visit| self.scan(columns, visit)))
    }

    fn load(&mut self, columns: &[usize], rows: &mut Rows) -> Result<(), Failure> {
        self.limit_work(1).map_err(failure)?;
        self.scan(columns, &mut |number, cells| rows.add(number, cells))
    }
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.canonicalize().unwrap_or_else(|_| path.into()).into_os_string();
    name.push(suffix);
    name.into()
}

/// Even to read a database that has a write-ahead log, SQLite would make that log and an index of it, and leave both.
fn connect(path: &Path, is_write_ahead: bool, has_log: bool) -> Result<Connection, Error> {
    let is_shared = beside(path, "-wal").exists() && beside(path, "-shm").exists();
    let options = match (is_shared, has_log) {
        (true, _) => "readonly_shm=1",
        // Nobody else has it open. Alone and without locks, SQLite keeps the index in memory.
        (false, true) if cfg!(windows) => "vfs=win32-none",
        (false, true) => "vfs=unix-none",
        (false, false) if is_write_ahead => "immutable=1",
        (false, false) => "",
    };
    let name = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(format!("file:{name}?{options}"), flags)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    if has_log && !is_shared {
        connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
    }
    Ok(connection)
}

/// A database in memory can have no log, so the copy's header says that it has none.
fn connect_to_copy(input: &Input, mut header: Vec<u8>) -> Result<Connection, Error> {
    header[JOURNAL].fill(1);
    let bytes = header.as_slice().chain(input.reader(HEADER_BYTES as u64));
    let mut connection = Connection::open_in_memory()?;
    connection.deserialize_read_exact(MAIN_DB, bytes, input.size() as usize, true)?;
    Ok(connection)
}

/// The schema is the file's, and may be anyone's.
fn confine(connection: &Connection, memory: usize) -> Result<(), Error> {
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, (memory / 8).clamp(1 << 20, 64 << 20) as i32)?;
    connection.execute_batch(&format!(
        "PRAGMA hard_heap_limit = {}; PRAGMA temp_store = MEMORY; PRAGMA query_only = ON; PRAGMA cell_size_check = ON",
        MAX_HEAP_MB << 20
    ))
}

/// Each name, and whether it is a view's.
fn tables(connection: &Connection) -> Result<Vec<(String, bool)>, Error> {
    let query = r"SELECT name, type = 'view' FROM sqlite_schema
        WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite\_%' ESCAPE '\'";
    connection.prepare(query)?.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

fn identifier(name: &str) -> String {
    // In double quotes, a name that is no column's would be a string.
    format!("`{}`", name.replace('`', "``"))
}

fn cell(value: ValueRef<'_>) -> Cell<'_> {
    match value {
        ValueRef::Null => Cell::Null,
        ValueRef::Integer(integer) => Cell::Number(Number::integer(integer)),
        ValueRef::Real(double) => Cell::of_double(double),
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => Cell::of_utf8(bytes),
    }
}

fn failure(error: Error) -> Failure {
    let cause = match &error {
        Error::SqlInputError { msg, .. } => printable(msg),
        _ => printable(&error.to_string()),
    };
    let fault = match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => damaged(NAME, cause),
        Some(ErrorCode::OutOfMemory) => {
            Fault::new(format!("SQLite ran out of memory, of which it may take {MAX_HEAP_MB} MB"))
        }
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            Fault::new("another program has locked this database").with_help("try again when it has finished writing")
        }
        Some(ErrorCode::ReadOnly) => {
            Fault::new("this database must be recovered from its journal, which would write to it")
                .with_help("open it once with `sqlite3`")
        }
        _ => Fault::new(format!("SQLite cannot read it: {cause}")),
    };
    fault.into()
}
