use datalogo_analysis::Span;
use datalogo_ide::Dependency;
use expect_test::{Expect, expect};

use crate::fixture::Fixture;

/// Each line that has a span, with the spans in «».
pub(crate) fn draw(fixture: &Fixture, spans: &[Span]) -> String {
    let mut drawing = String::new();
    for spans in spans.chunk_by(|a, b| a.path == b.path) {
        let mut text = fixture.project().source(&spans[0].path).unwrap().text.to_string();
        for span in spans.iter().rev() {
            text.insert(span.range.end().into(), '»');
            text.insert(span.range.start().into(), '«');
        }
        let name = spans[0].path.file_stem().unwrap().to_string_lossy();
        drawing.extend(text.lines().filter(|it| it.contains('«')).map(|line| format!("{name}: {line}\n")));
    }
    drawing
}

fn definitions(fixtures: &[&str], expected: Expect) {
    let find = |it: Fixture| draw(&it, &datalogo_ide::definition(&it.checked, it.cursor));
    expected.assert_eq(&fixtures.iter().map(|it| find(Fixture::new(it))).collect::<String>());
}

fn references(fixtures: &[&str], expected: Expect) {
    let find = |it: Fixture| {
        let found = datalogo_ide::references(&it.project(), &it.checked, it.cursor);
        draw(&it, &found.into_iter().map(|it| it.span).collect::<Vec<_>>())
    };
    expected.assert_eq(&fixtures.iter().map(|it| find(Fixture::new(it))).collect::<String>());
}

#[test]
fn definition_is_the_declaration_or_else_the_rules_and_first_fact() {
    let fixtures = [
        "E(a). rel E(x). P(X) :- E$0(X).",
        "P(a). P(b). P(X) :- Q(X). ?- $0P(X).",
        "import \"lib.dlo\". P(X) :- not $0E(X, \n//- lib.dlo\nE(a). E(b).",
        "import \"li$0b.dlo\".\n//- lib.dlo\nE(a).",
        "P(X) :- E(X), sum X { E($0X) }.",
        "P(X) :- E(X, Y), E(Y$0, X).",
        "P(X) :- Miss$0ing(X).",
    ];
    definitions(
        &fixtures,
        expect![[r#"
        main: E(a). rel «E»(x). P(X) :- E(X).
        main: «P»(a). P(b). «P»(X) :- Q(X). ?- P(X).
        lib: «E»(a). E(b).
        lib: «»E(a).
        main: P(X) :- E(X), sum «X» { E(X) }.
        main: P(X) :- E(X, «Y»), E(Y, X).
    "#]],
    );
}

#[test]
fn a_variable_belongs_to_its_binder_head_or_term() {
    let fixtures = [
        "P($0X) :- A(X) + B(X) * sum X { C(X) | D(X) }.",
        "P(X) :- A(X) + B(X) * sum X { C($0X) | D(X) }.",
        "P(X) :- (A(X, $0Y) * B(Y) + C(X, Y)).",
        "P(X) :- A(X, Y) or B(X, $0Y).",
        "P(X) :- A(X, $0Y) or B(X, Y), C(Y).",
        "P(X) :- case { A(X, $0Y): B(Y); else: C(Y) }.",
        "P(I + 1) :- A($0I) + B(I).",
        "P(X) :- A(X, $0Y), B(Y, \nQ(Y) :- A(Y, Y).",
        "?- P(X, $0X) X.",
    ];
    references(
        &fixtures,
        expect![[r#"
        main: P(«X») :- A(«X») + B(«X») * sum X { C(X) | D(X) }.
        main: P(X) :- A(X) + B(X) * sum «X» { C(«X») | D(«X») }.
        main: P(X) :- (A(X, «Y») * B(«Y») + C(X, Y)).
        main: P(X) :- A(X, Y) or B(X, «Y»).
        main: P(X) :- A(X, «Y») or B(X, «Y»), C(«Y»).
        main: P(X) :- case { A(X, «Y»): B(«Y»); else: C(Y) }.
        main: P(«I» + 1) :- A(«I») + B(«I»).
        main: P(X) :- A(X, «Y»), B(«Y», 
        main: ?- P(«X», «X») «X».
    "#]],
    );
}

#[test]
fn a_bare_name_is_a_relation_only_where_it_is_read_as_one() {
    let fixtures = [
        "$0x :- 1 + x. P(x) :- A(K), K = x, x < 3, x(), {x}, K in x..x + 1. ?- x.",
        "$0top(a). P(X) :- top(X), top, A(top).",
        "$0E(a). ?- P(X), E(X). P(X) :- ) E(X",
        "$0Café(a). ?- Cafe\u{301}(X).",
    ];
    references(
        &fixtures,
        expect![[r#"
        main: «x» :- 1 + «x». P(x) :- A(K), K = x, «x» < 3, «x»(), {x}, K in x..x + 1. ?- «x».
        main: «top»(a). P(X) :- «top»(X), top, A(top).
        main: «E»(a). ?- P(X), «E»(X). P(X) :- ) «E»(X
        main: «Café»(a). ?- «Café»(X).
    "#]],
    );
}

#[test]
fn references_reach_the_programs_that_share_the_relation() {
    let others = "//- lib.dlo\nE(a).\n//- sibling.dlo\nimport \"lib.dlo\". Own(X) :- E(X).
        //- top.dlo\nimport \"main.dlo\". import \"top.dlo\". ?- Own(X). ?- E(X).\n//- stranger.dlo\nE(b). Own(b).";
    let shared = format!("import \"lib.dlo\". Own(X) :- $0E(X).\n{others}");
    let own = format!("import \"lib.dlo\". $0Own(X) :- E(X).\n{others}");
    references(
        &[&shared, &own],
        expect![[r#"
        main: import "lib.dlo". Own(X) :- «E»(X).
        lib: «E»(a).
        sibling: import "lib.dlo". Own(X) :- «E»(X).
        top: import "main.dlo". import "top.dlo". ?- Own(X). ?- «E»(X).
        main: import "lib.dlo". «Own»(X) :- E(X).
        top: import "main.dlo". import "top.dlo". ?- «Own»(X). ?- E(X).
    "#]],
    );
}

#[test]
fn the_graph_says_which_edges_are_negated() {
    let fixture = Fixture::new(
        "$0P(X) :- A(X), not B(X), forall Y { C(Y) -> P(Y) | D(Y) }, not not E(X), not A(X).
        P(X) :- case { F(X): A(X); else: Missing(X) }.
        A(a). B(a). C(a). D(a). E(a). F(a).
        //- user.dlo
        import \"main.dlo\". Q(X) :- A(X), not P(X), ",
    );
    let draw = |edges: Vec<Dependency>| -> String {
        edges.iter().map(|it| format!("{} ×{}: {}\n", it.node.name, it.atoms.len(), it.detail())).collect()
    };
    let (project, checked) = (fixture.project(), &fixture.checked);
    let name = datalogo_ide::graph_node(checked, fixture.cursor).unwrap().name;
    expect![[r#"
        A ×3: negated and positive, bool
        B ×1: negated, bool
        C ×1: negated, bool
        P ×1: bool
        D ×1: negated, bool
        E ×1: bool
        F ×1: negated, bool
        Missing ×1: not defined
    "#]]
    .assert_eq(&draw(datalogo_ide::dependencies(&project, checked, &name)));
    expect![[r#"
        P ×1: bool
        Q ×1: negated, bool
    "#]]
    .assert_eq(&draw(datalogo_ide::dependents(&project, checked, &name)));
}

#[test]
fn every_position_of_every_half_typed_text_has_an_answer() {
    let program = "import \"é\". rel R(a: text): subsets(a) from \"r.csv\". /* é\n*/ x :- sum Y { R(Y) | !x }.";
    for (end, _) in program.char_indices() {
        let fixture = Fixture::new(&program[..end]);
        let (project, checked, file) = (fixture.project(), &fixture.checked, fixture.checked.root());
        assert!(datalogo_ide::links(file).iter().all(|it| !file.text[it.range].contains('"')));
        assert!(datalogo_ide::folds(file).iter().all(|(range, _)| file.text[*range].contains('\n')));
        assert!(datalogo_ide::document_symbols(checked).iter().all(|it| it.range.contains_range(it.focus)));
        for offset in (0..=file.text.len() as u32).map(Into::into) {
            datalogo_ide::definition(checked, offset);
            let Some(range) = datalogo_ide::prepare_rename(checked, offset) else { continue };
            assert!(datalogo_ide::references(&project, checked, offset).iter().any(|it| it.span.range == range));
            _ = datalogo_ide::rename(&project, checked, offset, "Other");
        }
    }
}
