//! Answers queries and conditions from finished relations.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use datalogo_pops::{Space, Value};
use datalogo_program::{Condition, Expr, ExprKind, Query, Side, Site, Source, Term, Var};

use crate::budget::Limit;
use crate::cache::{Manner, Task};
use crate::context::Context;
use crate::evaluator::{Bindings, Evaluator};
use crate::form::is_negated_forall;
use crate::outcome::{Culprit, Rows, Verdict};
use crate::store::{RelationId, Store};
use crate::table::{Table, Tuple};

pub(crate) fn answer(store: &mut Store<'_>, query: &Query) -> Result<Option<Rows>, Limit> {
    let Some(id) = store.id(&query.relation) else { return Ok(None) };
    let signature = store.signature(id);
    if !signature.derived {
        store.load(&[id])?;
    } else if store.relations[id].listed.is_none() {
        return Ok(None);
    }
    let recipe = store.recipe(|| Task::Query(query.clone()), Manner::Plain, (&[], &[id]));
    let work = |store: &mut Store<'_>| Ok(store.weighed_table(&signature.space, select(store, id, query)?));
    Ok(Some(Rows::new(signature, store.memoized_table(recipe, work)?.0)))
}

fn select(store: &Store<'_>, id: RelationId, query: &Query) -> Result<Arc<Table>, Limit> {
    let signature = store.signature(id);
    let constant = |term: &Term| if let Term::Const(key) = term { Some(store.intern(key)) } else { None };
    let only_tuple: Option<Tuple> = query.arguments.iter().map(constant).collect();
    if let Some(tuple) = only_tuple.filter(|_| !signature.space.bot_is_zero() && store.relations[id].is_final) {
        let mut rows = Table::new(signature.arity());
        rows.put(&tuple, store.lookup(id, &tuple)?);
        return Ok(Arc::new(rows));
    }
    // A column must hold its constant, or what the first column with its variable holds.
    let first_like = |term: &Term| query.arguments.iter().position(|other| other == term).unwrap_or(0);
    let wanted: Vec<_> = query.arguments.iter().map(|term| (constant(term), first_like(term))).collect();
    let table = store.shared(id, Source::Listed);
    let has_patterns = query.arguments.iter().any(|term| matches!(term, Term::Compound(..)));
    if !has_patterns && wanted.iter().enumerate().all(|(column, it)| *it == (None, column)) {
        return Ok(table.clone());
    }
    let fits = |row: usize| {
        if has_patterns {
            return query.accepts(table.tuple(row).iter().map(|&id| store.key(id)));
        }
        let mut columns = table.columns.iter().zip(&wanted);
        columns.all(|(keys, &(constant, like))| keys[row] == constant.map_or(table.columns[like][row], |key| key.0))
    };
    let rows = table.select(&Vec::from_iter((0..table.len() as u32).filter(|&row| fits(row as usize))));
    store.meter.hold(rows.bytes() / 2)?;
    Ok(Arc::new(Table::of(rows, &signature.space)))
}

pub(crate) fn judge<'p>(store: &mut Store<'p>, condition: &'p Arc<Condition>) -> Result<Option<Verdict>, Limit> {
    let context = Context::of_scope(store, &condition.scope);
    if !context.ids.iter().all(|&id| store.relations[id].is_final) {
        return Ok(None);
    }
    store.load(&context.ids)?;
    let recipe = store.recipe(|| Task::Condition(condition.clone()), Manner::Plain, (&[], &context.ids));
    let memo = store.memoized(recipe, |store| verdict(store, &context, condition).map(|it| (it, Vec::new())))?;
    Ok(Some(memo.summary))
}

fn verdict<'p>(store: &Store<'p>, context: &Context<'p>, condition: &'p Condition) -> Result<Verdict, Limit> {
    let (evaluator, at) = (Evaluator::new(store, context), &mut Bindings::new(condition.variables.len()));
    let holds = evaluator.holds(&condition.body, at)?;
    let (whole, mut witnesses) = (without_negations(&condition.body), Vec::new());
    let shown = if holds { whole } else { blame(evaluator, &condition.body, true, at, &mut witnesses)? };
    let is_compound = !holds && matches!(shown.kind, ExprKind::Add(_) | ExprKind::Mul(_));
    let (mut found, mut parts) = (Vec::new(), Vec::new());
    if is_compound {
        (parts, found) = values_of_parts(evaluator, shown, at)?.into_iter().unzip();
    } else if let ExprKind::CompareValues(_, sides) = &shown.kind {
        for side in sides.iter().filter(|side| side.constant().is_none()) {
            found.extend(evaluator.side(side, at)?);
        }
    } else if let ExprKind::Atom(_) = shown.kind {
        found.extend(values_of_parts(evaluator, shown, at)?.into_iter().map(|(_, value)| value));
    }
    let named = witnesses.iter().map(|&var| (condition.variables[var].name.clone(), store.key(at.keys[var])));
    let is_whole = std::ptr::eq(shown, whole);
    let culprit =
        (is_compound || !is_whole).then(|| Culprit { site: shown.site, keys: named.collect(), parts, is_whole });
    Ok(Verdict { holds, found, culprit })
}

/// The value of each atom, compared side and quantifier that a condition joins.
fn values_of_parts<'p>(
    evaluator: Evaluator<'_, 'p>,
    expr: &'p Expr,
    at: &Bindings,
) -> Result<Vec<(Site, Value)>, Limit> {
    let mut found = Vec::new();
    match &expr.kind {
        ExprKind::Add(operands) | ExprKind::Mul(operands) => {
            for operand in operands {
                found.extend(values_of_parts(evaluator, operand, at)?);
            }
        }
        ExprKind::Not(operand) if !is_negated_forall(operand) => return values_of_parts(evaluator, operand, at),
        ExprKind::Not(_) | ExprKind::Sum(..) => found.push((expr.site, Value::Bool(evaluator.holds(expr, at)?))),
        ExprKind::Atom(atom) => {
            let value = evaluator.value(expr, evaluator.context.space(atom.relation), at)?;
            found.push((expr.site, evaluator.store.weighed_value(value)));
        }
        ExprKind::CompareValues(_, sides) => {
            for side in sides.iter().filter(|side| side.constant().is_none()) {
                let Side::Value(_, operand) = side else { continue };
                found.extend(
                    evaluator.side(side, at)?.map(|value| (operand.site, evaluator.store.weighed_value(value))),
                );
            }
        }
        _ => {}
    }
    Ok(found)
}

fn without_negations(expr: &Expr) -> &Expr {
    if let ExprKind::Not(operand) = &expr.kind { without_negations(operand) } else { expr }
}

/// The smallest part that alone keeps `expr` from being `wanted`. Binds the variables of a counterexample.
fn blame<'p>(
    evaluator: Evaluator<'_, 'p>,
    expr: &'p Expr,
    wanted: bool,
    at: &mut Bindings,
    witnesses: &mut Vec<Var>,
) -> Result<&'p Expr, Limit> {
    let part = match &expr.kind {
        ExprKind::Not(operand) => return blame(evaluator, operand, !wanted, at, witnesses),
        ExprKind::Mul(operands) | ExprKind::Add(operands) if wanted == matches!(expr.kind, ExprKind::Mul(_)) => {
            let truths = operands.iter().map(|operand| evaluator.holds(operand, at)).collect::<Result<Vec<_>, _>>()?;
            operands.iter().zip(truths).find(|(_, truth)| *truth != wanted).map(|(operand, _)| operand)
        }
        // In the `c -> d` of a `forall`, the keys are those where c holds, so it is d that fails.
        ExprKind::Add(operands) if !witnesses.is_empty() => match &operands[..] {
            [Expr { kind: ExprKind::Not(_), .. }, conclusion] => Some(conclusion),
            _ => None,
        },
        ExprKind::Guard { body, .. } if !wanted => Some(&**body),
        ExprKind::Sum(vars, body) if !wanted => {
            let is_witness =
                &mut |at: &mut Bindings| Ok(if evaluator.holds(body, at)? { Break(()) } else { Continue(()) });
            let is_found = evaluator.each_term(expr, Space::bool(), at, is_witness)?.is_break();
            is_found.then(|| witnesses.extend(vars)).map(|()| &**body)
        }
        _ => None,
    };
    part.map_or(Ok(expr), |part| blame(evaluator, part, wanted, at, witnesses))
}
