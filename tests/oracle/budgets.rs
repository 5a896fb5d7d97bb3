//! Every evaluation ends: at a limit, on request, or within a tolerance.

use std::time::Duration;

use datalogo_engine::{Budget, Control, Ending, Engine, Evaluation, Limit, Request, Scrutiny, Status};
use datalogo_pops::{Number, Value};

use crate::product;

const ENDLESS_KEYS: &str = "Count(0). Count(I + 1) :- Count(I).";
const LONG_JOIN: &str = "pops nat. x :- I in 1..4000, J in 1..4000, K in 1..4000, I + J > K.";
const SQUARES: &str = "pops nat. x :- 2 + x * x.";

fn each_engine(text: &str, budget: Budget, control: impl Fn() -> Control + Sync, check: impl Fn(Evaluation) + Sync) {
    product::with_stack(|| {
        let loaded = product::load(text);
        assert!(!loaded.has_errors(), "{:?}", loaded.diagnostics);
        for engine in Engine::ALL {
            check(
                loaded
                    .evaluate(Request { engine, budget: budget.clone(), ..Request::default() }, &control())
                    .evaluation,
            );
        }
    });
}

fn ends_at(text: &str, budget: Budget, is_expected: impl Fn(Limit) -> bool + Sync) {
    each_engine(text, budget, Control::default, |evaluation| {
        let ending = &evaluation.strata[0].ending;
        assert!(matches!(ending, Ending::Limit(limit) if is_expected(*limit)), "{text}: {ending:?}");
        assert_eq!(evaluation.status(), Status::Limit);
    });
}

fn steps(steps: u64) -> Budget {
    Budget { steps: Some(steps), ..Budget::default() }
}

#[test]
fn the_last_step_allowed_is_kept_and_later_strata_wait() {
    each_engine(&format!("{ENDLESS_KEYS} Big(I) :- Count(I), I > 2."), steps(5), Control::default, |evaluation| {
        assert_eq!(evaluation.strata[0].ending, Ending::Limit(Limit::Steps(5)));
        assert_eq!(evaluation.strata[0].relations[0].len(), 5);
        assert_eq!(evaluation.strata[1].ending, Ending::Blocked("Count".into()));
    });
}

#[test]
fn confirming_a_fixpoint_takes_no_step() {
    let text = "Count(0). Count(I + 1) :- Count(I), I < 4.";
    each_engine(text, steps(5), Control::default, |evaluation| assert_eq!(evaluation.status(), Status::Converged));
    ends_at(text, steps(4), |limit| limit == Limit::Steps(4));
}

#[test]
fn endless_keys_end_in_every_kind_of_space() {
    for space in ["bool", "trop", "nat", "three", "lifted(nat)"] {
        let text = format!("pops {space}. Count(I) :- case {{ I = 0: one; I > 0: Count(I - 1) }}.");
        ends_at(&text, steps(50), |limit| limit == Limit::Steps(50));
    }
}

#[test]
fn time_runs_out_inside_a_step() {
    let time = Duration::from_millis(50);
    ends_at(LONG_JOIN, Budget { time: Some(time), ..Budget::default() }, |limit| limit == Limit::Time(time));
}

#[test]
fn memory_runs_out_inside_a_step() {
    for space in ["bool", "three"] {
        let text = format!("pops {space}. Pair(I, J) :- I in 1..99999, J in 1..99999.");
        ends_at(&text, Budget { memory: 1 << 20, ..Budget::default() }, |limit| limit == Limit::Memory(1 << 20));
    }
}

#[test]
fn a_huge_range_is_refused_but_can_be_tested() {
    ends_at("Big(I) :- I in 1..9999999999.", Budget::default(), |limit| matches!(limit, Limit::Range(_)));
    each_engine("N(7). Big(I) :- I in 1..9999999999, N(I).", Budget::default(), Control::default, |evaluation| {
        assert_eq!((evaluation.status(), evaluation.strata[0].relations[0].len()), (Status::Converged, 1));
    });
}

#[test]
fn squaring_diverges_and_stops_at_the_limit_on_digits() {
    each_engine(SQUARES, Budget { digits: 1000, ..steps(1000) }, Control::default, |evaluation| {
        assert_eq!(evaluation.status(), Status::Diverged);
        assert!((500..=1000).contains(&evaluation.strata[0].relations[0].value(0).digits()));
    });
}

#[test]
fn numbers_that_no_proof_covers_stop_at_the_limit_on_digits() {
    for text in ["pops nat. x :- 2 + { x * x | x > 1 }.", "Square(2). Square(I * I) :- Square(I)."] {
        ends_at(text, Budget { digits: 1000, ..Budget::default() }, |limit| limit == Limit::Digits(1000));
    }
}

#[test]
fn a_set_stops_at_its_limit() {
    let text = "pops powerset(nat). x :- {0, 1, 2} + {0, 10, 20} + {0, 100, 200}.";
    ends_at(text, Budget { set_size: 20, ..Budget::default() }, |limit| limit == Limit::SetSize(20));
}

#[test]
fn work_stops_on_request() {
    let stopping_at_first_report = || {
        let control = Control::default();
        control.clone().with_progress(move |_| control.stop())
    };
    for text in [LONG_JOIN, ENDLESS_KEYS] {
        each_engine(text, Budget::default(), stopping_at_first_report, |evaluation| {
            assert_eq!(evaluation.strata[0].ending, Ending::Limit(Limit::Stopped));
        });
    }
}

#[test]
fn a_stopped_study_claims_nothing() {
    let control = Control::default();
    control.stop();
    let study = product::with_stack(|| product::load(SQUARES).study(Scrutiny::All, &Budget::default(), &control));
    assert_eq!(study.strata[0].outlook, datalogo_analysis::Outlook::Unknown);
}

#[test]
fn page_rank_ends_within_its_tolerance() {
    let text = "pops nnreal.
        rel Rank(page): nnreal within 1e-9.
        Page(a). Page(b). Page(c).
        Share(a, b) = 0.5. Share(a, c) = 0.5. Share(b, c) = 1. Share(c, a) = 1.
        Rank(Y) :- { 0.05 | Page(Y) } + 0.85 * Rank(X) * Share(X, Y).";
    // The solution of the three linear equations.
    let exact =
        [686, 380, 703].map(|part| Number::integer(part).divided_by(&Number::integer(1769), &Default::default()));
    each_engine(text, Budget::default(), Control::default, |evaluation| {
        assert_eq!(
            (evaluation.status(), &evaluation.strata[0].ending),
            (Status::Approximate, &Ending::WithinTolerance)
        );
        let rows = &evaluation.strata[0].relations[0];
        assert_eq!(rows.len(), 3);
        for (row, exact) in rows.sorted(3).into_iter().zip(exact.iter().flatten()) {
            let Value::Number(found) = rows.value(row) else { panic!("a rank is a number") };
            assert!(found.minus(exact).abs() < "1e-7".parse().unwrap(), "{found} is not {exact}");
        }
    });
}

#[test]
fn a_small_stratum_is_answered_after_the_time_is_up() {
    let text = format!("{LONG_JOIN} Small(I) :- I in 1..900. y :- I in 1..4000, J in 1..4000, I + J > 9. ?- Small(I).");
    product::with_stack(|| {
        let time = Duration::from_millis(50);
        let request = Request { budget: Budget { time: Some(time), ..Budget::default() }, ..Request::default() };
        let results = product::load(&text).evaluate(request, &Control::default());
        let out_of_time = results.evaluation.strata.iter().filter(|run| run.ending == Ending::Limit(Limit::Time(time)));
        assert_eq!(out_of_time.count(), 2);
        assert_eq!(results.answers[0].1.as_ref().unwrap().len(), 900);
    });
}
