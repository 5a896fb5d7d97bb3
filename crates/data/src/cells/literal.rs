//! Value cells that are not just a number: words, sets and tuples.

use datalogo_pops::{Key, Literal, Space};

use crate::cells::numeral::{self, DecimalMark, Numeral, split_minus};
use crate::records::trim;

const MAX_DEPTH: usize = 32;

/// A word of the language in any case, or what spreadsheets and other programs write for one.
pub(crate) fn word(text: &str) -> Option<Literal> {
    let is_any = |text: &str, words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    let (is_negative, unsigned) = text.strip_prefix('+').map_or_else(|| split_minus(text), |rest| (false, rest));
    if is_any(unsigned, &["inf", "infinity", "∞"]) {
        Some(if is_negative { Literal::NegativeInfinity } else { Literal::Infinity })
    } else if is_any(text, &["true", "t", "yes", "y", "on", "wahr", "vrai", "verdadero"]) {
        Some(Literal::Bool(true))
    } else if is_any(text, &["false", "f", "no", "n", "off", "falsch", "faux", "falso"]) {
        Some(Literal::Bool(false))
    } else {
        Literal::from_word(text).or_else(|| Literal::from_word(&text.to_ascii_lowercase()))
    }
}

/// Whether this is a value of some space, and not also a likely name for a column, such as `n`.
pub(crate) fn looks_like_value(text: &str) -> bool {
    Numeral::of(text).is_some()
        || word(text).is_some() && !(text.len() == 1 && text.is_ascii())
        || text.starts_with(['{', '(', '[']) && compound(text).is_some()
}

/// Whether this is meant as a value of the space: any number is, even one that the space lacks.
pub(crate) fn is_value_of(text: &str, space: &Space) -> bool {
    Numeral::of(text).is_some()
        || word(text).or_else(|| compound(text)).is_some_and(|it| space.value(&it).is_some())
        || is_named_by(text, space)
}

/// Whether the definition of a space spells this out as one of its values.
pub(crate) fn is_named_by(text: &str, space: &Space) -> bool {
    space.own().is_some_and(|own| own.named_values().any(|key| matches!(key, Key::Text(name) if **name == *text)))
}

/// A set, a tuple or a list, as a program would have it.
pub(crate) fn compound(text: &str) -> Option<Literal> {
    let mut rest = text;
    let is_compound = |literal: &Literal| matches!(literal, Literal::Set(_) | Literal::Tuple(_) | Literal::List(_));
    literal(&mut rest, ',', 0).filter(|literal| is_compound(literal) && rest.is_empty())
}

/// A cell in a space whose values are keys: a list, a word or a string of the language, or else plain text.
pub(crate) fn any(text: &str) -> Option<Literal> {
    if text.starts_with('[') {
        return compound(text);
    }
    let typed = text.strip_prefix('"').and_then(|mut rest| string(&mut rest).filter(|_| rest.is_empty()));
    Literal::from_word(text).or_else(|| Some(Literal::Text(typed.as_deref().unwrap_or(text).into())))
}

fn eat(rest: &mut &str, token: char) -> bool {
    rest.trim_start().strip_prefix(token).map(|after| *rest = after).is_some()
}

/// `close` is the bracket that ends what this is a member of.
fn literal(rest: &mut &str, close: char, depth: usize) -> Option<Literal> {
    if eat(rest, '{') {
        return members(rest, '}', depth).map(Literal::Set);
    }
    if eat(rest, '(') {
        return members(rest, ')', depth).map(Literal::Tuple);
    }
    // In a set, a square bracket is part of a member's name.
    if close != '}' && eat(rest, '[') {
        return members(rest, ']', depth).map(Literal::List);
    }
    if eat(rest, '"') {
        return string(rest).map(|text| Literal::Text(text.into()));
    }
    let ends_word = |c| c == close || [',', '{', '}', '(', ')', '"'].contains(&c);
    let (text, after) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
    *rest = after;
    let text = trim(text);
    if !text.contains(char::is_whitespace)
        && let Ok(number) = numeral::parse(text, DecimalMark::Point, &mut String::new())
    {
        return Some(Literal::Number(number));
    }
    let negative_infinity = || word(text).filter(|word| *word == Literal::NegativeInfinity);
    Literal::from_word(text)
        .or_else(negative_infinity)
        .or_else(|| (!text.is_empty()).then(|| Literal::Text(text.into())))
}

fn members(rest: &mut &str, close: char, depth: usize) -> Option<Vec<Literal>> {
    let mut members = Vec::new();
    while !eat(rest, close) {
        if depth == MAX_DEPTH || !members.is_empty() && !eat(rest, ',') {
            return None;
        }
        members.push(literal(rest, close, depth + 1)?);
    }
    Some(members)
}

/// The rest of a string, whose opening quote has been read.
fn string(rest: &mut &str) -> Option<String> {
    let (mut text, mut chars) = (String::new(), rest.chars());
    loop {
        text.push(match chars.next()? {
            '"' => break,
            '\\' => match chars.next()? {
                c @ ('"' | '\\') => c,
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'u' => {
                    let (code, after) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                    chars = after.chars();
                    char::from_u32(u32::from_str_radix(code, 16).ok()?)?
                }
                _ => return None,
            },
            c => c,
        });
    }
    *rest = chars.as_str();
    Some(text)
}
