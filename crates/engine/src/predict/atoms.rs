//! Counts a stratum's ground atoms, without grounding it, from the keys that can reach each column.

use datalogo_program::{Blank, KeyId, Rows, Size, Source, Support, Term, Var};
use rustc_hash::FxHashSet;

use crate::budget::Limit;
use crate::context::Context;
use crate::store::Store;

/// `None` stands for keys that are computed, and so may be any.
type Reach = Option<FxHashSet<KeyId>>;

/// How many equalities between variables are followed from a column.
const MAX_HOPS: u32 = 2;

/// `None` if keys are computed, or `bot` is not `zero`: then only grounding can tell.
pub(super) fn count(store: &Store<'_>, index: usize) -> Result<Option<Size<'static>>, Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    if !stratum.is_sparse() {
        return Ok(None);
    }
    let of_facts = |&id: &usize| {
        store.facts(id).columns.iter().map(|column| column.iter().copied().map(KeyId).collect()).collect()
    };
    let mut flow = Flow { store, context: &context, columns: context.members().iter().map(of_facts).collect() };
    let supports: Vec<_> = stratum
        .rules
        .iter()
        .map(|rule| context.supports.outside(&rule.body, context.space(rule.head), Blank::Zero))
        .collect();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (rule, support) in stratum.rules.iter().zip(&supports) {
            for column in 0..flow.columns[rule.head].len() {
                let Some(keys) = flow.reach(column, support, support, MAX_HOPS)? else { return Ok(None) };
                keys.into_iter().for_each(|key| grew |= flow.columns[rule.head][column].insert(key));
            }
        }
    }
    let mut size = Size { atoms: 0, finite_atoms: 0, least_weight: None };
    for (member, columns) in flow.columns.iter().enumerate() {
        let atoms = columns.iter().try_fold(1u64, |atoms, keys| atoms.checked_mul(keys.len() as u64));
        let Some(total) = atoms.and_then(|atoms| atoms.checked_add(size.atoms)) else { return Ok(None) };
        size.finite_atoms += if context.space(member).laws().height.is_some() { total - size.atoms } else { 0 };
        size.atoms = total;
    }
    Ok(Some(size))
}

/// The atoms that an evaluation has left in the store.
pub(super) fn listed(store: &Store<'_>, index: usize) -> Size<'static> {
    let (context, mut size) = (store.context(index), Size { atoms: 0, finite_atoms: 0, least_weight: None });
    for (member, &id) in context.members().iter().enumerate() {
        let rows = store.table(id, Source::Listed).len() as u64;
        size.atoms += rows;
        size.finite_atoms += if context.space(member).laws().height.is_some() { rows } else { 0 };
    }
    size
}

struct Flow<'a, 'p> {
    store: &'a Store<'p>,
    context: &'a Context<'p>,
    /// For each member, the keys found so far for each column.
    columns: Vec<Vec<FxHashSet<KeyId>>>,
}

impl Flow<'_, '_> {
    /// The keys that `var` can have where `part`, a part of `whole`, holds.
    fn reach(&self, var: Var, part: &Support<'_>, whole: &Support<'_>, hops: u32) -> Result<Reach, Limit> {
        self.store.meter.spend(1)?;
        let each = |parts: &[Support<'_>]| {
            parts.iter().map(|part| self.reach(var, part, whole, hops)).collect::<Result<Vec<Reach>, _>>()
        };
        Ok(match part {
            Support::Nowhere => Some(FxHashSet::default()),
            Support::Rows(rows) => self.of_rows(var, rows)?,
            Support::Equal(Term::Var(this), other) | Support::Equal(other, Term::Var(this)) if *this == var => {
                match other {
                    Term::Const(key) => Some(FxHashSet::from_iter([self.store.intern(key)])),
                    Term::Var(other) if hops > 0 => self.reach(*other, whole, whole, hops - 1)?,
                    _ => None,
                }
            }
            Support::And(parts) => each(parts)?.into_iter().flatten().reduce(|a, b| &a & &b),
            Support::Or(parts) => each(parts)?.into_iter().try_fold(FxHashSet::default(), |mut all, keys| {
                all.extend(keys?);
                Some(all)
            }),
            Support::Exists(_, body) => self.reach(var, body, whole, hops)?,
            _ => None,
        })
    }

    fn of_rows(&self, var: Var, rows: &Rows<'_>) -> Result<Reach, Limit> {
        let Some(column) = rows.arguments.iter().position(|term| **term == Term::Var(var)) else { return Ok(None) };
        if let Some(columns) = self.columns.get(rows.relation) {
            self.store.meter.spend(columns[column].len() as u64)?;
            return Ok(Some(columns[column].clone()));
        }
        let table = self.store.table(self.context.ids[rows.relation], rows.source);
        self.store.meter.spend(table.len() as u64)?;
        let constant = |(term, keys): (&&Term, _)| match term {
            Term::Const(key) => Some((self.store.intern(key).0, keys)),
            _ => None,
        };
        let constants: Vec<(u32, &Vec<u32>)> = rows.arguments.iter().zip(&table.columns).filter_map(constant).collect();
        let matching = (0..table.len()).filter(|&row| constants.iter().all(|(key, keys)| keys[row] == *key));
        Ok(Some(matching.map(|row| KeyId(table.columns[column][row])).collect()))
    }
}
