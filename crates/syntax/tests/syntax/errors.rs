use std::fmt::Write;
use std::ops::Range;

use datalogo_syntax::parse;
use expect_test::{Expect, expect};

/// Each text has one error, drawn between `«` and `»`, and its fix leaves none.
pub(crate) fn check_errors(texts: &[&str], expect: Expect) {
    let mut out = String::new();
    for text in texts {
        let parsed = parse(text);
        let [error] = parsed.errors() else { panic!("{text}: {:#?}", parsed.errors()) };
        let Range { start, end } = Range::<usize>::from(error.range);
        let marked = format!("{}«{}»{}", &text[..start], &text[start..end], &text[end..]);
        writeln!(out, "{}\n  {}", marked.replace('\n', "⏎").replace('\0', "␀"), error.message).unwrap();
        if let Some(help) = &error.help {
            writeln!(out, "  help: {help}").unwrap();
        }
        if let Some(fix) = &error.fix {
            let mut fixed = text.to_string();
            fixed.replace_range(Range::<usize>::from(fix.range), &fix.replacement);
            assert_eq!(parse(&fixed).errors(), [], "{fixed}");
            writeln!(out, "  {}: {}", fix.title, fixed.replace('\n', "⏎")).unwrap();
        }
    }
    expect.assert_eq(&out);
}

#[test]
fn unfinished() {
    check_errors(
        &[
            "x :- a * .",
            "x :-\n?- x.",
            "E(a) // note\nE(b).",
            "x :- E(a.",
            "x :- [a\ny :- b.",
            "E(a,).",
            "E(\"a).\nE(b).",
            "x :- a /* b.",
            "x. /*/",
            "rel R(a) from\nE(a).",
            "x. .",
            "x..",
        ],
        expect![[r#"
            x :- a * «.»
              expected a value after `*`, found `.`
            x «:-»⏎?- x.
              expected a value after `:-`, but the statement ends here
            E(a«)» // note⏎E(b).
              expected `.` to end the statement
              Insert `.`: E(a). // note⏎E(b).
            x :- E(a«.»
              expected `)` to close the `(`, found `.`
              Insert `)`: x :- E(a).
            x :- [«a»⏎y :- b.
              expected `]` to close the `[`, but the statement ends here
            E(a«,»).
              expected something between `,` and `)`
              Remove the comma: E(a).
            E(«"a).»⏎E(b).
              this string has no closing `"` on its line
            x :- a «/*» b.
              this comment has no closing `*/`
              help: it hides the rest of the file
            x. «/*»/
              this comment has no closing `*/`
              help: it hides the rest of the file
            rel R(a) «from»⏎E(a).
              expected a path in double quotes after `from`, but the statement ends here
            x. «.»
              this full stop ends no statement
              Remove it: x. 
            x«..»
              expected one full stop, found `..`
              Replace with `.`: x.
        "#]],
    );
}

#[test]
fn other_datalogs() {
    check_errors(
        &[
            "x :- a;b.",
            "x :- a, b; c.",
            "x :- a;\ny :- b.",
            "x :- X \\= Y.",
            "x :- X == Y.",
            "x :- X =< Y.",
            "x <- a.",
            "x :- a&&b.",
            "x :- Y is X + 1.",
            "E('it. is').",
            ".decl e(x: number)\ne(1).",
            "# A note.\nx.",
            "x :- X % 2 = 0.",
            "p(X)?",
            ":- a.",
            "?- a(X), b(X).",
            "rel R(a: symbol).",
            "p(X', Y').",
        ],
        expect![[r#"
            x :- a«;»b.
              alternatives are joined with `or`, not `;`
              Replace with `or`: x :- a or b.
            x :- a, b«;» c.
              alternatives are joined with `or`, not `;`
              help: `or` binds tighter than `,`: write `(a, b) or (c, d)`, or a rule for each
            x :- a«;»⏎y :- b.
              expected `.` to end the statement, found `;`
              Replace with `.`: x :- a.⏎y :- b.
            x :- X «\=» Y.
              inequality is written `!=`, not `\=`
              Replace with `!=`: x :- X != Y.
            x :- X «==» Y.
              equality is written `=`, not `==`
              Replace with `=`: x :- X = Y.
            x :- X «=<» Y.
              “at most” is written `<=`, not `=<`
              Replace with `<=`: x :- X <= Y.
            x «<-» a.
              a rule is written with `:-`, not `<-`
              Replace with `:-`: x :- a.
            x :- a«&&»b.
              conjunction is written `and`, not `&&`
              Replace with `and`: x :- a and b.
            x :- Y «is» X + 1.
              arithmetic is written with `=`, not `is`
              Replace with `=`: x :- Y = X + 1.
            E(«'it. is'»).
              text goes in straight double quotes, not single ones
              Use straight double quotes: E("it. is").
            «.decl» e(x: number)⏎e(1).
              datalog° has no `.decl` directive
              help: declarations are optional, and read `rel edge(from: text, to: text).`
            «#» A note.⏎x.
              a comment starts with `//` or `%`, not `#`
              Replace with `//`: // A note.⏎x.
            x :- «X» % 2 = 0.
              expected `.` to end the statement
              help: `%` starts a comment; the remainder of a division is `mod`
              Replace `%` with `mod`: x :- X mod 2 = 0.
            p(X)«?»
              unexpected character `?`
              help: a query reads `?- Path(X, Y).`, and a variable starts with a capital letter
            «:-» a.
              expected a rule's head, found `:-`
              help: to state that something never holds, write `expect not exists X { … }.`
            ?- a(X)«,» b(X).
              expected `.` after the query's atom, found `,`
              help: a query is one atom; to ask for more, write a rule and query its head
            rel R(a: «symbol»).
              a column is `text` or `number`, not `symbol`
              Replace with `text`: rel R(a: text).
            p(X«'», Y').
              unexpected character `'`
              help: a name cannot hold a prime: write `X1` for `X'`
        "#]],
    );
}

#[test]
fn spelling() {
    check_errors(
        &[
            "E(“a”).",
            "E(\"a”).",
            "x = −1.",
            "x = .5.",
            r#"E("a\d")."#,
            r#"E("\u{d800}")."#,
            "E(\0).",
            "E(2a).",
            "semantics well-founded.",
        ],
        expect![[r#"
            E(«“a”»).
              text goes in straight double quotes, not curly ones
              Use straight double quotes: E("a").
            E(«"a”).»
              this string has no closing `"` on its line
              help: the curly quote `”` does not close it
              Use a straight double quote: E("a").
            x = «−»1.
              minus is written `-`, not the typographic `−`
              Replace with `-`: x = -1.
            x = «.5».
              a number needs a digit before its point
              Insert `0`: x = 0.5.
            E("a«\d»").
              unknown escape `\d`
              help: the escapes are `\"`, `\\`, `\n`, `\t`, `\r` and `\u{…}`
              Double the backslash: E("a\\d").
            E("«\u»{d800}").
              `\u` needs a character's hexadecimal code in braces, as in `\u{e9}`
            E(«␀»).
              unexpected character U+0000
            E(2«a»).
              expected `,` or an operator after `2`, found `a`
              help: a product needs `*`, and a key that starts with a digit but is no number needs quotes
            semantics «well-founded».
              a name cannot hold `-`
              Replace with `well_founded`: semantics well_founded.
        "#]],
    );
}

#[test]
fn misunderstandings() {
    check_errors(
        &[
            "x :- 1 < X < 5.",
            "x :- sum y { E(y) }.",
            "x :- sum X Y { a }.",
            "x :- sum Y E(Y).",
            "Total :- 1.",
            "D(X) = 1 :- a.",
            "x :- case { a: 1, b: 2 }.",
            "x :- case { else: 1; a: 2 }.",
            "rel R(a) trop.",
            "rel R from \"a\" from \"b\".",
            "relation R(a).",
            "x :- a | b.",
        ],
        expect![[r#"
            x :- 1 < X «<» 5.
              comparisons cannot be chained
              help: compare two things at a time: `1 < X and X < 5`
            x :- sum «y» { E(y) }.
              expected a variable to bind, found `y`
              help: a variable's name starts with a capital letter, as in `sum Y { … }`
            x :- sum X «Y» { a }.
              expected `,` between variables, found `Y`
              Insert `,`: x :- sum X, Y { a }.
            x :- sum Y «E»(Y).
              expected `{` after `Y`, found `E`
              help: the body goes in braces: `sum Y { … }`
            «Total» :- 1.
              `Total` is a variable, but a relation is needed here
              help: a name with a capital is a relation only when `(` follows: write `Total()`
              Insert `()`: Total() :- 1.
            D(X) = 1 «:-» a.
              expected `.` after the fact's value, found `:-`
              help: a rule's value is its body: write `Head(X) :- value, conditions.`
            x :- case { a: 1, b«:» 2 }.
              expected `;` or `}`, found `:`
              help: arms are separated by `;`: `case { c: a; d: b }`
            x :- case { else: 1; «a»: 2 }.
              no arm can follow `else`
              help: move the `else` arm to the end
            rel R(a) «trop».
              expected `.` or a clause: `from`, `value`, `with header`, `without header`, `columns`, `separator`, `comment`, `skip`, `missing`, `encoding`, `decimal`, `table`, `within` or `acyclic`, found `trop`
              help: a declaration reads `rel Road(from, to): trop from "roads.csv" value km.`
            rel R from "a" «from» "b".
              this declaration already has a `from` clause
            relation «R»(a).
              expected `(`, `:-`, `=` or `.` after `relation`, found `R`
              help: the words that start a statement are `pops`, `rel`, `fn`, `expect`, `import`, `semantics` and `numbers`
            x :- a «|» b.
              `|` goes once between braces, or before the tail of a list
              help: write `{ body | conditions }` for a guard, and `or` for alternatives
        "#]],
    );
}

#[test]
fn functions() {
    let texts = [
        "fn gap(A, B) :- A - B.",
        "fn pi = 3.",
        "fn f(A) A.",
        "fn f(A) = A +\nP(X) :- Q(X).",
        "fn f(A) = A\nfn g(A) = A.",
    ];
    check_errors(
        &texts,
        expect![[r#"
        fn gap(A, B) «:-» A - B.
          a function's body follows `=`
          Replace with `=`: fn gap(A, B) = A - B.
        fn pi «=» 3.
          expected `(` after `pi`, found `=`
          help: a function is written `fn gap(A, B) = abs(A - B).`
        fn f(A) «A».
          expected `=` after `)`, found `A`
          help: a function is written `fn gap(A, B) = abs(A - B).`
        fn f(A) = A «+»⏎P(X) :- Q(X).
          expected a value after `+`, but the statement ends here
        fn f(A) = «A»⏎fn g(A) = A.
          expected `.` to end the statement
          Insert `.`: fn f(A) = A.⏎fn g(A) = A.
    "#]],
    );
}

#[test]
fn fn_and_div_are_still_names() {
    assert_eq!(parse("fn(a). fn. div(X) :- fn(X), not div (X), X = fn or div. x :- fn div div = 1.").errors(), []);
}

#[test]
fn problogs_probabilities() {
    check_errors(
        &[
            "0.3::edge(a, b).",
            "0.05 :: quake.",
            "1/6::die(1).",
            "t(_)::heads.",
            "0.3::ill(X) :- smokes(X).",
            "P::ill(X) :- risk(X, P).",
            "0.3::heads; 0.7::tails.",
            "path(X) ::- edge(X).",
        ],
        expect![[r#"
            «0.3::»edge(a, b).
              `::` is ProbLog's way to give a probability
              help: write `edge(a, b) = 0.3.`, in the space `prob`
              Translate the fact from ProbLog: edge(a, b) = 0.3.
            «0.05 ::» quake.
              `::` is ProbLog's way to give a probability
              help: write `quake = 0.05.`, in the space `prob`
              Translate the fact from ProbLog: quake = 0.05.
            «1/6::»die(1).
              `::` is ProbLog's way to give a probability
              help: give it as a decimal after `=`, in the space `prob`
            «t(_)::»heads.
              `::` is ProbLog's way to give a probability
              help: give it as a decimal after `=`, in the space `prob`
            «0.3::»ill(X) :- smokes(X).
              `::` is ProbLog's way to give a probability
              help: a rule has none of its own: make the chance a fact in `prob`, and put that in the body
            «P::»ill(X) :- risk(X, P).
              `::` is ProbLog's way to give a probability
              help: a rule has none of its own: make the chance a fact in `prob`, and put that in the body
            «0.3::»heads; 0.7::tails.
              `::` is ProbLog's way to give a probability
              help: facts in `prob` are independent: make one choice a fact, and derive the other with `not`
            path(X) «:»:- edge(X).
              expected `:-`, `=` or `.` after the head, found `:`
        "#]],
    );
}
