//! The verdict for this data.

use datalogo_analysis::{Outlook, ThisData};

use crate::{codes, study};

fn last_verdict(text: &str) -> ThisData {
    study(text).1.strata.pop().unwrap()
}

#[test]
fn a_trial_beats_a_loose_theorem() {
    let ring = "pops trop_eta(1). E(I, (I + 1) mod 4) :- 0.5, I in 0..3. D(Y) :- [Y = 0] + D(X) * E(X, Y).";
    assert_eq!(last_verdict(ring).steps, Some(4));
}

#[test]
fn a_bottleneck_makes_a_deep_derivation_needless() {
    let narrows_last = "pops maxmin. E(0, 1) = 9. E(1, 2) = 9. E(2, 3) = 9. E(0, 3) = 5. E(3, 4) = 1. E(4, 5) = 1.
        W(Y) :- [Y = 0] + W(X) * E(X, Y).";
    assert_eq!(last_verdict(narrows_last).steps, Some(4));
}

#[test]
fn a_trial_spares_a_large_grounding() {
    let clique = "pops trop. E(I, J) :- 1, I in 1..120, J in 1..120. D(X, Y) :- E(X, Y) + D(X, Z) * E(Z, Y).";
    let verdict = last_verdict(clique);
    assert_eq!((verdict.steps, verdict.atoms), (Some(1), Some(14_400)));
}

#[test]
fn a_trial_ends_where_only_values_limit_the_keys() {
    assert_eq!(last_verdict("pops trop. D(0) = 0. D(I + 1) :- D(I) * 1, D(I) < 5.").steps, Some(6));
}

#[test]
fn a_reader_of_a_divergence_names_it() {
    for text in ["pops nat. w :- 1 + w. x :- w + x.", "pops nat. w :- 1 + w. v :- w. x :- v + x."] {
        assert_eq!(last_verdict(text).reason, "it depends on `w`, which diverges");
    }
}

#[test]
fn what_rests_on_a_tolerance_or_on_rounding_says_so() {
    for (text, headline) in [
        ("rel x within 0.01. x :- 1 + 0.5 * x.", "Converges to within its tolerance in at most 8 steps"),
        ("rel x within 0.01. x :- 0.1 + x * x.", "Reaches its tolerance in at most 2 steps"),
        ("numbers float. x :- 1 + 0.5 * x.", "Converges, with rounding, in at most 54 steps"),
    ] {
        let verdict = last_verdict(&format!("pops nnreal. {text}"));
        assert_eq!((verdict.headline().as_str(), verdict.is_approximate()), (headline, true));
    }
    assert!(!last_verdict("numbers float. pops trop. x :- 0.1 + 0.2 * x.").is_approximate());
}

#[test]
fn weights_decide_what_sums_cannot() {
    let with = |back| format!("pops nnreal. rel x within 1. x :- 0.1 + {back} * y. y :- 100 * x.");
    assert_eq!(codes(&study(&with("0.0099")).1.diagnostics), "");
    assert_eq!(last_verdict(&with("0.0101")).outlook, Outlook::Diverges);
    assert_eq!(last_verdict("pops nnreal. rel x within 1. x :- 0.1 + x.").outlook, Outlook::Diverges);
    let too_close = last_verdict("pops nnreal. rel x within 1. x :- 0.1 + 0.99999999999999999999 * x.");
    assert_eq!(too_close.headline(), "Reaches its tolerance in at most 1 step");
}

#[test]
fn each_of_the_five_cases() {
    for (text, case) in [
        ("pops nat. x :- 1 + x.", "case (i) "),
        ("pops natinf. x :- 1 + x.", "case (ii) "),
        ("pops trop_eta(2). x :- 1 + 1 * x.", "case (iii) "),
        ("pops trop_p(2). x :- 1 + 1 * x.", "case (v) "),
        ("N(0). N(I + 1) :- N(I).", "None of"),
    ] {
        let sentence = study(text).0.strata[0].case_of_convergence();
        assert!(sentence.contains(case), "{text}: {sentence}");
    }
}
