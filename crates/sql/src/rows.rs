//! A join under construction, and the key that each slot holds in its rows.

mod expressions;
mod literals;
mod sums;

use std::collections::BTreeMap;

use datalogo_engine::rule_form::{Lowering, Slot};
use datalogo_program::{Atom, Comparison, Rule, Term, VarSet};

use crate::algebra::Order;
use crate::refusal::Translated;
use crate::scalar::{Scalar, Type, all, listed};
use crate::table::{Shape, Table, nested};
use crate::term::Bindings;

/// What stays the same while one rule is translated.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a, 'p> {
    pub(crate) lowering: &'a Lowering<'p>,
    /// For each relation of the stratum's scope.
    pub(crate) tables: &'a [Table<'p>],
    pub(crate) rule: &'p Rule,
    pub(crate) order: Order,
}

#[derive(Clone, Default)]
pub(crate) struct Rows<'p> {
    /// The lines of `FROM`. The table of the nth has the alias `tn`.
    sources: Vec<String>,
    conditions: Vec<String>,
    /// No key is `NULL`. The slot of a scan's row holds its value.
    slots: BTreeMap<Slot, Scalar>,
    /// How many of the sources and conditions it takes to give the slots their keys.
    binding: (usize, usize),
    /// The values of the atoms that are joined in.
    atoms: Vec<(&'p Atom, Scalar)>,
}

impl Rows<'_> {
    pub(crate) fn select(&self, columns: &str) -> String {
        self.select_from(columns, (self.sources.len(), self.conditions.len()))
    }

    fn select_from(&self, columns: &str, (sources, conditions): (usize, usize)) -> String {
        let mut query = format!("SELECT {columns}");
        self.sources[..sources].iter().for_each(|source| query.extend(["\n", source]));
        for (index, condition) in self.conditions[..conditions].iter().enumerate() {
            query.extend([if index == 0 { "\nWHERE " } else { " AND " }, condition]);
        }
        query
    }

    pub(crate) fn require(&mut self, condition: String) {
        if condition != "TRUE" && !self.conditions.contains(&condition) {
            self.conditions.push(condition);
        }
    }

    /// Joins a table whose first columns must hold these keys, where any is given. Gives its keys and its value.
    pub(crate) fn join(&mut self, source: &str, shape: &Shape, known: &[Option<Scalar>]) -> (Vec<Scalar>, Scalar) {
        self.add("JOIN", source, shape, known)
    }

    /// The value that a table has for these keys, or `NULL`. It must have at most one.
    fn look_up(&mut self, source: &str, shape: &Shape, keys: Vec<Scalar>) -> Scalar {
        self.start();
        self.add("LEFT JOIN", source, shape, &Vec::from_iter(keys.into_iter().map(Some))).1
    }

    /// Where nothing is joined yet, there is one row.
    fn start(&mut self) {
        if self.sources.is_empty() {
            self.sources.push("FROM (SELECT 1) t0".into());
        }
    }

    fn add(&mut self, join: &str, source: &str, shape: &Shape, known: &[Option<Scalar>]) -> (Vec<Scalar>, Scalar) {
        let alias = format!("t{}", self.sources.len());
        let keys = shape.keys.iter().enumerate().map(|(column, &of)| Scalar::new(of, format!("{alias}.k{column}")));
        let keys = Vec::from_iter(keys);
        let matches =
            keys.iter().zip(known).filter_map(|(key, known)| Some(key.matches(Comparison::Equal, known.as_ref()?)));
        let matches = all(matches);
        if self.sources.is_empty() {
            self.sources.push(format!("FROM {source} {alias}"));
            self.require(matches);
        } else {
            self.sources.push(format!("{join} {source} {alias} ON {matches}"));
        }
        (keys, Scalar::new(shape.value, format!("{alias}.v")))
    }

    /// Joins a table whose columns are these slots, and gives its value.
    fn join_slots(&mut self, source: &str, shape: &Shape, slots: &[Slot]) -> Scalar {
        let known = Vec::from_iter(slots.iter().map(|slot| self.slots.get(slot).cloned()));
        let (keys, value) = self.join(source, shape, &known);
        for (&slot, key) in slots.iter().zip(keys) {
            if !self.has(slot) {
                self.set(slot, key);
            }
        }
        value
    }

    fn has(&self, slot: Slot) -> bool {
        self.slots.contains_key(&slot)
    }

    fn has_all(&self, slots: &VarSet) -> bool {
        slots.iter().all(|slot| self.has(slot))
    }

    fn key(&self, slot: Slot) -> Scalar {
        self.slots.get(&slot).cloned().unwrap_or_else(Scalar::never)
    }

    fn keys(&self, slots: &[Slot]) -> Vec<Scalar> {
        slots.iter().map(|&slot| self.key(slot)).collect()
    }

    fn term(&self, term: &Term) -> Translated<Scalar> {
        Bindings(&|var| self.key(var)).term(term)
    }

    fn set(&mut self, slot: Slot, key: Scalar) {
        if key.of == Type::Never {
            self.require("FALSE".into());
        }
        self.slots.insert(slot, key);
        self.binding = (self.sources.len(), self.conditions.len());
    }

    /// Keeps the rows in which a slot holds a key. If it holds none yet, it does from now on.
    fn equate(&mut self, slot: Slot, key: Scalar) {
        match self.slots.get(&slot) {
            Some(known) => self.require(known.matches(Comparison::Equal, &key)),
            None => {
                self.require(key.is_there());
                self.set(slot, key);
            }
        }
    }

    /// A new join, which starts from the distinct keys that these slots hold here, and perhaps from some more.
    fn seed<'p>(&self, slots: &[Slot]) -> Rows<'p> {
        let mut seed = Rows::default();
        if !slots.is_empty() {
            let keys = self.keys(slots);
            let columns = keys.iter().enumerate().map(|(column, key)| format!("{} AS k{column}", key.widened(key.of)));
            let query = self.select_from(&format!("DISTINCT {}", listed(columns)), self.binding);
            let shape = Shape { keys: keys.iter().map(|key| key.of).collect(), value: Type::Never };
            seed.join_slots(&nested(&query), &shape, slots);
        }
        seed
    }
}
