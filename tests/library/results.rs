//! Tables go in, and rows come out.

use std::fs;

use datalogo::{Cell, Outlook, Program, RunOptions, Table, Value, Workspace};

use crate::{ROUTES, roads, routes_and, rows};

fn distances(program: &Program) -> Vec<String> {
    rows(&program.run(&RunOptions::new()).unwrap().relation("Dist").unwrap())
}

#[test]
fn every_kind_of_table_gives_the_same_rows() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("roads.csv"), "from,to,km\nhome,park,1.5\n").unwrap();
    let park = String::from("park");
    for table in [
        Table::file(folder.path().join("roads.csv")),
        Table::rows([("home", park.as_str(), Some(1.5)), ("home", "shop", None)]),
        Table::rows([vec![Cell::from("home"), "park".into(), 1.5.into()]]),
        Table::named_rows(["to", "km", "from"], [("park", 1.5, "home")]),
    ] {
        assert_eq!(distances(&routes_and("").with_table("Road", table).unwrap()), ["home = 0", "park = 1.5"]);
    }
}

#[test]
fn a_table_replaces_files_and_joins_facts_and_other_tables() {
    let source = ROUTES.replace("to).", "to) from \"absent.csv\".\nRoad(shop, work) = 4.");
    let first = Program::from_source(&source).unwrap().with_table("Road", roads()).unwrap();
    let before = ["home = 0", "park = 1", "shop = 4", "work = 8"];
    assert_eq!(distances(&first), before);
    let second = first.clone().with_table("Road", Table::rows([("home", "work", 2)])).unwrap();
    assert_eq!(distances(&second)[3], "work = 2");
    assert_eq!(distances(&first), before);
}

#[test]
fn options_choose_the_relations() {
    let program = routes_and("Twice(P) :- Dist(P) * Dist(P).").with_table("Road", roads()).unwrap();
    let listed = |options| Vec::from_iter(program.run(&options).unwrap().relations().map(|it| it.name().to_owned()));
    assert_eq!(listed(RunOptions::new()), ["Dist", "Twice"]);
    assert_eq!(listed(RunOptions::new().inputs(["Road"])), ["Road", "Dist", "Twice"]);
    assert_eq!(listed(RunOptions::new().only(["Twice", "Road"])), ["Road", "Twice"]);
}

#[test]
fn queries_and_expects_come_with_their_places() {
    let program = routes_and("?- Dist(shop).\nexpect Dist(park) = 2.").with_table("Road", roads()).unwrap();
    let outcome = program.run(&RunOptions::new()).unwrap();
    let ([query], [expect]) = (&outcome.queries()[..], &outcome.expects()[..]) else { panic!("{outcome:?}") };
    assert_eq!((&*query.location.file, query.location.line), ("<source>", 4));
    assert_eq!(rows(query.relation.as_ref().unwrap()), ["shop = 4"]);
    assert_eq!((expect.location.line, expect.holds, &expect.found[..]), (5, Some(false), &[Value::integer(1)][..]));
}

#[test]
fn the_text_tells_where_rows_come_from() {
    let relations = routes_and("rel Toll(at) from \"tolls.csv\".\nToll(park) = 1.").relations();
    let find = |name: &str| relations.iter().find(|it| it.name == name).unwrap();
    assert_eq!((find("Road").columns.join(" "), &*find("Road").space), ("from to".into(), "trop"));
    let origins = ["Road", "Toll", "Dist"].map(find).map(|it| (it.is_derived, it.has_facts, it.files.len()));
    assert_eq!(origins, [(false, false, 0), (false, true, 1), (true, false, 0)]);
}

#[test]
fn divergence_is_a_verdict_of_bounds() {
    let bounds = Program::from_source("pops nat.\ntotal :- 1 + total * 2.").unwrap().bounds().unwrap();
    assert_eq!(bounds.of("total").map(|it| (it.this_data, it.steps)), Some((Outlook::Diverges, None)));
    assert_eq!(bounds.errors().len(), 1);
}

#[test]
fn a_text_stands_for_an_import() {
    let mut workspace = Workspace::new();
    workspace.set_text("nowhere/routes.dlo", ROUTES).unwrap();
    workspace.set_text("nowhere/main.dlo", "import \"routes.dlo\".").unwrap();
    let program = workspace.open("nowhere/main.dlo").unwrap().with_table("Road", roads()).unwrap();
    assert_eq!(distances(&program).len(), 3);
}
