//! What is refused, and what stays out of the SQL. `tests/python/spark` runs the plans.

use datalogo_api::Program;
use datalogo_data::Frame;
use datalogo_sql::{ColumnType, Plan, Refusal, Schema};

fn plan_with(text: &str, columns: &[(&str, ColumnType)]) -> Result<Plan, Refusal> {
    let (mut program, mut schemas) = (Program::from_source(text).unwrap(), Vec::new());
    if !columns.is_empty() {
        let (names, types) = columns.iter().map(|(name, of)| (name.to_string(), of.clone())).unzip();
        program = program.with_table("In", Frame::from_named_rows(names, Vec::new()).into()).unwrap();
        schemas.push(Schema { relation: "In".into(), types, places: Vec::new() });
    }
    datalogo_sql::plan(&program.runnable().unwrap_or_else(|error| panic!("{error}")), &schemas, None)
}

fn plan(text: &str) -> Plan {
    plan_with(text, &[]).unwrap()
}

#[test]
fn a_refusal_names_the_construct_and_its_place() {
    let cases = [
        ("rel A(x): prob.", "the space `prob`", "rel A(x): prob."),
        ("rel A(x): trop_p(1).", "the space `trop_p(1)`", "rel A(x): trop_p(1)."),
        ("rel A(x): lifted(real).", "the space `lifted(real)`", "rel A(x): lifted(real)."),
        ("pops three. M(a). W(X) :- M(X), not W(X).", "the space `three`", "W(X) :- M(X), not W(X)."),
        ("A((1, 2)).", "a tuple as a key", "A((1, 2))."),
        ("A(1). A(a).", "text and numbers in one column", "A(1)."),
        ("A(1). B(X) :- A(X). B(a) :- A(1).", "text and numbers in one column", "B(a) :- A(1)."),
        (r#"A(a). B(X) :- A(X), matches(X, "a+")."#, "the function `matches`", r#"matches(X, "a+")"#),
        (r#"fn f(T) = days(T). A(a). B(X) :- A(X), f(X) > 1."#, "the function `days`", "f(X) > 1"),
        ("A(1). B(L) :- L = collect X { X | A(X) }.", "`collect`, which gives a list", "collect X { X | A(X) }"),
        (
            "A(3). B(X) :- A(3 * X).",
            "an equation that must be solved backwards, with no exact solution",
            "B(X) :- A(3 * X).",
        ),
        (
            "A(3). B(X) :- A(X), sqrt(X) mod 2 < 1.",
            "`mod` or `div` on a number that it holds as a double",
            "sqrt(X) mod 2 < 1",
        ),
    ];
    for (text, construct, place) in cases {
        let refusal = plan_with(text, &[]).expect_err(text);
        assert_eq!((&*refusal.construct, &text[refusal.span.range]), (construct, place));
    }
}

#[test]
fn only_the_columns_that_are_read_need_a_known_type() {
    let columns = [("blob", ColumnType::Other("binary".into())), ("X", ColumnType::Integer)];
    let frame = plan_with("rel In(x).", &columns).unwrap().inputs.remove(0).frame.unwrap();
    assert_eq!(Vec::from_iter(frame.columns.iter().map(|it| it.position)), [1]);
    let refusal = plan_with("rel In(blob).", &columns).unwrap_err();
    assert_eq!(refusal.construct, "a column of the type `binary` as a key");
}

#[test]
fn names_and_keys_stay_out_of_the_sql() {
    let text = r#"rel In(ünï: text) from "x.csv" missing "';--". Größe("`${a}"). größe(X) :- In(X), Größe(X), X != "\\'${b}"."#;
    let mut plan = plan_with(text, &[("`ünï`'${}", ColumnType::String)]).unwrap();
    let mut views = Vec::from_iter(plan.relations.drain(..).map(|it| it.view.to_lowercase()));
    views.sort();
    views.dedup();
    assert_eq!(views.len(), 3);
    let steps = plan.strata.iter().flat_map(|it| &it.phases).flat_map(|it| &it.steps).map(|it| &it.first);
    let surveys = plan.inputs.iter().filter_map(|it| Some(&it.frame.as_ref()?.survey));
    for sql in plan.inputs.iter().map(|it| &it.query).chain(surveys).chain(steps) {
        assert!(sql.is_ascii() && !sql.contains(['`', '\\', '$', ';', '"']), "{sql}");
    }
}

#[test]
fn only_an_idempotent_sum_iterates_on_deltas() {
    for (space, has_delta) in [("bool", true), ("trop", true), ("nat", false)] {
        let plan = plan(&format!("pops {space}. E(1, 2). P(X, Y) :- E(X, Y) + P(X, Z) * E(Z, Y)."));
        assert_eq!(plan.strata[0].phases[0].steps[0].later.as_ref().unwrap().contains("_delta"), has_delta);
        assert_eq!(plan.strata[0].default_steps, (!has_delta).then_some(10_000));
    }
}

#[test]
fn numbers_are_exact_unless_their_places_grow() {
    for (space, weight, of) in
        [("trop", "2", "BIGINT"), ("trop", "0.25", "DECIMAL(38, 2)"), ("viterbi", "0.25", "DOUBLE")]
    {
        let plan = plan(&format!("pops {space}. E(1, 2) = {weight}. P(X, Y) :- E(X, Y) + P(X, Z) * E(Z, Y)."));
        let empty = &plan.relations.iter().find(|it| it.name == "P").unwrap().empty;
        assert!(empty.contains(&format!("CAST(NULL AS {of}) AS v")), "{empty}");
    }
}

#[test]
fn functions_that_double_at_each_level_are_refused_in_time() {
    let levels: String = (1..14).map(|level| format!("fn f{level}(X) = f{0}(f{0}(X)). ", level - 1)).collect();
    let refusal = plan_with(&format!("fn f0(X) = X + X. {levels} A(1). B(f13(X)) :- A(X)."), &[]).unwrap_err();
    assert_eq!(refusal.construct, "a rule whose SQL is longer than a megabyte");
}
