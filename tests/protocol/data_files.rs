//! Data files of any name: their paths, their buffers and their changes on the disk.

use serde_json::{Value, json};

use crate::client::{Client, at, range};

fn open_as_text(client: &mut Client, name: &str, text: &str) -> String {
    let document = json!({"uri": client.uri(name), "languageId": "plaintext", "version": 1, "text": text});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
    client.uri(name)
}

fn rewrites(client: &mut Client, uri: &str, character: u32) -> Value {
    let (context, range) = (json!({"diagnostics": [], "only": ["refactor"]}), range([0, character, 0, character]));
    client.request("textDocument/codeAction", json!({"textDocument": {"uri": uri}, "range": range, "context": context}))
}

/// A request waits only briefly for a file, which a busy machine may not have read by then.
fn eventually<T>(ask: impl FnMut() -> Option<T>) -> T {
    std::iter::repeat_with(ask).take(1000).flatten().next().unwrap()
}

#[test]
fn a_path_has_an_action_a_hover_and_columns() {
    let mut client = Client::start();
    client.write_file("roads", "from to km\na b 2\n");
    let uri = client.open("main.dlo", "rel Road() from \"roads\".");
    assert_eq!(client.request("textDocument/completion", at(&uri, 0, 9))["items"][2]["label"], "km");
    assert_eq!(rewrites(&mut client, &uri, 5), json!([]));
    let action = eventually(|| rewrites(&mut client, &uri, 19).get(0).cloned());
    let line = "rel Road(from, to): trop from \"roads\" value km.";
    assert_eq!(action["edit"]["changes"][&uri], json!([{"range": range([0, 0, 0, 24]), "newText": line}]));
    client.replace(&uri, 2, line);
    let hover = eventually(|| Some(client.hover(&uri, 0, 33)).filter(|it| !it.contains("still being read")));
    assert!(hover.contains("1 row read") && hover.contains("Value: `km` (column 3)"), "{hover}");
}

#[test]
fn notes_follow_a_file_of_any_name_and_its_buffer() {
    let mut client = Client::start();
    client.write_file("air.readings", "day,ozone\n1,41\n2,NA\n");
    let uri = client.open("main.dlo", "rel Air(day, ozone) from \"air.readings\".");
    client.diagnostics(&uri, 1, &["key-kinds"]);
    client.write_file("air.readings", "day,ozone\n1,41\n");
    client.diagnostics(&uri, 1, &[]);
    let data = open_as_text(&mut client, "air.readings", "day,ozone\n1,41\n2,NULL\n");
    assert!(client.diagnostics(&uri, 1, &["key-kinds"])[0]["message"].as_str().unwrap().contains("NULL"));
    assert_eq!(rewrites(&mut client, &data, 0), Value::Null, "it is no program");
}

#[test]
fn a_buffer_is_decoded_already_and_never_stands_for_a_binary_file() {
    let mut client = Client::start();
    let parquet = concat!(env!("CARGO_MANIFEST_DIR"), "/crates/data/tests/formats/files/roads-snappy.parquet");
    std::fs::copy(parquet, client.folder().join("a.parquet")).unwrap();
    open_as_text(&mut client, "a.parquet", "PAR1 garbled");
    open_as_text(&mut client, "b.txt", "town\nМосква\n");
    let program = "rel A(from) from \"a.parquet\".\nrel B(town) from \"b.txt\" encoding \"koi8-r\".\n?- B(X).";
    let uri = client.open("main.dlo", program);
    let reply = client.evaluate(uri.as_str());
    assert!(reply["result"]["status"] == "converged" && reply["result"].to_string().contains("Москва"), "{reply}");
    assert!(client.hover(&uri, 0, 20).contains("Parquet"));
}

#[cfg(unix)]
#[test]
fn a_pipe_is_never_opened() {
    let mut client = Client::start();
    assert!(std::process::Command::new("mkfifo").arg(client.folder().join("pipe")).status().unwrap().success());
    let uri = client.open("main.dlo", "rel R() from \"pipe\".");
    assert!(client.hover(&uri, 0, 16).contains("it is a pipe"));
    assert_eq!(client.request("textDocument/completion", at(&uri, 0, 6))["items"], json!([]));
    assert_eq!(rewrites(&mut client, &uri, 16), json!([]));
}
