//! Frees the keys that only dropped results and unfinished work had.

use std::sync::{Arc, RwLock};

use datalogo_program::{KeyId, Keys};
use rustc_hash::FxHashMap;

use super::State;

/// So few are not worth a search.
const SLACK_BYTES: usize = 4 << 20;

impl State {
    /// It searches each time that the dictionary has doubled, and renumbers only if that frees half of it.
    pub(super) fn compact(&mut self) {
        let old = self.dictionary();
        // Once a table is dropped, its keys may be most of a dictionary that has not grown.
        let kept_bytes: usize = self.entries.values().flatten().map(|it| it.product.bytes).sum();
        let has_shrunk = kept_bytes < self.kept_bytes / 2;
        self.kept_bytes = if has_shrunk { kept_bytes } else { self.kept_bytes.max(kept_bytes) };
        if old.bytes() < SLACK_BYTES || !has_shrunk && old.bytes() < 2 * self.searched_bytes {
            return;
        }
        self.searched_bytes = old.bytes();
        let mut is_used = vec![false; old.interned().len()];
        for table in self.entries.values().flatten().flat_map(|entry| &entry.product.tables) {
            table.columns.iter().flatten().filter_map(|&id| KeyId(id).index()).for_each(|index| is_used[index] = true);
        }
        let keys = || old.interned().iter().zip(&is_used);
        if keys().filter(|(_, is_used)| **is_used).map(|(key, _)| Keys::bytes_of(key)).sum::<usize>() > old.bytes() / 2
        {
            return;
        }
        let mut new = Keys::default();
        let ids = Vec::from_iter(keys().map(|(key, &is_used)| if is_used { new.intern(key) } else { KeyId(0) }));
        let renumber = |id: u32| KeyId(id).index().map_or(id, |index| ids[index].0);
        // An answer may share its relation's table. The old one is held, so that no other gets its address.
        let mut done = FxHashMap::default();
        for table in self.entries.values_mut().flatten().flat_map(|entry| &mut entry.product.tables) {
            if table.columns.iter().flatten().any(|&id| renumber(id) != id) {
                let both = || (table.clone(), Arc::new(table.renumbered(renumber)));
                let renumbered = done.entry(Arc::as_ptr(table)).or_insert_with(both).1.clone();
                *table = renumbered;
            }
        }
        (self.searched_bytes, self.keys) = (new.bytes(), Arc::new(RwLock::new(Arc::new(new))));
    }
}
