//! Results that nobody asks for.

use serde_json::json;

use crate::client::Client;
use crate::{ROADS, SLOW};

fn start() -> Client {
    Client::start_with(json!({"capabilities": {"workspace": {"inlayHint": {"refreshSupport": true}}}}))
}

/// Asks for hints as an editor does, at once and at each refresh, until there are some.
fn hints(client: &mut Client, uri: &str) -> Vec<String> {
    loop {
        match client.hints(uri) {
            none if none.is_empty() => client.call("workspace/inlayHint/refresh", |_| true),
            some => return some,
        };
    }
}

#[test]
fn results_follow_edits_and_data_files() {
    let mut client = start();
    let uri = client.open("roads.dlo", ROADS);
    assert_eq!(hints(&mut client, &uri)[1..], ["3: = 8", "4: ✓ pass: found 8"]);
    client.edit(&uri, 2, [1, 13, 1, 14], "7");
    assert_eq!(hints(&mut client, &uri)[1..], ["3: = 9", "4: ✗ fail: found 9"]);

    client.write_file("e.csv", "x\na\n");
    client.replace(&uri, 3, "rel E(x) from \"e.csv\". ?- E(X).");
    assert_eq!(hints(&mut client, &uri), ["0: a"]);
    client.write_file("e.csv", "x\nb\n");
    assert_eq!(hints(&mut client, &uri), ["0: b"]);
}

#[test]
fn what_an_error_touches_shows_nothing() {
    let mut client = start();
    let uri = client.open("a.dlo", "E(a).\nP(X) :- E(X).\nQ(X) :- E(X), .\nR(X) :- Q(X).\n?- R(X).\nexpect R(a).");
    assert_eq!(hints(&mut client, &uri), ["1: a"]);
}

#[test]
fn past_its_budget_it_leaves_the_work_to_evaluate() {
    let mut client = start();
    let uri = client.open("slow.dlo", &format!("{SLOW}?- Count(I)."));
    assert_eq!(hints(&mut client, &uri), ["1: evaluate to see", "2: evaluate to see"]);
}

#[test]
fn past_its_budget_it_answers_the_queries_alone() {
    let mut client = start();
    // `Count` uses up the budget, and the naive engine would need more than what is left for `Near`.
    let near = "Near(0).\nNear(I + 1) :- Near(I), I < 2000.\n?- Near(2000).";
    let uri = client.open("slow.dlo", &format!("{SLOW}{near}"));
    let hints = hints(&mut client, &uri);
    assert_eq!([&hints[0], &hints[2]], ["1: evaluate to see", "4: = true"]);
}

#[test]
fn the_setting_turns_it_off_and_on_and_leaves_evaluate_alone() {
    let mut client = start();
    let set = |client: &mut Client, is_on: bool| {
        client.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"datalogo": {"evaluateAsYouType": is_on}}}),
        );
    };
    let uri = client.open("roads.dlo", ROADS);
    hints(&mut client, &uri);
    set(&mut client, false);
    assert!(client.hints(&uri).is_empty());
    set(&mut client, true);
    assert_eq!(hints(&mut client, &uri).len(), 3);
    client.evaluate(uri.as_str());
    set(&mut client, false);
    assert_eq!(client.hints(&uri).len(), 3);
}
