//! A typed cell to a key or a value. `None` is a cell that is missing.

use std::borrow::Cow;

use datalogo_pops::{Key, Literal, MAX_LITERAL_DIGITS, Number, NumberError, Value};
use datalogo_program::{KeyId, KeyKind, Keys};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::cell::Cell;
use crate::cells::literal;
use crate::cells::numeral::{self, Numeral};
use crate::fault::quoted;
use crate::records::trim;
use crate::rows::{not_a_value, value_of};
use crate::{DecimalMark, Declaration, Fault};

pub(super) struct Meaning<'a> {
    declaration: &'a Declaration,
    /// Those of the clause `missing` that are numbers, such as `-999`.
    missing_numbers: Vec<Number>,
}

impl<'a> Meaning<'a> {
    pub(super) fn new(declaration: &'a Declaration) -> Self {
        let missing_numbers = declaration.missing.iter().flatten().filter_map(|it| it.parse().ok()).collect();
        Self { declaration, missing_numbers }
    }

    pub(super) fn arity(&self) -> usize {
        self.declaration.columns.len()
    }

    pub(super) fn kind(&self, place: usize) -> Option<KeyKind> {
        self.declaration.columns[place].kind
    }

    pub(super) fn one(&self) -> &Value {
        self.declaration.space.one()
    }

    /// Whether every number in this column is a key as it stands.
    pub(super) fn keeps_numbers(&self, place: usize) -> bool {
        self.kind(place) != Some(KeyKind::Text) && self.missing_numbers.is_empty()
    }

    fn is_missing(&self, cell: &Cell, is_missing_text: impl Fn(&str) -> bool) -> bool {
        match cell {
            Cell::Null => true,
            Cell::Number(number) => self.missing_numbers.contains(number),
            Cell::Text(text) => is_missing_text(text),
            _ => false,
        }
    }

    pub(super) fn key(&self, place: usize, cell: &Cell, keys: &mut Keys) -> Result<Option<KeyId>, Fault> {
        let kind = self.kind(place);
        let not_a_number = || {
            Fault::new(format!("{} is not a number", quoted(&cell.excerpt())))
                .with_help("correct it, or remove `: number` from the column")
        };
        Ok(Some(match (cell, kind) {
            _ if self.is_missing(cell, |text| self.declaration.is_missing_key(text, kind)) => return Ok(None),
            (Cell::Unreadable(what), _) => return Err(unreadable(what)),
            (Cell::Text(text), Some(KeyKind::Number)) => {
                keys.intern(&Key::Number(self.number(trim(text))?.ok_or_else(not_a_number)?))
            }
            (Cell::Text(text), _) => keys.intern_text(&composed(text)),
            (_, Some(KeyKind::Text)) => keys.intern_text(&composed(&cell.to_string())),
            (Cell::Number(_), _) | (_, None) => keys.intern(&key_of(cell)?),
            _ => return Err(not_a_number()),
        }))
    }

    /// Whether [`key`](Self::key) would take this text as it stands.
    pub(super) fn keeps_text(&self, place: usize, text: &str) -> bool {
        let kind = self.kind(place);
        text.is_ascii() && kind != Some(KeyKind::Number) && !self.declaration.is_missing_key(text, kind)
    }

    pub(super) fn value(&self, cell: &Cell) -> Result<Option<Value>, Fault> {
        let space = &self.declaration.space;
        let value = match cell {
            _ if self.is_missing(cell, |text| self.declaration.is_missing_value(trim(text))) => return Ok(None),
            Cell::Text(text) if literal::is_named_by(text, space) => space.value(&Literal::Text((**text).into())),
            Cell::Text(text) => self.literal(trim(text))?.and_then(|literal| value_of(&literal, space)),
            // JSON has one kind of array for them all.
            Cell::List(_) => [Literal::List, Literal::Tuple, Literal::Set]
                .into_iter()
                .find_map(|outer| space.value(&literal_of(cell, outer).ok()?)),
            _ => value_of(&literal_of(cell, Literal::List)?, space),
        };
        value.map(Some).ok_or_else(|| not_a_value(&cell.excerpt(), space))
    }

    fn literal(&self, text: &str) -> Result<Option<Literal>, Fault> {
        /// Each character or two of a set can be a member.
        const MAX_COMPOUND_BYTES: usize = 1 << 20;
        Ok(match self.number(text)? {
            Some(number) => Some(Literal::Number(number)),
            None if text.len() > MAX_COMPOUND_BYTES => None,
            None if text.starts_with(['{', '(']) => literal::compound(&composed(text)),
            None if self.declaration.space.own().is_some() => literal::any(&composed(text)),
            None => literal::word(text),
        })
    }

    /// Text has a decimal point, unless the clause `decimal` says otherwise.
    fn number(&self, text: &str) -> Result<Option<Number>, Fault> {
        let mark = match (self.declaration.decimal, Numeral::of(text)) {
            (_, None) => return Ok(None),
            (Some(mark), _) => mark,
            (None, Some(Numeral::Needs(DecimalMark::Comma) | Numeral::Either(DecimalMark::Comma))) => {
                return Err(Fault::new(format!("the text {} may have a decimal comma", quoted(text)))
                    .with_help("say which mark the table uses, with `decimal \",\"` or `decimal \".\"`"));
            }
            (None, _) => DecimalMark::Point,
        };
        match numeral::parse(text, mark, &mut String::new()) {
            Err(NumberError::TooManyDigits) => {
                Err(Fault::new(format!("written out, {} has more than {MAX_LITERAL_DIGITS} digits", quoted(text))))
            }
            outcome => Ok(outcome.ok()),
        }
    }
}

/// As a program's text is.
fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { Cow::Owned(text.nfc().collect()) }
}

fn unreadable(what: &str) -> Fault {
    Fault::new(format!("this cell holds {what}")).with_help("correct it, or read another column")
}

/// No key is a truth value or an infinity, so those are their words, as in a text file.
fn key_of(cell: &Cell) -> Result<Key, Fault> {
    match cell {
        Cell::Null => Err(unreadable("an array with a null in it")),
        Cell::Unreadable(what) => Err(unreadable(what)),
        Cell::Number(number) => Ok(Key::Number(number.clone())),
        Cell::List(cells) | Cell::Tuple(cells) => {
            let compound = if matches!(cell, Cell::List(_)) { Key::List } else { Key::Tuple };
            let key = compound(cells.iter().map(key_of).collect::<Result<_, _>>()?);
            key.size().map_err(|_| unreadable("an array that is too long"))?;
            Ok(key)
        }
        Cell::Text(_) | Cell::Truth(_) | Cell::Infinity { .. } => Ok(Key::text(&composed(&cell.to_string()))),
    }
}

fn literal_of(cell: &Cell, compound: fn(Vec<Literal>) -> Literal) -> Result<Literal, Fault> {
    let all = |cells: &[Cell]| cells.iter().map(|it| literal_of(it, compound)).collect::<Result<_, _>>();
    Ok(match cell {
        Cell::Null => return Err(unreadable("an array with a null in it")),
        Cell::Unreadable(what) => return Err(unreadable(what)),
        Cell::Number(number) => Literal::Number(number.clone()),
        Cell::Infinity { is_negative: true } => Literal::NegativeInfinity,
        Cell::Infinity { is_negative: false } => Literal::Infinity,
        Cell::Truth(truth) => Literal::Bool(*truth),
        Cell::Text(text) => Literal::from_word(text).unwrap_or_else(|| Literal::Text(composed(text).into())),
        Cell::List(cells) => compound(all(cells)?),
        Cell::Tuple(cells) => Literal::Tuple(all(cells)?),
    })
}
