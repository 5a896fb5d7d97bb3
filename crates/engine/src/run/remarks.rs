//! Makes the remarks on a recursion the same from every engine.
//!
//! Engines try different products in different orders, so each meets its own unanswered arithmetic and its own
//! rounding. What is reported is what one naive step from the result meets. The step is taken only if it can matter.

use datalogo_program::{Comparison, Expr, ExprKind, KeyId, Rule, Source, Term, VarSet};

use crate::budget::{Limit, lock};
use crate::context::Context;
use crate::execute::{Batch, Executor, Stop, Sum, had_enough};
use crate::form::atoms;
use crate::schedule::{Plans, Rules};
use crate::store::Store;

/// `may_be_exact` says that rounding on the way does not count if the result is an exact fixpoint.
pub(super) fn settle<'p>(
    store: &Store<'p>,
    index: usize,
    rules: &Rules<'p>,
    may_be_exact: bool,
    may_have_missed_rounding: bool,
) -> Result<(), Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    // Every engine takes rounds in the same order.
    if !stratum.recursive || stratum.rounds().is_some() {
        return Ok(());
    }
    let is_own = |id: usize| store.relations[id].home.is_some_and(|(home, _)| home == index);
    let own: Vec<_> = lock(&store.unanswered).extract_if(.., |&(id, _), _| is_own(id)).collect();
    let needs_notes = !own.is_empty() || stratum.rules.iter().any(|rule| may_lack_answers(store, &context, rule));
    let may_be_exact = may_be_exact && store.rounded.get() && !context.space(0).is_float();
    if !needs_notes && !may_be_exact && !may_have_missed_rounding {
        return Ok(());
    }
    let on_the_way = store.rounded.replace(false);
    let is_confirmed = step(store, &context, rules, may_be_exact, needs_notes);
    store.rounded.raise_if(on_the_way && is_confirmed != Ok(true));
    if is_confirmed.is_err() {
        lock(&store.unanswered).extend(own);
    }
    // The result stands even if one more step does not fit the budget.
    if is_confirmed == Err(Limit::Stopped) { Err(Limit::Stopped) } else { Ok(()) }
}

/// With `confirms`, says whether the step gives the same values. Without `is_thorough`, it ends when it rounds.
fn step<'p>(
    store: &Store<'p>,
    context: &Context<'p>,
    rules: &Rules<'p>,
    confirms: bool,
    is_thorough: bool,
) -> Result<bool, Limit> {
    let (executor, mut plans) = (Executor::new(store, context, &[]), Plans::new(rules.products.iter().cloned()));
    let mut sums: Vec<Sum<'p>> = rules.members.iter().map(|&(arity, space)| Sum::new(arity, space)).collect();
    for index in plans.begin_round(0, None) {
        let Some((member, plan)) = plans.get(index, executor)? else { continue };
        let flow = executor.each_batch(&plan, Batch::new(1), &mut |executor, batch| {
            let tuples = executor.tuples(&plan, batch, None)?;
            match store.rounded.get() {
                true if !is_thorough => Err(Stop::Enough),
                false if confirms => Ok(sums[member].push(store, tuples)?),
                _ => Ok(()),
            }
        });
        if had_enough(flow)? {
            return Ok(false);
        }
    }
    let mut is_same = confirms;
    for (sum, &id) in sums.into_iter().zip(context.members()) {
        let (next, listed) = (sum.into_table(store)?, store.table(id, Source::Listed));
        is_same &= (0..next.len()).all(|row| listed.get(&next.tuple(row)) == Some(next.values.get(row)));
    }
    Ok(is_same)
}

/// Whether some order of a rule's joins may divide by zero, or compute with text.
fn may_lack_answers(store: &Store<'_>, context: &Context<'_>, rule: &Rule) -> bool {
    let (mut operands, mut equalities, mut may_divide) = (VarSet::default(), Vec::new(), false);
    rule.body.walk(&mut |expr: &Expr| {
        if let ExprKind::CompareKeys(Comparison::Equal, left, right) = &expr.kind {
            equalities.extend([(left, right), (right, left)]);
        }
        may_divide |= matches!(expr.kind, ExprKind::InList(..));
        expr.each_term(&mut |term| {
            may_divide |= is_doubtful(term);
            operands.extend(term.variables().iter().filter(|_| term.is_arithmetic()));
        });
    });
    let is_operand = |operands: &VarSet, term: &Term| matches!(term, Term::Var(var) if operands.contains(*var));
    while let Some(index) = equalities.iter().position(|(left, _)| is_operand(&operands, left)) {
        match equalities.swap_remove(index).1 {
            Term::Var(var) => operands.insert(*var),
            other => may_divide |= matches!(other, Term::Const(key) if key.as_number().is_none()),
        }
    }
    let keys = store.keys();
    let is_text = |&key: &u32| KeyId(key).index().is_some_and(|index| keys.interned()[index].as_number().is_none());
    let reads_text = |atom: &datalogo_program::Atom| {
        let columns = &store.table(context.ids[atom.relation], Source::Listed).columns;
        atom.arguments
            .iter()
            .zip(columns)
            .any(|(term, column)| is_operand(&operands, term) && column.iter().any(is_text))
    };
    may_divide || atoms(&rule.body).into_iter().any(reads_text)
}

/// Whether a term has an operand that is text, a divisor that may be zero, or a call.
fn is_doubtful(term: &Term) -> bool {
    let Term::Chain(first, rest) = term else { return term.is_arithmetic() };
    let is_bad =
        |operand: &Term| matches!(operand, Term::Const(key) if key.as_number().is_none()) || is_doubtful(operand);
    let may_be_zero = |divisor: &Term| divisor.as_number().is_none_or(|number| number.is_zero());
    is_bad(first)
        || rest.iter().any(|(operator, operand)| is_bad(operand) || operator.divides() && may_be_zero(operand))
}
