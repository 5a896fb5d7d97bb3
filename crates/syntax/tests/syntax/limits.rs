//! Large inputs. Anything quadratic or deeply recursive would never get through them.

use datalogo_syntax::{SyntaxKind, parse};

#[test]
fn nesting_has_a_limit() {
    let nests = [
        ("(", ")"),
        ("[", "]"),
        ("{", "}"),
        ("not ", ""),
        ("-", ""),
        ("a -> ", ""),
        ("f(\n", ")"),
        ("sum X {", "}"),
        ("case { else ", "}"),
        ("a or b and c < d + e * f(", ")"),
    ];
    for (open, close) in nests {
        let nest = |depth| parse(&format!("x :- {}1{}.\ny.", open.repeat(depth), close.repeat(depth)));
        assert_eq!(nest(200).errors(), [], "{open}");
        for depth in [201, if open == "(" { 200_000 } else { 5_000 }] {
            let parsed = nest(depth);
            let messages: Vec<_> = parsed.errors().iter().map(|error| &error.message).collect();
            assert_eq!(messages, ["this is nested more than 200 levels deep"], "{open}");
            assert_eq!(parsed.statements().count(), 2);
        }
    }
    assert_eq!(parse(&format!("pops {}.", "f(".repeat(5_000))).errors().len(), 1);
}

#[test]
fn chains_are_flat() {
    let parsed = parse(&format!("x :- 1{}.", " + 1".repeat(49_999)));
    let sum = parsed.syntax().descendants().find(|node| node.kind() == SyntaxKind::ADDITION).unwrap();
    assert_eq!(sum.children().count(), 50_000);
}

#[test]
fn every_broken_line_gets_its_own_error() {
    for line in ["E(a)\n", "E(a) ", "x :- (\n", "p(1) = 1 or\n", "E(\"a).\nx.\n", "# a\n"] {
        assert_eq!(parse(&line.repeat(20_000)).errors().len(), 20_000, "{line}");
    }
}
