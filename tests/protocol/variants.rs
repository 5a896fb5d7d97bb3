//! An example as it arrives from a paper or a chat.

use serde_json::{Value, json};

use crate::client::Client;

const EXAMPLE: &str = include_str!("../../examples/k-shortest.dlo");

fn with_quotes([open, close]: [char; 2]) -> String {
    let mut marks = [open, close].into_iter().cycle();
    EXAMPLE.chars().map(|c| if c == '"' { marks.next().unwrap() } else { c }).collect()
}

#[test]
fn quick_fixes_mend_curly_quotes() {
    let mut client = Client::start();
    client.write_file("trains.csv", include_str!("../../examples/trains.csv"));
    let clean = client.open("clean.dlo", EXAMPLE);
    let expected = client.evaluate(clean)["result"]["relations"].take();
    assert_eq!(expected["Quickest"]["count"], 4);
    for (index, marks) in [['“', '”'], ['‘', '’'], ['„', '“'], ['”', '”']].into_iter().enumerate() {
        let uri = client.open(&format!("{index}.dlo"), &with_quotes(marks).replace(' ', "\u{a0}"));
        let published = client.call("textDocument/publishDiagnostics", |it| it["uri"] == uri);
        let mut changes = Vec::new();
        for diagnostic in published["diagnostics"].as_array().unwrap().iter().rev() {
            let context = json!({"diagnostics": [], "only": ["quickfix"]});
            let params = json!({"textDocument": {"uri": uri}, "range": diagnostic["range"], "context": context});
            let actions = client.request("textDocument/codeAction", params);
            let edits = actions[0]["edit"]["changes"][&uri].as_array().unwrap_or_else(|| panic!("{diagnostic}"));
            changes.extend(edits.iter().rev().map(|it| json!({"range": it["range"], "text": it["newText"]})));
        }
        let document = json!({"uri": uri, "version": 2});
        client.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
        client.diagnostics(&uri, 2, &[]);
        let mended: Value = client.evaluate(uri);
        assert_eq!(mended["result"]["relations"], expected, "{marks:?}");
    }
}
