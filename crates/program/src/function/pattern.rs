//! Regular expressions. Matching takes time linear in the text, whatever the expression.

use std::cell::RefCell;
use std::collections::HashMap;

use datalogo_pops::Key;
use regex::{Regex, RegexBuilder};

use super::{Arguments, Excess, Failure, needs, truth};

pub(super) const MAX_BYTES: usize = 10_000;
pub(super) const MAX_COMPILED_BYTES: usize = 2 << 20;

/// How many compiled expressions each thread keeps.
const MAX_KEPT: usize = 128;

thread_local! {
    static COMPILED: RefCell<HashMap<Box<str>, Result<Regex, Failure>>> = RefCell::default();
}

pub(super) fn matches(it: &Arguments<'_>) -> Result<Key, Failure> {
    let text = it.text(0)?;
    with_compiled(it.text(1)?, |regex| truth(regex.is_match(text)))
}

pub(super) fn with_compiled<T>(pattern: &str, then: impl FnOnce(&Regex) -> T) -> Result<T, Failure> {
    if pattern.len() > MAX_BYTES {
        return Err(Excess::Pattern.into());
    }
    COMPILED.with_borrow_mut(|compiled| {
        if !compiled.contains_key(pattern) {
            if compiled.len() == MAX_KEPT {
                compiled.clear();
            }
            compiled.insert(pattern.into(), compile(pattern));
        }
        compiled[pattern].as_ref().map(then).map_err(Failure::clone)
    })
}

fn compile(pattern: &str) -> Result<Regex, Failure> {
    let build = |pattern: &str| RegexBuilder::new(pattern).size_limit(MAX_COMPILED_BYTES).build().map_err(failure);
    // Alone first, since `a)(b` would pass between the brackets.
    build(pattern).and_then(|_| build(&format!(r"\A(?:{pattern})\z")))
}

fn failure(error: regex::Error) -> Failure {
    let regex::Error::Syntax(message) = error else { return Excess::Pattern.into() };
    // The lines before the last draw the place.
    let reason = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
    needs(format_args!("a valid regular expression ({reason})"))
}
