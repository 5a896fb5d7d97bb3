//! Answers queries and conditions from finished relations.

use datalogo_pops::{Space, Value};
use datalogo_program::{Condition, ExprKind, Query, Source, Term};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Context, Evaluator};
use crate::outcome::{Rows, Verdict};
use crate::store::Store;
use crate::table::{Table, Tuple};

pub(crate) fn answer(store: &mut Store<'_>, query: &Query) -> Result<Option<Rows>, Limit> {
    let Some(id) = store.id(&query.relation) else { return Ok(None) };
    let signature = store.signature(id);
    if !signature.derived {
        store.load(&[id])?;
    } else if store.relations[id].tables.is_none() {
        return Ok(None);
    }
    let constant = |term: &Term| if let Term::Const(key) = term { Some(store.intern(key)) } else { None };
    let mut rows = Table::new(signature.arity());
    let only_tuple: Option<Tuple> = query.arguments.iter().map(constant).collect();
    if let Some(tuple) = only_tuple.filter(|_| !signature.space.bot_is_zero() && store.relations[id].is_final) {
        rows.push(&tuple, store.lookup(id, &tuple)?);
        return Ok(Some(Rows::new(signature, rows)));
    }
    // A column must hold its constant, or what the first column with its variable holds.
    let first_like = |term: &Term| query.arguments.iter().position(|other| other == term).unwrap_or(0);
    let wanted: Vec<_> = query.arguments.iter().map(|term| (constant(term), first_like(term))).collect();
    let table = store.table(id, Source::Listed);
    for row in 0..table.len() {
        let tuple = table.tuple(row);
        if tuple.iter().zip(&wanted).all(|(&key, &(constant, like))| key == constant.unwrap_or(tuple[like])) {
            rows.push(tuple, table.values.get(row));
        }
    }
    store.meter.hold(rows.bytes() / 2)?;
    Ok(Some(Rows::new(signature, rows)))
}

pub(crate) fn judge<'p>(store: &mut Store<'p>, condition: &'p Condition) -> Result<Option<Verdict>, Limit> {
    let context = Context::of_scope(store, &condition.scope);
    if !context.ids.iter().all(|&id| store.relations[id].is_final) {
        return Ok(None);
    }
    store.load(&context.ids)?;
    let (evaluator, at) = (Evaluator { store, context: &context }, &mut Bindings::new(condition.variables.len()));
    let mut shown = &condition.body;
    while let ExprKind::Not(operand) = &shown.kind {
        shown = operand;
    }
    let mut found: Vec<Value> = Vec::new();
    match &shown.kind {
        ExprKind::CompareValues(_, sides) => {
            for side in sides.iter().filter(|side| side.constant().is_none()) {
                found.extend(evaluator.side(side, at)?);
            }
        }
        ExprKind::Atom(atom) => found.push(evaluator.value(shown, context.space(atom.relation), at)?),
        _ => {}
    }
    Ok(Some(Verdict { holds: evaluator.whole_value(&condition.body, Space::bool(), at)? == Value::TRUE, found }))
}
