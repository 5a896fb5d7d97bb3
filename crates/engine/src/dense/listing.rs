//! The keys that the rules connect to a column, over which a relation whose `bot` is not `zero` is listed.

use std::collections::BTreeSet;

use datalogo_pops::{Key, Number};
use datalogo_program::{Comparison, ExprKind, KeyId, Rule, Source, Stratum, Term};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::budget::Limit;
use crate::context::Context;
use crate::store::{RelationId, Store};
use crate::table::{Tuple, Tuples};

/// A range that only tests a key may be vast, so one adds to the listing only while that stays within so many tuples.
const MAX_TUPLES_OF_RANGES: u64 = 1000;

/// Columns that share a variable in some rule form a class, and share their keys.
pub(crate) struct Listing {
    /// For each relation, the class of each column.
    classes: Vec<Vec<usize>>,
    /// The keys of each class that some listed column is in.
    keys: FxHashMap<usize, BTreeSet<KeyId>>,
    /// The strata before this one have added their keys.
    next_stratum: usize,
}

#[derive(Default)]
struct Links {
    nodes: usize,
    pairs: Vec<(usize, usize)>,
    constants: Vec<(usize, KeyId)>,
}

impl Links {
    fn fresh(&mut self, count: usize) -> usize {
        self.nodes += count;
        self.nodes - count
    }

    fn add_rule(&mut self, store: &Store<'_>, rule: &Rule, first_column: impl Fn(usize) -> usize, arity: usize) {
        let first_var = self.fresh(rule.variables.len());
        self.pairs.extend((0..arity).map(|column| (first_column(rule.head) + column, first_var + column)));
        let mut link = |node: usize, term: &Term| match term {
            Term::Var(var) => self.pairs.push((node, first_var + var)),
            Term::Const(key) => self.constants.push((node, store.intern(key))),
            _ => {}
        };
        rule.body.walk(&mut |expr| match &expr.kind {
            ExprKind::Atom(atom) => {
                (first_column(atom.relation)..).zip(&atom.arguments).for_each(|(node, term)| link(node, term))
            }
            ExprKind::CompareKeys(Comparison::Equal, Term::Var(var), term)
            | ExprKind::CompareKeys(Comparison::Equal, term, Term::Var(var)) => link(first_var + var, term),
            _ => {}
        });
    }
}

impl Listing {
    fn new(store: &Store<'_>) -> Result<Self, Limit> {
        let (program, mut links) = (store.program, Links::default());
        let first_columns: Vec<usize> =
            program.relations.iter().map(|relation| links.fresh(relation.signature.arity())).collect();
        for stratum in &program.strata {
            let ids = store.ids(&stratum.scope);
            for rule in &stratum.rules {
                links.add_rule(
                    store,
                    rule,
                    |relation| first_columns[ids[relation]],
                    stratum.members()[rule.head].arity(),
                );
            }
        }
        let mut sets = UnionFind::new(links.nodes);
        links.pairs.into_iter().for_each(|(a, b)| _ = sets.union(a, b));
        let class_of = sets.into_labeling();
        let mut listing = Self { classes: Vec::new(), keys: FxHashMap::default(), next_stratum: 0 };
        for (relation, first) in program.relations.iter().zip(first_columns) {
            let classes = class_of[first..first + relation.signature.arity()].to_vec();
            if relation.signature.derived && !relation.signature.space.bot_is_zero() {
                listing.keys.extend(classes.iter().map(|&class| (class, BTreeSet::new())));
            }
            listing.classes.push(classes);
        }
        for (node, key) in links.constants {
            listing.keys.get_mut(&class_of[node]).into_iter().for_each(|keys| _ = keys.insert(key));
        }
        for (id, relation) in program.relations.iter().enumerate() {
            if listing.classes[id].iter().any(|class| listing.keys.contains_key(class)) {
                listing.add(store, id, 0..relation.signature.arity(), &store.written_facts(id)?)?;
            }
        }
        Ok(listing)
    }

    /// Adds the keys of rows that hold these columns of a relation.
    fn add(
        &mut self,
        store: &Store<'_>,
        id: RelationId,
        columns: impl Iterator<Item = usize>,
        rows: &Tuples,
    ) -> Result<(), Limit> {
        for (column, cells) in columns.zip(&rows.columns) {
            let Some(keys) = self.keys.get_mut(&self.classes[id][column]) else { continue };
            for &key in cells {
                store.meter.spend(1)?;
                keys.insert(KeyId(key));
            }
        }
        Ok(())
    }
}

/// For each member of a stratum, the keys of each column.
pub(super) fn keys_of_columns(store: &mut Store<'_>, context: &Context<'_>) -> Result<Vec<Vec<Vec<KeyId>>>, Limit> {
    let mut listing = store.listing.take().map_or_else(|| Listing::new(store), Ok)?;
    let current = context.progress.stratum - 1;
    for stratum in store.program.strata.iter().take(current).skip(listing.next_stratum) {
        for id in stratum
            .members()
            .iter()
            .filter_map(|member| store.id(&member.name))
            .filter(|&id| store.relations[id].is_final)
        {
            let table = store.table(id, Source::Listed);
            listing.add(store, id, 0..table.arity(), table)?;
        }
    }
    listing.next_stratum = current;
    for &id in context.members() {
        let (signature, tables) = (store.signature(id), store.dense(id));
        listing.add(store, id, 0..signature.arity(), &tables.notable)?;
        listing.add(store, id, signature.nonzero_columns.iter().copied(), &tables.nonzero)?;
    }
    let of_member = |&id: &RelationId| {
        listing.classes[id].iter().map(|class| listing.keys[class].iter().copied().collect()).collect()
    };
    let keys = context.members().iter().map(of_member).collect();
    store.listing = Some(listing);
    Ok(keys)
}

/// All that the rest of the program has to say on a stratum's listing: for each column of its members, the first that
/// is of the same class, and the keys.
pub(crate) fn listing_of(store: &mut Store<'_>, context: &Context<'_>) -> Result<Vec<(usize, Vec<Key>)>, Limit> {
    let columns = keys_of_columns(store, context)?.into_iter().flatten();
    let of_members =
        |listing: &Listing| Vec::from_iter(context.members().iter().flat_map(|&id| listing.classes[id].clone()));
    let (classes, keys) = (store.listing.as_ref().map(of_members).unwrap_or_default(), store.keys());
    let first_of = |class: &usize| classes.iter().take_while(|it| *it != class).count();
    Ok(classes
        .iter()
        .zip(columns)
        .map(|(class, ids)| (first_of(class), ids.iter().map(|&id| keys.key(id)).collect()))
        .collect())
}

/// Adds the numbers of each written range that a rule puts a column of its head in.
pub(super) fn add_ranges(store: &Store<'_>, stratum: &Stratum, keys: &mut [Vec<Vec<KeyId>>]) {
    let mut ranges = BTreeSet::new();
    for rule in &stratum.rules {
        rule.body.walk(&mut |expr| {
            if let ExprKind::InRange(terms) = &expr.kind
                && let [Term::Var(column), Term::Const(Key::Number(least)), Term::Const(Key::Number(greatest))] =
                    &**terms
                && *column < keys[rule.head].len()
                && let Some(ends) = least.ceiling().to_i64().zip(greatest.floor().to_i64())
            {
                ranges.insert((rule.head, *column, ends));
            }
        });
    }
    for (member, column, (first, last)) in ranges {
        let others = keys[member].iter().enumerate().filter(|(other, _)| *other != column);
        let tuples =
            others.fold(last.abs_diff(first), |count, (_, keys)| count.saturating_mul(keys.len().max(1) as u64));
        if tuples < MAX_TUPLES_OF_RANGES {
            let keys = &mut keys[member][column];
            keys.extend((first..=last).map(|number| store.intern(&Key::Number(Number::integer(number)))));
            keys.sort_unstable();
            keys.dedup();
        }
    }
}

/// How many tuples there are over the keys of the columns and so many extra ones, if they fit the memory.
pub(super) fn count_tuples(store: &Store<'_>, columns: &[Vec<KeyId>], extra: usize) -> Result<usize, Limit> {
    let count = columns.iter().fold(1usize, |count, keys| count.saturating_mul(keys.len() + extra));
    store.meter.fits(count.saturating_mul(128 + 8 * columns.len())).map(|()| count)
}

/// Visits every tuple over the keys of the columns and the extra ones.
pub(super) fn each_tuple(
    store: &Store<'_>,
    columns: &[Vec<KeyId>],
    extra: &[KeyId],
    visit: &mut impl FnMut(&[KeyId]),
) -> Result<(), Limit> {
    for mut index in 0..count_tuples(store, columns, extra.len())? {
        store.meter.spend(1)?;
        let next_key = |keys: &Vec<KeyId>| {
            let place = index % (keys.len() + extra.len());
            index /= keys.len() + extra.len();
            keys.get(place).copied().unwrap_or_else(|| extra[place - keys.len()])
        };
        visit(&columns.iter().map(next_key).collect::<Tuple>());
    }
    Ok(())
}
