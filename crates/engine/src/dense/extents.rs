//! The tables that say where a relation whose `bot` is not `zero` can be other than blank.

use datalogo_pops::{Space, Value};
use datalogo_program::{Blank, Rows, Source, Stratum, Support, Supports};

use crate::budget::Limit;
use crate::context::Context;
use crate::execute::Executor;
use crate::form::{Origin, Product};
use crate::lower::Draft;
use crate::schedule::Plans;
use crate::store::Store;

/// Fills those tables for the members of a stratum: they are the least fixpoint of the rules' supports.
pub(super) fn compute<'p>(
    store: &mut Store<'p>,
    stratum: &'p Stratum,
    context: &Context<'p>,
    max_rounds: Option<u64>,
) -> Result<(), Limit> {
    let (extents, products) = extents(store, stratum, context);
    let (mut plans, mut new_rows) = (products.map(Plans::new), 0);
    for round in 0.. {
        let mut found = plans[usize::from(round > 0)].derive_all(new_rows, Executor::new(store, context, &[]))?;
        new_rows = 0;
        for (index, &(member, source)) in extents.iter().enumerate() {
            let table = store.table_mut(context.ids[member], source);
            let bytes = table.bytes();
            table.recent_from = table.len();
            for tuples in found.remove(&index).into_iter().flat_map(|sum| sum.into_parts()) {
                table.insert_all(&tuples.keys(), tuples.len(), &Value::TRUE);
            }
            let (rows, bytes) = (table.len(), table.bytes() - bytes);
            new_rows += rows - table.recent_from;
            store.meter.hold(bytes)?;
            if context.keys_may_not_end(stratum) {
                store.meter.budget.allows_endless(rows as u64)?;
            }
        }
        match max_rounds.filter(|_| context.keys_may_not_end(stratum)) {
            _ if new_rows == 0 => break,
            Some(max_rounds) if round > max_rounds => return Err(Limit::Steps(max_rounds)),
            _ => {}
        }
    }
    Ok(())
}

/// Each table, as its member and source; and the products that add to them in the first round, and in later ones.
fn extents<'p>(
    store: &Store<'p>,
    stratum: &'p Stratum,
    context: &Context<'p>,
) -> (Vec<(usize, Source)>, [Vec<Product<'p>>; 2]) {
    let (mut extents, mut first, mut later) = (Vec::new(), Vec::new(), Vec::new());
    for (member, signature) in stratum.members().iter().enumerate() {
        let variables =
            stratum.rules_of(member).iter().map(|rule| rule.variables.len()).fold(signature.arity(), usize::max);
        for (source, blank, head) in [
            (Source::Nonzero, Blank::Zero, signature.nonzero_columns.clone()),
            (Source::Defined, Blank::Bot, signature.defined_columns.clone()),
            (Source::Notable, Blank::ZeroOrBot, (0..signature.arity()).collect()),
        ] {
            if head.is_empty() && source != Source::Notable {
                continue;
            }
            let empty = Product { head, ..Product::new(extents.len(), 0, variables, Space::bool()) };
            let product = |support: &Support<'p>| Draft::new(context, empty.clone()).satisfying(support);
            let supports = Supports::of_rules(stratum, member, blank);
            let grows = |rows: &Rows<'_>| rows.relation < stratum.scope.members;
            let mut of_facts = empty.clone();
            of_facts.join(Origin::Own(store.facts(context.ids[member]).clone()), (0..signature.arity()).collect());
            first.extend([of_facts].into_iter().chain(supports.iter().filter_map(product)));
            later.extend(supports.iter().flat_map(|it| it.with_recent_rows(&grows)).filter_map(|it| product(&it)));
            extents.push((member, source));
        }
    }
    (extents, [first, later])
}
