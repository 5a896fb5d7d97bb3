use std::fmt::{self, Write};
use std::sync::Arc;

use crate::Number;

/// What a column holds. Numbers order before text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Number(Number),
    Text(Arc<str>),
}

impl Key {
    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) => Some(number),
            Self::Text(_) => None,
        }
    }
}

fn needs_no_quotes(text: &str) -> bool {
    // As a side of a comparison or a member of a set, these words would be read as something else.
    const WORDS: [&str; 8] = ["not", "inf", "true", "false", "bot", "top", "zero", "one"];
    text.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
        && text.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
        && !WORDS.contains(&text)
}

/// As it would be typed.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Number(number) => return number.fmt(f),
            Self::Text(text) if needs_no_quotes(text) => return f.write_str(text),
            Self::Text(text) => text,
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
