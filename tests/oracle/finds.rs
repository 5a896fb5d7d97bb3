//! Shrunk finds that a case cannot state.

use datalogo_engine::Budget;

use crate::{bounds, product};

#[test]
fn n_counts_the_unlisted_atoms_that_take_steps() {
    let text = "pops completed(int). V(2) = bot.
        P(X) :- case { X = 0: X; X > 0 and X <= 4: P(X + 1) + sum Y { P(X + 1) | Y = V(X) } }.";
    let (bounded, _) = product::with_stack(|| bounds::check(&product::load(text), &Budget::default())).unwrap();
    assert_eq!(bounded, 1);
}

#[test]
fn a_rule_may_have_fewer_variables_than_the_one_that_confines_it() {
    let text = "pops lifted(nat). rel V(p). rel W(p, q).
        P(X) :- { V(X) | forall Y { Y = W(X + 1, X) -> false } }.
        P(X) :- P(X - 1).";
    assert!(!product::with_stack(|| product::load(text).has_errors()));
}
