//! What can be typed at the cursor.

mod body;
mod data_file;
mod declaration;
mod functions;
mod keys;
mod members;
mod own_space;
mod paths;
mod relations;
mod variables;

use datalogo_analysis::{Checked, Code, Severity, Tables};
use datalogo_syntax::{SyntaxKind, TextRange, TextSize};

use crate::cursor::Cursor;

/// A longer list is cut, and the client asks again as more is typed.
const MAX_ITEMS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// What an item replaces. It is on one line, and holds the cursor.
    pub range: TextRange,
    /// The likeliest first.
    pub items: Vec<Completion>,
    /// Whether the list was cut, or lacks the keys of a data file that is not read yet.
    pub is_incomplete: bool,
}

impl Completions {
    /// A slash may also start a comment, and a quote end a string: typing one there should open no list.
    pub fn keep_for_trigger(&mut self, trigger: Option<&str>) {
        match trigger {
            Some("/") => self.items.retain(|it| matches!(it.kind, CompletionKind::File | CompletionKind::Folder)),
            Some("\"") => self.items.retain(|it| it.kind != CompletionKind::Keyword),
            _ => {}
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// Markdown.
    pub documentation: Option<String>,
    /// What the typed text is matched with.
    pub filter: String,
    pub text: String,
    /// To insert in place of `text`, with tab stops such as `${1:X}`.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Keyword,
    Relation,
    Variable,
    Key,
    Column,
    Value,
    Space,
    Code,
    File,
    Folder,
    Function,
}

/// A word, what it does, and its snippet if it has one.
type Word = (&'static str, &'static str, &'static str);

const STATEMENTS: &[Word] = &[
    ("rel", "declare a relation", "rel ${1:Name}(${2:column})$0."),
    ("fn", "define a function", "fn ${1:name}(${2:X}) = $0."),
    ("pops", "set this file's value space", "pops $0."),
    own_space::SPACE,
    ("expect", "test a condition", "expect $0."),
    ("import", "add another file's relations", "import \"$1\"."),
    ("semantics", "choose the model of `three` relations", "semantics ${1:well_founded}."),
    ("numbers", "make fractional values doubles", "numbers float."),
    ("?-", "query a relation", "?- $0."),
];

const SEMANTICS: &[Word] =
    &[("well_founded", "the alternating fixpoint", ""), ("fitting", "the least fixpoint, which is the default", "")];

const NUMBERS: &[Word] = &[("float", "IEEE doubles, in place of exact decimals", "")];

/// Of data files, only those that `tables` has read already give keys.
pub fn completions(checked: &Checked, tables: &Tables, offset: TextSize) -> Completions {
    let cursor = Cursor::new(checked.root(), offset);
    let (typed, is_text) = (cursor.typed(), |kind: SyntaxKind| kind == SyntaxKind::STRING || kind.is_comment());
    let range = cursor.word.as_ref().filter(|word| !is_text(word.kind())).map_or(typed, |word| cursor.range(word));
    let prefix = cursor.file.text[typed].to_lowercase();
    let found = Completions { range, items: Vec::new(), is_incomplete: false };
    let mut list = List { checked, tables, cursor: &cursor, prefix, found, loose: Vec::new() };
    match cursor.keyword() {
        _ if cursor.word_kind().is_some_and(SyntaxKind::is_comment) => list.allowed_codes(),
        Some("import") if cursor.before.len() == 1 => list.paths(datalogo_analysis::has_program_extension),
        Some("semantics") if cursor.before.len() == 1 => list.words(SEMANTICS),
        Some("numbers") if cursor.before.len() == 1 => list.words(NUMBERS),
        Some("import" | "semantics" | "numbers") => {}
        Some("space") => list.space_def(),
        Some("pops") => list.spaces(),
        Some("rel") => list.declaration(),
        None if cursor.before.is_empty() => {
            list.words(STATEMENTS);
            list.relations();
        }
        _ => list.clause(),
    }
    let List { mut found, loose, .. } = list;
    found.items.extend(loose);
    found.is_incomplete |= found.items.len() > MAX_ITEMS;
    found.items.truncate(MAX_ITEMS);
    found
}

struct List<'a> {
    checked: &'a Checked,
    tables: &'a Tables,
    cursor: &'a Cursor<'a>,
    /// In lower case.
    prefix: String,
    found: Completions,
    /// The items that have the typed letters but do not start with them. They come last.
    loose: Vec<Completion>,
}

impl Completion {
    fn new(kind: CompletionKind, label: impl Into<String>, detail: impl Into<String>) -> Self {
        let (label, detail) = (label.into(), Some(detail.into()).filter(|it: &String| !it.is_empty()));
        Self { filter: label.clone(), text: label.clone(), label, kind, detail, documentation: None, snippet: None }
    }
}

impl List<'_> {
    fn starts(&self, text: &str) -> bool {
        has_prefix(text, &self.prefix)
    }

    /// Whether the text has the typed letters, in order.
    fn matches(&self, text: &str) -> bool {
        let mut letters = text.chars().flat_map(char::to_lowercase);
        self.starts(text) || self.prefix.chars().all(|typed| letters.any(|letter| letter == typed))
    }

    fn add(&mut self, item: Completion) {
        use CompletionKind::{Code, File, Folder, Key};
        let list = match item.kind {
            _ if self.starts(&item.filter) => &mut self.found.items,
            Key | Code | File | Folder => return,
            _ if self.matches(&item.filter) => &mut self.loose,
            _ => return,
        };
        if list.len() < MAX_ITEMS {
            list.push(item);
        } else {
            self.found.is_incomplete = true;
        }
    }

    /// Completes only the last `length` bytes before the cursor.
    fn narrow(&mut self, length: usize) {
        self.found.range = TextRange::new(self.cursor.offset - TextSize::new(length as u32), self.cursor.offset);
        self.prefix = self.cursor.file.text[self.found.range].to_lowercase();
    }

    /// Whether a snippet would bring brackets or a full stop that the line may have already.
    fn line_goes_on(&self) -> bool {
        !self.cursor.rest().trim_start_matches([' ', '\t']).chars().next().is_none_or(|c| "\r\n.,)]}|;".contains(c))
    }

    fn words(&mut self, words: &[Word]) {
        for &(word, detail, snippet) in words {
            let snippet = (!snippet.is_empty() && !self.line_goes_on()).then(|| snippet.to_owned());
            self.add(Completion { snippet, ..Completion::new(CompletionKind::Keyword, word, detail.replace('`', "")) });
        }
    }

    fn allowed_codes(&mut self) {
        let comment = &self.cursor.file.text[self.cursor.typed()];
        self.narrow(0);
        // With a code and a bracket after it, the start of an `allow` is a whole one.
        let closed = format!("{comment}?)");
        let mut codes = datalogo_syntax::allowed_codes(&closed);
        let Some(typed) = codes.pop().and_then(|last| last.strip_suffix('?')) else { return };
        self.narrow(typed.len());
        let rest = &self.cursor.file.text[self.cursor.offset.into()..];
        let tail = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '-').unwrap_or(rest.len());
        self.found.range = self.found.range.cover_offset(self.cursor.offset + TextSize::new(tail as u32));
        let allowable = Code::ALL.iter().filter(|code| code.severity() < Severity::Error);
        for code in allowable.filter(|code| !codes.contains(&code.name())) {
            self.add(Completion::new(CompletionKind::Code, code.name(), code.severity().name()));
        }
    }
}

/// Ignores case; `prefix` is in lower case.
fn has_prefix(text: &str, prefix: &str) -> bool {
    match text.as_bytes().get(..prefix.len()) {
        Some(start) if start.is_ascii() => start.eq_ignore_ascii_case(prefix.as_bytes()),
        _ => !text.is_ascii() && text.to_lowercase().starts_with(prefix),
    }
}

/// `name(${1:a}, ${2:b})`. The placeholders are names or numbers, which need no escapes.
fn call_snippet(name: &str, placeholders: impl Iterator<Item = impl AsRef<str>>) -> String {
    let stops: Vec<String> = (1..).zip(placeholders).map(|(stop, it)| format!("${{{stop}:{}}}", it.as_ref())).collect();
    format!("{name}({})", stops.join(", "))
}
