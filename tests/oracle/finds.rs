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
