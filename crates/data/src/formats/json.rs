//! JSON: an array of objects, or objects that follow one another, as in JSON lines.

use std::borrow::Cow;
use std::fmt;
use std::ops::ControlFlow;

use datalogo_pops::{MAX_KEY_SIZE, MAX_LITERAL_DIGITS};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::{Deserializer as _, IgnoredAny, MapAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::cell::Cell;
use super::rows::Rows;
use super::{Head, Table, Visit};
use crate::fault::quoted;
use crate::text::line_breaks;
use crate::{Declaration, Failure, Fault, FileFormat, MAX_FAULTS};

const MAX_DEPTH: usize = 128;
/// Of an array in a field that is read.
pub(crate) const MAX_LIST_DEPTH: usize = 32;
const MAX_FIELDS: usize = 100_000;
const BLANKS: [char; 5] = [' ', '\t', '\r', '\n', '\u{feff}'];

/// Whether the text is JSON, and not a table whose first cell is a set, a list or an object.
pub(crate) fn is_json(text: &str, declaration: &Declaration) -> bool {
    let text = text.trim_start_matches(BLANKS);
    if declaration.separator.is_some() && !declaration.is_inherited || !text.starts_with(['{', '[']) {
        return false;
    }
    if matches!(declaration.extension.as_deref(), Some("json" | "jsonl" | "ndjson")) {
        return true;
    }
    let after = |text, token| Some(str::strip_prefix(text, token)?.trim_start_matches(BLANKS));
    let has_field = after(after(text, '[').unwrap_or(text), '{')
        .filter(|fields| fields.starts_with('"'))
        .and_then(after_value)
        .is_some_and(|rest| after(rest.trim_start_matches(BLANKS), ':').is_some());
    let is_a_cell = |rest: &str| !rest.trim_start_matches([' ', '\t']).starts_with(['\r', '\n', '{']);
    has_field && !after_value(text).is_some_and(|rest| is_a_cell(rest) && !rest.trim().is_empty())
}

fn after_value(text: &str) -> Option<&str> {
    let mut values = Deserializer::from_str(text).into_iter::<IgnoredAny>();
    values.next()?.ok().map(|_| &text[values.byte_offset()..])
}

pub(super) struct Json<'a> {
    text: &'a str,
    /// Each field's column, in the order in which they first appear.
    columns: FxHashMap<Cow<'a, str>, usize>,
}

impl<'a> Json<'a> {
    /// Any object may bring a new field, so this looks at them all.
    pub(super) fn open(text: &'a str) -> Result<Self, Failure> {
        let (mut columns, mut faults) = (FxHashMap::default(), Vec::new());
        let mut objects = Objects::new(text);
        while faults.len() < MAX_FAULTS
            && let Some((line, object)) = objects.next()
        {
            match object {
                Ok(()) => objects.fields.drain(..).for_each(|(name, _)| {
                    let next = columns.len();
                    columns.entry(name).or_insert(next);
                }),
                Err(fault) => faults.push(fault),
            }
            if columns.len() > MAX_FIELDS {
                return Err(Fault::new(too_many_fields()).on_line(line).into());
            }
        }
        if columns.is_empty() && !faults.is_empty() {
            Err(Failure::Malformed(faults))
        } else {
            Ok(Self { text, columns })
        }
    }

    fn scan(&self, columns: &[usize], visit: &mut Visit) -> Result<(), Failure> {
        let mut places = vec![Vec::new(); self.columns.len()];
        columns.iter().enumerate().for_each(|(place, &column)| places[column].push(place));
        let (mut objects, mut cells) = (Objects::new(self.text), vec![Cell::Null; columns.len()]);
        let mut last_seen = vec![usize::MAX; self.columns.len()];
        let mut count = 0;
        while let Some((line, mut object)) = objects.next() {
            cells.fill(Cell::Null);
            for (name, value) in &objects.fields {
                let Some(&column) = self.columns.get(name).filter(|&&it| !places[it].is_empty()) else { continue };
                if std::mem::replace(&mut last_seen[column], count) == count {
                    let fault = Fault::new(format!("this object has the field {} twice", quoted(name)));
                    object = object.and(Err(fault.on_line(line).with_help("remove one of them")));
                }
                places[column].iter().for_each(|&place| cells[place] = cell(value.get(), 0));
            }
            count += 1;
            if let ControlFlow::Break(()) = visit(line, object.map(|()| cells.as_slice())) {
                break;
            }
        }
        Ok(())
    }
}

fn too_many_fields() -> String {
    format!("there are more than {MAX_FIELDS} fields")
}

impl Table for Json<'_> {
    fn format(&self) -> FileFormat {
        if Objects::new(self.text).is_array { FileFormat::Json } else { FileFormat::JsonLines }
    }

    fn head(&mut self) -> Result<Head, Failure> {
        let mut names = vec![String::new(); self.columns.len()];
        self.columns.iter().for_each(|(name, &column)| names[column] = name.to_string());
        Ok(Head::under(names, |columns, visit| self.scan(columns, visit)))
    }

    fn load(&mut self, columns: &[usize], rows: &mut Rows) -> Result<(), Failure> {
        self.scan(columns, &mut |number, cells| rows.add(number, cells))
    }
}

/// A number is read from its own digits, which a double might not hold.
fn cell(json: &str, depth: usize) -> Cell<'_> {
    let unreadable = |what: &'static str| Cell::Unreadable(what.into());
    match json.as_bytes()[0] {
        b'n' => Cell::Null,
        b't' => Cell::Truth(true),
        b'f' => Cell::Truth(false),
        b'{' => tuple(json, depth).unwrap_or(unreadable("a JSON object")),
        b'"' if !json.contains('\\') => Cell::Text(json[1..json.len() - 1].into()),
        b'"' => serde_json::from_str(json)
            .map_or(unreadable("half of a surrogate pair"), |it: String| Cell::Text(it.into())),
        b'[' if depth == MAX_LIST_DEPTH => unreadable("arrays that are nested too deeply"),
        b'[' => match serde_json::from_str::<Vec<IgnoredAny>>(json) {
            Ok(members) if members.len() <= MAX_KEY_SIZE && json.len() <= MAX_KEY_SIZE * MAX_LIST_DEPTH => {
                let members: Vec<&RawValue> = serde_json::from_str(json).unwrap_or_default();
                Cell::List(members.iter().map(|member| cell(member.get(), depth + 1)).collect())
            }
            _ => unreadable("an array that is too long"),
        },
        _ => json.parse().map_or_else(
            |_| Cell::Unreadable(format!("a number of more than {MAX_LITERAL_DIGITS} digits").into()),
            Cell::Number,
        ),
    }
}

/// `{"tuple": [1, 2]}`, as results have it.
fn tuple(json: &str, depth: usize) -> Option<Cell<'_>> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Tuple<'a> {
        #[serde(borrow)]
        tuple: &'a RawValue,
    }
    let parts = serde_json::from_str::<Tuple>(json).ok()?.tuple.get();
    match parts.starts_with('[').then(|| cell(parts, depth))? {
        Cell::List(parts) => (parts.len() > 1).then_some(Cell::Tuple(parts)),
        unreadable => Some(unreadable),
    }
}

/// A cell of another format that is marked as JSON. What is no key or value stays its text.
pub(super) fn embedded(text: &str) -> Cell<'_> {
    let parsed = serde_json::from_str::<&RawValue>(text).ok().map(|json| cell(json.get(), 0));
    parsed.filter(|cell| !matches!(cell, Cell::Unreadable(_))).unwrap_or(Cell::Text(text.into()))
}

/// Takes the objects one at a time, so that each has its line and a bad one does not hide the rest.
struct Objects<'a> {
    rest: &'a str,
    line: u32,
    is_array: bool,
    is_first: bool,
    is_done: bool,
    /// Of the last object.
    fields: Vec<(Cow<'a, str>, &'a RawValue)>,
}

impl<'a> Objects<'a> {
    fn new(text: &'a str) -> Self {
        let mut objects = Self { rest: text, line: 1, is_array: false, is_first: true, is_done: false, fields: vec![] };
        objects.is_array = objects.eat('[');
        objects
    }

    fn advance(&mut self, bytes: usize) {
        let (passed, rest) = self.rest.split_at(bytes);
        self.line += line_breaks(passed.as_bytes());
        self.rest = rest;
    }

    fn skip_blanks(&mut self) {
        self.advance(self.rest.len() - self.rest.trim_start_matches(BLANKS).len());
    }

    fn eat(&mut self, token: char) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<(u32, Result<(), Fault>)> {
        self.fields.clear();
        if self.is_done {
            return None;
        }
        let found = self.find_next();
        let line = self.line;
        let outcome = match found {
            Ok(true) => self.object(),
            Ok(false) => return None,
            Err(cause) => {
                self.is_done = true;
                Err(malformed(cause).on_line(line))
            }
        };
        Some((line, outcome))
    }

    /// Moves to the next object, if there is one.
    fn find_next(&mut self) -> Result<bool, &'static str> {
        let is_closed = self.is_array && self.eat(']');
        let is_separated = !self.is_array || is_closed || std::mem::take(&mut self.is_first) || self.eat(',');
        self.skip_blanks();
        match (self.rest.is_empty(), is_closed) {
            (true, false) if self.is_array => Err("the file ends before its array does"),
            (true, _) => Ok(false),
            (false, true) => Err("more follows the array"),
            _ if is_separated => Ok(true),
            _ => Err("expected `,` or `]`"),
        }
    }

    fn object(&mut self) -> Result<(), Fault> {
        let line = self.line;
        let mut values = Deserializer::from_str(self.rest).into_iter::<&RawValue>();
        let json = match values.next() {
            Some(Ok(value)) => value.get(),
            Some(Err(error)) => return Err(self.recover(&error)),
            None => unreachable!("something other than blanks follows"),
        };
        self.advance(json.len());
        if is_too_deep(json) {
            return Err(too_deep().on_line(line));
        }
        if !json.starts_with('{') {
            let help = r#"write each row as an object, such as `{"from": "a", "to": "b"}`"#;
            return Err(Fault::new(format!("{} is not a JSON object", quoted(json))).on_line(line).with_help(help));
        }
        let fields = Deserializer::from_str(json).deserialize_map(Fields(&mut self.fields));
        fields.map_err(|error| malformed(&cause(&error)).on_line(line))
    }

    /// Goes on at the next line that starts an object. In an array, nothing shows where the next one starts.
    fn recover(&mut self, error: &serde_json::Error) -> Fault {
        let next = self.rest.find("\n{").filter(|_| !self.is_array);
        let own = &self.rest[..next.unwrap_or(self.rest.len())];
        // An object that is cut short runs on into the next.
        let alone = serde_json::from_str::<IgnoredAny>(own.trim_end()).err();
        let error = alone.as_ref().filter(|_| !self.is_array).unwrap_or(error);
        let fault = match error.is_eof() && is_too_deep(own) {
            true => too_deep().on_line(self.line),
            false => malformed(&cause(error)).on_line(self.line + error.line().saturating_sub(1) as u32),
        };
        match next {
            Some(next) => self.advance(next),
            None => self.is_done = true,
        }
        fault
    }
}

fn too_deep() -> Fault {
    Fault::new(format!("this is nested more than {MAX_DEPTH} levels deep"))
}

fn malformed(cause: &str) -> Fault {
    Fault::new(format!("this is not valid JSON: {cause}"))
}

/// Without the place, which serde counts from the start of the object.
fn cause(error: &serde_json::Error) -> String {
    let message = if error.is_eof() { "it ends too soon".into() } else { error.to_string() };
    message.split(" at line ").next().unwrap_or_default().into()
}

fn is_too_deep(json: &str) -> bool {
    let (mut depth, mut is_in_string, mut bytes) = (0, false, json.bytes());
    while json.len() > 2 * MAX_DEPTH
        && depth <= MAX_DEPTH
        && let Some(byte) = bytes.next()
    {
        match byte {
            b'"' => is_in_string = !is_in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !is_in_string => depth += 1,
            b']' | b'}' if !is_in_string => depth -= 1,
            _ => {}
        }
    }
    depth > MAX_DEPTH
}

/// It borrows from the text unless it has an escape.
#[derive(Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

struct Fields<'f, 'a>(&'f mut Vec<(Cow<'a, str>, &'a RawValue)>);

impl<'a> Visitor<'a> for Fields<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut fields: M) -> Result<(), M::Error> {
        while let Some((Name(name), value)) = fields.next_entry()? {
            if self.0.len() == MAX_FIELDS {
                return Err(serde::de::Error::custom(too_many_fields()));
            }
            self.0.push((name, value));
        }
        Ok(())
    }
}
