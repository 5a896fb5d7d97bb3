//! Demand: where only some rows are asked for, the constants of the question narrow the work, as magic sets do.
//!
//! The strata are visited from the last to the first. Each learns which keys of which columns its readers want, adds
//! those that its own recursion wants, and guards its products with them. Then it tells the strata that it reads.

mod factoring;
mod passing;

use std::collections::BTreeMap;
use std::sync::Arc;

use datalogo_pops::{Key, Space, Value};
use datalogo_program::{KeyId, Source, Stratum};

use self::passing::{Binders, keys_product};
use crate::budget::Limit;
use crate::context::Context;
use crate::execute::Executor;
use crate::form::{Literal, Origin, Part, Product, Read, Scan};
use crate::history::History;
use crate::schedule::{self, Job, Order, Plans, Rules};
use crate::store::{RelationId, Store};
use crate::table::{NO_ROW, Table, Tuples};

/// A stratum that is asked, or asks itself, in more ways than this for each member is evaluated whole.
const MAX_PATTERNS: usize = 4;

/// The columns whose keys are known.
type Pattern = Vec<usize>;

/// The rules of a stratum, for the rows that are wanted.
pub(crate) struct Narrowed<'p> {
    /// For each way in which it is asked, rules whose rows all have their right values.
    pub(crate) parts: Vec<Rules<'p>>,
    /// If the stratum may diverge: a smaller recursion that converges only if the whole stratum does.
    pub(crate) shadow: Option<Rules<'p>>,
}

pub(crate) struct Demand {
    /// For each relation, the keys that are wanted in each pattern. The empty pattern wants all rows.
    wanted: Vec<BTreeMap<Pattern, Table>>,
    /// Whether keys may pass through the atoms of a rule, and rules be rewritten. If not, every atom that the head of a
    /// written rule leads to is evaluated.
    passes_sideways: bool,
}

/// Evaluates a whole stratum.
pub(crate) type Evaluate<'e, 'p> = &'e mut dyn FnMut(&mut Store<'p>, usize);

/// A member and a pattern, with the keys wanted.
type Guard = (usize, Pattern, Arc<Table>);

/// The rules for each question, and the guards of them all.
type Parts<'p> = (Vec<Rules<'p>>, Vec<Guard>);

impl Demand {
    pub(crate) fn new(store: &Store<'_>, passes_sideways: bool) -> Self {
        Self { wanted: store.relations.iter().map(|_| BTreeMap::new()).collect(), passes_sideways }
    }

    /// Asks for the rows that have these keys, where a key is given.
    pub(crate) fn ask<'k>(&mut self, store: &Store<'_>, id: RelationId, keys: impl Iterator<Item = Option<&'k Key>>) {
        let (pattern, tuple): (Pattern, Vec<KeyId>) =
            keys.enumerate().filter_map(|(column, key)| Some((column, store.intern(key?)))).unzip();
        self.wanted[id].entry(pattern).or_insert_with(|| Table::new(tuple.len())).put(&tuple, Value::TRUE);
    }

    fn is_whole(&self, id: RelationId) -> bool {
        self.wanted[id].contains_key(&Pattern::new())
    }

    /// Those of these strata that need not be evaluated whole. It may evaluate some others, whose rows pass keys on.
    pub(crate) fn narrow<'p>(
        mut self,
        store: &mut Store<'p>,
        strata: &[usize],
        evaluate: Evaluate<'_, 'p>,
    ) -> Result<BTreeMap<usize, Narrowed<'p>>, Limit> {
        let mut narrowed = BTreeMap::new();
        // A relation whose `bot` is not `zero` is listed over the keys of all the others.
        if strata.iter().any(|&index| !store.program.strata[index].is_sparse()) {
            return Ok(narrowed);
        }
        for &index in strata.iter().rev() {
            let context = store.context(index);
            if store.relations[context.ids[0]].listed.is_none() {
                store.load(&context.ids)?;
                let (stratum, rules) = (&*store.program.strata[index], Rules::of_stratum(store, index));
                let rules = self.passes_sideways.then(|| rules.linearized(&context)).flatten().unwrap_or(rules);
                let mut binders = Binders::new(store, &context, self.passes_sideways, evaluate);
                narrowed.extend(self.narrow_stratum(&mut binders, stratum, &rules)?.map(|rules| (index, rules)));
            }
        }
        Ok(narrowed)
    }

    fn narrow_stratum<'p>(
        &mut self,
        binders: &mut Binders<'_, 'p>,
        stratum: &Stratum,
        rules: &Rules<'p>,
    ) -> Result<Option<Narrowed<'p>>, Limit> {
        let is_sure = !stratum.recursive || stratum.always_converges() && stratum.tolerance().is_none();
        let shadow = if is_sure { None } else { factoring::shadow(stratum, rules, binders.context) };
        let parts = if is_sure || shadow.is_some() { self.parts(binders, stratum, rules)? } else { None };
        // A shadow reads all rows.
        let guards = parts.as_ref().filter(|_| is_sure).map(|(_, guards)| guards);
        for product in &rules.products {
            let Some(guards) = guards else {
                self.pass_down(binders, product, None)?;
                continue;
            };
            for (_, pattern, keys) in guards.iter().filter(|(member, ..)| *member == product.member) {
                self.pass_down(binders, product, Some((Origin::Own(keys.clone()), pattern)))?;
            }
        }
        Ok(parts.map(|(parts, _)| Narrowed { parts, shadow }))
    }

    /// `None` if some question needs all rows.
    fn parts<'p>(
        &self,
        binders: &mut Binders<'_, 'p>,
        stratum: &Stratum,
        rules: &Rules<'p>,
    ) -> Result<Option<Parts<'p>>, Limit> {
        let Some(questions) = self.questions(binders.context) else { return Ok(None) };
        let (mut parts, mut all_guards) = (Vec::new(), Vec::new());
        for question in &questions {
            let Some(guards) = guards(binders, rules, question)? else { return Ok(None) };
            let factored =
                self.passes_sideways.then(|| factoring::factored(stratum, rules, binders.context, question, &guards));
            parts.push(factored.flatten().unwrap_or_else(|| guarded(rules, &guards)));
            all_guards.extend(guards);
        }
        Ok(Some((parts, all_guards)))
    }

    /// What the members' readers want, unless that is all the rows of one, or too many things.
    fn questions(&self, context: &Context<'_>) -> Option<Vec<Guard>> {
        let of_member = |(member, &id): (usize, &RelationId)| {
            let keys = |keys: &Table| Arc::new(Table::of((**keys).clone(), Space::bool()));
            self.wanted[id].iter().map(move |(pattern, wanted)| (member, pattern.clone(), keys(wanted)))
        };
        let questions = widest(context.members().iter().enumerate().flat_map(of_member).collect());
        let is_narrow = questions.iter().all(|(_, pattern, _)| !pattern.is_empty());
        (is_narrow && questions.len() <= MAX_PATTERNS * context.scope.members).then_some(questions)
    }

    /// Asks earlier strata for the rows that a product reads.
    fn pass_down<'p>(
        &mut self,
        binders: &mut Binders<'_, 'p>,
        product: &Product<'p>,
        guard: Option<(Origin, &Pattern)>,
    ) -> Result<(), Limit> {
        for read in product.reads(binders.context) {
            let Read { origin: Origin::Stored(id, Source::Listed), .. } = read else { continue };
            if self.is_whole(id) || binders.store.relations[id].is_final {
                continue;
            }
            let (pattern, keys) = keys_product(binders, product, guard.clone(), &read, id);
            let wanted = self.wanted[id].entry(pattern).or_insert_with(|| Table::new(keys.head.len()));
            if !keys.head.is_empty() {
                let derived = Plans::new([keys]).derive_all(0, Executor::new(binders.store, binders.context, &[]))?;
                let mut found = derived.into_values().flat_map(|sum| sum.into_parts());
                found.try_for_each(|keys: Tuples| binders.store.add_to(wanted, keys, Space::bool()))?;
            }
        }
        Ok(())
    }
}

/// The keys of a question, and those that the recursion wants for them; `None` if that is all.
fn guards<'p>(
    binders: &mut Binders<'_, 'p>,
    rules: &Rules<'p>,
    (member, pattern, keys): &Guard,
) -> Result<Option<Vec<Guard>>, Limit> {
    let mut seeds = Product::new(0, pattern.len(), pattern.len(), Space::bool());
    seeds.join(Origin::Own(keys.clone()), seeds.head.clone());
    let (context, mut asked, mut magic) = (binders.context, vec![(*member, pattern.clone())], vec![seeds]);
    let mut next = 0;
    while let Some((member, pattern)) = asked.get(next).cloned() {
        if pattern.is_empty() || asked.len() > MAX_PATTERNS * rules.members.len() {
            return Ok(None);
        }
        for product in rules.products.iter().filter(|product| product.member == member) {
            for read in product.reads(context) {
                let Origin::Member(other, _) = read.origin else { continue };
                let guard = Some((Origin::Member(next, Part::All), &pattern));
                let (columns, keys) = keys_product(binders, product, guard, &read, context.ids[other]);
                let known = asked.iter().position(|(member, pattern)| *member == other && *pattern == columns);
                magic.push(Product { member: known.unwrap_or(asked.len()), ..keys });
                asked.extend(known.is_none().then_some((other, columns)));
            }
        }
        next += 1;
    }
    let magic = Rules { members: asked.iter().map(|(_, it)| (it.len(), Space::bool())).collect(), products: magic };
    let mut members = magic.empty_members();
    schedule::solve(
        Job::new(binders.store, context, &magic),
        &Order::BestFirst,
        &mut members,
        &mut History::default(),
    )?;
    let keys = members.into_iter().map(|member| Arc::new(member.all));
    Ok(Some(widest(asked.into_iter().zip(keys).map(|((member, pattern), keys)| (member, pattern, keys)).collect())))
}

/// Leaves out the guards that others cover.
fn widest(mut guards: Vec<Guard>) -> Vec<Guard> {
    let same_member = |a: &Guard, b: &Guard| a.0 == b.0;
    guards.sort_by_key(|(member, ..)| *member);
    let kept =
        |own: &[Guard]| Vec::from_iter(own.iter().filter(|it| !own.iter().any(|other| covers(other, it))).cloned());
    guards.chunk_by(same_member).flat_map(kept).collect()
}

/// Whether a guard with fewer columns wants all the rows that another does.
fn covers((_, pattern, keys): &Guard, (_, other_pattern, others): &Guard) -> bool {
    let column = |column| Some(others.columns[other_pattern.iter().position(|it| it == column)?].as_slice());
    let shared: Option<Vec<&[u32]>> = pattern.iter().map(column).collect();
    let is_wider = pattern.len() < other_pattern.len();
    is_wider && shared.is_some_and(|shared| !keys.find_all(&shared, others.len()).contains(&NO_ROW))
}

fn guard_scan<'p>(product: &mut Product<'p>, origin: Origin, pattern: &Pattern) -> Scan<'p> {
    product.new_scan(origin, pattern.iter().map(|&column| product.head[column]).collect())
}

/// A copy of each product for each guard of its member. A tuple that two of them want is left to the first.
fn guarded<'p>(rules: &Rules<'p>, guards: &[Guard]) -> Rules<'p> {
    let mut products = Vec::new();
    for product in &rules.products {
        let mut unguarded = product.clone();
        for (_, pattern, keys) in guards.iter().filter(|(member, ..)| *member == product.member) {
            let scan = guard_scan(&mut unguarded, Origin::Own(keys.clone()), pattern);
            let literals =
                [Literal::Scan(scan.clone())].into_iter().chain(unguarded.literals.iter().cloned()).collect();
            products.push(Product { literals, ..unguarded.clone() });
            unguarded.literals.push(Literal::Absent(scan));
        }
    }
    Rules { members: rules.members.clone(), products }
}
