use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use datalogo_pops::{Key, MAX_KEY_SIZE, Number};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A key in a machine word. A small whole number stands for itself; any other key is an index into [`Keys`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeyId(pub u32);

const FIRST_INTERNED: u32 = 1 << 31;

/// Negative numbers down to this one are their two's complement, which leaves the ids between for interned keys.
const LEAST_SMALL: i32 = -(1 << 30);

impl KeyId {
    /// The id of a whole number below 2³¹, which is the same in every dictionary.
    #[inline]
    pub fn small(number: u64) -> Option<Self> {
        (number < u64::from(FIRST_INTERNED)).then_some(Self(number as u32))
    }

    /// Like [`small`](Self::small), for negative numbers too.
    #[inline]
    pub fn of_integer(number: i64) -> Option<Self> {
        (i64::from(LEAST_SMALL)..=i64::from(i32::MAX)).contains(&number).then_some(Self(number as u32))
    }

    /// The number that this is, if it stands for itself.
    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        (self.0 as i32 >= LEAST_SMALL).then_some((self.0 as i32).into())
    }

    #[inline]
    pub fn interned(index: usize) -> Self {
        Self(FIRST_INTERNED + index as u32)
    }

    /// The place in its dictionary of a key that is not a small number.
    #[inline]
    pub fn index(self) -> Option<usize> {
        self.as_integer().is_none().then(|| (self.0 - FIRST_INTERNED) as usize)
    }
}

/// A dictionary of keys.
#[derive(Clone, Debug, Default)]
pub struct Keys {
    keys: Vec<Key>,
    /// Made at the first look-up. Each index has its hash beside it, so that growing the table reads no key.
    ids: OnceLock<HashTable<(u32, u32)>>,
    bytes: usize,
}

impl Keys {
    pub fn intern(&mut self, key: &Key) -> KeyId {
        small(key).unwrap_or_else(|| {
            let hash = hash(key);
            self.find_by(hash, |known| known == key).unwrap_or_else(|| self.insert(hash, key.clone()))
        })
    }

    /// Like `intern`, but allocates only for new text.
    pub fn intern_text(&mut self, text: &str) -> KeyId {
        let hash = FxBuildHasher.hash_one(text) as u32;
        let found = self.find_by(hash, |known| matches!(known, Key::Text(known) if **known == *text));
        found.unwrap_or_else(|| self.insert(hash, Key::text(text)))
    }

    /// Like `intern_text`, for a reader that knows its own texts apart, and so gives this method none twice.
    ///
    /// While only this method has been used, no text can be here already, and the hash table is spared.
    pub fn intern_new_text(&mut self, text: &str) -> KeyId {
        if self.ids.get().is_some() { self.intern_text(text) } else { self.push(Key::text(text)) }
    }

    pub fn find(&self, key: &Key) -> Option<KeyId> {
        small(key).or_else(|| self.find_by(hash(key), |known| known == key))
    }

    fn find_by(&self, hash: u32, is_it: impl Fn(&Key) -> bool) -> Option<KeyId> {
        let (index, _) =
            self.ids().find(widened(hash), |&(index, own)| own == hash && is_it(&self.keys[index as usize]))?;
        Some(KeyId(FIRST_INTERNED + index))
    }

    fn ids(&self) -> &HashTable<(u32, u32)> {
        self.ids.get_or_init(|| {
            let mut ids = HashTable::with_capacity(self.keys.len());
            (0..).zip(&self.keys).for_each(|(index, key)| list(&mut ids, index, hash(key)));
            ids
        })
    }

    fn insert(&mut self, hash: u32, key: Key) -> KeyId {
        if let Some(ids) = self.ids.get_mut() {
            list(ids, self.keys.len() as u32, hash);
        }
        self.push(key)
    }

    fn push(&mut self, key: Key) -> KeyId {
        self.bytes += Self::bytes_of(&key);
        self.keys.push(key);
        KeyId::interned(self.keys.len() - 1)
    }

    pub fn key(&self, id: KeyId) -> Key {
        let small = || Key::Number(Number::integer((id.0 as i32).into()));
        id.index().map_or_else(small, |index| self.keys[index].clone())
    }

    /// The order of two keys.
    #[inline]
    pub fn compare(&self, a: KeyId, b: KeyId) -> Ordering {
        match (a.index(), b.index()) {
            (None, None) => a.as_integer().cmp(&b.as_integer()),
            (Some(a), Some(b)) => self.keys[a].cmp(&self.keys[b]),
            _ => self.key(a).cmp(&self.key(b)),
        }
    }

    /// The keys that are not small numbers, by [`KeyId::index`].
    pub fn interned(&self) -> &[Key] {
        &self.keys
    }

    /// About how much memory this dictionary takes.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// About how much a key adds to that.
    pub fn bytes_of(key: &Key) -> usize {
        let own = 48 + key.as_number().map_or(32, |number| number.length() as usize / 2);
        let long_text = if let Key::Text(text) = key { text.len().saturating_sub(32) } else { 0 };
        own + long_text + key.size().unwrap_or(MAX_KEY_SIZE) * size_of::<Key>()
    }
}

fn list(ids: &mut HashTable<(u32, u32)>, index: u32, hash: u32) {
    ids.insert_unique(widened(hash), (index, hash), |&(_, own)| widened(own));
}

fn small(key: &Key) -> Option<KeyId> {
    key.as_number().and_then(Number::to_i64).and_then(KeyId::of_integer)
}

/// The table takes a slot from the low bits, and a tag from the highest.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

fn hash(key: &Key) -> u32 {
    let whole = match key {
        Key::Text(text) => FxBuildHasher.hash_one(&**text),
        Key::Number(number) => FxBuildHasher.hash_one(number),
        Key::Tuple(_) | Key::List(_) => FxBuildHasher.hash_one(key),
    };
    whole as u32
}

impl PartialEq for Keys {
    fn eq(&self, other: &Self) -> bool {
        self.keys == other.keys
    }
}

impl Eq for Keys {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_has_one_id_whichever_way_it_came() {
        let mut keys = Keys::default();
        let [a, b] = ["a", "b"].map(|text| keys.intern_new_text(text));
        assert_eq!(keys.clone().find(&Key::text("b")), Some(b));
        let c = keys.intern_text("c");
        assert_eq!([keys.intern_text("a"), keys.intern_new_text("c")], [a, c]);
        let d = keys.intern_new_text("d");
        assert_eq!((keys.intern(&Key::text("d")), keys.interned().len()), (d, 4));
    }
}
