//! How the client names its documents, and which files they stand for.

use serde_json::{Value, json};

use crate::client::{Client, at, range};

fn rename(client: &mut Client, uri: &str) -> Value {
    let mut params = at(uri, 0, 0);
    params["newName"] = "New".into();
    client.request("textDocument/rename", params)["changes"].take()
}

#[test]
fn every_message_has_the_clients_own_spelling_of_a_uri() {
    let mut client = Client::start();
    let path = client.uri("").strip_prefix("file://").unwrap().to_owned();
    let files =
        ["file:{}a.dlo", "file://localhost{}b.dlo", "FILE://{}c.dlo", "file://{}d é.dlo", "file://{}./%65%3a.dlo"];
    let others = ["file://", "file:///", "file:///c%3A/f.dlo", "untitled:Untitled 1 é", "odd://a b/\"c\""];
    for uri in files.map(|it| it.replace("{}", &path)).into_iter().chain(others.map(String::from)) {
        client.open_uri(&uri, "Win(X) :- Move(X, Y), not Win(Y).\nMove(a, b).");
        let found = client.diagnostics(&uri, 1, &["non-monotone"]);
        assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], uri);

        client.replace(&uri, 2, "E(a).\n?- E(a).");
        client.diagnostics(&uri, 2, &[]);
        assert_eq!(client.request("textDocument/definition", at(&uri, 1, 3))[0]["uri"], uri);
        assert_eq!(client.request("textDocument/references", references(&uri))[0]["uri"], uri);
        assert_eq!(rename(&mut client, &uri)[&uri].as_array().unwrap().len(), 2);

        let params =
            json!({"textDocument": {"uri": uri}, "range": range([1, 3, 1, 3]), "context": {"diagnostics": []}});
        let actions = client.request("textDocument/codeAction", params).to_string();
        assert_eq!(actions.matches(&json!(uri).to_string()).count(), 2, "{actions}");
        assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "converged");
        let why = json!({"command": "datalogo.why", "arguments": [{"uri": uri, "atom": "E(a)"}]});
        let why = client.request("workspace/executeCommand", why).to_string();
        assert!(why.contains(&format!("\"uri\":{}", json!(uri))), "{why}");
    }
}

fn references(uri: &str) -> Value {
    let mut params = at(uri, 1, 3);
    params["context"] = json!({"includeDeclaration": true});
    params
}

#[test]
fn a_later_message_may_spell_a_uri_in_another_way() {
    let mut client = Client::start();
    let uri = client.open("a b.dlo", "E(a).");
    client.replace(&client.uri("a%20b.dlo"), 2, "P(X) :- Missing(X).");
    client.diagnostics(&uri, 2, &["undefined-relation"]);
    assert!(client.hover(&client.uri("./a%20b.dlo"), 0, 0).contains("P("));
}

#[test]
fn an_unnamed_buffer_imports_from_the_workspace_folder() {
    let mut client = Client::start();
    client.write_file("lib.dlo", "E(a).");
    client.open_uri("file://", "import \"lib.dlo\". P(X) :- E(X).");
    client.diagnostics("file://", 1, &[]);
}

#[test]
fn an_untitled_buffer_follows_the_first_folder() {
    let mut client = Client::spawn();
    client.request("initialize", json!({"capabilities": {}}));
    client.notify("initialized", json!({}));
    client.write_file("one/lib.dlo", "E(a).");
    client.write_file("two/lib.dlo", "F(a).");
    let (uri, folder) = ("untitled:Untitled-1", |name| json!({"uri": client.uri(name), "name": name}));
    let (one, two) = (folder("one"), folder("two"));
    client.open_uri(uri, "import \"lib.dlo\". P(X) :- E(X).");
    client.diagnostics(uri, 1, &["data"]);
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [one, two], "removed": []}}));
    client.diagnostics(uri, 1, &[]);
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [], "removed": [one]}}));
    client.diagnostics(uri, 1, &["undefined-relation"]);
}

#[test]
fn a_file_that_is_open_under_two_names_passes_to_the_one_that_stays() {
    let mut client = Client::start();
    client.write_file("lib.dlo", "");
    let first = client.open("lib.dlo", "rel E(first).");
    let mut others = vec![client.open("%6Cib.dlo", "rel E(second).")];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("lib.dlo", client.folder().join("link.dlo")).unwrap();
        others.push(client.open("link.dlo", "rel E(third)."));
    }
    let main = client.open("main.dlo", "?- E(X).\nimport \"lib.dlo\".");
    let names = std::iter::once(first).chain(std::mem::take(&mut others));
    for (name, column) in names.zip(["first", "second", "third"]) {
        assert!(client.hover(&main, 0, 3).contains(column), "{column}");
        assert_eq!(client.request("textDocument/definition", at(&main, 0, 3))[0]["uri"], name);
        client.close(&name);
    }
    client.diagnostics(&main, 1, &["undefined-relation"]);
}

#[test]
fn the_extension_may_be_in_any_case() {
    let mut client = Client::start();
    client.write_file("LOUD.DLO", "import \"lib.dlo\". Q(X) :- E(X).");
    let lib = client.open("lib.dlo", "E(a). rel Q(x).\nP(X) :- E(X), not Q(X).");
    assert_eq!(rename(&mut client, &lib)[client.uri("LOUD.DLO")][0]["range"], range([0, 26, 0, 27]));

    client.open("Main.Dlo", "import \"lib.dlo\". Q(X) :- P(X).");
    let found = client.diagnostics(&lib, 1, &["non-monotone"]);
    assert!(found[0]["message"].as_str().unwrap().starts_with("as part of `Main.Dlo`"), "{found}");
}
