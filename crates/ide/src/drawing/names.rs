//! The names of keys, so that 65 reads WLG.

use datalogo_engine::Rows;
use datalogo_pops::Key;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// How many edges are looked at to see whether the nodes have names.
const SAMPLE: usize = 100;

/// Two columns of a relation: the keys, and their names.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(super) struct Naming {
    pub(super) relation: String,
    pub(super) key: usize,
    pub(super) name: usize,
}

#[derive(Debug, Default)]
pub(super) struct Names {
    /// Of several names, a key has the least.
    names: FxHashMap<Key, Key>,
}

impl Names {
    pub(super) fn new(rows: &Rows, naming: &Naming) -> Self {
        let mut names = FxHashMap::<Key, Key>::default();
        for row in 0..rows.len() {
            let name = rows.key(row, naming.name);
            let known = names.entry(rows.key(row, naming.key)).or_insert_with(|| name.clone());
            *known = name.min(known.clone());
        }
        Self { names }
    }

    /// The names, if that is plainly what they are: numbers have one text each, few share it, and few nodes lack one.
    pub(super) fn if_safe(rows: &Rows, naming: &Naming, edges: &Rows, ends: [usize; 2]) -> Option<Self> {
        let is_most = |part: usize, all: usize| all > 0 && part * 10 >= all * 9;
        // A code such as `360` is read as a number, so not every name need be text.
        let is_entry = |&row: &usize| {
            rows.key(row, naming.key).as_number().is_some() && matches!(rows.key(row, naming.name), Key::Text(_))
        };
        if !is_most((0..rows.len()).filter(is_entry).count(), rows.len()) {
            return None;
        }
        let distinct: FxHashSet<_> = (0..rows.len()).map(|row| rows.key_id(row, naming.name)).collect();
        let names = is_most(distinct.len(), rows.len()).then(|| Self::new(rows, naming))?;
        let sample = (0..edges.len()).step_by(edges.len().div_ceil(SAMPLE).max(1));
        let nodes: Vec<Key> = sample.flat_map(|row| ends.map(|end| edges.key(row, end))).collect();
        let named = nodes.iter().filter(|key| names.names.contains_key(key)).count();
        (names.names.len() == rows.len() && is_most(named, nodes.len())).then_some(names)
    }

    /// Text goes without its quotes.
    pub(super) fn of(&self, key: &Key) -> Option<String> {
        self.names.get(key).map(|name| match name {
            Key::Text(text) => text.to_string(),
            other => other.to_string(),
        })
    }

    /// The keys that have this name; or if none has, those that have it in another case.
    pub(super) fn keys_named(&self, name: &Key) -> Vec<&Key> {
        let those =
            |fits: &dyn Fn(&Key) -> bool| Vec::from_iter(self.names.iter().filter(|it| fits(it.1)).map(|it| it.0));
        let mut keys = those(&|it| it == name);
        if let (true, Key::Text(name)) = (keys.is_empty(), name) {
            keys = those(&|it| matches!(it, Key::Text(it) if it.eq_ignore_ascii_case(name)));
        }
        keys.sort_unstable();
        keys
    }
}
