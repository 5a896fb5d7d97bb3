//! Conjunctive rules over machine words: flat tuples, planned joins, best-first order, and partitions on threads.
//!
//! It takes a stratum whose ⊕ and ⊗ are machine operations and whose rules multiply out to joins. For any other, and
//! if a value outgrows a word, it steps aside and an engine with exact values starts afresh.

mod conjunct;
mod derived;
mod directory;
mod input;
mod matrix;
mod partitions;
mod routine;
mod seeds;
mod words;
mod worker;

use datalogo_pops::WordOps;
use datalogo_program::{Source, Stratum};

use self::conjunct::{Conjunct, Slots};
use self::directory::{Addresses, Tuples};
use self::input::Input;
use self::routine::Routines;
use self::words::{MaxMin, MinPlus, OrAnd, PlusTimes, Scale, Words};
use self::worker::Worker;
use crate::budget::Limit;
use crate::evaluator::{Context, Evaluator};
use crate::iterate::Plans;
use crate::outcome::Ending;
use crate::store::Store;
use crate::table::Table;

/// Why the kernel ends early.
enum Stop {
    Limit(Limit),
    /// A rule or a value is beyond it.
    Unfit,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// The rows of each member, and why they are not all there.
type Derivation = (Vec<Tuples>, Option<Stop>);

/// Leaves the stratum's rows in the store; past a limit, those derived so far. `None` if it is not for this stratum.
pub(crate) fn solve(store: &mut Store<'_>, index: usize) -> Option<Result<Ending, Limit>> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    let laws = stratum.only_space()?.laws();
    if stratum.recursive && !(stratum.polynomial && laws.one_absorbs_sums && stratum.tolerance().is_none()) {
        return None;
    }
    let outcome = match laws.words? {
        WordOps::OrAnd => derive::<OrAnd>(store, stratum, &context),
        WordOps::MinPlus => derive::<MinPlus>(store, stratum, &context),
        WordOps::MaxMin => derive::<MaxMin>(store, stratum, &context),
        WordOps::PlusTimes => derive::<PlusTimes>(store, stratum, &context),
    };
    match outcome {
        Ok((tables, limit)) => {
            context.members().iter().zip(tables).for_each(|(&id, table)| store.tables_mut(id).listed = table);
            Some(limit.map_or(Ok(Ending::Fixpoint), Err))
        }
        Err(Stop::Limit(limit)) => Some(Err(limit)),
        Err(Stop::Unfit) => None,
    }
}

fn derive<'p, W: Words>(
    store: &Store<'p>,
    stratum: &'p Stratum,
    context: &Context<'p>,
) -> Result<(Vec<Table>, Option<Limit>), Stop> {
    let mut slots = Slots::new(stratum);
    let (mut conjuncts, first_step) = compile(store, stratum, context, &mut slots)?;
    // As an input, a member stands for what it starts from.
    let table = |relation: usize| match (&first_step, context.ids[relation]) {
        (Some(tables), _) if relation < tables.len() => &tables[relation],
        (_, id) if relation < stratum.scope.members => store.facts(id),
        (_, id) => store.table(id, Source::Listed),
    };
    let members = (0..stratum.scope.members).filter(|&member| table(member).len() > 0);
    conjuncts.extend(members.map(|member| Conjunct::copy(member, table(member).arity, W::IS_WEIGHTED)));

    let mut is_factor = vec![false; context.ids.len()];
    conjuncts
        .iter()
        .flat_map(|it| &it.atoms)
        .for_each(|atom| is_factor[atom.relation] |= atom.is_factor && !atom.is_recursive);
    let weights = (0..is_factor.len()).filter(|&relation| is_factor[relation]).map(|relation| &table(relation).values);
    let scale = Scale::of::<W>(weights, conjuncts.iter().flat_map(|it| &it.coefficients)).ok_or(Stop::Unfit)?;
    let input = |relation: usize| Input::new::<W>(table(relation), is_factor[relation].then_some(scale));
    let inputs: Vec<Input<'_>> = (0..is_factor.len()).map(input).collect::<Option<_>>().ok_or(Stop::Unfit)?;

    let keys = store.keys.borrow();
    let addresses = Addresses::new(inputs.iter().map(Input::cells).chain([slots.constants()]), keys.interned().len());
    let carried = partitions::carried_columns(stratum, &conjuncts);
    let routines = Routines::plan::<W>(stratum, &conjuncts, carried.as_deref(), &inputs, scale)?;
    let indexes = routines.build_indexes(&inputs, addresses, &store.meter)?;
    let worker =
        || Worker::<W>::new(&routines, &indexes, slots.initial(), addresses, &keys, &store.meter, context.progress);
    let (derived, stop) = match &carried {
        Some(carried) => {
            partitions::solve(partitions::keys(&conjuncts, carried, &inputs, &slots), worker, &store.meter)
        }
        None => {
            let is_linear = |it: &Conjunct| it.atoms.iter().filter(|atom| atom.is_recursive).count() <= 1;
            seeds::solve(worker, stratum.recursive && conjuncts.iter().all(is_linear), &store.meter)
        }
    };
    let limit = match stop {
        Some(Stop::Unfit) => return Err(Stop::Unfit),
        Some(Stop::Limit(limit)) => Some(limit),
        None => None,
    };
    Ok((derived.into_iter().map(|tuples| scale.table::<W>(tuples)).collect(), limit))
}

/// The rules as conjuncts. If only rules outside the recursion are beyond that, the exact evaluator gives J(1).
fn compile<'p>(
    store: &Store<'p>,
    stratum: &'p Stratum,
    context: &Context<'p>,
    slots: &mut Slots,
) -> Result<(Vec<Conjunct>, Option<Vec<Table>>), Stop> {
    if stratum
        .scope
        .relations
        .iter()
        .any(|relation| !relation.space.bot_is_zero() || relation.arity() > conjunct::MAX_ARITY)
    {
        return Err(Stop::Unfit);
    }
    let (mut conjuncts, mut is_whole) = (Vec::new(), true);
    for rule in &stratum.rules {
        store.meter.spend(16)?;
        match conjunct::of_rule(store, stratum, rule, slots) {
            Some(found) => conjuncts.extend(found),
            None if stratum.recursive && !rule.body.mentions_member(stratum.scope.members) => is_whole = false,
            None => return Err(Stop::Unfit),
        }
    }
    if is_whole {
        return Ok((conjuncts, None));
    }
    let mut first_step: Vec<Table> = context.members().iter().map(|&id| store.facts(id).clone()).collect();
    Plans::whole(stratum, context)?.apply(Evaluator { store, context }, &mut first_step)?;
    conjuncts.retain(Conjunct::is_recursive);
    Ok((conjuncts, Some(first_step)))
}
