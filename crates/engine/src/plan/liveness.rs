//! Which slots each step must pass on. A step copies only those, and a join that passes on none is only a test.

use datalogo_program::{Expr, ExprKind, VarSet};

use crate::execute::{Action, Frame, Step};
use crate::form::{Factor, Product, Slot};

/// A test is worth its own batch if it would otherwise make so many rows of each.
const ROWS_OF_TEST: f64 = 8.0;
const MAX_STEPS_OF_TEST: usize = 16;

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
        steps.push(Step::new(Action::Unconstrained(var), 1.0, vec![var]));
    }
    mark(&mut steps, frame, &mut live.clone());
    if product.space.laws().idempotent && make_tests(&mut steps, product.slots) {
        mark(&mut steps, frame, &mut live);
    }
    steps
}

/// Where repeats do not count, steps whose slots nothing after them reads need only one witness. Says whether it found
/// any. `parent` is a free slot.
fn make_tests(steps: &mut Vec<Step<'_>>, parent: Slot) -> bool {
    let (mut first, mut has_found) = (1, false);
    while first < steps.len() {
        if let Some(last) = end_of_test(&steps[first..]).map(|last| first + last) {
            let (known, live) = (steps[first - 1].live.clone(), steps[last].live.clone());
            let any =
                Action::Any { parent, known, binds: Vec::new(), branches: vec![steps.drain(first..=last).collect()] };
            steps.insert(first, Step { live, ..Step::new(any, 1.0, Vec::new()) });
            has_found = true;
        }
        first += 1;
    }
    has_found
}

/// The step after which all that these have bound is dead, if they make many rows on the way there.
fn end_of_test(steps: &[Step<'_>]) -> Option<usize> {
    let (mut bound, mut rows, mut most_rows) = (VarSet::default(), 1.0, 0.0f64);
    let mut candidates = steps.iter().take(MAX_STEPS_OF_TEST);
    let last = candidates.position(|step| {
        bound.extend(step.binds.iter().copied());
        step.action.each_row_slot(&mut |slot| bound.insert(slot));
        rows *= step.fan_out;
        most_rows = most_rows.max(rows);
        !step.live.iter().any(|&slot| bound.contains(slot))
    });
    last.filter(|_| steps[0].fan_out > 1.0 && most_rows > ROWS_OF_TEST)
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
