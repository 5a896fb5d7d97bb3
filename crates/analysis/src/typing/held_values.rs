//! Puts a recursive value in the place of the variable that holds it, if that is never used as a key.
//!
//! `sum V { V * E | V = D }` becomes `number(D) * E`. As a key, `V` would be another one at each step, and the old term
//! would be taken back; as a value it just moves, and the check of monotonicity can follow it.

use datalogo_pops::{Literal, Space, Value};
use datalogo_program::{Calculation, Comparison, Expr, ExprKind, Operand, Side, Site, Term, Var};

use super::calculations::calculated_side;
use super::{constant, mul};

/// The value is copied for each use, and may itself hold copies.
const MAX_NODES_COPIED: usize = 256;

/// `members` is how many of the scope's relations are recursive.
pub(super) fn substitute(expr: &mut Expr, members: usize) {
    if let ExprKind::Sum(summed, body) = &mut expr.kind {
        while let Some(index) = summed.iter().position(|&var| eliminate(var, body, members)) {
            summed.remove(index);
        }
    }
    if !matches!(expr.kind, ExprKind::Aggregate(_)) {
        expr.each_operand_mut(&mut |operand| substitute(operand, members));
    }
}

/// Says whether the variable is gone from the body.
fn eliminate(var: Var, body: &mut Expr, members: usize) -> bool {
    let held = |part: &Expr| binding(part, var).filter(|it| it.expr.mentions_member(members));
    let Some(operand) = body.conjuncts().into_iter().find_map(held) else { return false };
    let mut size = 0;
    operand.expr.walk(&mut |_| size += 1);
    if size > MAX_NODES_COPIED || operand.expr.free_variables().contains(var) || is_used_as_key(body, var) {
        return false;
    }
    let is_binding = |part: &Expr| binding(part, var).as_ref() == Some(&operand);
    // A factor that uses the variable is `zero` where the value has no number, as the binding is.
    let is_implied = body.conjuncts().into_iter().any(|part| !is_binding(part) && is_directly_in(part, var));
    if operand.space.is_keys() && !is_implied || !operand.space.bot_is_zero() {
        return false;
    }
    let site = operand.expr.site;
    let condition = if is_implied { constant(Value::TRUE, site) } else { is_finite(&operand, site) };
    replace_conjuncts(body, &is_binding, &condition);
    replace_uses(body, &operand);
    true
}

/// What `var = value` binds the variable to.
fn binding(expr: &Expr, var: Var) -> Option<Operand> {
    let ExprKind::CompareValues(Comparison::Equal, sides) = &expr.kind else { return None };
    let ([Side::Key(key), Side::Value(space, value)] | [Side::Value(space, value), Side::Key(key)]) = &**sides else {
        return None;
    };
    (*key == Term::Var(var)).then(|| Operand { var, space: space.clone(), expr: value.clone() })
}

fn is_directly_in(expr: &Expr, var: Var) -> bool {
    let mut found = false;
    expr.each_term(&mut |term| found |= term.mentions(var));
    found
}

fn is_used_as_key(body: &Expr, var: Var) -> bool {
    use ExprKind::{Calculate, CompareKeys, CompareValues, KeyValue};
    let mut found = false;
    body.walk(&mut |part| {
        let takes_values = matches!(part.kind, KeyValue(_) | Calculate(_) | CompareKeys(..) | CompareValues(..));
        found |= !takes_values && is_directly_in(part, var);
    });
    found
}

fn is_finite(operand: &Operand, site: Site) -> Expr {
    let side = |expr| Side::Value(operand.space.clone(), expr);
    let differs = |infinity| {
        let sides = [side(operand.expr.clone()), side(constant(infinity, site))];
        Expr { kind: ExprKind::CompareValues(Comparison::NotEqual, sides.into()), site }
    };
    let infinities = [Literal::Infinity, Literal::NegativeInfinity].map(|it| operand.space.value(&it));
    let blank = Some(operand.space.zero().clone()).filter(|zero| matches!(zero, Value::Blank(_)));
    mul(infinities.into_iter().chain([blank]).flatten().map(differs).collect(), Space::bool(), site)
}

fn replace_conjuncts(expr: &mut Expr, is_meant: &impl Fn(&Expr) -> bool, new: &Expr) {
    match expr.kind {
        ExprKind::Mul(_) | ExprKind::Guard { .. } => {
            expr.each_operand_mut(&mut |part| replace_conjuncts(part, is_meant, new));
        }
        _ if is_meant(expr) => *expr = new.clone(),
        _ => {}
    }
}

fn replace_uses(expr: &mut Expr, operand: &Operand) {
    expr.each_operand_mut(&mut |part| replace_uses(part, operand));
    if !is_directly_in(expr, operand.var) {
        return;
    }
    let calculation = |term: &Term| Calculation { term: term.clone(), operands: vec![operand.clone()] };
    let side = |term: &Term| match term.mentions(operand.var) {
        true => calculated_side(calculation(term), expr.site),
        false => Side::Key(term.clone()),
    };
    match &mut expr.kind {
        ExprKind::KeyValue(term) => expr.kind = ExprKind::Calculate(calculation(term).into()),
        ExprKind::Calculate(calculation) => calculation.operands.push(operand.clone()),
        ExprKind::CompareKeys(comparison, left, right) => {
            expr.kind = ExprKind::CompareValues(*comparison, [side(left), side(right)].into());
        }
        ExprKind::CompareValues(_, sides) => {
            for own in sides.iter_mut() {
                if let Side::Key(term) = own {
                    *own = side(term);
                }
            }
        }
        _ => {}
    }
}
