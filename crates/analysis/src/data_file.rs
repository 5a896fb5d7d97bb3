//! A look at a data file for an editor, whether or not its declaration is whole.

mod draft;

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use datalogo_data::{Declaration, Description, Failure, Fault, FaultKind, is_binary_file};
use datalogo_pops::Space;

pub use self::draft::Draft;
use crate::disk::{self, MAX_TABLE_BYTES, Stamp};
use crate::tables::for_buffer;
use crate::{SourceFile, Tables, lower};

const LOOKS_KEPT: usize = 8;

/// A path, with the clauses that say how its text is cut into rows and cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataFile {
    path: Arc<Path>,
    declaration: Declaration,
    /// `from` and the others, as they are written.
    clauses: String,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Described {
    /// How the file is read, or why it cannot be.
    pub description: Result<Arc<Description>, String>,
    /// The tables of a database, or the sheets of a workbook.
    pub tables: Vec<String>,
}

/// What was seen in the last few files, until they change.
#[derive(Clone, Default)]
pub(crate) struct Looks(Arc<Mutex<Vec<Arc<Look>>>>);

struct Look {
    file: DataFile,
    stamp: Stamp,
    buffer: Option<Arc<str>>,
    description: OnceLock<Described>,
    drafts: OnceLock<Vec<Draft>>,
}

impl SourceFile {
    /// The file that some clauses of `rel` name, such as `from "a.csv" skip 2`. `None` if they have an error.
    pub fn data_file(&self, clauses: &str) -> Option<DataFile> {
        let (written, declaration) = declaration_of(&format!("() {clauses}"))?;
        Some(DataFile { path: self.resolve(&written), declaration, clauses: clauses.into() })
    }
}

/// The path and the rest of what a `rel` says, from the text between its name and its full stop.
fn declaration_of(text: &str) -> Option<(String, Declaration)> {
    let piece = lower::piece(&format!("rel R{text}\n."));
    let ([statement], []) = (&piece.statements[..], &piece.errors[..]) else { return None };
    let written = statement.item.as_declaration()?;
    let (path, _) = written.file.clone()?;
    let mut declaration = written.table.clone().for_path(Path::new(&path));
    if let Some((space, _)) = &written.space {
        declaration.space = space.resolve(&[]).ok()?;
    }
    Some((path, declaration))
}

impl DataFile {
    /// What the clauses say. It has no columns.
    pub fn declaration(&self) -> &Declaration {
        &self.declaration
    }
}

impl Tables {
    /// How a file is read. This may read all of one that is not plain text, or wait for a thread that does.
    pub fn describe(&self, file: &DataFile) -> Described {
        self.look(file).describe()
    }

    /// Like [`describe`](Self::describe), or `None` where that might be slow. Of text, only the start is read.
    pub fn describe_promptly(&self, file: &DataFile) -> Option<Described> {
        let look = self.look(file);
        look.description.get().cloned().or_else(|| look.is_text().then(|| look.describe()))
    }

    /// Declarations that read a file: one, or one for each of its tables. This may take seconds.
    pub fn drafts(&self, file: &DataFile) -> Vec<Draft> {
        let look = self.look(file);
        look.drafts.get_or_init(|| draft::all(&look)).clone()
    }

    /// What [`drafts`](Self::drafts) gave, if the file is as it was then.
    pub fn drafts_at_hand(&self, file: &DataFile) -> Option<Vec<Draft>> {
        self.look(file).drafts.get().cloned()
    }

    /// The names that `value` can take in a declaration with these columns.
    pub fn value_columns(&self, path: &Path, keys: &[String]) -> Vec<String> {
        let declaration = Declaration::new(Vec::new(), Space::bool().clone()).for_path(path);
        let file = DataFile { path: path.into(), declaration, clauses: String::new() };
        self.describe_promptly(&file)
            .and_then(|it| it.description.ok())
            .map_or_else(Vec::new, |it| spare_names(&it, keys))
    }

    fn look(&self, file: &DataFile) -> Arc<Look> {
        let (stamp, buffer) = (Stamp::of(&file.path), self.buffer(&file.path));
        let mut looks = self.looks.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = looks.iter().position(|look| look.file == *file).map(|index| looks.remove(index));
        let look = known.filter(|look| look.stamp == stamp && look.buffer == buffer).unwrap_or_else(|| {
            let (description, drafts) = Default::default();
            Arc::new(Look { file: file.clone(), stamp, buffer, description, drafts })
        });
        looks.truncate(LOOKS_KEPT - 1);
        looks.insert(0, look.clone());
        look
    }
}

/// The names by which a program can pick the columns that are none of these keys.
pub fn spare_names(description: &Description, keys: &[String]) -> Vec<String> {
    let folded = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let mut taken: rustc_hash::FxHashSet<String> = keys.iter().map(|key| folded(key)).collect();
    let names = (0..description.names.len()).filter_map(|column| description.declared_name(column));
    names.filter(|name| taken.insert(folded(name))).collect()
}

impl Looks {
    pub(crate) fn forget(&self, path: &Path) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|look| *look.file.path != *path);
    }
}

impl Look {
    fn is_text(&self) -> bool {
        self.buffer.is_some() || !is_binary_file(&self.file.path)
    }

    fn describe_as(&self, declaration: &Declaration) -> Result<Description, Failure> {
        match &self.buffer {
            Some(text) => datalogo_data::describe(text.as_bytes(), &for_buffer(declaration)),
            None => datalogo_data::describe_file(&self.file.path, declaration),
        }
    }

    /// The reader lists a file's tables when it is asked for one that is not there.
    fn tables(&self) -> Vec<String> {
        let mut declaration = self.file.declaration.clone();
        declaration.table = Some("\0".into());
        match self.describe_as(&declaration).err().and_then(first_fault).map(|fault| fault.kind) {
            Some(FaultKind::NoSuchTable { tables }) => tables.into(),
            _ => Vec::new(),
        }
    }

    fn describe(&self) -> Described {
        let describe = || {
            if let (None, Err(reason)) = (&self.buffer, disk::size(&self.file.path, MAX_TABLE_BYTES)) {
                return Described { description: Err(reason), tables: Vec::new() };
            }
            let reason = |failure| first_fault(failure).map_or("it does not fit in memory".into(), |it| it.message);
            let description = self.describe_as(&self.file.declaration).map(Arc::new).map_err(reason);
            let is_text = description.as_ref().map_or_else(|_| self.is_text(), |it| it.format.is_text());
            Described { description, tables: if is_text { Vec::new() } else { self.tables() } }
        };
        self.description.get_or_init(describe).clone()
    }
}

fn first_fault(failure: Failure) -> Option<Fault> {
    if let Failure::Malformed(faults) = failure { faults.into_iter().next() } else { None }
}
