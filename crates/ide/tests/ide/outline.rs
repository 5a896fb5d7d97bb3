use std::path::Path;

use datalogo_analysis::{Host, StatementId, StatementKind};
use datalogo_ide::{Symbol, TokenKind};
use datalogo_syntax::{TextRange, TextSize};
use expect_test::expect;

use crate::fixture::Fixture;

const PROGRAM: &str = "import \"a.dlo\".
    import \"b.dlo\".
    // Two
    // lines.
    rel Road(from, to): trop from \"roads.csv\".
    Road(a, b) = 1.
    Road(b, c) = inf.
    Far(X) :- Road(X, _).
    Far(X) :-
    exists Y {
    Road(X, Y), Far(Y)
    }.
    ?- Far(X).
    Half(X) :- Far(
    //- a.dlo
    Railroad(a). rel Railroad(x). Rod(a).";

#[test]
fn symbols_group_the_statements_of_a_relation() {
    fn draw(symbol: &Symbol) -> String {
        let children: String = symbol.children.iter().map(|it| format!("  {}", draw(it))).collect();
        format!("{:?} {} [{}]\n{children}", symbol.kind, symbol.name, symbol.detail)
    }
    let symbols = datalogo_ide::document_symbols(&Fixture::new(PROGRAM).checked);
    expect![[r#"
        Import import "a.dlo" []
        Import import "b.dlo" []
        Relation Road [trop, 2 facts]
        Relation Far [bool, 2 rules]
          Rule Far(X) :- Road(X, _) []
          Rule Far(X) :- exists Y { Road(X, Y), Far(Y) } []
        Query ?- Far(X) []
        Relation Half [bool]
    "#]]
    .assert_eq(&symbols.iter().map(draw).collect::<String>());
}

#[test]
fn workspace_symbols_put_the_closest_first() {
    let fixture = Fixture::new(PROGRAM);
    let found = datalogo_ide::workspace_symbols(&fixture.project(), "rod");
    let draw = |(_, span): &(String, _)| crate::navigation::draw(&fixture, std::slice::from_ref(span));
    expect![[r#"
        a: Railroad(a). rel Railroad(x). «Rod»(a).
        main: rel «Road»(from, to): trop from "roads.csv".
        a: Railroad(a). rel «Railroad»(x). Rod(a).
    "#]]
    .assert_eq(&found.iter().map(draw).collect::<String>());
}

#[test]
fn folds_and_links() {
    let checked = Fixture::new(PROGRAM).checked;
    let file = checked.root();
    let draw = |(range, kind): &(TextRange, _)| format!("{kind:?} {:?}\n", &file.text[*range]);
    expect![[r#"
        Imports "import \"a.dlo\".\nimport \"b.dlo\"."
        Comment "// Two\n// lines."
        Code "Road(a, b) = 1.\nRoad(b, c) = inf."
        Code "Far(X) :-\nexists Y {\nRoad(X, Y), Far(Y)\n}."
        Code "exists Y {\nRoad(X, Y), Far(Y)"
    "#]]
    .assert_eq(&datalogo_ide::folds(file).iter().map(draw).collect::<String>());
    let links = datalogo_ide::links(file);
    assert_eq!(links.iter().map(|it| &file.text[it.range]).collect::<Vec<_>>(), ["a.dlo", "b.dlo", "roads.csv"]);
    assert!(links.iter().all(|it| *it.target == file.path.with_file_name(&file.text[it.range])));
}

#[test]
fn tokens_tell_what_a_name_is() {
    let checked = Fixture::new("rel S(k): subsets(a). /* a\nb */ x :- inf * sum(x, inf). P(X) :- sum Y { X").checked;
    let text = &checked.root().text;
    let tokens = datalogo_ide::semantic_tokens(&checked, TextRange::up_to(TextSize::of(&**text)));
    let drawn: Vec<_> = tokens.iter().map(|it| format!("{}:{:?}", &text[it.range], it.kind)).collect();
    expect![[r#"
        rel:Keyword S:Relation k:Column subsets:Space a:Key /* a:Comment
        b */:Comment x:Relation :-:Operator inf:Value *:Operator sum:Relation
        x:Key inf:Key P:Relation X:HeadVariable :-:Operator sum:Keyword
        Y:Variable X:HeadVariable
    "#]]
    .assert_eq(&drawn.chunks(6).map(|line| line.join(" ") + "\n").collect::<String>());
}

#[test]
fn the_tree_and_the_analysis_find_the_same_relations() {
    let mut pending = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases")];
    let (host, mut compared) = (Host::default(), 0);
    while let Some(path) = pending.pop() {
        pending.extend(path.read_dir().into_iter().flatten().map(|it| it.unwrap().path()));
        let Some(Ok(checked)) = path.extension().filter(|it| *it == "dlo").map(|_| host.snapshot().check(&path)) else {
            continue;
        };
        let whole = (0..).zip(&checked.root().statements).filter(|(_, it)| it.kind() != StatementKind::Broken);
        for (index, statement) in whole {
            let tokens = datalogo_ide::semantic_tokens(&checked, statement.range());
            let found: Vec<_> = tokens.iter().filter(|it| it.kind == TokenKind::Relation).map(|it| it.range).collect();
            let known: Vec<_> = checked.mentions(StatementId { file: 0, index }).iter().map(|it| it.range).collect();
            assert_eq!(found, known, "{}", &checked.root().text[statement.range()]);
            compared += 1;
        }
    }
    assert!(compared > 100);
}
