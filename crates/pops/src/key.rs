use std::fmt::{self, Write};
use std::sync::Arc;

use crate::Number;

/// The most parts that a tuple or a list may have, at all its levels together. See [`Key::size`].
pub const MAX_KEY_SIZE: usize = 100_000;

/// How deep tuples and lists may nest. Comparing, printing and dropping a key all recurse.
pub const MAX_KEY_DEPTH: usize = 100;

/// Long text counts as one more part for each so many bytes, and a long number for each so many digits.
const LENGTH_OF_PART: usize = 100;

/// What a column holds. Keys order as these variants do, and tuples and lists part by part.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Number(Number),
    Text(Arc<str>),
    /// Two or more parts.
    Tuple(Arc<[Key]>),
    List(Arc<[Key]>),
}

/// The limit that a tuple or a list is past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oversize {
    Size,
    Depth,
}

impl fmt::Display for Oversize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size => write!(f, "the limit of {MAX_KEY_SIZE} parts"),
            Self::Depth => write!(f, "the limit of {MAX_KEY_DEPTH} levels of nesting"),
        }
    }
}

impl Key {
    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Key]> {
        if let Self::List(members) = self { Some(members) } else { None }
    }

    /// The parts of a tuple, or the members of a list.
    pub fn parts(&self) -> &[Key] {
        match self {
            Self::Tuple(parts) | Self::List(parts) => parts,
            _ => &[],
        }
    }

    /// What kind of key this is, as a message would say it.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Number(_) => "number",
            Self::Text(_) => "text",
            Self::Tuple(_) => "tuple",
            Self::List(_) => "list",
        }
    }

    /// How many parts this has at all its levels, unless it is past a limit.
    ///
    /// Parts may be shared, so a small key can stand for a vast tree. The count stops at the limit.
    pub fn size(&self) -> Result<usize, Oversize> {
        let mut size = 0;
        self.count_parts(0, &mut size).map(|()| size)
    }

    fn count_parts(&self, depth: usize, size: &mut usize) -> Result<(), Oversize> {
        if depth == MAX_KEY_DEPTH && matches!(self, Self::Tuple(_) | Self::List(_)) {
            return Err(Oversize::Depth);
        }
        for part in self.parts() {
            *size += 1;
            match part {
                Self::Number(number) => *size += number.length() as usize / LENGTH_OF_PART,
                Self::Text(text) => *size += text.len() / LENGTH_OF_PART,
                _ => part.count_parts(depth + 1, size)?,
            }
            if *size > MAX_KEY_SIZE {
                return Err(Oversize::Size);
            }
        }
        Ok(())
    }
}

fn needs_no_quotes(text: &str) -> bool {
    // As a side of a comparison or a member of a set, these words would be read as something else.
    const WORDS: [&str; 8] = ["not", "inf", "true", "false", "bot", "top", "zero", "one"];
    text.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
        && text.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
        && !WORDS.contains(&text)
}

fn write_parts(f: &mut fmt::Formatter<'_>, [open, close]: [char; 2], parts: &[Key]) -> fmt::Result {
    f.write_char(open)?;
    for (index, part) in parts.iter().enumerate() {
        write!(f, "{}{part}", if index == 0 { "" } else { ", " })?;
    }
    f.write_char(close)
}

/// As it would be typed.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Number(number) => return number.fmt(f),
            Self::Text(text) if needs_no_quotes(text) => return f.write_str(text),
            Self::Text(text) => text,
            Self::Tuple(parts) => return write_parts(f, ['(', ')'], parts),
            Self::List(members) => return write_parts(f, ['[', ']'], members),
        };
        f.write_char('"')?;
        for c in text.chars() {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", c.escape_default())?,
                '\u{a0}' | '\u{2028}'..='\u{202f}' | '\u{2066}'..='\u{2069}' => write!(f, "{}", c.escape_unicode())?,
                _ if c.is_control() => write!(f, "{}", c.escape_unicode())?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}
