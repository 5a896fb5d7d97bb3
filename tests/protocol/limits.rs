//! Opening a file starts analysis and evaluation, and no file may stall the server.

#[path = "../support/extremes.rs"]
mod extremes;

use extremes::{DOUBLING, capped, endless, long_sum, unparsable, unreadable, untypable};
use serde_json::{Value, json};

use crate::ROADS;
use crate::client::Client;

/// It evaluates as the user types, under a cap on memory.
fn start() -> Client {
    Client::start_from(capped(2048), json!({"capabilities": {}}))
}

fn wait_for_diagnostic(client: &mut Client, uri: &str, code: &str, words: &str) {
    let fits = |it: &Value| it["code"] == code && it["message"].as_str().unwrap().contains(words);
    client.call("textDocument/publishDiagnostics", |it| {
        it["uri"] == uri && it["diagnostics"].as_array().unwrap().iter().any(fits)
    });
}

/// The document answers a hover, and after an edit gets the diagnostics and the bound of its new text.
fn assert_recovers(client: &mut Client, uri: &str) {
    client.hover(uri, 1, 0);
    client.replace(uri, 2, ROADS);
    client.diagnostics(uri, 2, &[]);
    assert!(client.settled_hover(uri, 2, 0).contains("at most 4 steps"));
}

fn assert_refuses(client: &mut Client, code: &str, programs: Vec<(String, &str)>) {
    for (index, (text, words)) in programs.into_iter().enumerate() {
        let uri = client.open(&format!("{code}{index}.dlo"), &text);
        wait_for_diagnostic(client, &uri, code, words);
        assert_recovers(client, &uri);
    }
}

#[test]
fn a_text_past_a_limit_gets_a_diagnostic() {
    let mut client = start();
    assert_refuses(&mut client, "syntax", unparsable());
    assert_refuses(&mut client, "type", untypable());
}

#[test]
fn a_file_that_cannot_be_read_gets_a_diagnostic() {
    let mut client = start();
    let programs = unreadable(client.folder());
    assert_refuses(&mut client, "data", programs);
}

#[test]
fn data_past_the_memory_budget_is_not_evaluated() {
    let mut client = start();
    std::fs::write(client.folder().join("datalogo.toml"), "budgets.memory-mb = 1").unwrap();
    std::fs::write(client.folder().join("e.csv"), "1,2\n".repeat(200_000)).unwrap();
    let uri = client.open("p.dlo", "rel E(x, y) from \"e.csv\".\nP(X) :- E(X, _).\n");
    let words = "cannot read `e.csv`: the memory limit of 1 MB was reached";
    wait_for_diagnostic(&mut client, &uri, "data", words);
    let reply = client.evaluate(json!({"uri": uri})).to_string();
    assert!(reply.contains(words), "{reply}");
    assert_recovers(&mut client, &uri);
}

#[test]
fn an_evaluation_that_cannot_end_is_stopped() {
    let mut client = start();
    for (index, (text, words)) in endless().into_iter().enumerate() {
        let uri = client.open(&format!("{index}.dlo"), &text);
        let reply = client.evaluate(json!({"uri": uri, "engine": "auto", "maxRows": 0})).to_string();
        assert!(reply.contains(words), "{text}: {reply}");
        assert_recovers(&mut client, &uri);
    }
}

#[test]
fn work_that_fills_every_background_thread_holds_up_no_edit() {
    let mut client = start();
    let uris: Vec<_> = (0..4).map(|index| client.open(&format!("{index}.dlo"), DOUBLING)).collect();
    for uri in &uris {
        client.diagnostics(uri, 1, &["unbounded-keys"]);
    }
    assert!(client.hover(&uris[3], 0, 0).contains("rel N("));
    for uri in &uris {
        client.replace(uri, 2, ROADS);
        client.diagnostics(uri, 2, &[]);
    }
    assert!(client.settled_hover(&uris[3], 2, 0).contains("at most 4 steps"));
}

#[test]
fn a_long_sum_and_a_cycle_of_imports_are_ordinary() {
    let mut client = start();
    client.write_file("other.dlo", "import \"sum.dlo\". import \"other.dlo\".");
    let text = format!("import \"other.dlo\". {}", long_sum());
    client.write_file("sum.dlo", &text);
    let uri = client.open("sum.dlo", &text);
    client.diagnostics(&uri, 1, &[]);
    assert_eq!(client.evaluate(uri.as_str())["result"]["relations"]["x"]["rows"][0]["value"], "50000");
    assert_recovers(&mut client, &uri);
}
