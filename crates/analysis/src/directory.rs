//! Which parts define each relation. The first of them is the relation's home, and checks all its statements.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::chunks::Chunk;
use crate::db::{Db, File};
use crate::item::Name;
use crate::parts::{Part, parts};
use crate::source::lowered;

/// A new relation has this built again, so building it copies no name and hashes none.
pub(crate) struct Directory {
    /// For each part.
    defined: Vec<Arc<Defined>>,
    /// The index of a relation's home, and its position in that part's names.
    homes: HashTable<(u32, u32)>,
    sharing: Arc<FxHashMap<Chunk, Shared>>,
}

#[derive(PartialEq, Eq)]
struct Defined {
    names: Vec<Name>,
    hashes: Vec<u64>,
}

/// The relations that a part defines together with others, by their positions in its chunk's definitions.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Shared {
    /// Those whose home is an earlier part, sorted.
    pub(crate) guests: Vec<u32>,
    /// For those whose home it is, the later definitions, in order.
    pub(crate) continued: FxHashMap<u32, Vec<Definer>>,
}

/// A position in a chunk's definitions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Definer {
    pub(crate) file: u32,
    pub(crate) chunk: Chunk,
    pub(crate) position: u32,
}

#[salsa::tracked]
fn defined(db: &dyn Db, chunk: Chunk) -> Arc<Defined> {
    let names: Vec<Name> = lowered(db, chunk).definitions.iter().map(|(name, _)| name.clone()).collect();
    Arc::new(Defined { hashes: names.iter().map(|name| FxBuildHasher.hash_one(&**name)).collect(), names })
}

#[salsa::tracked(no_eq)]
pub(crate) fn directory(db: &dyn Db, root: File) -> Directory {
    let parts = parts(db, root);
    let all: Vec<Arc<Defined>> = parts.iter().map(|part| defined(db, part.chunk(db)).clone()).collect();
    let mut homes = HashTable::with_capacity(all.iter().map(|it| it.names.len()).sum());
    let mut sharing = FxHashMap::<Chunk, Shared>::default();
    let hash_of = |&(part, position): &(u32, u32)| all[part as usize].hashes[position as usize];
    for (index, (part, own)) in (0..).zip(parts.iter().zip(&all)) {
        for (position, (name, &hash)) in (0..).zip(own.names.iter().zip(&own.hashes)) {
            let is_same = |it: &(u32, u32)| hash_of(it) == hash && all[it.0 as usize].names[it.1 as usize] == *name;
            match homes.entry(hash, is_same, hash_of) {
                Entry::Vacant(entry) => _ = entry.insert((index, position)),
                Entry::Occupied(entry) => {
                    let ((home, first), file, chunk) = (*entry.get(), part.file(db), part.chunk(db));
                    sharing.entry(chunk).or_default().guests.push(position);
                    let continued = &mut sharing.entry(parts[home as usize].chunk(db)).or_default().continued;
                    continued.entry(first).or_default().push(Definer { file, chunk, position });
                }
            }
        }
    }
    Directory { defined: all, homes, sharing: Arc::new(sharing) }
}

/// Most new relations leave this as it was.
#[salsa::tracked]
fn sharing(db: &dyn Db, root: File) -> Arc<FxHashMap<Chunk, Shared>> {
    directory(db, root).sharing.clone()
}

#[salsa::tracked]
pub(crate) fn shared<'db>(db: &'db dyn Db, part: Part<'db>) -> Shared {
    sharing(db, part.root(db)).get(&part.chunk(db)).cloned().unwrap_or_default()
}

impl Directory {
    /// The index of a relation's home among the parts, and its position in that chunk's definitions.
    pub(crate) fn find(&self, name: &str) -> Option<(usize, u32)> {
        let is_it = |&(part, position): &(u32, u32)| *self.defined[part as usize].names[position as usize] == *name;
        self.homes.find(FxBuildHasher.hash_one(name), is_it).map(|&(part, position)| (part as usize, position))
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// In the order of the text. A name comes once for each part that defines it.
    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.defined.iter().flat_map(|it| &it.names)
    }
}

/// The home of a relation.
pub(crate) fn home<'db>(db: &'db dyn Db, root: File, name: &str) -> Option<Part<'db>> {
    directory(db, root).find(name).map(|(index, _)| parts(db, root)[index])
}
