//! The relations of one evaluation.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use datalogo_pops::{Key, Rounding, Space, Value};
use datalogo_program::{KeyId, Keys, Program, Scope, Signature, Source};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Control, Limit, Meter, Progress};
use crate::dense::Listing;
use crate::evaluator::Context;
use crate::table::{Table, Tuple};

/// An index into the program's relations.
pub(crate) type RelationId = usize;

pub(crate) struct Store<'p> {
    pub(crate) program: &'p Program,
    pub(crate) meter: Meter,
    pub(crate) rounding: Rounding,
    pub(crate) keys: RefCell<Keys>,
    pub(crate) relations: Vec<Stored>,
    pub(crate) listing: Option<Listing>,
    /// For each rule whose arithmetic had no answer, as its head and statement, an example.
    pub(crate) unanswered: RefCell<BTreeMap<(RelationId, u32), String>>,
    /// Whether some chain of unknown keys was too long to follow.
    pub(crate) chain_was_cut: Cell<bool>,
    pub(crate) lookup_depth: Cell<u32>,
    /// The product of the lengths of the ranges that are being listed.
    pub(crate) open_ranges: Cell<u64>,
    /// Keys that nothing names, to speak for all such keys.
    pub(crate) stand_ins: [KeyId; 3],
    ids: FxHashMap<&'p str, RelationId>,
    contexts: Vec<OnceCell<Rc<Context<'p>>>>,
}

#[derive(Default)]
pub(crate) struct Stored {
    /// Its stratum and its place among the members, if it is derived.
    pub(crate) home: Option<(usize, usize)>,
    pub(crate) is_final: bool,
    facts: Option<Box<Table>>,
    pub(crate) tables: Option<Box<Tables>>,
}

/// What is known of a derived relation.
#[derive(Default)]
pub(crate) struct Tables {
    pub(crate) listed: Table,
    pub(crate) changed: Table,
    pub(crate) nonzero: Table,
    pub(crate) defined: Table,
    pub(crate) notable: Table,
    /// Where `bot` is not `zero`: tuples outside the listing that something asked for.
    pub(crate) unlisted: RefCell<Table>,
}

impl Tables {
    pub(crate) fn source_mut(&mut self, source: Source) -> &mut Table {
        match source {
            Source::Listed => &mut self.listed,
            Source::Changed => &mut self.changed,
            Source::Nonzero => &mut self.nonzero,
            Source::Defined => &mut self.defined,
            Source::Notable => &mut self.notable,
        }
    }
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
        let mut keys = Keys::default();
        Self {
            program,
            meter: Meter::new(budget, control),
            rounding: Rounding::default(),
            stand_ins: [0, 1, 2].map(|index| keys.intern_text(&format!("{0}{0}{index}", char::MAX))),
            keys: RefCell::new(keys),
            relations,
            listing: None,
            unanswered: RefCell::default(),
            chain_was_cut: Cell::new(false),
            lookup_depth: Cell::new(0),
            open_ranges: Cell::new(1),
            ids,
            contexts: program.strata.iter().map(|_| OnceCell::new()).collect(),
        }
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

    pub(crate) fn context(&self, stratum: usize) -> Rc<Context<'p>> {
        self.contexts[stratum].get_or_init(|| Rc::new(Context::of_stratum(self, stratum))).clone()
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

    pub(crate) fn intern(&self, key: &Key) -> KeyId {
        self.keys.borrow_mut().intern(key)
    }

    pub(crate) fn key(&self, id: KeyId) -> Key {
        self.keys.borrow().key(id)
    }

    pub(crate) fn add(&self, space: &Space, a: &Value, b: &Value) -> Result<Value, Limit> {
        if !space.laws().distributive {
            self.meter.admit_pairs(a, b)?;
        }
        self.meter.admit(space.add(a, b))
    }

    pub(crate) fn mul(&self, space: &Space, a: &Value, b: &Value) -> Result<Value, Limit> {
        self.meter.admit_pairs(a, b)?;
        self.meter.admit(space.mul(a, b, &self.rounding))
    }

    /// Adds a value to a tuple with ⊕. A table of a space whose `bot` is `zero` holds no `zero`.
    pub(crate) fn accumulate(
        &self,
        table: &mut Table,
        space: &Space,
        tuple: &[KeyId],
        value: Value,
    ) -> Result<(), Limit> {
        if space.bot_is_zero() && value == *space.zero() {
            return Ok(());
        }
        match table.find(tuple) {
            Some(row) => table.values.set(row, self.add(space, &table.values.get(row), &value)?),
            None => _ = table.push(tuple, value),
        }
        self.meter.fits(table.bytes() + self.keys.borrow().bytes())
    }

    /// Maps the keys of another dictionary to this one's.
    pub(crate) fn translation(&self, keys: &Keys) -> impl Fn(KeyId) -> KeyId + use<> {
        let ids: Vec<KeyId> = keys.interned().iter().map(|key| self.intern(key)).collect();
        move |id| id.index().map_or(id, |index| ids[index])
    }

    /// Adds up the facts of these relations, where that is not done yet.
    pub(crate) fn load(&mut self, ids: &[RelationId]) -> Result<(), Limit> {
        for &id in ids {
            if self.relations[id].facts.is_some() {
                continue;
            }
            let signature = self.signature(id);
            let mut table = Table::new(signature.arity());
            for facts in &self.program.relations[id].facts {
                let translate = self.translation(&facts.keys);
                for row in 0..facts.len() {
                    self.meter.spend(1)?;
                    let tuple: Tuple = facts.tuple(row).iter().map(|&key| translate(key)).collect();
                    self.accumulate(&mut table, &signature.space, &tuple, facts.values().get(row))?;
                }
            }
            // Sums of opposite signs can cancel.
            if signature.space.bot_is_zero() && !signature.space.laws().idempotent {
                table = without_zeros(table, &signature.space);
            }
            self.meter.hold(table.bytes())?;
            self.relations[id].facts = Some(Box::new(table));
        }
        Ok(())
    }

    /// Gives the members of a stratum empty tables.
    pub(crate) fn clear(&mut self, context: &Context<'p>) {
        for &id in context.members() {
            let signature = self.signature(id);
            let full = || Table::new(signature.arity());
            self.relations[id].tables = Some(Box::new(Tables {
                listed: full(),
                changed: full(),
                nonzero: Table::new(signature.nonzero_columns.len()),
                defined: Table::new(signature.defined_columns.len()),
                notable: full(),
                unlisted: RefCell::new(full()),
            }));
        }
    }

    pub(crate) fn facts(&self, id: RelationId) -> &Table {
        self.relations[id].facts.as_ref().expect("a relation's facts are loaded before it is read")
    }

    pub(crate) fn tables(&self, id: RelationId) -> &Tables {
        self.relations[id].tables.as_ref().expect("a derived relation is cleared before it is read")
    }

    pub(crate) fn tables_mut(&mut self, id: RelationId) -> &mut Tables {
        self.relations[id].tables.as_mut().expect("a derived relation is cleared before it is written")
    }

    pub(crate) fn table(&self, id: RelationId, source: Source) -> &Table {
        let Some(tables) = &self.relations[id].tables else { return self.facts(id) };
        match source {
            Source::Listed => &tables.listed,
            Source::Changed => &tables.changed,
            Source::Nonzero => &tables.nonzero,
            Source::Defined => &tables.defined,
            Source::Notable => &tables.notable,
        }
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

    /// How many tuples the members of a stratum list.
    pub(crate) fn rows(&self, context: &Context<'p>) -> u64 {
        context.members().iter().map(|&id| self.tables(id).listed.len() as u64).sum()
    }

    pub(crate) fn report(&self, context: &Context<'p>, step: u64) {
        let rows = context.members().iter().take(64).map(|&id| self.tables(id).listed.len() as u64).sum();
        self.meter.control.report(Progress { step, rows, ..context.progress });
    }
}

pub(crate) fn without_zeros(table: Table, space: &Space) -> Table {
    let is_zero = |row: usize| table.values.get(row) == *space.zero();
    if !(0..table.len()).any(is_zero) {
        return table;
    }
    let mut kept = Table::new(table.arity);
    (0..table.len())
        .filter(|&row| !is_zero(row))
        .for_each(|row| _ = kept.push(table.tuple(row), table.values.get(row)));
    kept
}
