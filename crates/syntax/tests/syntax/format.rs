use datalogo_syntax::ast::AstNode;
use datalogo_syntax::{SyntaxKind, format, format_edits, parse};
use expect_test::{Expect, expect};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::draw;
use crate::properties::{CASES, soup};

/// All that formatting must keep: the trees, the errors, broken statements' text, and each comment with the number of
/// statements that end before it and before its line.
fn meaning(text: &str) -> Vec<String> {
    let parsed = parse(text);
    let mut parts = vec![draw(&parsed.syntax())];
    let broken = |error: &datalogo_syntax::SyntaxError| error.statement.map(|range| &text[range]);
    parts.extend(parsed.errors().iter().map(|error| format!("{} in {:?}", error.message, broken(error))));
    let ends: Vec<usize> = parsed.statements().map(|statement| statement.range().end().into()).collect();
    let tokens = parsed.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    for comment in tokens.filter(|token| token.kind().is_comment()) {
        let start = usize::from(comment.text_range().start());
        let line_start = text[..start].rfind(['\n', '\r']).unwrap_or(0);
        let ended = [line_start, start].map(|at| ends.partition_point(|&end| end <= at));
        parts.push(format!("{ended:?} {}", comment.text().trim_end()));
    }
    parts
}

#[track_caller]
fn formatted(text: &str) -> String {
    let once = format(text);
    assert_eq!(meaning(&once), meaning(text), "{text:?}");
    assert_eq!(format_edits(&once), [], "{text:?} became {once:?}");
    once
}

#[track_caller]
fn check(text: &str, expect: Expect) {
    expect.assert_eq(&formatted(text));
}

#[test]
fn spaces() {
    check(
        r#"

  pops   product( trop_p( 2 ),trop ) .
rel Road ( from:text,to ) :trop from"a.csv"  value km.


Road(a,b)={ 0,3 }.Road(b,c)= - 1.   Road(c,d)={ }.
D(X):-[ X=a ]+sum Z,W{D (Z)*R(Z,X)|Z!=W,I in 1 .. 2}.
D(X):-case{X<-1:-1;X=0:- - 1;else:{a|b}}.
D(X):-¬ A(X)∧∃Y{! B(Y)→\+C(Y)}⊕∞.
?-D( X ).
expect(D(a)=1).  expect (a).  expect(a).
x:-not(a),not  (b),not or(c),a or(b),1- -1.
"#,
        expect![[r#"
            pops product(trop_p(2), trop).
            rel Road(from: text, to): trop from "a.csv" value km.

            Road(a, b) = {0, 3}. Road(b, c) = -1.   Road(c, d) = {}.
            D(X) :- [X = a] + sum Z, W { D(Z) * R(Z, X) | Z != W, I in 1..2 }.
            D(X) :- case { X < -1: -1; X = 0: - -1; else: { a | b } }.
            D(X) :- ¬A(X) ∧ ∃ Y { !B(Y) → \+ C(Y) } ⊕ ∞.
            ?- D(X).
            expect (D(a) = 1).  expect (a).  expect(a).
            x :- not(a), not (b), not or(c), a or (b), 1 - -1.
        "#]],
    );
}

#[test]
fn line_breaks_and_comments_stay() {
    check(
        "  /// Doc.  \nD(X) :- // why\n// first\nA(X)\n+ sum Y {\nB(Y)\n| C(Y)\n% last\n}.// allow(arity)\n\
         E(X) :- case {\nA(X): 1;\nelse:/* none */2\n}.\nF(X) :- A(X),\n\t\tB(X)\nor C(X).   // aligned",
        expect![[r#"
            /// Doc.
            D(X) :- // why
                // first
                A(X)
                + sum Y {
                    B(Y)
                    | C(Y)
                    % last
                }. // allow(arity)
            E(X) :- case {
                A(X): 1;
                else: /* none */ 2
            }.
            F(X) :- A(X),
                B(X)
                    or C(X).   // aligned
        "#]],
    );
}

#[test]
fn long_rules_wrap_from_the_outside_in() {
    let text = "H(X) :- @, @.\nH(X) :- @, @, @.\nH(X) :- @ * @ + sum Y { @ * @ | @, @ }.\n\
                H(X) :- case { @: @; else: @ }.\nexpect @ and @ and @.\na. H(X) :- @, @, @. // allow(arity)\n";
    let long = "Quite_a_long_name_for_one_relation(X, Y, Z, W)";
    expect![[r#"
        H(X) :-
            @, @.
        H(X) :-
            @,
            @,
            @.
        H(X) :-
            @ * @
            + sum Y {
                @
                * @
                | @,
                @
            }.
        H(X) :-
            case {
                @: @;
                else: @
            }.
        expect @
            and @
            and @.
        a. H(X) :- @, @, @. // allow(arity)
    "#]]
    .assert_eq(&formatted(&text.replace('@', long)).replace(long, "@"));
}

#[test]
fn the_limit_is_100_columns() {
    let rule = |width: usize| format!("h :- {}.\n", "é".repeat(width - 6));
    assert_eq!(formatted(&rule(100)), rule(100));
    assert_eq!(formatted(&rule(101)).lines().count(), 2);
}

#[test]
fn broken_statements_stay() {
    assert_eq!(formatted("a( 1 ).\nb( 1 ,, 2 ) .\nc( 1 )."), "a(1).\nb( 1 ,, 2 ) .\nc(1).\n");
    assert_eq!(formatted("h(X):-a( X ,\ng(X):-b( X ).\n"), "h(X):-a( X ,\ng(X) :- b(X).\n");
    assert_eq!(formatted("a( 1 ). /* open  \n\n\n"), "a(1). /* open  \n\n\n");
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    assert_eq!(formatted("\u{feff} a:-\r\nb. \r\n\r\n\r\nc."), "\u{feff}a :-\r\n    b.\r\n\r\nc.\r\n");
    assert_eq!(formatted("a.\rb."), "a.\rb.\r");
    assert_eq!(formatted(" \n\n"), "");
}

#[test]
fn long_and_deep_rules() {
    let sum = format(&format!("x :- {}1.", "1+".repeat(50_000)));
    assert_eq!(sum.lines().count(), 50_002);
    formatted(&format!("x :- {}1{}.", "(a or b and c + d * ".repeat(190), ")".repeat(190)));
}

/// A case with other gaps after some tokens, long names, and perhaps a token lost.
fn mangled_case() -> impl Strategy<Value = String> {
    let gaps = ["", " ", "\t ", "\n", "\r\n\n\n  ", "\r", "\u{a0}", " // allow(arity) \n", "/* a\n b */", "\n/// c\n"];
    let changes = prop::collection::vec((any::<Index>(), prop::sample::select(gaps.to_vec())), 0..30);
    (any::<Index>(), changes, any::<Option<Index>>(), 0..40_usize).prop_map(|(case, changes, lost, padding)| {
        let tokens = parse(&case.get(&CASES).1).syntax().descendants_with_tokens().filter_map(|it| it.into_token());
        let padded = |token: datalogo_syntax::SyntaxToken| match token.kind() {
            SyntaxKind::VAR_IDENT => token.text().to_owned() + &"x".repeat(padding),
            _ => token.text().to_owned(),
        };
        let mut tokens: Vec<_> = tokens.map(padded).collect();
        changes.into_iter().for_each(|(at, gap)| *at.get_mut(&mut tokens) += gap);
        lost.into_iter().for_each(|at| at.get_mut(&mut tokens).clear());
        tokens.concat()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn mangled_cases(text in mangled_case()) {
        let once = formatted(&text);
        // Leaving a statement alone would keep its meaning too, so see that none was.
        let is_sound = parse(&text).errors().is_empty();
        let tokens = parse(&once).syntax().descendants_with_tokens().filter_map(|it| it.into_token());
        let mut gaps = tokens.filter(|token| token.kind() == SyntaxKind::WHITESPACE);
        prop_assert!(!is_sound || gaps.all(|gap| !gap.text().contains(['\t', '\u{a0}'])), "{:?}", once);
    }

    #[test]
    fn any_tokens(texts in prop::collection::vec(soup(), 1..4)) {
        formatted(&texts.join("."));
    }
}

#[test]
fn the_numbers_statement_is_spaced_as_the_others_are() {
    assert_eq!(formatted("numbers   float .\n"), "numbers float.\n");
}
