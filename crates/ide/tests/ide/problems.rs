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
