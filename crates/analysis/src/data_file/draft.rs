//! Writes a file's declaration. Each guess is tried on the file, and the first that reads it is taken.

use datalogo_data::{Contents, Description, Failure, FileFormat};
use datalogo_pops::{Key, Number};

use super::{Look, declaration_of};
use crate::checks::key_kinds::Kinds;
use crate::disk;
use crate::tables::for_buffer;

/// How much of a text file is tried.
const SAMPLE_BYTES: usize = 1 << 20;
/// A trial that needs more is given up, and counts for the guess.
const TRIAL_MEMORY: usize = 64 << 20;
/// Where one column needs more, its first rows stand for it.
const COLUMN_MEMORY: usize = 8 << 20;
const MAX_COLUMNS: usize = 64;
const MAX_TABLES: usize = 10;

/// Words in the names of columns that hold a value, and the spaces to try for it.
const VALUES: &[(&[&str], &[&str])] = &[
    (
        &["km", "miles", "dist", "distance", "length", "cost", "price", "weight", "minutes", "duration", "latency"],
        &["trop", "minplus"],
    ),
    (&["capacity", "bandwidth"], &["maxmin"]),
    (&["p", "prob", "probability", "confidence"], &["viterbi"]),
    (&["count", "qty", "quantity", "amount"], &["nat", "nnreal", "real"]),
    (&["value"], &["nnreal", "real"]),
];

/// A declaration of a file, less the relation's name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Draft {
    /// The table that it picks, if the file has several.
    pub table: Option<String>,
    /// From the columns to the last clause: `(from, to): trop from "roads.csv" value km`.
    pub text: String,
    pub arity: usize,
}

pub(super) fn all(look: &Look) -> Vec<Draft> {
    let described = look.describe();
    let is_in_lines = look.is_text() && described.description.is_ok_and(|it| it.format != FileFormat::Json);
    let start = is_in_lines.then(|| first_lines(look)).flatten();
    let draft = |table: Option<&String>| {
        let pick = table.map(|name| format!(" table {}", string(name))).unwrap_or_default();
        let trial = Trial { look, start: start.as_deref(), clauses: format!("{}{pick}", look.file.clauses) };
        trial.draft().map(|(text, arity)| Draft { table: table.cloned(), text, arity })
    };
    match described.tables.len() > 1 && look.file.declaration.table.is_none() {
        true => described.tables.iter().take(MAX_TABLES).filter_map(|table| draft(Some(table))).collect(),
        false => draft(None).into_iter().collect(),
    }
}

/// The start of a text, if it is too long to be tried whole.
fn first_lines(look: &Look) -> Option<Vec<u8>> {
    let mut bytes = match &look.buffer {
        Some(text) => text.as_bytes().get(..SAMPLE_BYTES)?.to_vec(),
        None if disk::size(&look.file.path, u64::MAX).ok()? < SAMPLE_BYTES as u64 => return None,
        None => disk::read_start(&look.file.path, SAMPLE_BYTES as u64).ok()?,
    };
    let end = bytes.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'))?;
    // In UTF-16 a line ends at an even length.
    bytes.truncate(if bytes.contains(&0) { end / 2 * 2 } else { end });
    Some(bytes)
}

/// A column of the file that can hold keys.
struct Candidate {
    position: usize,
    name: String,
    kinds: Kinds,
}

struct Trial<'a> {
    look: &'a Look,
    /// What is tried, if not the whole file.
    start: Option<&'a [u8]>,
    clauses: String,
}

impl Trial<'_> {
    fn read(&self, text: &str, memory: usize) -> Option<Result<Contents, Failure>> {
        let (_, declaration) = declaration_of(text)?;
        let declaration = if self.look.buffer.is_some() { for_buffer(&declaration) } else { declaration };
        Some(match self.start.or(self.look.buffer.as_deref().map(str::as_bytes)) {
            Some(bytes) => datalogo_data::read(bytes.into(), &declaration, memory),
            None => datalogo_data::read_file(&self.look.file.path, &declaration, memory),
        })
    }

    fn draft(&self) -> Option<(String, usize)> {
        let (_, declaration) = declaration_of(&format!("() {}", self.clauses))?;
        let description = self.look.describe_as(&declaration).ok()?;
        let header = match (&description.dialect, declaration.header) {
            (Some(dialect), None) if dialect.header.is_some() => " with header",
            (Some(_), None) if description.names.iter().all(String::is_empty) => " without header",
            _ => "",
        };
        let columns = self.candidates(&description, header);
        let valued = value_of(&columns, &description).into_iter();
        let shapes = valued.flat_map(|(value, spaces)| spaces.iter().map(move |&space| (Some(value), space)));
        let (mut untried, mut passed) = (None, None);
        for (value, space) in shapes.chain([(None, "bool")]) {
            let keys =
                Vec::from_iter(columns.iter().filter(|it| value.is_none_or(|value| value.position != it.position)));
            for text in self.spellings(&description, &keys, value, space, header) {
                let is_as_meant = |read: &Description| {
                    read.keys.iter().eq(keys.iter().map(|key| &key.position))
                        && read.value == value.map(|it| it.position)
                        && read.first_rows.first() == description.first_rows.first()
                };
                match self.read(&text, TRIAL_MEMORY) {
                    Some(Ok(contents)) if !is_as_meant(&contents.description) => {}
                    Some(Ok(contents)) if contents.notes.is_empty() => return Some((text, keys.len())),
                    Some(Err(Failure::OutOfMemory)) => return Some((text, keys.len())),
                    Some(Ok(_)) => _ = passed.get_or_insert((text, keys.len())),
                    // Some formats count their rows, and so fail wherever they are cut.
                    Some(Err(_)) if self.start.is_some() => _ = untried.get_or_insert((text, keys.len())),
                    _ => {}
                }
            }
        }
        passed.or(untried)
    }

    /// The ways to say it, the shortest first.
    fn spellings(
        &self,
        description: &Description,
        keys: &[&Candidate],
        value: Option<&Candidate>,
        space: &str,
        header: &str,
    ) -> Vec<String> {
        if keys.is_empty() {
            return Vec::new();
        }
        let list = |each: fn(&Candidate) -> String| Vec::from_iter(keys.iter().map(|key| each(key))).join(", ");
        let start = format!("({}): {space} {}", list(Candidate::declared), self.clauses);
        let positions = format!(" columns {}", list(|key| (key.position + 1).to_string()));
        let by_position = value.map(|it| format!(" value {}", it.position + 1)).unwrap_or_default();
        let by_name = match value.filter(|it| description.declared_name(it.position).is_some()) {
            Some(value) => format!(" value {}", value.name),
            None => String::new(),
        };
        let mut all = Vec::from_iter(
            [by_name, positions + &by_position]
                .into_iter()
                .flat_map(|picks| [format!("{start}{picks}"), format!("{start}{picks}{header}")]),
        );
        all.dedup();
        all
    }

    fn candidates(&self, description: &Description, header: &str) -> Vec<Candidate> {
        let is_named = description.names.iter().any(|name| !name.is_empty());
        let has_types =
            !description.format.is_text() || matches!(description.format, FileFormat::Json | FileFormat::JsonLines);
        let mut columns: Vec<Candidate> = Vec::new();
        for position in 0..description.names.len().min(MAX_COLUMNS) {
            let cells = || description.first_rows.iter().filter_map(|row| row.get(position));
            let of_cell = |cell: &String| cell.parse::<Number>().map_or(Kinds::of(&Key::text(cell)), |_| Kinds::NUMBER);
            let alone = format!("(key): bool {} columns {}{header}", self.clauses, position + 1);
            let kinds = match self.read(&alone, COLUMN_MEMORY) {
                Some(Ok(contents)) => {
                    let gaps = if contents.missing_keys > 0 { Kinds::EMPTY_TEXT } else { Kinds::NONE };
                    Kinds::of_columns(&contents.facts).first().map_or(gaps, |&kinds| kinds | gaps)
                }
                // Lists and blobs are no keys.
                Some(Err(Failure::Malformed(_))) if has_types => continue,
                _ => cells().map(of_cell).fold(Kinds::NONE, |all, kind| all | kind),
            };
            // pandas and R write the numbers of the rows too.
            let name = &description.names[position];
            let is_index = position == 0 && is_named && (name.is_empty() || name == "Unnamed: 0")
                || name.starts_with("__index_level_");
            if kinds != Kinds::EMPTY_TEXT && !(is_index && kinds == Kinds::NUMBER) {
                let name = unused_name(name, position, &columns);
                columns.push(Candidate { position, name, kinds });
            }
        }
        columns
    }
}

impl Candidate {
    fn is_numeric(&self) -> bool {
        self.kinds.is_only_or_missing(Kinds::NUMBER)
    }

    /// With a type where keys would otherwise be of two kinds, or rows be lost to empty text.
    fn declared(&self) -> String {
        let kind = match self.is_numeric() {
            true if self.kinds.overlaps(Kinds::MARKER) => ": number",
            false if self.kinds.overlaps(Kinds::NUMBER | Kinds::EMPTY_TEXT) => ": text",
            _ => "",
        };
        format!("{}{kind}", self.name)
    }
}

/// The column that is plainly a value, if any is, and its likely spaces.
fn value_of<'a>(columns: &'a [Candidate], file: &Description) -> Option<(&'a Candidate, &'static [&'static str])> {
    let by_name = |column: &'a Candidate| {
        let is_named = |words: &[&str]| column.name.split('_').any(|word| words.contains(&word));
        let (_, spaces) = VALUES.iter().find(|(words, _)| is_named(words) && !column.name.ends_with("_id"))?;
        Some((column, *spaces))
    };
    // A saved `bool` relation has these. If they are other words, the trial fails.
    let truths = || Some((columns.get(1..)?.last().filter(|it| it.name == "value")?, &["bool"][..]));
    let is_edge_list = matches!(file.format, FileFormat::Dimacs) || file.names.iter().all(String::is_empty);
    match columns {
        [_, _, weight] if is_edge_list && weight.is_numeric() => Some((weight, &["trop", "minplus"])),
        _ => columns.iter().skip(1).filter(|it| it.is_numeric()).find_map(by_name).or_else(truths),
    }
}

/// `from_node_id` for `FromNodeId`, which a header matches all the same.
fn unused_name(cell: &str, position: usize, earlier: &[Candidate]) -> String {
    let mut words = String::new();
    for (previous, c) in std::iter::once(' ').chain(cell.chars()).zip(cell.chars()) {
        if !words.is_empty()
            && c.is_alphanumeric()
            && (!previous.is_alphanumeric() || previous.is_lowercase() && c.is_uppercase())
        {
            words.push('_');
        }
        words.extend(c.to_lowercase().filter(|c| c.is_alphanumeric()));
    }
    let own = (!words.is_empty())
        .then(|| if datalogo_syntax::is_plain_name(&words) { words.clone() } else { string(&words) });
    let stem = if datalogo_syntax::is_plain_name(&words) { &words } else { "key" };
    let mut names = own.into_iter().chain((position + 1..).map(|number| format!("{stem}{number}")));
    names.find(|name| earlier.iter().all(|column| column.name != *name)).unwrap_or_default()
}

/// In quotes, even where a key would need none.
fn string(text: &str) -> String {
    let written = Key::text(text).to_string();
    if written.starts_with('"') { written } else { format!("\"{written}\"") }
}
