//! A failed `expect` as a diagnostic.

use serde_json::{Value, json};

use crate::ROADS;
use crate::client::{Client, range};

const FAILED: [&str; 1] = ["failed-expect"];

fn failing() -> String {
    ROADS.replace("= 8.", "= 7.")
}

fn previewing() -> Client {
    Client::start_with(json!({"capabilities": {"workspace": {"inlayHint": {"refreshSupport": true}}}}))
}

/// The messages of the first diagnostics of a version.
fn first_messages(client: &mut Client, version: i32) -> Vec<Value> {
    let sent = client.call("textDocument/publishDiagnostics", |it| it["version"] == version);
    sent["diagnostics"].as_array().unwrap().iter().map(|it| it["message"].clone()).collect()
}

#[test]
fn it_follows_the_edits_without_blinking() {
    let mut client = previewing();
    let uri = client.open("roads.dlo", &failing());
    let failure = client.diagnostics(&uri, 1, &FAILED)[0].take();
    assert_eq!((&failure["range"], &failure["severity"]), (&range([4, 0, 4, 19]), &json!(1)));
    assert_eq!(failure["message"], "`expect Dist(d) = 7.` fails: found `8`");

    // On a busy machine, some results may come too late to be waited for.
    let mut is_steady = false;
    for (version, length) in (2..7).zip(5..) {
        client.edit(&uri, version, [1, 61, 1, 62], &length.to_string());
        let (first, due) =
            (first_messages(&mut client, version), format!("`expect Dist(d) = 7.` fails: found `{}`", 4 + length));
        match &first[..] {
            [] => assert_eq!(client.diagnostics(&uri, version, &FAILED)[0]["message"], due),
            _ => assert_eq!(first, [due]),
        }
        is_steady |= !first.is_empty();
    }
    assert!(is_steady);
    client.edit(&uri, 7, [1, 61, 1, 62], "3");
    assert!(first_messages(&mut client, 7).is_empty());
}

#[test]
fn it_comes_with_evaluate_and_goes_with_the_next_edit() {
    let mut client = Client::start();
    let uri = client.open("roads.dlo", &failing());
    client.diagnostics(&uri, 1, &[]);
    assert_eq!(client.evaluate(&*uri)["error"], Value::Null);
    client.diagnostics(&uri, 1, &FAILED);
    client.edit(&uri, 2, [0, 0, 0, 0], "// A comment.\n");
    assert!(first_messages(&mut client, 2).is_empty());
    assert_eq!(client.evaluate(&*uri)["error"], Value::Null);
    assert_eq!(client.diagnostics(&uri, 2, &FAILED)[0]["range"], range([5, 0, 5, 19]));
}

#[test]
fn it_has_the_configured_level_and_goes_with_the_preview() {
    let mut client = previewing();
    client.write_file("datalogo.toml", "levels.failed-expect = \"warn\"");
    let uri = client.open("roads.dlo", &failing());
    client.diagnostics(&uri, 1, &[]);
    assert_eq!(client.diagnostics(&uri, 1, &FAILED)[0]["severity"], 2);
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"datalogo": {"evaluateAsYouType": false}}}));
    client.diagnostics(&uri, 1, &[]);
}
