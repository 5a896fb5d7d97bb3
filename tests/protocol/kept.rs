//! Each stratum's result is kept until an edit reaches it.

use serde_json::{Value, json};

use crate::ROADS;
use crate::client::Client;

/// The naive engine would derive five billion tuples, so no preview can evaluate it.
const HEAVY: &str = "Count(1).\nCount(I + 1) :- Count(I), I < 100000.\nLast(I) :- Count(I), I > 99998.\n";

fn live(client: &mut Client, uri: &str) -> Value {
    client.evaluate(json!({"uri": uri, "live": true, "maxRows": 5}))["result"].take()
}

fn command(client: &mut Client, name: &str, argument: Value) -> Value {
    let id = client.ask("workspace/executeCommand", json!({"command": name, "arguments": [argument]}));
    client.reply(id)
}

#[test]
fn an_edit_costs_only_the_strata_that_it_reaches() {
    let (mut client, program) = (Client::start(), format!("{ROADS}Far(X) :- Dist(X) * 10.\n?- Far(d)."));
    let uri = client.open("a.dlo", &program);
    assert_eq!(live(&mut client, &uri)["reused"], json!([]));
    let edits = [
        ("pops", "// Roads.\npops", json!(["Dist", "Far"]), "18"),
        ("* 10", "* 20", json!(["Dist"]), "28"),
        ("Road(c, d) = 4", "Road(c, d) = 1", json!([]), "15"),
    ];
    for (version, (from, to, reused, far)) in (2..).zip(edits) {
        client.replace(&uri, version, &program.replace(from, to));
        let run = live(&mut client, &uri);
        assert_eq!((&run["reused"], &run["queries"][1]["answer"]["rows"][0]["value"]), (&reused, &json!(far)));
    }
}

#[test]
fn a_data_file_reaches_only_its_readers() {
    let mut client = Client::start();
    client.write_file("e.csv", "x\na\n");
    let uri = client.open("a.dlo", "rel E(x) from \"e.csv\". P(X) :- E(X). Q(I) :- I in 1..3.");
    live(&mut client, &uri);
    client.write_file("e.csv", "x\nbb\n");
    let run = live(&mut client, &uri);
    assert_eq!((&run["reused"], &run["relations"]["P"]["rows"][0]["key"]), (&json!(["Q"]), &json!(["bb"])));
}

#[test]
fn results_outlast_a_passing_error_but_not_their_document() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", ROADS);
    live(&mut client, &uri);
    client.replace(&uri, 2, &ROADS.replace("pops trop", "pops tro"));
    assert!(live(&mut client, &uri)["refusal"].is_string());
    client.replace(&uri, 3, ROADS);
    assert_eq!(live(&mut client, &uri)["reused"], json!(["Dist"]));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    client.open_uri(&uri, ROADS);
    assert_eq!(live(&mut client, &uri)["reused"], json!([]));
}

#[test]
fn an_edit_still_outdates_the_id_of_an_evaluation() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", ROADS);
    live(&mut client, &uri);
    let id = command(&mut client, "datalogo.results", json!(uri))["result"]["id"].take();
    client.replace(&uri, 2, &format!("{ROADS}// A comment."));
    assert_eq!(command(&mut client, "datalogo.results", json!(uri))["result"], Value::Null);
    live(&mut client, &uri);
    let page = command(&mut client, "datalogo.rows", json!({"uri": uri, "relation": "Dist", "id": id}));
    assert_eq!(page["error"]["code"], -32801);
}

#[test]
fn what_auto_took_over_serves_hints_and_later_evaluations() {
    let mut client =
        Client::start_with(json!({"capabilities": {"workspace": {"inlayHint": {"refreshSupport": true}}}}));
    let uri = client.open("a.dlo", HEAVY);
    let first = live(&mut client, &uri);
    client.replace(&uri, 2, &HEAVY.replace("99998", "99999"));
    let hints = loop {
        match client.hints(&uri) {
            none if none.is_empty() => client.call("workspace/inlayHint/refresh", |_| true),
            some => break some,
        };
    };
    assert!(hints[0].contains("100,000 rows") && hints[1] == "2: 100000", "{hints:?}");
    let second = live(&mut client, &uri);
    assert_eq!((&second["reused"], &second["notes"]), (&json!(["Count", "Last"]), &first["notes"]));
}
