use serde_json::{Value, json};

use crate::client::{Client, at, range};

const LIBRARY: &str = "rel Edge(a, b) from \"edges.csv\".\nPath(X, Y) :-\n  Edge(X, Y).\n";
const USER: &str = "import \"../lib.dlo\".\n/* 😀 */ Cut(X) :- Edge(X, _), not Path(X, X).\n";

/// The library is open, and the file that imports it is not.
fn start(capabilities: Value) -> (Client, String, String) {
    let mut client = Client::start_with(json!({"capabilities": capabilities}));
    client.write_file("lib.dlo", "// The buffer differs from this.");
    client.write_file("edges.csv", "a,b\n1,2\n");
    client.write_file("sub/user.dlo", USER);
    client.write_file("ignored/user.dlo", USER);
    client.write_file(".gitignore", "ignored\n");
    let (library, user) = (client.open("lib.dlo", LIBRARY), client.uri("sub/user.dlo"));
    (client, library, user)
}

fn location(uri: &str, place: [u32; 4]) -> Value {
    json!({"uri": uri, "range": range(place)})
}

fn document(uri: &str) -> Value {
    json!({"textDocument": {"uri": uri}})
}

fn with(mut params: Value, key: &str, value: Value) -> Value {
    params[key] = value;
    params
}

#[test]
fn definition_and_links_work_in_an_untitled_buffer() {
    let (mut client, library, _) = start(json!({}));
    let uri = "untitled:Untitled-1";
    client.open_uri(uri, "import \"lib.dlo\".\nP(X) :- Path(X, ");
    assert_eq!(client.request("textDocument/definition", at(uri, 1, 9)), json!([location(&library, [1, 0, 1, 4])]));
    let data = location(&client.uri("edges.csv"), [0; 4]);
    assert_eq!(client.request("textDocument/definition", at(&library, 0, 24)), json!([data]));
    let links = client.request("textDocument/documentLink", document(uri));
    assert_eq!(links, json!([{"range": range([0, 8, 0, 15]), "target": library}]));
    let edit = client.request("textDocument/rename", with(at(uri, 1, 9), "newName", json!("Way")));
    assert_eq!(edit["changes"][uri], json!([{"range": range([1, 8, 1, 12]), "newText": "Way"}]));
    assert_eq!(edit["changes"].as_object().unwrap().len(), 3);
}

#[test]
fn references_follow_the_disk_and_highlights_stay_in_the_file() {
    let (mut client, library, user) = start(json!({}));
    let params = with(at(&library, 0, 5), "context", json!({"includeDeclaration": false}));
    let here = location(&library, [2, 2, 2, 6]);
    let found = client.request("textDocument/references", params.clone());
    assert_eq!(found, json!([here, location(&user, [1, 19, 1, 23])]));
    client.write_file("sub/user.dlo", "Edge(a, b).");
    assert_eq!(client.request("textDocument/references", params), json!([here]));
    assert_eq!(
        client.request("textDocument/documentHighlight", at(&library, 1, 5)),
        json!([{"range": range([1, 5, 1, 6]), "kind": 3}, {"range": range([2, 7, 2, 8]), "kind": 2}])
    );
}

#[test]
fn rename_gives_versions_or_a_reason() {
    let (mut client, library, user) = start(json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    client.edit(&library, 7, [1, 0, 1, 0], " ");
    assert_eq!(client.request("textDocument/prepareRename", at(&library, 1, 2)), range([1, 1, 1, 5]));
    assert_eq!(client.request("textDocument/prepareRename", at(&library, 0, 1)), Value::Null);
    let change = |uri: &str, version: Value, place| json!({"textDocument": {"uri": uri, "version": version}, "edits": [{"range": range(place), "newText": "Way"}]});
    assert_eq!(
        client.request("textDocument/rename", with(at(&library, 1, 2), "newName", json!("Way"))),
        json!({"documentChanges": [change(&library, json!(7), [1, 1, 1, 5]), change(&user, Value::Null, [1, 35, 1, 39])]})
    );
    let id = client.ask("textDocument/rename", with(at(&library, 1, 2), "newName", json!("Cut")));
    assert_eq!(client.reply(id)["error"]["message"], "there is already a relation `Cut`, on line 2 of `user.dlo`");
}

#[test]
fn symbols_are_nested_only_for_a_client_that_can_show_that() {
    let (mut client, library, user) = start(json!({}));
    let flat = client.request("textDocument/documentSymbol", document(&library));
    assert_eq!(flat[1], json!({"name": "Path", "kind": 12, "location": location(&library, [1, 0, 2, 13])}));
    let found = client.request("workspace/symbol", json!({"query": "cu"}));
    assert_eq!(found, json!([{"name": "Cut", "kind": 12, "location": location(&user, [1, 9, 1, 12])}]));

    let nests = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let (mut client, library, _) = start(nests);
    let nested = client.request("textDocument/documentSymbol", document(&library));
    assert_eq!(nested[1]["selectionRange"], range([1, 0, 1, 4]));
}

#[test]
fn the_call_hierarchy_goes_through_files_that_are_not_open() {
    let (mut client, library, user) = start(json!({}));
    let path = client.request("textDocument/prepareCallHierarchy", at(&library, 1, 0))[0].take();
    let callers = client.request("callHierarchy/incomingCalls", json!({"item": path}));
    let cut = &callers[0]["from"];
    assert_eq!([&cut["name"], &cut["detail"], &cut["uri"]], ["Cut", "negated, bool", &user]);
    assert_eq!(callers[0]["fromRanges"], json!([range([1, 35, 1, 39])]));
    let calls = client.request("callHierarchy/outgoingCalls", json!({"item": cut}));
    assert_eq!([&calls[0]["to"]["name"], &calls[1]["to"]["name"], &calls[1]["to"]["uri"]], ["Edge", "Path", &library]);
}

#[test]
fn semantic_tokens_and_folds() {
    let (mut client, library, _) = start(json!({}));
    let uri = client.open("tokens.dlo", "/*😀*/ x.\nP(a).");
    let types = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let index = |name: &str| types.as_array().unwrap().iter().position(|it| it == name).unwrap();
    let first = [[0, 0, 6, index("comment"), 0], [0, 7, 1, index("function"), 2]].concat();
    let second = [[1, 0, 1, index("function"), 2], [0, 2, 1, index("enumMember"), 0]].concat();
    let full = client.request("textDocument/semanticTokens/full", document(&uri));
    assert_eq!(full["data"], json!([first, second.clone()].concat()));
    let part = client.request("textDocument/semanticTokens/range", with(document(&uri), "range", range([1, 0, 9, 0])));
    assert_eq!(part["data"], json!(second));
    let folds = client.request("textDocument/foldingRange", document(&library));
    assert_eq!(folds, json!([{"startLine": 1, "endLine": 2}]));
}

#[test]
fn a_selection_grows_outwards() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", "E(a).\nP(X) :- E(X), X != b.\n");
    let params = json!({"textDocument": {"uri": uri}, "positions": [{"line": 1, "character": 11}]});
    let reply = client.request("textDocument/selectionRange", params);
    let chain = std::iter::successors(reply.get(0), |it| it.get("parent")).map(|it| it["range"].clone());
    let expected = [[1, 10, 1, 11], [1, 9, 1, 12], [1, 8, 1, 12], [1, 8, 1, 20], [1, 0, 1, 21], [0, 0, 2, 0]];
    assert_eq!(chain.collect::<Vec<_>>(), expected.map(range));
}

#[test]
fn renaming_a_file_updates_its_importers() {
    let mut client = Client::start();
    client.write_file("lib.dlo", "E(a).");
    let uri = client.open("main.dlo", "import \"lib.dlo\".");
    let files = json!({"files": [{"oldUri": client.uri("lib.dlo"), "newUri": client.uri("graph.dlo")}]});
    let edit = client.request("workspace/willRenameFiles", files);
    assert_eq!(edit["changes"], json!({uri: [{"range": range([0, 8, 0, 15]), "newText": "graph.dlo"}]}));
}
