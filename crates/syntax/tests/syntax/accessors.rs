use datalogo_syntax::ast::{self, AstNode};
use datalogo_syntax::{SyntaxKind, allowed_codes, is_plain_name, parse};

fn first<N: AstNode>(text: &str) -> N {
    parse(text).syntax().descendants().find_map(N::cast).unwrap()
}

fn source(node: Option<impl AstNode>) -> String {
    node.map_or("-".to_owned(), |node| node.syntax().to_string())
}

#[test]
fn declaration() {
    let rel: ast::Rel =
        first(r#"rel R(a: text, "b c"): f(-2, g) within 1e-9 value "k m" from "data\roads.csv" with header."#);
    assert_eq!(rel.name().unwrap().text(), "R");
    let columns: Vec<_> = rel.columns().map(|it| (it.name().text(), it.ty().map(|ty| ty.text()))).collect();
    assert_eq!(columns, [("a".into(), Some("text".into())), ("b c".into(), None)]);
    assert_eq!(rel.space().unwrap().args().map(Some).map(source).collect::<Vec<_>>(), ["-2", "g"]);
    assert_eq!(rel.within().unwrap().text(), "1e-9");
    assert_eq!(rel.value_column().unwrap().text(), "k m");
    assert_eq!(rel.file().unwrap().path(), r"data\roads.csv");
    assert!(rel.header().unwrap().has_header());
}

#[test]
fn a_missing_part_does_not_shift_the_others() {
    let range: ast::InRange = first("x :- I in ..9.");
    assert_eq!([range.element(), range.low(), range.high()].map(source), ["I", "-", "9"]);
    let binder: ast::Binder = first("x :- sum Y { | a }.");
    assert_eq!([binder.body(), binder.guard()].map(source), ["-", "a"]);
    let arm: ast::CaseArm = first("x :- case { : 1 }.");
    assert_eq!([arm.condition(), arm.value()].map(source), ["-", "1"]);
    let chain: ast::Chain = first("x :- a ⊕ b - .");
    let operators: Vec<_> = chain.links().map(|(operator, _)| operator.map(|it| it.kind())).collect();
    assert_eq!(operators, [None, Some(SyntaxKind::PLUS)]);
}

#[test]
fn strings_and_names() {
    assert_eq!(first::<ast::Str>(r#"E("\"\\\n\t\r\u{e9}")."#).value(), "\"\\\n\t\ré");
    assert_eq!(first::<ast::Str>(r#"E("open\""#).raw(), r#"open\""#);
    assert_eq!(first::<ast::Name>("E(e\u{301}).").name().text(), "é");
    assert_eq!(first::<ast::Str>("E(\"e\u{301}\").").value(), "é");
    assert_eq!(
        ["a_1", "東京", "not", "A", "_a", "", "a b", "1"].map(is_plain_name),
        [true, true, true, false, false, false, false, false]
    );
}

#[test]
fn comments() {
    let parsed = parse("/// One\r\n// allow(a)\n///  two\nx.\n//// Rule\ny.");
    let docs: Vec<_> = parsed.statements().map(|it| it.doc_comment()).collect();
    assert_eq!(docs, [Some("One\n two".to_owned()), None]);
    assert_eq!(allowed_codes("// allow(a, b-c) because"), ["a", "b-c"]);
    assert_eq!(allowed_codes("%allow(a)"), ["a"]);
    assert!(allowed_codes("// do not allow(a)").is_empty());
}
