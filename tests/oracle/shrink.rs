//! Makes a program smaller while something stays true of it.

use crate::ast::{Expr, Kind, Program};

pub(crate) fn shrink(mut program: Program, still: impl Fn(&Program) -> bool) -> Program {
    while let Some(smaller) = smaller_programs(&program).into_iter().find(&still) {
        program = smaller;
    }
    program
}

fn smaller_programs(program: &Program) -> Vec<Program> {
    let edited = |edit: &dyn Fn(&mut Program)| {
        let mut copy = program.clone();
        edit(&mut copy);
        copy
    };
    let mut smaller: Vec<_> = (0..program.rules.len()).map(|rule| edited(&|it| _ = it.rules.remove(rule))).collect();
    for relation in (0..program.relations.len()).filter(|&it| program.facts.iter().any(|fact| fact.relation == it)) {
        smaller.push(edited(&|it| it.facts.retain(|fact| fact.relation != relation)));
    }
    // A rule that rounds keys must keep the atom that binds its variable.
    for (index, rule) in program.rules.iter().enumerate().filter(|_| program.factor.is_none()) {
        // The terms must stay the terms, and the conditions of a `case` closed, or the implicit sums would move.
        let keeps_terms = |body: &Expr| match body.kind {
            Kind::Add(_) | Kind::Case => {
                rule.body.splits() && (is_closed(body) || !body.operands.iter().any(Expr::splits))
            }
            _ => !body.splits(),
        };
        let bodies = smaller_expressions(&rule.body).into_iter().filter(keeps_terms);
        smaller.extend(bodies.map(|body| edited(&|it| it.rules[index].body = body.clone())));
    }
    smaller.extend((0..program.facts.len()).map(|fact| edited(&|it| _ = it.facts.remove(fact))));
    smaller.extend(program.well_founded.then(|| edited(&|it| it.well_founded = false)));
    smaller
}

fn is_closed(body: &Expr) -> bool {
    matches!(body.kind, Kind::Case) && body.free_variables().iter().all(|&var| var == 0)
}

fn smaller_expressions(expr: &Expr) -> Vec<Expr> {
    let without = |index: usize| {
        let mut copy = expr.clone();
        copy.operands.remove(index);
        copy
    };
    let count = expr.operands.len();
    let mut smaller: Vec<Expr> = match expr.kind {
        Kind::Add(_) | Kind::Mul(_) if count > 2 => (0..count).map(without).collect(),
        Kind::Guard { .. } if count > 2 => (1..count).map(without).collect(),
        Kind::Add(_) | Kind::Mul(_) | Kind::Implies => expr.operands.clone(),
        Kind::Guard { .. } => vec![expr.operands[0].clone()],
        Kind::Not if expr.absent().is_empty() => expr.operands.clone(),
        Kind::Case => expr.operands.chunks(2).filter_map(|arm| arm.last().cloned()).collect(),
        _ => Vec::new(),
    };
    for (index, operand) in expr.operands.iter().enumerate() {
        for replacement in smaller_expressions(operand) {
            smaller.push(expr.clone());
            smaller.last_mut().unwrap().operands[index] = replacement;
        }
    }
    smaller
}
