use expect_test::expect;
use serde_json::json;

use crate::folder::{ENDLESS, Folder, ROADS};

#[test]
fn the_table_shows_the_queries_or_else_every_derived_relation() {
    Folder::of(&format!("{ROADS}Near(X) :- Dist(X) < 2, Dist(X).")).check(
        "run p.dlo",
        0,
        expect![[r#"
            Dist  (trop, 4 rows)
            X  value
            ─  ─────
            a      0
            b      1
            c      4
            d      8

            Near  (trop, 2 rows)
            X  value
            ─  ─────
            a      0
            b      1
        "#]],
    );
    Folder::of(&format!("{ROADS}?- Road(a, X).\n?- Dist(z).")).check(
        "run p.dlo",
        0,
        expect![[r#"
            ?- Road(a, X).  (trop, 2 rows)
            from  X  value
            ────  ─  ─────
            a     b      1
            a     c      5

            ?- Dist(z).  (trop, 0 rows)
            A tuple that is not listed is inf.
        "#]],
    );
}

#[test]
fn json_has_every_derived_relation_and_the_goals() {
    let folder = Folder::of(&format!("{ROADS}?- Dist(d).\nexpect Dist(d) = 9."));
    folder.check("run p.dlo --format json --engine naive", 0, expect![[r#"
        {"status":"converged","strata":[{"relations":["Dist"],"engine":"naive","steps":4,"ending":"fixpoint","reason":null,"changes":[1,2,2,1]}],"relations":{"Dist":{"pops":"trop","columns":["X"],"count":4,"fixpoint":true,"rows":[{"key":["a"],"value":"0"},{"key":["b"],"value":"1"},{"key":["c"],"value":"4"},{"key":["d"],"value":"8"}]}},"queries":[{"line":5,"text":"?- Dist(d).","relation":"Dist","answer":{"pops":"trop","columns":["X"],"count":1,"fixpoint":true,"rows":[{"key":["d"],"value":"8"}]}}],"expects":[{"line":6,"text":"expect Dist(d) = 9.","holds":false,"found":["8"]}],"notes":[]}
        --- stderr
        warning: `expect Dist(d) = 9.` does not hold
    "#]]);
}

#[test]
fn number_keys_are_exact_in_json() {
    let folder = Folder::of("N(0.1). N(-2). N(123456789012345678901234567890.5). N(\"1\").\nM(X) :- N(X).\n?- M(X).");
    let text = String::from_utf8(folder.feed("run p.dlo --format json", "").stdout).unwrap();
    for key in ["[0.1]", "[-2]", "[123456789012345678901234567890.5]", "[\"1\"]"] {
        assert_eq!(text.matches(&format!("\"key\":{key}")).count(), 2, "{key} in {text}");
    }
}

#[test]
fn the_trace_goes_from_the_first_step_to_the_fixpoint() {
    let folder = Folder::of(ROADS);
    folder.check(
        "run p.dlo --trace",
        0,
        expect![[r#"
            Steps of Dist  (J(4) is the fixpoint)
            step  Dist(a)  Dist(b)  Dist(c)  Dist(d)
            ────  ───────  ───────  ───────  ───────
            J(0)      inf      inf      inf      inf
            J(1)        0      inf      inf      inf
            J(2)        0        1        5      inf
            J(3)        0        1        4        9
            J(4)        0        1        4        8

            Dist  (trop, 4 rows, 4 steps)
            X  value
            ─  ─────
            a      0
            b      1
            c      4
            d      8
        "#]],
    );
    folder.check(
        "run p.dlo --trace --count --format csv",
        0,
        expect![[r#"
            step,count
            0,0
            1,1
            2,3
            3,4
            4,4
        "#]],
    );
    let result = folder.json("run p.dlo --trace");
    let trace = result["strata"][0]["trace"].as_array().unwrap();
    assert_eq!(trace.iter().map(|step| step["Dist"]["count"].as_u64().unwrap()).collect::<Vec<_>>(), [0, 1, 3, 4, 4]);
    assert_eq!(trace[4]["Dist"]["rows"], result["relations"]["Dist"]["rows"]);
}

#[test]
fn relations_can_be_picked_and_counted() {
    let folder = Folder::of(ROADS);
    folder.check(
        "run p.dlo --relation Dist --relation Road --count",
        0,
        expect![[r#"
            relation  rows
            ────────  ────
            Dist         4
            Road         5
        "#]],
    );
    let road = json!({"pops": "trop", "columns": ["from", "to"], "count": 5, "fixpoint": true});
    assert_eq!(folder.json("run p.dlo --relation Road --count")["relations"], json!({ "Road": road }));
    folder.check(
        "run p.dlo --relation Dsit",
        2,
        expect![[r#"
            --- stderr
            error: the program has no relation `Dsit`
            help: did you mean `Dist`?
        "#]],
    );
}

#[test]
fn csv_keeps_text_as_text() {
    let folder = Folder::of("N(\"=1+1\"). N(\"a,\\\"b\\\"\"). N(-1).\nM(Name) :- N(Name).");
    folder.check(
        "run p.dlo --format csv",
        0,
        expect![[r#"
            Name,value
            -1,true
            '=1+1,true
            "a,""b""",true
        "#]],
    );
    Folder::of(ROADS).check(
        "run p.dlo --format csv --relation Dist --relation Road",
        0,
        expect![[r#"
            relation,X,value
            Dist,a,0
            Dist,b,1
            Dist,c,4
            Dist,d,8

            relation,from,to,value
            Road,a,b,1
            Road,a,c,5
            Road,b,a,2
            Road,b,c,3
            Road,c,d,4
        "#]],
    );
}

#[test]
fn an_input_replaces_the_declared_file() {
    let program = "pops trop.\nrel Road(from, to) from \"gone.csv\".\nOut(X) :- Road(X, _).";
    let folder = Folder::new(&[("p.dlo", program), ("r.csv", "from,to,km\na,b,7\nb,c,\n")]);
    folder.check(
        "run p.dlo --input Road=r.csv",
        0,
        expect![[r#"
            Out  (trop, 1 row)
            X  value
            ─  ─────
            a      7
            --- stderr
            note: `r.csv` has 1 row with a missing value, left out of `Road`
        "#]],
    );
    folder.check(
        "run p.dlo --input Raod=r.csv",
        2,
        expect![[r#"
            --- stderr
            error: the program has no relation `Raod`
            help: did you mean `Road`?
        "#]],
    );
    folder.check(
        "run p.dlo --input Road=no.csv",
        2,
        expect![[r#"
            --- stderr
            error: cannot read `no.csv`: there is no such file
        "#]],
    );
}

#[test]
fn a_program_with_errors_is_refused() {
    Folder::of("P(X) :- Q(X).").check(
        "run p.dlo --format json",
        1,
        expect![[r#"
            --- stderr
            error[undefined-relation]: no relation is named `Q`
             --> p.dlo:1:9
              |
            1 | P(X) :- Q(X).
              |         ^ it has no fact, rule or declaration
              |
              = help: give it facts or a rule, or declare it: `rel Q(x).`

            error: the program was not run, because of 1 error
        "#]],
    );
}

#[test]
fn divergence_ends_by_itself_with_the_reason() {
    let folder = Folder::of(&format!("{ENDLESS}y :- x."));
    folder.check("run p.dlo", 3, expect![[r#"
        x  (nat, 1 row, no fixpoint: the rows of step 10)
        value
        ─────
         1023

        y  (not evaluated)
        --- stderr
        warning[unstable-pops]: `x` may never converge: it is recursive in `nat`, which is unstable
         --> p.dlo:2:14
          |
        2 | x :- 1 + 2 * x.
          |              ^ the recursion
          |
          = note: `nat` is unstable: 1 + u + u² + … never stops changing, so a cycle in the data adds to its values for ever
          = help: a stable space always converges: `lifted(nat)`, where a missing tuple is `bot`, as is whatever depends on one or on a cycle; or `trop`, where the cheapest derivation counts. If the data is known to be safe, write `// allow(unstable-pops)` above the rule

        error[diverges]: `x` diverges on this data: the cycle `x` ← `x` never settles
         --> p.dlo:2:14
          |
        2 | x :- 1 + 2 * x.
          |              ^ never settles
          |
          = note: each atom is computed from the next and none is `0`, so in `nat` each time round adds to them
          = help: break the cycle in the data, or move to a stable space

        note: no fixpoint for `x`: the cycle `x ← x` never settles. The rows are those of step 10. Break the cycle, or use a stable space
        note: not evaluated, for want of that fixpoint: `y`
    "#]]);
    let result = folder.json("run p.dlo");
    assert_eq!(json!([result["status"], result["relations"]["x"]["fixpoint"]]), json!(["diverged", false]));
}

#[test]
fn rows_at_a_limit_are_marked() {
    let folder = Folder::of(ROADS);
    folder.check("run p.dlo --max-steps 2", 3, expect![[r#"
        Dist  (trop, 3 rows, no fixpoint: the rows of step 2)
        X  value
        ─  ─────
        a      0
        b      1
        c      5
        --- stderr
        note: no fixpoint for `Dist`: the limit of 2 steps was reached. The rows are those of step 2. It does converge, so raise the limit
        help: `--max-steps N` sets the limit on steps
    "#]]);
    assert!(folder.feed("run p.dlo --max-steps 2 --format csv", "").stdout.starts_with(b"X,last_step_value\n"));
}

#[test]
fn a_timeout_ends_endless_keys() {
    let result = Folder::of("N(0).\nN(I + 1) :- N(I).").json("run p.dlo --count --timeout 0.05 --max-steps 9999999999");
    assert_eq!(result["status"], "limit");
    assert_eq!(result["strata"][0]["reason"], "the time limit of 0.05 s was reached");
}

#[test]
fn what_a_run_left_out_or_rounded_is_said() {
    Folder::of("N(0). N(3).\nM(Y) :- N(X), Y = 1 / X.").check(
        "run p.dlo",
        0,
        expect![[r#"
            M  (bool, 1 row)
                                         Y
            ──────────────────────────────
            0.3333333333333333333333333333
            --- stderr
            note: the result is approximate: a product or a quotient was rounded to 28 significant digits, or an irrational result to 15 or more
            note: in the rule for `M` on line 2, arithmetic without an answer contributed nothing: 1 divided by zero
        "#]],
    );
}

#[test]
fn wrong_calls_have_status_two() {
    let flags = ["--timeout 0", "--timeout nan", "--max-steps x", "--input Road", "--format xml", "--engine fast"];
    let calls = flags.map(|flag| format!("run p.dlo {flag}"));
    for call in calls.iter().map(String::as_str).chain(["", "run", "run .", "run gone.dlo", "bounds gone.dlo"]) {
        let output = Folder::of(ROADS).feed(call, "");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{call}");
    }
}

#[test]
fn rows_that_are_no_fixpoint_say_nothing_of_other_tuples() {
    let output = Folder::of("N(I) :- I in 1..9999999999.").feed("run p.dlo", "");
    assert_eq!(output.status.code(), Some(3));
    assert!(!String::from_utf8(output.stdout).unwrap().contains("not listed"));
}

#[test]
fn a_bool_relation_takes_false_rows_and_says_so() {
    let program = "rel Road(from, to) from \"r.csv\". ?- Road(b, X).";
    Folder::new(&[("p.dlo", program), ("r.csv", "from,to,open\na,b,true\nb,c,false\n")]).check(
        "run p.dlo",
        0,
        expect![[r#"
            ?- Road(b, X).  (bool, 1 row)
            from  X
            ────  ─
            b     c
            --- stderr
            note: in `r.csv`, column `open` is false in 1 row, but a `bool` relation takes every row unless it is declared with `value open`
        "#]],
    );
}

#[test]
fn a_query_names_the_columns_of_its_table() {
    let folder = Folder::of(
        "Parent(ann, bob).\nChild(Y, X) :- Parent(X, Y).\n?- Child(X, Y).\n?- Child(Kid, _).\n?- Child(X, ann).\n",
    );
    folder.check(
        "run p.dlo",
        0,
        expect![[r#"
        ?- Child(X, Y).  (bool, 1 row)
        X    Y
        ───  ───
        bob  ann

        ?- Child(Kid, _).  (bool, 1 row)
        Kid  X
        ───  ───
        bob  ann

        ?- Child(X, ann).  (bool, 1 row)
        X    key2
        ───  ────
        bob  ann
    "#]],
    );
    folder.check(
        "run p.dlo --format csv",
        0,
        expect![[r#"
        relation,X,Y,value
        Child,bob,ann,true

        relation,Y,X,value
        Child,bob,ann,true

        relation,Y,key2,value
        Child,bob,ann,true
    "#]],
    );
    let queries = &folder.json("run p.dlo")["queries"];
    assert_eq!(queries[0]["answer"]["columns"], json!(["X", "Y"]));
    assert_eq!(queries[1]["answer"]["columns"], json!(["Y", "X"]));
    assert_eq!(queries[1]["answer"]["headings"], json!(["Kid", "X"]));
}

#[test]
fn an_empty_answer_says_what_its_tuples_are() {
    assert_eq!(
        Folder::of(&format!("{ROADS}?- Dist(z).\n")).json("run p.dlo")["queries"][0]["answer"]["unlisted"],
        "inf"
    );
}
