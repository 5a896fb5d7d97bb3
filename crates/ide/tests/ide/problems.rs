use expect_test::{Expect, expect};

use crate::fixture::Fixture;

fn check(text: &str, expected: Expect) {
    let checked = Fixture::new(text).checked;
    let draw = |it: &datalogo_ide::Problem| {
        format!("«{}» {}, {} related: {}\n", &checked.root().text[it.span.range], it.code, it.related.len(), it.message)
    };
    let problems = datalogo_ide::problems(&checked, &checked.diagnostics, &checked.root().path);
    expected.assert_eq(&problems.iter().map(draw).collect::<String>());
}

#[test]
fn errors_show_on_the_import_that_leads_to_them() {
    let program = r#"import "warned.dlo".
        import "middle.dlo".
        //- warned.dlo
        E(a, b). P(X) :- E(X, Unused).
        //- middle.dlo
        import "main.dlo". import "broken.dlo".
        //- broken.dlo
        Q(X) :- Missing(X). R(X) :- Absent(X)."#;
    check(
        program,
        expect![[r#"
        «import "middle.dlo".» undefined-relation, 2 related: the imported file `broken.dlo` has an error: no relation is named `Missing`
        note: this import brings 2 errors in all
    "#]],
    );
}

#[test]
fn a_divergence_across_files_shows_its_facts_and_its_program() {
    let fixture = Fixture::new(
        r#"import "rules.dlo". E(a, b). E(b, a).
        //- rules.dlo
        pops nat. rel E(a, b). C(X) :- [X = a] + C(Y) * E(Y, X)."#,
    );
    let (checked, study, mut drawn) = (&fixture.checked, fixture.studied().study, String::new());
    for problem in checked.files.iter().flat_map(|it| datalogo_ide::problems(checked, &study.diagnostics, &it.path)) {
        drawn += &format!("{}\n", problem.message.lines().next().unwrap());
        for related in problem.related {
            let datalogo_analysis::Place::Text(span) = related.place else { continue };
            drawn += &format!("  «{}»\n", &checked.file(&span.path).unwrap().text[span.range]);
        }
    }
    expect![[r#"
        the imported file `rules.dlo` has an error: `C` diverges on this data: the cycle `C(a)` ← `C(b)` ← `C(a)` never settles
          «C(Y)»
          «E(b, a).»
          «E(a, b).»
        as part of `main.dlo`: `C` diverges on this data: the cycle `C(a)` ← `C(b)` ← `C(a)` never settles
          «E(b, a).»
          «E(a, b).»
          «import "rules.dlo".»
    "#]].assert_eq(&drawn);
}

#[test]
fn a_failed_expect_says_what_was_found_and_an_undecided_one_is_no_failure() {
    let fixture = Fixture::new(
        "rel D(x): trop. D(a) = 1. D(b) = 5. N(a). N(b).
        rel n: nat. n :- 1 + 2 * n.
        rel x: nnreal within 0.1. x :- 1 + 0.5 * x.
        expect D(a) = 1.
        expect D(b) =
            4.
        expect not N(a).
        expect forall X { N(X) -> D(X) < 3 }.
        expect x = 2.
        expect n = 0.
        expect Missing(a).",
    );
    let draw = |it: &datalogo_analysis::Diagnostic| format!("{}: {}\n", it.code, it.message());
    expect![[r#"
        failed-expect: `expect D(b) = 4.` fails: found `5`
        failed-expect: `expect not N(a).` fails: found `N(a) = true`
        failed-expect: `expect forall X { N(X) -> D(X) < 3 }.` fails at `D(X) < 3 with X = b`: found `5`
        failed-expect: `expect x = 2.` fails: found `1.9375`
        note: the values that it reads are approximate
    "#]]
    .assert_eq(&fixture.evaluated().failures().iter().map(draw).collect::<String>());
}

#[test]
fn a_popup_gives_the_cycle_once() {
    let fixture = Fixture::new("pops nat. E(a, b). E(b, a). T(X) :- [X = a] + T(Z) * E(Z, X). ?- T(a).");
    let (checked, studied, text) = (&fixture.checked, fixture.studied(), &fixture.checked.root().text);
    let problems = datalogo_ide::problems(checked, &studied.study.diagnostics, &checked.root().path);
    assert_eq!(problems.len(), 2);
    for (offset, _) in text.match_indices('T') {
        let offset = (offset as u32).into();
        let mut popup = datalogo_ide::hover(checked, Some(&studied), None, offset).unwrap().markdown;
        popup.extend(problems.iter().filter(|it| it.span.range.contains(offset)).map(|it| &*it.message));
        assert_eq!(popup.matches("`T(a)` ← `T(b)` ← `T(a)`").count(), 1, "{popup}");
    }
}
