//! Results in a client that has no `refreshSupport`, and no view of its own for a command's result.

use std::path::Path;

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::{ROADS, SLOW};

const TOTAL: &str =
    "rel N(x) from \"n.csv\".\nrel Total(): nat.\nTotal() :- sum X { [N(X)] }.\nexpect Total() = 20000.\n";

fn start(capabilities: Value) -> Client {
    Client::start_with(json!({"capabilities": capabilities}))
}

fn write_rows(client: &Client, count: u32) {
    client.write_file("n.csv", &(0..count).fold("x\n".to_owned(), |rows, number| rows + &format!("{number}\n")));
}

fn message(client: &mut Client) -> (u64, String) {
    let message = client.call("window/showMessage", |_| true);
    (message["type"].as_u64().unwrap(), message["message"].as_str().unwrap().to_owned())
}

fn why(client: &mut Client, argument: Value) -> Value {
    client.request("workspace/executeCommand", json!({"command": "datalogo.why", "arguments": [argument]}))
}

#[test]
fn the_first_answer_after_each_edit_has_its_results() {
    let mut client = start(json!({}));
    write_rows(&client, 20_000);
    let uri = client.open("a.dlo", TOTAL);
    for version in 2..22 {
        client.edit(&uri, version, [3, 21, 3, 22], &(version % 2).to_string());
        let verdict = ["✓ pass", "✗ fail"][version as usize % 2];
        assert_eq!(client.hints(&uri), ["2: = 20000".to_owned(), format!("3: {verdict}: found 20000")]);
    }
    assert!(client.calls_so_far("workspace/inlayHint/refresh").is_empty());
}

#[test]
fn a_held_request_follows_an_edit_and_delays_no_other() {
    let mut client = start(json!({}));
    let uri = client.open("a.dlo", SLOW);
    let held =
        client.ask("textDocument/inlayHint", json!({"textDocument": {"uri": uri}, "range": range([0, 0, 2, 0])}));
    client.request("textDocument/documentSymbol", json!({"textDocument": {"uri": uri}}));
    client.replace(&uri, 2, ROADS);
    let hints = client.reply(held)["result"].take();
    assert_eq!(hints.as_array().unwrap().last().unwrap()["label"], "✓ pass: found 8");
}

#[test]
fn nothing_is_held_where_no_results_will_come() {
    let mut client =
        Client::start_with(json!({"capabilities": {}, "initializationOptions": {"evaluateAsYouType": false}}));
    let uri = client.open("a.dlo", ROADS);
    let hints =
        client.ask("textDocument/inlayHint", json!({"textDocument": {"uri": uri}, "range": range([0, 0, 9, 0])}));
    client.evaluate(uri.as_str());
    assert_eq!(client.reply(hints)["result"], json!([]));
}

#[test]
fn the_first_lenses_after_an_edit_have_its_bound() {
    let mut client = start(json!({}));
    let padding: String = (0..2000).map(|number| format!("Pad({number}) = 1.\n")).collect();
    let uri = client.open("a.dlo", &format!("{ROADS}{padding}"));
    client.diagnostics(&uri, 1, &[]);
    client.edit(&uri, 2, [1, 13, 1, 14], "7");
    let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": uri}}));
    assert_eq!(lenses[0]["command"]["title"], "Converges in at most 3 steps on this data");
}

#[test]
fn a_pass_that_the_data_overturns_is_reported() {
    let mut client = start(json!({}));
    write_rows(&client, 20_000);
    let uri = client.open("a.dlo", TOTAL);
    assert_eq!(client.hints(&uri)[1], "3: ✓ pass: found 20000");
    write_rows(&client, 3);
    let (tone, text) = message(&mut client);
    assert!(tone == 2 && text.starts_with("Out of date: the \"pass\" at a.dlo:4."), "{text}");
}

#[test]
fn commands_report_in_a_message_that_names_a_file() {
    let mut client = start(json!({}));
    let uri = client.open("a.dlo", &format!("{ROADS}expect Dist(c) = 5."));
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "converged");
    let (tone, text) = message(&mut client);
    let (summary, file) = text.split_once(" In full: ").unwrap();
    let expected =
        "1 of 2 expects passed; line 6: expect Dist(c) = 5. ✗ fail: found 4; line 4: ?- Dist(d). = 8; Dist: 4 rows.";
    assert_eq!((tone, summary), (2, expected));
    expect_test::expect![[r#"
        The results of a.dlo, as it was when Evaluate ran.

        line 5: expect Dist(d) = 8.  ✓ pass: found 8
        line 6: expect Dist(c) = 5.  ✗ fail: found 4

        ?- Dist(d).  (trop, 1 row)
        X  value
        ─  ─────
        d      8

        Dist  (trop, 4 rows)
        X  value
        ─  ─────
        a      0
        b      1
        c      4
        d      8
    "#]]
    .assert_eq(&std::fs::read_to_string(file).unwrap());

    why(&mut client, json!({"uri": uri, "atom": "Dist(b)"}));
    let (tone, text) = message(&mut client);
    assert!(tone == 3 && text.starts_with("Dist(b) = 1") && text.contains("Road(a, b) = 1"), "{text}");

    client.replace(&uri, 2, "P(X) :- .");
    assert_eq!(client.evaluate(uri.as_str())["error"]["message"], message(&mut client).1);

    client.request("shutdown", Value::Null);
    assert!(!Path::new(file).exists());
}

#[test]
fn commands_report_in_a_document_where_one_opens() {
    let declared = json!({"capabilities": {"window": {"showDocument": {"support": true}}}});
    for params in [declared, json!({"capabilities": {}, "initializationOptions": {"showDocument": true}})] {
        let mut client = Client::start_with(params);
        let uri = client.open("a.dlo", ROADS);
        client.evaluate(uri.as_str());
        let document = client.call("window/showDocument", |_| true)["uri"].take();
        assert!(document.as_str().unwrap().contains("/results-"), "{document}");

        client.opens_documents = false;
        why(&mut client, json!({"uri": uri, "atom": "Dist(b)"}));
        assert!(message(&mut client).1.starts_with("Dist(b) = 1"));
        client.request("shutdown", Value::Null);
    }
}

#[test]
fn a_client_that_shows_results_itself_gets_them_once() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", ROADS);
    client.evaluate(uri.as_str());
    why(&mut client, json!({"uri": uri, "atom": "Dist(b)"}));
    assert!(client.calls_so_far("window/showMessage").is_empty());
    why(&mut client, json!({"uri": uri, "atom": "Dist(b)", "show": true}));
    assert!(message(&mut client).1.starts_with("Dist(b) = 1"));

    let mut client = start(json!({}));
    let uri = client.open("a.dlo", ROADS);
    for argument in
        [json!({"uri": uri, "maxRows": 0}), json!({"uri": uri, "live": true}), json!({"uri": uri, "show": false})]
    {
        client.evaluate(argument);
    }
    assert!(client.calls_so_far("window/showMessage").is_empty());
}
