//! Network paths in a workspace that is not trusted. Here `//tmp/a` is the local `/tmp/a`, which shows if it is read.

use serde_json::{Value, json};

use crate::client::{Client, at};

const REFUSAL: &str = "it is a network path, and the workspace is not trusted";

/// With the workspace's folder, spelt as a share.
fn start(options: Value) -> (Client, String) {
    let capabilities = json!({"workspace": {"configuration": true}});
    let client = Client::start_with(json!({"capabilities": capabilities, "initializationOptions": options}));
    client.write_file("lib.dlo", "E(a).");
    client.write_file("roads.csv", "start,end\na,b\n");
    let share = format!("/{}", client.folder().display());
    (client, share)
}

#[test]
fn imports_and_tables_on_a_share_are_refused() {
    let (mut client, share) = start(json!({"trusted": false}));
    let spellings = [share.clone(), share.replace('/', r"\\"), share.replacen('/', r"\\", 1)];
    for (index, share) in spellings.iter().enumerate() {
        let import = format!("import \"{share}/lib.dlo\".");
        for (name, text) in [("import", import), ("from", format!("rel R(start, end) from \"{share}/roads.csv\"."))] {
            let uri = client.open(&format!("{name}{index}.dlo"), &text);
            let found = client.diagnostics(&uri, 1, &["data"]);
            assert!(found[0]["message"].as_str().unwrap().ends_with(REFUSAL), "{found}");
        }
    }
    let local = client.open("local.dlo", "import \"lib.dlo\". rel R(start, end) from \"roads.csv\". P(X) :- R(X, _).");
    assert_eq!(client.evaluate(local)["result"]["relations"]["P"]["count"], 1);
}

/// Whether each feature shows anything of the files on the share.
fn features_that_look(options: Value) -> [bool; 6] {
    let (mut client, share) = start(options);
    let uri = client.open("p.dlo", &format!("rel R() from\n\"{share}/roads.csv\".\nimport\n\"{share}/lib.dlo\"."));
    let name = share.len() as u32 + 2;
    let moves = json!({"files": [{"oldUri": client.uri("lib.dlo"), "newUri": client.uri("moved.dlo")}]});
    [
        ("textDocument/hover", at(&uri, 1, name), "start"),
        ("textDocument/completion", at(&uri, 0, 6), "start"),
        ("textDocument/completion", at(&uri, 3, name), "lib.dlo"),
        ("textDocument/definition", at(&uri, 1, name), "roads.csv"),
        ("textDocument/documentLink", json!({"textDocument": {"uri": uri}}), "target"),
        ("workspace/willRenameFiles", moves, "moved.dlo"),
    ]
    .map(|(method, params, word)| client.request(method, params).to_string().replace("\"start\":", "").contains(word))
}

#[test]
fn no_feature_looks_at_a_share_without_trust() {
    for trusted in [json!(null), json!({"trusted": true})] {
        assert_eq!(features_that_look(trusted), [true; 6]);
    }
    for untrusted in [json!({"trusted": false}), json!({"datalogo": {"trusted": false}}), json!({"trusted": "no"})] {
        assert_eq!(features_that_look(untrusted), [false; 6]);
    }
}

#[test]
fn settings_cannot_give_trust() {
    let (mut client, share) = start(json!({"trusted": false, "datalogo": {"trusted": true}}));
    client.settings = json!({"trusted": true});
    client.call("workspace/configuration", |_| true);
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"datalogo": {"trusted": true}}}));
    let uri = client.open("p.dlo", &format!("import \"{share}/lib.dlo\"."));
    client.diagnostics(&uri, 1, &["data"]);
}
