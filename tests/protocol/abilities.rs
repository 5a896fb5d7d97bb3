//! Each client gets what it says that it can take.

use serde_json::{Value, json};

use crate::ROADS;
use crate::client::{Client, at, range};

const MISSPELT: &str = "Edge(a).\nT(X) :- Egde(X).";

fn start(capabilities: Value) -> Client {
    Client::start_with(json!({"capabilities": capabilities}))
}

fn of_document(client: &mut Client, method: &str, uri: &str, line: u32) -> Value {
    let params =
        json!({"textDocument": {"uri": uri}, "range": range([line, 0, line + 1, 0]), "context": {"diagnostics": []}});
    client.request(&format!("textDocument/{method}"), params)
}

#[test]
fn plain_text_has_no_marks_and_the_verdict_on_its_first_line() {
    let mut client = start(json!({"textDocument": {"hover": {"contentFormat": ["plaintext", "markdown"]}}}));
    let uri =
        client.open("roads.dlo", &format!("{ROADS}/// A *b* [c]\n/// - `d`\nrel Far(x).\n?- Far(a).\n?- Dist(X)."));
    let hover = client.settled_hover(&uri, 2, 0);
    assert!(hover.starts_with("rel Dist(X): trop — Converges in at most 4 steps on this data."), "{hover}");
    assert!(!hover.contains("```") && !hover.contains("**") && !hover.contains('\\'), "{hover}");

    let plain = json!({"kind": "plaintext", "value": "A *b* [c]\n\n- `d`"});
    assert_eq!(client.request("textDocument/signatureHelp", at(&uri, 8, 7))["signatures"][0]["documentation"], plain);
    assert_eq!(client.request("textDocument/completion", at(&uri, 8, 6))["items"][0]["documentation"], plain);
    let table = "X  value\n─  ─────\na      0\nb      1\nc      4\nd      8";
    assert_eq!(
        of_document(&mut client, "inlayHint", &uri, 9)[0]["tooltip"],
        json!({"kind": "plaintext", "value": table})
    );
}

#[test]
fn each_feature_has_its_own_format() {
    let signatures = json!({"signatureInformation": {"documentationFormat": ["plaintext"]}});
    let mut client =
        start(json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}, "signatureHelp": signatures}}));
    let uri = client.open("a.dlo", "/// Text.\nE(a).\n?- E(a).");
    assert_eq!(client.request("textDocument/hover", at(&uri, 2, 3))["contents"]["kind"], "markdown");
    let help = client.request("textDocument/signatureHelp", at(&uri, 2, 5));
    assert_eq!(help["signatures"][0]["documentation"]["kind"], "plaintext");
}

#[test]
fn without_literals_an_action_is_a_command() {
    let mut client = start(json!({"workspace": {"applyEdit": true}}));
    let uri = client.open("a.dlo", MISSPELT);
    let actions = of_document(&mut client, "codeAction", &uri, 1);
    assert!(actions.as_array().unwrap().iter().all(|it| it["command"].is_string() && it["edit"].is_null()));
    assert_eq!(actions[0]["title"], "Change to `Edge`");
    let commands = client.capabilities["executeCommandProvider"]["commands"].as_array().unwrap();
    assert!(commands.contains(&actions[0]["command"]));
    client.request("workspace/executeCommand", actions[0].clone());
    let edit = client.call("workspace/applyEdit", |_| true)["edit"].take();
    assert_eq!(edit["changes"][&uri], json!([{"range": range([1, 8, 1, 12]), "newText": "Edge"}]));

    let mut client = start(json!({}));
    let uri = client.open("a.dlo", MISSPELT);
    let evaluate = json!({"title": "Evaluate this program", "command": "datalogo.evaluate", "arguments": [uri]});
    assert_eq!(of_document(&mut client, "codeAction", &uri, 1), json!([evaluate]));
}

#[test]
fn a_fix_has_versions_and_a_preference_only_where_they_are_declared() {
    let literals = json!({"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}}});
    let mut client =
        start(json!({"textDocument": literals, "workspace": {"workspaceEdit": {"documentChanges": true}}}));
    let uri = client.open("a.dlo", "");
    client.replace(&uri, 7, MISSPELT);
    let fix = of_document(&mut client, "codeAction", &uri, 1)[0].take();
    assert_eq!(fix["edit"]["documentChanges"][0]["textDocument"], json!({"uri": uri, "version": 7}));
    assert!(fix["edit"]["changes"].is_null() && fix["isPreferred"].is_null(), "{fix}");
}

#[test]
fn related_places_go_into_the_message_where_they_would_be_dropped() {
    let mut client = start(json!({}));
    client.write_file("my lib.dlo", MISSPELT);
    let uri = client.open("a.dlo", "import \"my lib.dlo\".");
    let diagnostic = client.diagnostics(&uri, 1, &["undefined-relation"])[0].take();
    assert!(diagnostic["relatedInformation"].is_null());
    assert!(diagnostic["message"].as_str().unwrap().contains("\nmy lib.dlo:2: "), "{diagnostic}");
}

#[test]
fn kinds_are_those_of_the_first_protocol_unless_the_client_lists_some() {
    let lists = json!({"documentSymbol": {"symbolKind": {"valueSet": [24]}}, "completion": {"completionItemKind": {"valueSet": [21]}}});
    for (text_document, query, key) in [(json!({}), 7, 12), (lists, 24, 21)] {
        let mut client = start(json!({"textDocument": text_document}));
        let uri = client.open("a.dlo", "E(abc).\n?- E(ab).");
        assert_eq!(of_document(&mut client, "documentSymbol", &uri, 0)[1]["kind"], query);
        let items = client.request("textDocument/completion", at(&uri, 1, 7))["items"].take();
        assert_eq!(items.as_array().unwrap().iter().find(|it| it["label"] == "abc").unwrap()["kind"], key);
    }
}

#[test]
fn tokens_folds_and_rename_keep_to_what_is_declared() {
    let tokens =
        json!({"requests": {"full": true}, "tokenTypes": ["function"], "tokenModifiers": [], "formats": ["relative"]});
    let mut client = start(json!({"textDocument": {"semanticTokens": tokens, "foldingRange": {"rangeLimit": 1}}}));
    assert_eq!(client.capabilities["renameProvider"], true);
    let uri = client.open("a.dlo", "P() :-\n  Q().\nQ() :-\n  P().");
    let data = json!([0, 0, 1, 0, 0, 1, 2, 1, 0, 0, 1, 0, 1, 0, 0, 1, 2, 1, 0, 0]);
    assert_eq!(of_document(&mut client, "semanticTokens/full", &uri, 0)["data"], data);
    assert_eq!(of_document(&mut client, "foldingRange", &uri, 0), json!([{"startLine": 0, "endLine": 1}]));
}
