//! The data file of the `rel` at the cursor. The declaration may be half typed, so this reads tokens.

use datalogo_analysis::{Checked, DataFile, Edit, Span, Tables};
use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::{SyntaxToken, TextRange, TextSize};

use crate::cursor::{Cursor, is_closed_string, is_name};

/// A statement that names a data file: a `rel`, or only its `from` clause or its path.
pub(crate) struct DataPath<'a> {
    cursor: &'a Cursor<'a>,
    tokens: Vec<SyntaxToken>,
    /// The index of the path's token.
    path: usize,
}

impl<'a> DataPath<'a> {
    pub(crate) fn at(cursor: &'a Cursor<'a>) -> Option<Self> {
        let word = cursor.word.iter().filter(|word| !word.kind().is_trivia());
        let tokens: Vec<SyntaxToken> = cursor.before.iter().chain(word).chain(&cursor.after).cloned().collect();
        let is_path = |token: &SyntaxToken| token.kind() == STRING && is_closed_string(token.text());
        let path = match tokens.first()?.text() {
            "rel" | "from" => tokens.windows(2).position(|pair| pair[0].text() == "from" && is_path(&pair[1]))? + 1,
            _ if is_path(&tokens[0]) && tokens[1..].iter().all(|token| token.kind() == DOT) => 0,
            _ => return None,
        };
        Some(Self { cursor, tokens, path })
    }

    /// With its quotes.
    pub(crate) fn range(&self) -> TextRange {
        self.cursor.range(&self.tokens[self.path])
    }

    pub(crate) fn holds_cursor(&self) -> bool {
        self.range().contains_inclusive(self.cursor.offset)
    }

    /// The file, with the whole clauses that say how to cut it into cells. The one at the cursor is still being typed.
    pub(crate) fn file(&self) -> Option<DataFile> {
        let mut clauses = format!("from {}", self.tokens[self.path].text());
        let is_whole = |token: &SyntaxToken| Some(token) != self.cursor.word.as_ref();
        for (index, pair) in self.tokens.windows(2).enumerate().filter(|(_, pair)| is_whole(&pair[1])) {
            match (pair[0].text(), pair[1].kind(), pair[1].text()) {
                ("separator" | "comment" | "encoding" | "decimal" | "table" | "missing", STRING, argument)
                | ("skip", NUMBER, argument)
                | ("with" | "without", _, argument @ "header") => clauses += &format!(" {} {argument}", pair[0].text()),
                _ => continue,
            }
            let more = self.tokens[index + 2..].chunks_exact(2);
            for pair in more.take_while(|pair| pair[0].kind() == COMMA && pair[1].kind() == STRING) {
                clauses += &format!(", {}", pair[1].text());
            }
        }
        self.cursor.file.data_file(&clauses)
    }

    fn name(&self) -> Option<&str> {
        let name = self.tokens.get(1).filter(|name| self.path > 2 && is_name(name));
        name.map(SyntaxToken::text)
    }

    /// The whole statement, unless replacing it would lose a comment.
    fn statement(&self) -> Option<TextRange> {
        let (first, last) = (self.tokens.first()?, self.tokens.last()?);
        let mut inside =
            std::iter::successors(Some(first.clone()), SyntaxToken::next_token).take_while(|it| it != last);
        (!inside.any(|token| token.kind().is_comment()))
            .then(|| self.cursor.range(first).cover(self.cursor.range(last)))
    }
}

/// The data file that hover or completion at an offset may want [described](Tables::describe).
pub fn data_file_at(checked: &Checked, offset: TextSize) -> Option<DataFile> {
    DataPath::at(&Cursor::new(checked.root(), offset))?.file()
}

/// The data file whose path is at an offset.
pub fn data_path_at(checked: &Checked, offset: TextSize) -> Option<DataFile> {
    DataPath::at(&Cursor::new(checked.root(), offset)).filter(DataPath::holds_cursor)?.file()
}

/// An action that writes a `rel` from its file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declare {
    pub title: String,
    pub edit: Edit,
}

/// The actions on the path at an offset. There are none until [`Tables::drafts`] has read its file.
pub fn declarations(checked: &Checked, tables: &Tables, offset: TextSize) -> Vec<Declare> {
    let cursor = Cursor::new(checked.root(), offset);
    let Some(path) = DataPath::at(&cursor).filter(DataPath::holds_cursor) else { return Vec::new() };
    let Some((file, range)) = path.file().zip(path.statement()) else { return Vec::new() };
    let is_acyclic = path.tokens[path.path..].iter().any(|token| token.text() == "acyclic");
    let declare = |draft: datalogo_analysis::Draft| {
        let table = draft.table.as_ref().or(file.declaration().table.as_ref());
        let name = path
            .name()
            .map_or_else(|| new_name(checked, table.map_or(path.tokens[path.path].text(), |it| it), &[]), Into::into);
        let acyclic = if is_acyclic && draft.arity >= 2 { " acyclic" } else { "" };
        let replacement = format!("rel {name}{}{acyclic}.", draft.text);
        let source = draft.table.map_or("the file".into(), |table| format!("the table `{}`", table.escape_debug()));
        (replacement != cursor.file.text[range]).then(|| Declare {
            title: format!("Write the declaration of `{name}` from {source}"),
            edit: Edit { span: Span { path: cursor.file.path.clone(), range }, replacement },
        })
    };
    tables.drafts_at_hand(&file).into_iter().flatten().filter_map(declare).collect()
}

/// A new `rel` for each table in a file, or what keeps it from being read. This may take seconds.
pub fn declare_file(checked: &Checked, tables: &Tables, path: &str) -> Result<Vec<String>, String> {
    let quoted = path.replace('\\', "\\\\").replace('"', "\\\"");
    let file = checked.root().data_file(&format!("from \"{quoted}\"")).ok_or("a program cannot name this file")?;
    let (mut names, mut statements) = (Vec::new(), Vec::new());
    for draft in tables.drafts(&file) {
        let name = new_name(checked, draft.table.as_deref().unwrap_or(path), &names);
        statements.push(format!("rel {name}{}.", draft.text));
        names.push(name);
    }
    if statements.is_empty() {
        return Err(tables.describe(&file).description.err().unwrap_or_else(|| "it holds no table".into()));
    }
    Ok(statements)
}

/// `StopTimes` for `gtfs/stop_times.txt`, unless a relation has that name or it is `taken`.
fn new_name(checked: &Checked, source: &str, taken: &[String]) -> String {
    let stem = source.rsplit(['/', '\\']).next().and_then(|name| name.split('.').next()).unwrap_or_default();
    let capitalize = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let words: String = stem.split(|c: char| !c.is_alphabetic() && !c.is_ascii_digit()).map(capitalize).collect();
    let name = if words.starts_with(char::is_alphabetic) { words } else { format!("Table{words}") };
    let mut names = std::iter::once(name.clone()).chain((2..).map(|number| format!("{name}{number}")));
    names.find(|name| checked.relation(name).is_none() && !taken.contains(name)).unwrap_or_default()
}
