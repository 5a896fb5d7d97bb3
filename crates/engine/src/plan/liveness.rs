//! Which slots each step must pass on. A step copies only those.

use datalogo_program::{Expr, ExprKind, VarSet};

use crate::execute::{Action, Frame, Step};
use crate::form::{Factor, Product};

pub(super) fn finish<'p>(
    mut steps: Vec<Step<'p>>,
    bound: &VarSet,
    product: &Product<'p>,
    frame: &Frame<'p>,
) -> Vec<Step<'p>> {
    let mut live: VarSet = product.head.iter().copied().collect();
    for factor in &product.factors {
        match *factor {
            Factor::Row(slot) => live.insert(slot),
            Factor::Expr(expr) => read(expr, frame, &mut live),
        }
    }
    for var in live.iter().filter(|&slot| slot < product.variables && !bound.contains(slot)) {
        steps.push(Step { action: Action::Unconstrained(var), live: Vec::new(), fan_out: 1.0 });
    }
    mark(&mut steps, frame, &mut live);
    steps
}

fn read(expr: &Expr, frame: &Frame<'_>, live: &mut VarSet) {
    live.extend(expr.free_variables().iter());
    expr.walk(&mut |part| {
        if let ExprKind::Atom(atom) = &part.kind {
            live.extend(frame.rows.iter().filter(|row| row.2 == Some(atom)).map(|row| row.0));
        }
    });
}

/// Turns the slots that are live after the steps into those that are live before. A slot may be called live before
/// it is bound, which costs nothing.
fn mark(steps: &mut [Step<'_>], frame: &Frame<'_>, live: &mut VarSet) {
    for step in steps.iter_mut().rev() {
        step.live = live.iter().collect();
        let (branches, after) = match &mut step.action {
            Action::Any { parent, binds, branches, .. } => (branches, binds.iter().copied().chain([*parent]).collect()),
            Action::Smallest(branches) => (branches, live.clone()),
            action => {
                reads(action, frame, live);
                continue;
            }
        };
        for branch in branches {
            let mut before: VarSet = after.clone();
            mark(branch, frame, &mut before);
            live.extend(before.iter());
        }
    }
}

fn reads(action: &Action<'_>, frame: &Frame<'_>, live: &mut VarSet) {
    match *action {
        Action::Join(ref join) => live.extend(join.known.iter().map(|&place| join.scan.slots[place])),
        Action::Absent(ref scan) => live.extend(scan.slots.iter().copied()),
        Action::Test(expr, _) => read(expr, frame, live),
        Action::Build(slot, _, ref parts) | Action::Split(slot, _, ref parts) => {
            live.extend(parts.iter().copied().chain([slot]))
        }
        Action::Compute(slot, term) | Action::InList(slot, term) | Action::Solve(slot, term, _) => {
            live.extend(term.variables().iter().chain([slot]))
        }
        Action::ValueOf(slot, _, expr) => {
            live.insert(slot);
            read(expr, frame, live);
        }
        Action::InRange(slot, least, greatest) => {
            live.extend(least.variables().iter().chain(greatest.variables().iter()).chain([slot]));
        }
        Action::Any { .. } | Action::Smallest(_) | Action::Unconstrained(_) => {}
    }
}
