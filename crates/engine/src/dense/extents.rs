//! The tables that say where a relation whose `bot` is not `zero` can be other than blank.

use std::ops::ControlFlow::Continue;

use datalogo_program::{Blank, Plan, Rows, Source, Stratum, Support, Supports, VarSet};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Context, Evaluator, plan};
use crate::store::Store;
use crate::table::{Table, Tuple};

struct Extent<'p> {
    member: usize,
    source: Source,
    columns: Vec<usize>,
    variables: usize,
    first_round: Vec<Plan<'p>>,
    later_rounds: Vec<Plan<'p>>,
}

/// Fills those tables for the members of a stratum: they are the least fixpoint of the rules' supports.
pub(super) fn compute<'p>(
    store: &mut Store<'p>,
    stratum: &'p Stratum,
    context: &Context<'p>,
    max_rounds: Option<u64>,
) -> Result<(), Limit> {
    let extents = extents(stratum)?;
    for round in 0.. {
        let evaluator = Evaluator { store, context };
        let found: Vec<Table> =
            extents.iter().map(|extent| extent.find(evaluator, round == 0)).collect::<Result<_, _>>()?;
        let mut grew = false;
        for (extent, found) in extents.iter().zip(found) {
            store.meter.hold(found.bytes())?;
            let table = store.tables_mut(context.ids[extent.member]).source_mut(extent.source);
            table.recent_from = table.len();
            (0..found.len()).for_each(|row| grew |= table.insert(found.tuple(row)));
            let rows = table.len() as u64;
            if context.keys_may_not_end(stratum) {
                store.meter.allows_endless(rows)?;
            }
        }
        match max_rounds.filter(|_| context.keys_may_not_end(stratum)) {
            _ if !grew => break,
            Some(max_rounds) if round > max_rounds => return Err(Limit::Steps(max_rounds)),
            _ => {}
        }
    }
    Ok(())
}

fn extents(stratum: &Stratum) -> Result<Vec<Extent<'_>>, Limit> {
    let mut extents = Vec::new();
    for (member, signature) in stratum.members().iter().enumerate() {
        let variables = stratum.rules_of(member).iter().map(|rule| rule.variables.len()).max().unwrap_or(0);
        for (source, blank, columns) in [
            (Source::Nonzero, Blank::Zero, signature.nonzero_columns.clone()),
            (Source::Defined, Blank::Bot, signature.defined_columns.clone()),
            (Source::Notable, Blank::ZeroOrBot, (0..signature.arity()).collect()),
        ] {
            if columns.is_empty() && source != Source::Notable {
                continue;
            }
            let supports = Supports::of_rules(stratum, member, blank);
            let grows = |rows: &Rows<'_>| rows.relation < stratum.scope.members;
            let later: Vec<Support<'_>> =
                supports.iter().flat_map(|support| support.with_recent_rows(&grows)).collect();
            let (first_round, later_rounds) = (plans(&supports)?, plans(&later)?);
            extents.push(Extent { member, source, columns, variables, first_round, later_rounds });
        }
    }
    Ok(extents)
}

fn plans<'p>(supports: &[Support<'p>]) -> Result<Vec<Plan<'p>>, Limit> {
    supports.iter().map(|support| plan(support, VarSet::default())).collect()
}

impl<'p> Extent<'p> {
    /// The tuples that this round adds.
    fn find(&self, evaluator: Evaluator<'_, 'p>, is_first_round: bool) -> Result<Table, Limit> {
        let (store, id) = (evaluator.store, evaluator.context.ids[self.member]);
        let (known, facts) = (store.table(id, self.source), store.facts(id));
        let mut found = Table::new(self.columns.len());
        let mut add = |keys: &[_]| {
            let tuple: Tuple = self.columns.iter().map(|&column| keys[column]).collect();
            if known.find(&tuple).is_none() {
                found.insert(&tuple);
            }
            store.meter.fits(found.bytes())
        };
        if is_first_round {
            (0..facts.len()).try_for_each(|row| add(facts.tuple(row)))?;
        }
        for plan in if is_first_round { &self.first_round } else { &self.later_rounds } {
            _ = evaluator
                .join(&plan.steps, &mut Bindings::new(self.variables), &mut |at| add(&at.keys).map(Continue))?;
        }
        Ok(found)
    }
}
