//! datalogo.toml.

use serde_json::{Value, json};

use crate::ROADS;
use crate::client::Client;

const FILE: &str = "datalogo.toml";
const SINGLETON: &str = "E(a, b).\nP(X) :- E(X, Y).\n";

fn await_severity(client: &mut Client, uri: &str, severity: u32) {
    client
        .call("textDocument/publishDiagnostics", |it| it["uri"] == uri && it["diagnostics"][0]["severity"] == severity);
}

#[test]
fn levels_follow_the_file_on_disk() {
    let mut client = Client::start();
    client.write_file(FILE, "levels.singleton-variable = \"error\"");
    let uri = client.open("sub/a.dlo", SINGLETON);
    assert_eq!(client.diagnostics(&uri, 1, &["singleton-variable"])[0]["severity"], 1);
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "converged");

    client.write_file("sub/datalogo.toml", "levels.singleton-variable = \"allow\"");
    client.diagnostics(&uri, 1, &[]);
    client.write_file("sub/datalogo.toml", "");
    await_severity(&mut client, &uri, 2);
    std::fs::remove_file(client.folder().join("sub").join(FILE)).unwrap();
    await_severity(&mut client, &uri, 1);
}

#[test]
fn evaluate_and_why_keep_to_the_budgets() {
    let mut client = Client::start();
    client.write_file(FILE, "budgets.max-steps = 2");
    let uri = client.open("a.dlo", ROADS);
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "limit");
    let why = json!({"command": "datalogo.why", "arguments": [{"uri": uri, "atom": "Dist(d)"}]});
    assert_eq!(client.request("workspace/executeCommand", why)["status"], "limit");

    client.write_file(FILE, "budgets.max-steps = 20");
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert!(client.hints(&uri).is_empty());
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "converged");
}

#[test]
fn max_bound_is_published_and_stops_no_evaluation() {
    let mut client = Client::start();
    client.write_file(FILE, "budgets.max-bound = 3");
    let uri = client.open("a.dlo", ROADS);
    client.diagnostics(&uri, 1, &["max-bound"]);
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "converged");
    client.write_file(FILE, "budgets.max-bound = 4");
    client.diagnostics(&uri, 1, &[]);
}

#[test]
fn a_broken_file_is_reported_once_and_the_defaults_hold() {
    let mut client = Client::start();
    let next_message = |client: &mut Client| client.call("window/showMessage", |_| true)["message"].take();
    let says = |message: Value, part: &str| assert!(message.as_str().unwrap().contains(part), "{message}");
    client.write_file(FILE, "levels.singleton-variable = \"allow\"\nexlude = []");
    let uri = client.open("a.dlo", SINGLETON);
    says(next_message(&mut client), "datalogo.toml:2:1: unknown key `exlude` (did you mean `exclude`?)");
    await_severity(&mut client, &uri, 2);

    let other = client.open("b.dlo", SINGLETON);
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    client.replace(&other, 2, ROADS);
    client.diagnostics(&other, 2, &[]);
    client.write_file(FILE, "budgets = 1");
    says(next_message(&mut client), "`budgets` must be a table");
}
