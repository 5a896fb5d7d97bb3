use serde_json::{Value, json};

use crate::client::{Client, at, range};

fn items(client: &mut Client, uri: &str, line: u32, character: u32) -> Value {
    client.request("textDocument/completion", at(uri, line, character))["items"].take()
}

#[test]
fn snippets_go_only_to_clients_that_have_them() {
    let abilities = json!({"textDocument": {"completion": {"completionItem": {"snippetSupport": true}}}});
    let clients = [Client::start_with(json!({"capabilities": abilities})), Client::start()];
    for (mut client, inserted) in clients.into_iter().zip(["Road(${1:From}, ${2:To})", "Road"]) {
        client.open_uri("untitled:Untitled-1", "rel Road(from, to).\nFar(\"😀\") :- Ro");
        let items = items(&mut client, "untitled:Untitled-1", 1, 15);
        assert_eq!(items[0]["textEdit"], json!({"range": range([1, 13, 1, 15]), "newText": inserted}));
    }
}

#[test]
fn keys_of_a_data_file_outlast_an_edit() {
    let mut client = Client::start();
    client.write_file("roads.csv", "from,to\nAUS,LAX\n");
    let uri = client.open("roads.dlo", "rel Road(from, to) from \"roads.csv\".\n");
    assert!(client.hover(&uri, 0, 5).contains("1 row from"));
    client.edit(&uri, 2, [1, 0, 1, 0], "?- Road(_, \"l");
    assert_eq!(items(&mut client, &uri, 1, 13)[0]["textEdit"]["newText"], "\"LAX\"");
}

#[test]
fn signature_help_counts_in_the_clients_units() {
    let help = json!({"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}});
    let mut client = Client::start_with(json!({"capabilities": {"textDocument": {"signatureHelp": help}}}));
    let uri = client.open("roads.dlo", "rel Straße(von, nach).\n?- Straße(a, ");
    let help = client.request("textDocument/signatureHelp", at(&uri, 1, 13));
    assert_eq!(help["signatures"][0]["label"], "Straße(von, nach): bool");
    assert_eq!(help["signatures"][0]["parameters"][1]["label"], json!([12, 16]));
    assert_eq!(help["activeParameter"], 1);
}
