//! The functions on lists alone.

use std::collections::BTreeSet;

use datalogo_pops::Key;

use super::{Arguments, Failure, needs};

pub(super) fn append(it: &Arguments<'_>) -> Result<Key, Failure> {
    Ok(Key::List(it.list(0)?.iter().chain([&it.keys[1]]).cloned().collect()))
}

pub(super) fn nth(it: &Arguments<'_>) -> Result<Key, Failure> {
    it.list(0)?.get(it.position(1)?).cloned().ok_or_else(|| needs("a position below the list's length"))
}

pub(super) fn sort(it: &Arguments<'_>) -> Result<Key, Failure> {
    let mut members = it.list(0)?.to_vec();
    members.sort();
    Ok(Key::List(members.into()))
}

pub(super) fn unique(it: &Arguments<'_>) -> Result<Key, Failure> {
    let mut seen = BTreeSet::new();
    Ok(Key::List(it.list(0)?.iter().filter(|member| seen.insert(*member)).cloned().collect()))
}
