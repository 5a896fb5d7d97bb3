use serde_json::json;

use crate::ROADS;
use crate::client::{Client, range};

#[test]
fn edits_bring_and_clear_the_three_main_diagnostics() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", "Move(a, b). Move(b, a).\nWin(X) :- Move(X, Y), Win(Y).\n");
    client.diagnostics(&uri, 1, &[]);

    client.edit(&uri, 2, [1, 22, 1, 22], "not ");
    let found = client.diagnostics(&uri, 2, &["non-monotone"])[0].take();
    assert_eq!((&found["source"], &found["severity"]), (&json!("datalogo"), &json!(1)));
    assert_eq!(found["range"], range([1, 22, 1, 32]));
    assert_eq!(found["relatedInformation"][0]["location"]["uri"], uri);

    client.replace(&uri, 3, ROADS);
    client.diagnostics(&uri, 3, &[]);
    client.edit(&uri, 4, [2, 37, 2, 38], "+");
    client.diagnostics(&uri, 4, &["domain-dependent"]);

    client.replace(&uri, 5, &ROADS.replace("trop", "nat"));
    assert_eq!(client.diagnostics(&uri, 5, &["unstable-pops"])[0]["severity"], 2);
    client.diagnostics(&uri, 5, &["diverges", "unstable-pops"]);

    client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    client.call("textDocument/publishDiagnostics", |it| it["version"].is_null() && it["diagnostics"] == json!([]));
}

#[test]
fn an_edit_to_an_import_reaches_the_importer() {
    let mut client = Client::start();
    client.write_file("lib.dlo", "E(a).");
    let main = client.open("main.dlo", "P(X) :- E(X).\nimport \"lib.dlo\".");
    client.diagnostics(&main, 1, &[]);

    let lib = client.open("lib.dlo", "E(a). Q(X) :- Missing(X).");
    client.diagnostics(&lib, 1, &["undefined-relation"]);
    let found = client.diagnostics(&main, 1, &["undefined-relation"])[0].take();
    assert_eq!(found["range"], range([1, 0, 1, 17]));
    assert_eq!(found["relatedInformation"][0]["location"]["uri"], lib);

    client.notify("textDocument/didClose", json!({"textDocument": {"uri": lib}}));
    client.diagnostics(&main, 1, &[]);
}

#[test]
fn an_error_that_only_the_importer_causes_shows_in_the_imported_file() {
    let mut client = Client::start();
    let lib = client.open("lib.dlo", "rel E(x). rel Q(x).\nP(X) :- E(X), not Q(X).");
    client.diagnostics(&lib, 1, &[]);
    let main = client.open("main.dlo", "import \"lib.dlo\". Q(X) :- P(X).");
    client.diagnostics(&lib, 1, &["non-monotone"]);
    client.replace(&main, 2, "import \"lib.dlo\".");
    client.diagnostics(&lib, 1, &[]);
}

#[test]
fn files_on_disk_are_noticed_without_a_watcher() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", "import \"lib.dlo\".");
    client.diagnostics(&uri, 1, &["data"]);
    client.write_file("roads.csv", "from,to,km\na,b,1\nb,c,far\n");
    client.write_file("lib.dlo", "");
    client.diagnostics(&uri, 1, &[]);

    client.replace(&uri, 2, "rel Road(from, to): trop from \"roads.csv\" value km.");
    client.diagnostics(&uri, 2, &[]);
    let row = client.diagnostics(&uri, 2, &["data"])[0]["relatedInformation"][0]["location"].take();
    assert_eq!(row, json!({"uri": client.uri("roads.csv"), "range": range([2, 0, 2, 0])}));
    client.write_file("roads.csv", "from,to,km\na,b,1\n");
    client.diagnostics(&uri, 2, &[]);
}

#[test]
fn a_large_program_gets_diagnostics_before_a_pause_and_a_study_after_it() {
    let mut client = Client::start();
    let padding: String = (0..2000).map(|number| format!("Pad({number}) = 1.\n")).collect();
    let uri = client.open("a.dlo", &format!("{ROADS}\n{padding}"));
    client.diagnostics(&uri, 1, &[]);
    client.edit(&uri, 2, [2, 37, 2, 38], "+");
    client.diagnostics(&uri, 2, &["domain-dependent"]);
    client.replace(&uri, 3, &format!("{}\n{padding}", ROADS.replace("trop", "nat")));
    client.diagnostics(&uri, 3, &["unstable-pops"]);
    client.diagnostics(&uri, 3, &["diverges", "unstable-pops"]);
}
