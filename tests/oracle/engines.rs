//! Holds every engine to the naive one, and to what it says of itself.

use datalogo_engine::{Budget, Ending, Engine, Evaluation, Limit, Request, Rows, Status, StratumRun};

use crate::product;
use crate::properties::{Fault, ensure};

/// Two evaluations of one program must tell the same, unless one ran out of time or room.
pub(crate) fn agrees_with_naive(naive: &Evaluation, other: &Evaluation) -> Result<(), Fault> {
    for (wanted, found) in naive.strata.iter().zip(&other.strata) {
        let is_cut = |run: &StratumRun| matches!(run.ending, Ending::Limit(limit) if !matches!(limit, Limit::Steps(_)));
        let is_endless = |run: &StratumRun| matches!(run.ending, Ending::Diverged(_));
        if is_cut(wanted) || is_cut(found) || is_endless(wanted) && is_endless(found) && wanted.steps != found.steps {
            return Ok(());
        }
        let engine = found.engine;
        ensure!(wanted.ending == found.ending, "ending", "{engine}: {:?}, not {:?}", found.ending, wanted.ending);
        let [wanted_rows, found_rows] = [wanted, found].map(|run| run.relations.iter().map(lines).collect::<Vec<_>>());
        ensure!(naive.rounded || wanted_rows == found_rows, "rows", "{engine}: {found_rows:?}, not {wanted_rows:?}");
        let steps = [wanted, found].map(|run| (run.steps, &run.changes));
        ensure!(found.steps.is_none() || steps[0] == steps[1], "changes", "naive and {engine}: {steps:?}");
    }
    let remarks = [naive, other].map(|it| (it.status(), &it.unanswered));
    ensure!(remarks[0] == remarks[1], "remarks", "{remarks:?}");
    Ok(())
}

fn lines(rows: &Rows) -> Vec<String> {
    let line =
        |row| format!("{:?} = {}", rows.keys(row).map(|key| key.to_string()).collect::<Vec<_>>(), rows.value(row));
    rows.sorted(rows.len()).into_iter().map(line).collect()
}

/// Evaluates with every engine that is valid, and gives what `auto` did with the last stratum.
fn by_auto(text: &str) -> (&'static str, Status) {
    product::with_stack(|| {
        let loaded = product::load(text);
        assert!(!loaded.has_errors(), "{:?}", loaded.diagnostics);
        let [auto, naive, others @ ..] = Engine::ALL.map(|it| product::run(&loaded, it, &Budget::default(), false));
        others.iter().chain([&auto]).for_each(|other| agrees_with_naive(&naive, other).expect(text));
        (auto.strata.last().unwrap().engine, auto.status())
    })
}

const RING: &str = "E(a, b) = 1. E(b, c) = 1. E(c, a) = 1. E(a, c) = 1. S(a) = 1.";
const PATHS: &str = "D(Y) :- S(Y) + D(X) * E(X, Y).";

#[test]
fn auto_goes_by_laws_and_shape() {
    for (space, engine, status) in [
        ("viterbi", "best-first", Status::Converged),
        ("trop_p(0)", "best-first", Status::Converged),
        ("trop_eta(2)", "semi-naive", Status::Converged),
        ("minplus", "semi-naive", Status::Converged),
        ("trop_p(2)", "best-first", Status::Converged),
        ("trop_p(5)", "best-first", Status::Converged),
        ("product(trop_p(1), trop)", "incremental", Status::Converged),
        ("nat", "incremental", Status::Diverged),
        ("lifted(nat)", "naive", Status::Converged),
    ] {
        let text = format!("pops {space}. rel E(x, y): {space}. {RING} {PATHS}");
        let text = if space.starts_with("product") { text.replace("= 1.", "= (1, 1).") } else { text };
        let text = if space.starts_with("lifted") { "pops lifted(nat). x :- 1 + x.".into() } else { text };
        assert_eq!(by_auto(&text), (engine, status), "{space}");
    }
    let parts = "pops nat. E(a, b). E(a, c). E(b, c). C(a) = 1. C(c) = 5. T(X) :- C(X) + sum Y { T(Y) | E(X, Y) }.";
    assert_eq!(by_auto(parts), ("acyclic", Status::Converged));
    assert_eq!(by_auto(&format!("{parts} E(c, a).")).1, Status::Diverged);
}

#[test]
fn rounding_counts_only_where_the_result_rests_on_it() {
    let long = "0.1234567890123456789012345678901";
    let detour = format!("pops viterbi. S(a) = 1. E(a, d) = {long}. E(d, e) = {long}. {PATHS}");
    assert_eq!(by_auto(&detour).1, Status::Approximate);
    assert_eq!(by_auto(&format!("{detour} E(a, b) = 1. E(b, c) = 1. E(c, d) = 1.")).1, Status::Converged);
}

#[test]
fn elimination_keeps_the_parts_of_a_product_apart() {
    by_auto("pops product(lifted(nat), trop_p(1)). x :- (1, 1) + y * (2, 2). y :- x * (1, 3) + z. z :- (4, 0).");
}

#[test]
fn a_refusal_names_the_stratum_and_the_property() {
    for (engine, text, property) in [
        (Engine::SemiNaive, "pops trop_p(1). x :- 1 + x.", "not idempotent"),
        (Engine::SemiNaive, "pops three. x :- not x.", "not naturally ordered"),
        (Engine::Linear, "pops three. x :- x.", "not strict"),
        (Engine::Linear, "pops nat. x :- 1 + x.", "not p-stable"),
        (Engine::Linear, "pops trop_eta(1). x :- 1 + x.", "any one p"),
        (Engine::Linear, "pops powerset(nat). x :- 1 + x.", "distribute"),
        (Engine::Linear, "pops trop. x :- 1 + x * x.", "not linear"),
        (Engine::Linear, "pops trop. x :- 3 + { 1 | x < 5 }.", "not polynomial"),
    ] {
        let refusal = product::load(text).engine_refusal(&Request { engine, ..Request::default() }).expect(text);
        assert!(refusal.contains("`x`") && refusal.contains(property), "{refusal}");
    }
    let flat = product::load("pops nat. x :- 2 * 3.");
    for engine in Engine::ALL {
        assert_eq!(flat.engine_refusal(&Request { engine, ..Request::default() }), None);
        let traced = flat.engine_refusal(&Request { engine, trace: true, ..Request::default() });
        assert_eq!(traced.is_some(), engine == Engine::Linear);
    }
}

#[test]
fn one_stratum_can_stop_early_while_those_below_finish() {
    let loaded = product::load("A(0). A(I + 1) :- A(I), I < 9. B(0) :- A(9). B(I + 1) :- B(I), A(I).");
    let request = Request { stop_at: Some((1, 2)), ..Request::default() };
    let strata = loaded.evaluate(request, &Default::default()).evaluation.strata;
    assert_eq!([0, 1].map(|index| strata[index].relations[0].len()), [10, 2]);
}
