//! Any text comes back from its tree, and its pieces have the errors of the whole.
#![no_main]

use datalogo_syntax::{parse, split};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let whole = parse(text);
    assert_eq!(whole.syntax().to_string(), text);
    assert!(whole.errors().iter().all(|error| text.get(std::ops::Range::<usize>::from(error.range)).is_some()));
    let of_pieces: usize = split(text).into_iter().map(|piece| parse(&text[piece]).errors().len()).sum();
    assert_eq!(of_pieces, whole.errors().len());
});
