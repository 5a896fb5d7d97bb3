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
