//! Regular expressions. Matching takes time linear in the text, whatever the expression.

use std::cell::RefCell;
use std::collections::HashMap;

use datalogo_pops::Key;
use regex::{Regex, RegexBuilder};

use super::{Arguments, Excess, Failure, needs, truth};

pub(super) const MAX_BYTES: usize = 10_000;
pub(super) const MAX_COMPILED_BYTES: usize = 10 << 20;

/// Most expressions compile to less. A repeated Unicode class, as in `\w{30}`, does not.
const USUAL_COMPILED_BYTES: usize = 256 << 10;

/// About how much memory each thread may keep in compiled expressions.
const MAX_KEPT_BYTES: usize = 64 << 20;

#[derive(Default)]
struct Cache {
    compiled: HashMap<Box<str>, Result<Regex, Failure>>,
    bytes: usize,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

pub(super) fn matches(it: &Arguments<'_>) -> Result<Key, Failure> {
    let text = it.text(0)?;
    with_compiled(it.text(1)?, |regex| truth(regex.is_match(text)))
}

pub(super) fn with_compiled<T>(pattern: &str, then: impl FnOnce(&Regex) -> T) -> Result<T, Failure> {
    if pattern.len() > MAX_BYTES {
        return Err(Excess::Pattern.into());
    }
    CACHE.with_borrow_mut(|cache| {
        if !cache.compiled.contains_key(pattern) {
            cache.add(pattern);
        }
        cache.compiled[pattern].as_ref().map(then).map_err(Failure::clone)
    })
}

impl Cache {
    /// A compiled expression does not tell its size, so it counts as the lesser limit that it fits.
    fn add(&mut self, pattern: &str) {
        let (compiled, bytes) = match compile(pattern, USUAL_COMPILED_BYTES) {
            Err(Failure::Excess(_)) => (compile(pattern, MAX_COMPILED_BYTES), MAX_COMPILED_BYTES),
            small => (small, USUAL_COMPILED_BYTES),
        };
        if self.bytes + bytes > MAX_KEPT_BYTES {
            *self = Self::default();
        }
        self.bytes += bytes;
        self.compiled.insert(pattern.into(), compiled);
    }
}

fn compile(pattern: &str, max_bytes: usize) -> Result<Regex, Failure> {
    let build = |pattern: &str| RegexBuilder::new(pattern).size_limit(max_bytes).build().map_err(failure);
    // Alone first, since `a)(b` would pass between the brackets.
    build(pattern).and_then(|_| build(&format!(r"\A(?:{pattern})\z")))
}

fn failure(error: regex::Error) -> Failure {
    let regex::Error::Syntax(message) = error else { return Excess::Pattern.into() };
    // The lines before the last draw the place.
    let reason = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
    needs(format_args!("a valid regular expression ({reason})"))
}
