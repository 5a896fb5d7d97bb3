//! Quick fixes and code lenses.

use serde_json::{Value, json};

use crate::ROADS;
use crate::client::{Client, range};

fn actions(client: &mut Client, uri: &str, line: u32, only: Value) -> Vec<Value> {
    let context = json!({"diagnostics": [], "only": only});
    let params = json!({"textDocument": {"uri": uri}, "range": range([line, 0, line, 0]), "context": context});
    serde_json::from_value(client.request("textDocument/codeAction", params)).unwrap()
}

#[test]
fn each_fix_leaves_no_diagnostic() {
    let cases = [
        ("Edge(\"😀\").\nT(X) :- X != \"😀\", Egde(X).", "undefined-relation", "Change to `Edge`"),
        ("E(a, b).\nWin(X) :- E(X, Y), not Win(Y).", "non-monotone", "Move `Win` to `three` (changes the meaning"),
        (
            "pops nat. E(a, b).\nT(X) :- E(X, Y), T(Y).",
            "unstable-pops",
            "Move `T` to `lifted(nat)` (changes the meaning",
        ),
        (
            "pops lifted(real). E(a, b). C(b) = 1.\nT(X) :- [E(X, Y)] * C(Y).",
            "domain-dependent",
            "Make the factor a condition",
        ),
        ("pops trop. E(a, b) = 1.\nD(Y) :- D(X) + E(X, Y).", "domain-dependent", "Replace `+` with `*`"),
        ("edge(a, b).\npath(x, y) :- edge(x, y).", "suspicious-constant", "Capitalise"),
        ("N(0).\nN(I + 1) :- N(I).", "unbounded-keys", "Allow `unbounded-keys`"),
    ];
    let mut client = Client::start();
    for (index, (text, code, title)) in cases.into_iter().enumerate() {
        let uri = client.open(&format!("{index}.dlo"), text);
        client.diagnostics(&uri, 1, &[code]);
        let offered = actions(&mut client, &uri, 1, json!(["quickfix"]));
        let fix = offered.iter().find(|it| it["title"].as_str().unwrap().starts_with(title)).expect(title);
        assert_eq!(fix["diagnostics"][0]["code"], code);
        let mut edits = fix["edit"]["changes"][&uri].as_array().unwrap().clone();
        edits.sort_by_key(|edit| ["line", "character"].map(|part| edit["range"]["start"][part].as_u64()));
        let changes: Vec<Value> =
            edits.iter().rev().map(|it| json!({"range": it["range"], "text": it["newText"]})).collect();
        client.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": 2}, "contentChanges": changes}),
        );
        client.diagnostics(&uri, 2, &[]);
    }
}

#[test]
fn a_fix_is_offered_on_its_line_and_can_reach_into_an_import() {
    let mut client = Client::start();
    client.write_file("game.dlo", "rel Win(player).\nE(a, b).");
    let uri = client.open("main.dlo", "import \"game.dlo\".\nWin(X) :- E(X, Y), not Win(Y).");
    assert_eq!(actions(&mut client, &uri, 0, Value::Null).len(), 1);
    let fix = actions(&mut client, &uri, 1, Value::Null).remove(0);
    assert!(fix["title"].as_str().unwrap().contains("editing `game.dlo`") && fix["isPreferred"] == false);
    assert_eq!(
        fix["edit"]["changes"],
        json!({client.uri("game.dlo"): [{"range": range([0, 15, 0, 15]), "newText": ": three"}]})
    );
}

#[test]
fn a_lens_gives_the_bound_and_evaluates() {
    let mut client = Client::start();
    let uri = client.open("roads.dlo", ROADS);
    client.settled_hover(&uri, 2, 0);
    let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": uri}}));
    let draw =
        |lens: &Value| format!("{}: {}", lens["range"]["start"]["line"], lens["command"]["title"].as_str().unwrap());
    let drawn: Vec<String> = lenses.as_array().unwrap().iter().map(draw).collect();
    assert_eq!(drawn, ["2: Converges in at most 4 steps on this data", "2: Evaluate", "3: Evaluate"]);
    assert_eq!(lenses[2]["command"]["arguments"], json!([{"uri": uri, "query": 0}]));
    assert_eq!(client.request("workspace/executeCommand", lenses[2]["command"].clone())["status"], "converged");
}
