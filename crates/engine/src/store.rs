//! The relations of one evaluation.

mod arithmetic;
mod events;
mod memo;

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLockReadGuard};

use datalogo_pops::{Key, Value};
use datalogo_program::{KeyId, Keys, Program, Scope, Signature, Source};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::events::Events;
pub(crate) use self::memo::Remarks;
use crate::budget::{Budget, Control, Limit, Meter, lock};
use crate::cache::{Cache, Dictionary, Manner, Stamp, Task};
use crate::context::Context;
use crate::dense::Listing;
use crate::table::{Table, Tuples};

/// An index into the program's relations.
pub(crate) type RelationId = usize;

pub(crate) struct Store<'p> {
    pub(crate) program: &'p Program,
    pub(crate) meter: Meter,
    pub(crate) rounded: Flag,
    keys: Dictionary,
    /// Of the keys that this evaluation has added.
    key_bytes: AtomicUsize,
    pub(crate) relations: Vec<Stored>,
    pub(crate) listing: Option<Listing>,
    /// For each rule whose arithmetic had no answer, as its head and statement, an example.
    pub(crate) unanswered: Mutex<BTreeMap<(RelationId, u32), String>>,
    /// Whether some chain of unknown keys was too long to follow.
    pub(crate) chain_was_cut: Flag,
    pub(crate) lookup_depth: AtomicU32,
    /// Whether working out some unlisted tuple may have rounded, cut a chain or met unanswered arithmetic.
    pub(crate) lookups_had_remarks: Flag,
    /// Keys that nothing names, to speak for all such keys.
    pub(crate) stand_ins: [KeyId; 3],
    events: Events,
    ids: FxHashMap<&'p str, RelationId>,
    contexts: Vec<OnceLock<Arc<Context<'p>>>>,
}

/// Something that any thread may find to be so.
#[derive(Default)]
pub(crate) struct Flag(AtomicBool);

impl Flag {
    pub(crate) fn get(&self) -> bool {
        self.0.load(Relaxed)
    }

    pub(crate) fn raise_if(&self, is_so: bool) {
        if is_so && !self.get() {
            self.0.store(true, Relaxed);
        }
    }

    pub(crate) fn replace(&self, is_so: bool) -> bool {
        self.0.swap(is_so, Relaxed)
    }
}

#[derive(Default)]
pub(crate) struct Stored {
    /// Its stratum and its place among the members, if it is derived.
    pub(crate) home: Option<(usize, usize)>,
    pub(crate) is_final: bool,
    /// Whether an earlier evaluation derived its rows.
    pub(crate) is_reused: bool,
    facts: Option<Arc<Table>>,
    pub(crate) listed: Option<Arc<Table>>,
    dense: Option<Box<DenseTables>>,
    /// What the cache knows its facts and its derived rows by.
    facts_stamp: Option<Stamp>,
    stamp: Option<Stamp>,
}

/// What else is known of a derived relation whose `bot` is not `zero`.
pub(crate) struct DenseTables {
    pub(crate) nonzero: Arc<Table>,
    pub(crate) defined: Arc<Table>,
    pub(crate) notable: Arc<Table>,
    /// Tuples outside the listing that something asked for.
    pub(crate) unlisted: Mutex<Table>,
}

impl<'p> Store<'p> {
    pub(crate) fn new(program: &'p Program, budget: &Budget, control: &Control) -> Self {
        let ids: FxHashMap<&str, RelationId> =
            program.relations.iter().enumerate().map(|(id, relation)| (&*relation.signature.name, id)).collect();
        let stored = |relation: &datalogo_program::Relation| Stored {
            is_final: !relation.signature.derived,
            ..Stored::default()
        };
        let mut relations: Vec<Stored> = program.relations.iter().map(stored).collect();
        for (index, stratum) in program.strata.iter().enumerate() {
            for (member, signature) in stratum.members().iter().enumerate() {
                relations[ids[&*signature.name]].home = Some((index, member));
            }
        }
        let mut store = Self {
            program,
            meter: Meter::new(budget, control),
            rounded: Flag::default(),
            stand_ins: Default::default(),
            keys: control.cache().map(Cache::dictionary).unwrap_or_default(),
            key_bytes: AtomicUsize::new(0),
            relations,
            listing: None,
            unanswered: Mutex::default(),
            chain_was_cut: Flag::default(),
            lookup_depth: AtomicU32::new(0),
            lookups_had_remarks: Flag::default(),
            events: Events::default(),
            ids,
            contexts: program.strata.iter().map(|_| OnceLock::new()).collect(),
        };
        store.stand_ins = [0, 1, 2].map(|index| store.intern(&Key::text(&format!("{0}{0}{index}", char::MAX))));
        store
    }

    pub(crate) fn id(&self, name: &str) -> Option<RelationId> {
        self.ids.get(name).copied()
    }

    pub(crate) fn signature(&self, id: RelationId) -> &'p Arc<Signature> {
        &self.program.relations[id].signature
    }

    pub(crate) fn ids(&self, scope: &Scope) -> Vec<RelationId> {
        scope.relations.iter().map(|signature| self.ids[&*signature.name]).collect()
    }

    pub(crate) fn context(&self, stratum: usize) -> Arc<Context<'p>> {
        self.contexts[stratum].get_or_init(|| Arc::new(Context::of_stratum(self, stratum))).clone()
    }

    /// For each stratum, whether any of these relations needs it.
    pub(crate) fn strata_needed_by(&self, relations: impl IntoIterator<Item = RelationId>) -> Vec<bool> {
        let mut needed = vec![false; self.program.strata.len()];
        let mut pending: Vec<RelationId> = relations.into_iter().collect();
        while let Some(id) = pending.pop() {
            if let Some((stratum, _)) = self.relations[id].home.filter(|&(stratum, _)| !needed[stratum]) {
                needed[stratum] = true;
                pending.extend(self.ids(&self.program.strata[stratum].scope));
            }
        }
        needed
    }

    /// Does some work with at most so many of the operations that are left.
    pub(crate) fn within<T>(&mut self, operations: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let (before, allowed) = (self.meter.work_left(), self.meter.work_left().min(operations));
        self.meter.allow_work(allowed);
        let result = work(self);
        self.meter.allow_work(before - (allowed - self.meter.work_left()));
        result
    }

    /// Does some work that is no part of any result, so its rounding and its unanswered arithmetic are forgotten.
    pub(crate) fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (rounded, unanswered) = (std::mem::take(&mut self.rounded), std::mem::take(&mut self.unanswered));
        let result = work(self);
        (self.rounded, self.unanswered) = (rounded, unanswered);
        result
    }

    /// Keeps the least example, so that the order of the joins does not show.
    pub(crate) fn note_unanswered(&self, rule: (RelationId, u32), example: String) {
        let mut notes = lock(&self.unanswered);
        let known = notes.entry(rule).or_default();
        if known.is_empty() || example < *known {
            *known = example;
        }
    }

    /// Another thread may be waiting to add a key, so the holder must not ask for the dictionary again.
    pub(crate) fn keys(&self) -> RwLockReadGuard<'_, Arc<Keys>> {
        self.keys.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Like [`intern`](Self::intern), for keys that are likely to be new.
    fn intern_all(&self, new: &[Key]) -> SmallVec<[KeyId; 1]> {
        let mut shared = self.keys.write().unwrap_or_else(PoisonError::into_inner);
        // Results may share the dictionary, and only a key that it lacks is worth a copy.
        let is_shared = Arc::strong_count(&shared) > 1;
        let mut ids: SmallVec<[KeyId; 1]> = new.iter().map_while(|key| is_shared.then(|| shared.find(key))?).collect();
        if ids.len() < new.len() {
            let (before, keys) = (shared.bytes(), Arc::make_mut(&mut shared));
            ids.extend(new[ids.len()..].iter().map(|key| keys.intern(key)));
            self.key_bytes.fetch_add(keys.bytes() - before, Relaxed);
        }
        ids
    }

    pub(crate) fn intern(&self, key: &Key) -> KeyId {
        let small = key.as_number().and_then(|number| KeyId::of_integer(number.to_i64()?));
        small.or_else(|| self.keys().find(key)).unwrap_or_else(|| self.intern_all(std::slice::from_ref(key))[0])
    }

    pub(crate) fn key(&self, id: KeyId) -> Key {
        self.keys().key(id)
    }

    /// Whether so many bytes fit beside the keys and all that is held.
    pub(crate) fn fits(&self, bytes: usize) -> Result<(), Limit> {
        self.meter.fits(bytes + self.key_bytes.load(Relaxed))
    }

    /// The facts of a relation as they were written, with this store's keys.
    pub(crate) fn written_facts(&self, id: RelationId) -> Result<Tuples, Limit> {
        let arity = self.signature(id).arity();
        let mut all = Tuples::new(arity);
        for facts in &self.program.relations[id].facts {
            self.meter.spend(facts.len() as u64)?;
            let ids = self.intern_all(facts.keys.interned());
            for (column, keys) in all.columns.iter_mut().enumerate() {
                let cells = facts.cells().chunks_exact(arity).map(|tuple| tuple[column]);
                keys.extend(cells.map(|id| id.index().map_or(id, |index| ids[index]).0));
            }
            all.values.append(facts.values().clone());
        }
        Ok(all)
    }

    /// Adds up the facts of these relations, where that is not done yet.
    pub(crate) fn load(&mut self, ids: &[RelationId]) -> Result<(), Limit> {
        for &id in ids {
            if self.relations[id].facts.is_some() {
                continue;
            }
            let task = || Task::facts(self.program, &self.program.relations[id]);
            let recipe = self.recipe(task, Manner::Plain, (&[], &[]));
            let (facts, stamp) = self.memoized_table(recipe, |store| store.sum_of_facts(id))?;
            (self.relations[id].facts, self.relations[id].facts_stamp) = (Some(facts), stamp);
        }
        Ok(())
    }

    fn sum_of_facts(&mut self, id: RelationId) -> Result<Arc<Table>, Limit> {
        let space = &self.signature(id).space;
        self.meter.hold(self.program.relations[id].facts.iter().fold(0, |sum, it| it.bytes().saturating_add(sum)))?;
        let mut facts = self.written_facts(id)?;
        if space.has_events() {
            facts.values = self.events_of(id)?;
        }
        self.meter.fits(facts.bytes())?;
        facts.values.prepare_for(space);
        self.rounded.raise_if(space.is_float() && facts.len() > 0);
        // Sums of opposite signs can cancel, so `zero` is dropped both before and after.
        let nonzero = |tuples: Tuples| if space.bot_is_zero() { tuples.without(space.zero()) } else { tuples };
        facts = nonzero(facts);
        if !facts.are_distinct() {
            let mut sums = Table::of(Tuples::new(facts.arity()), space);
            self.add_to(&mut sums, facts, space)?;
            facts = nonzero(sums.into_tuples());
        }
        self.meter.hold(facts.bytes())?;
        Ok(Arc::new(Table::of(facts, space)))
    }

    /// Gives the members of a stratum empty tables.
    pub(crate) fn clear(&mut self, context: &Context<'p>) {
        for &id in context.members() {
            let signature = self.signature(id);
            let full = || Table::new(signature.arity());
            (self.relations[id].listed, self.relations[id].stamp) = (Some(Arc::new(full())), None);
            self.relations[id].dense = (!signature.space.bot_is_zero()).then(|| {
                let [nonzero, defined] = [&signature.nonzero_columns, &signature.defined_columns].map(Vec::len);
                let [nonzero, defined, notable] = [Table::new(nonzero), Table::new(defined), full()].map(Arc::new);
                Box::new(DenseTables { nonzero, defined, notable, unlisted: Mutex::new(full()) })
            });
        }
    }

    pub(crate) fn facts(&self, id: RelationId) -> &Arc<Table> {
        self.relations[id].facts.as_ref().expect("a relation's facts are loaded before it is read")
    }

    pub(crate) fn dense(&self, id: RelationId) -> &DenseTables {
        self.relations[id].dense.as_ref().expect("a derived relation is cleared before it is read")
    }

    pub(crate) fn table(&self, id: RelationId, source: Source) -> &Table {
        self.shared(id, source)
    }

    pub(crate) fn shared(&self, id: RelationId, source: Source) -> &Arc<Table> {
        let Some(listed) = &self.relations[id].listed else { return self.facts(id) };
        match source {
            Source::Listed | Source::Changed => listed,
            Source::Nonzero => &self.dense(id).nonzero,
            Source::Defined => &self.dense(id).defined,
            Source::Notable => &self.dense(id).notable,
        }
    }

    pub(crate) fn table_mut(&mut self, id: RelationId, source: Source) -> &mut Table {
        let Stored { listed, dense, .. } = &mut self.relations[id];
        let table = match source {
            Source::Listed | Source::Changed => listed.as_mut(),
            Source::Nonzero => dense.as_mut().map(|tables| &mut tables.nonzero),
            Source::Defined => dense.as_mut().map(|tables| &mut tables.defined),
            Source::Notable => dense.as_mut().map(|tables| &mut tables.notable),
        };
        Arc::make_mut(table.expect("a derived relation is cleared before it is written"))
    }

    /// The value of any tuple at all.
    pub(crate) fn lookup(&self, id: RelationId, tuple: &[KeyId]) -> Result<Value, Limit> {
        let signature = self.signature(id);
        match self.table(id, Source::Listed).get(tuple) {
            Some(value) => Ok(value),
            None if signature.derived && !signature.space.bot_is_zero() => {
                crate::dense::unlisted_value(self, id, tuple)
            }
            None => Ok(signature.space.bot().clone()),
        }
    }
}
