use datalogo_syntax::ast::Statement;
use datalogo_syntax::{format, parse};
use expect_test::expect;

use crate::errors::check_errors;

#[test]
fn space_is_a_keyword_only_before_a_name() {
    let parsed = parse("space. space(a). space = 1. space :- space, space or x. space s { one = 1 }.");
    assert_eq!(parsed.errors(), []);
    let defines = parsed.statements().map(|it| matches!(it, Statement::SpaceDef(_)));
    assert_eq!(Vec::from_iter(defines), [false, false, false, false, true]);
}

#[test]
fn a_slip_is_one_error() {
    check_errors(
        &[
            "space s {\n    zero = 0\n    one = 1;\n}.",
            "space s {\n    zero = 0,\n    one = 1;\n}.",
            "space s { zero: 0; one = 1 }.",
            "space s { plus(A, B) = ; one = 1 }.",
            "space { one = 1 }.",
            "space trop.",
            "space s { one = 1.",
            "space s {\n    one = 1;\n}\nE(a).",
        ],
        expect![[r#"
            space s {⏎    zero = «0»⏎    one = 1;⏎}.
              expected `;` to end the field
              Insert `;`: space s {⏎    zero = 0;⏎    one = 1;⏎}.
            space s {⏎    zero = 0«,»⏎    one = 1;⏎}.
              expected `;` to end the field, found `,`
              Replace with `;`: space s {⏎    zero = 0;⏎    one = 1;⏎}.
            space s { zero«:» 0; one = 1 }.
              expected `=` after `zero`, found `:`
            space s { plus(A, B) = «;» one = 1 }.
              expected a value after `=`, found `;`
            space «{» one = 1 }.
              expected the space's name after `space`, found `{`
            space trop«.»
              expected `{` after `trop`, found `.`
              help: `space` defines a space, with its fields in braces; `pops` uses one
            space s { one = 1«.»
              expected `;` or `}`, found `.`
              help: a field ends with `;`, and the whole space with `}.`
            space s {⏎    one = 1;⏎«}»⏎E(a).
              expected `.` to end the statement
              Insert `.`: space s {⏎    one = 1;⏎}.⏎E(a).
        "#]],
    );
}

#[test]
fn fields_are_indented_and_a_long_line_is_broken_between_them() {
    let text = "space s{zero=none;one=(0,1);plus ((D,N),(E,M))=case{D<E:(D,N);E<D:(E,M);else:(D,N+M)};values=[a,b];}.\n\
                space t {\nzero = 0;\n// Free.\n        one = 1\n  }.\n";
    expect![[r#"
        space s {
            zero = none;
            one = (0, 1);
            plus((D, N), (E, M)) = case { D < E: (D, N); E < D: (E, M); else: (D, N + M) };
            values = [a, b];
        }.
        space t {
            zero = 0;
            // Free.
            one = 1
        }.
    "#]]
    .assert_eq(&format(text));
}
