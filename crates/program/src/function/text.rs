//! The functions on text, some of which take lists too. Positions in text count characters.

use datalogo_pops::{Key, Number};

use super::{Arguments, Excess, Failure, MAX_TEXT_BYTES, needs};

fn fits(bytes: usize) -> Result<(), Failure> {
    if bytes > MAX_TEXT_BYTES { Err(Excess::Text.into()) } else { Ok(()) }
}

pub(super) fn computed(text: &str) -> Result<Key, Failure> {
    fits(text.len()).map(|()| Key::text(text))
}

pub(super) fn replace(it: &Arguments<'_>) -> Result<Key, Failure> {
    let (text, old, new) = (it.text(0)?, it.text(1)?, it.text(2)?);
    if old.is_empty() {
        return Err(needs("something to replace"));
    }
    let count = text.matches(old).count();
    fits(count.saturating_mul(new.len()).saturating_add(text.len() - count * old.len()))?;
    Ok(Key::text(&text.replace(old, new)))
}

pub(super) fn of_key(it: &Arguments<'_>) -> Result<Key, Failure> {
    match &it.keys[0] {
        text @ Key::Text(_) => Ok(text.clone()),
        other => computed(&other.to_string()),
    }
}

pub(super) fn to_number(it: &Arguments<'_>) -> Result<Key, Failure> {
    let number = match &it.keys[0] {
        Key::Text(text) => text.trim().parse().ok(),
        other => other.as_number().cloned(),
    };
    number.map(Key::Number).ok_or_else(|| needs("text that spells a number"))
}

pub(super) fn split(it: &Arguments<'_>) -> Result<Key, Failure> {
    let (text, separator) = (it.text(0)?, it.text(1)?);
    // Splitting at nothing gives an empty part at each end.
    let parts = text.split(separator).filter(|part| !(separator.is_empty() && part.is_empty()));
    Ok(Key::List(parts.map(Key::text).collect()))
}

pub(super) fn join(it: &Arguments<'_>) -> Result<Key, Failure> {
    let (mut joined, separator) = (String::new(), it.text(1)?);
    for (index, item) in it.list(0)?.iter().enumerate() {
        joined += if index == 0 { "" } else { separator };
        match item {
            Key::Text(text) => joined += text,
            other => joined += &other.to_string(),
        }
        fits(joined.len())?;
    }
    Ok(Key::text(&joined))
}

pub(super) fn length(it: &Arguments<'_>) -> Result<Key, Failure> {
    let length = match &it.keys[0] {
        Key::List(items) => items.len(),
        _ => it.text(0)?.chars().count(),
    };
    Ok(Key::Number(Number::integer(length as i64)))
}

pub(super) fn concat(it: &Arguments<'_>) -> Result<Key, Failure> {
    if it.keys.iter().all(|key| key.as_list().is_some()) {
        return Ok(Key::List(it.keys.iter().flat_map(Key::parts).cloned().collect()));
    }
    let parts: Result<Vec<&str>, _> = (0..it.keys.len()).map(|index| it.text(index)).collect();
    let parts = parts.map_err(|_| needs("only texts or only lists"))?;
    fits(parts.iter().map(|part| part.len()).sum())?;
    Ok(Key::text(&parts.concat()))
}

pub(super) fn reverse(it: &Arguments<'_>) -> Result<Key, Failure> {
    Ok(match &it.keys[0] {
        Key::List(items) => Key::List(items.iter().rev().cloned().collect()),
        _ => Key::text(&it.text(0)?.chars().rev().collect::<String>()),
    })
}

pub(super) fn slice(it: &Arguments<'_>) -> Result<Key, Failure> {
    let (from, to) = (it.position(1)?, it.position(2)?);
    Ok(match &it.keys[0] {
        Key::List(items) => Key::List(items.iter().take(to).skip(from).cloned().collect()),
        _ => Key::text(&it.text(0)?.chars().take(to).skip(from).collect::<String>()),
    })
}
