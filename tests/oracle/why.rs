//! An explanation of a derived tuple rests on facts, and never on itself.

use datalogo_analysis::Loaded;
use datalogo_engine::why::{Basis, Claim, Node, Question, explain};
use datalogo_engine::{Budget, Control, Engine, GroundAtom, Status};
use datalogo_pops::Value;

use crate::generate::{self, Family};
use crate::product;

#[derive(Default)]
struct Seen {
    explained: u32,
    with_earlier_values: u32,
}

/// Holds that no tuple with a value stands under itself with that value. Says whether an earlier value is shown.
fn is_well_founded(loaded: &Loaded, node: &Node, above: &mut Vec<(GroundAtom, Value)>, has_earlier: &mut bool) -> bool {
    let (depth, mut holds) = (above.len(), true);
    for step in [node].into_iter().chain(&node.route) {
        *has_earlier |= matches!(step.claim, Claim::Earlier(_));
        let claim = if let Claim::Earlier(claim) = &step.claim { claim } else { &step.claim };
        if let Claim::Tuple { atom, value, basis, .. } = claim {
            let space = &loaded.checked.relation(&atom.relation).unwrap().signature.space;
            // A tuple's own facts are one of its terms.
            if space.bot_is_zero() && value != space.zero() && !matches!(basis, Basis::Facts) {
                holds &=
                    !matches!(basis, Basis::Cycle | Basis::NoTerm) && !above.contains(&(atom.clone(), value.clone()));
                above.push((atom.clone(), value.clone()));
            }
        }
        holds &= step.children.iter().all(|child| is_well_founded(loaded, child, above, has_earlier));
    }
    above.truncate(depth);
    holds
}

fn check(text: &str, seen: &mut Seen) {
    let loaded = product::load(text);
    if loaded.has_errors() {
        return;
    }
    let budget = Budget { steps: Some(30), time: None, memory: 1 << 20, digits: 200, set_size: 200 };
    let evaluation = product::run(&loaded, Engine::Naive, &budget, false);
    // An undefined tuple may rest on itself in truth, or on a chain of keys without end.
    if !loaded.program.strata.iter().all(|stratum| stratum.is_sparse()) {
        return;
    }
    let recursions = evaluation.strata.iter().filter(|run| loaded.program.strata[run.stratum].recursive);
    for rows in recursions.filter(|_| evaluation.status() == Status::Converged).flat_map(|run| &run.relations) {
        for row in rows.sorted(3) {
            let atom = GroundAtom { relation: rows.signature.name.clone(), keys: rows.keys(row).collect() };
            let budget = Budget { steps: None, memory: 1 << 26, ..budget.clone() };
            let question = Question { atom: atom.clone(), depth: Some(Question::MAX_DEPTH), width: 50, budget };
            let tree = explain(&loaded.program, &question, &Control::default()).tree;
            let (tree, mut has_earlier) = (tree.unwrap_or_else(|it| panic!("{atom}: {it:?} in\n{text}")), false);
            assert!(
                matches!(&tree.claim, Claim::Tuple { value, .. } if *value == rows.value(row)),
                "{atom} in\n{text}"
            );
            assert!(is_well_founded(&loaded, &tree, &mut Vec::new(), &mut has_earlier), "{atom} in\n{text}");
            seen.explained += 1;
            seen.with_earlier_values += u32::from(has_earlier);
        }
    }
}

#[test]
fn explanations_are_well_founded() {
    let (first, count) = (crate::setting("ORACLE_SEED", 0), crate::setting("ORACLE_PROGRAMS", 150));
    let mut seen = Seen::default();
    product::with_stack(|| {
        for family in [Family::Exact, Family::Calculations, Family::Subtle] {
            (first..first + count).for_each(|seed| check(&generate::program(seed, family).text(), &mut seen));
        }
    });
    println!("{} explained, {} by earlier values", seen.explained, seen.with_earlier_values);
    assert!(seen.explained >= 100 && seen.with_earlier_values >= 5);
}
