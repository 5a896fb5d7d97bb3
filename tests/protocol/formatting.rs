use serde_json::{Value, json};

use crate::client::{Client, range};

#[test]
fn edits_touch_only_the_gaps_that_change() {
    let mut client = Client::start();
    let uri = client.open("p.dlo", "a(\"😀\",b).\r\nbroken( ,).\r\nc :-\r\n  a(_, _).\r\n");
    let params = json!({"textDocument": {"uri": uri}, "options": {"tabSize": 8, "insertSpaces": false}});
    let edits =
        json!([{"range": range([0, 7, 0, 7]), "newText": " "}, {"range": range([3, 2, 3, 2]), "newText": "  "}]);
    assert_eq!(client.request("textDocument/formatting", params), edits);
}

/// The text after formatting a range of it. It must be ASCII, with line feeds.
fn with_range_formatted(client: &mut Client, text: &str, selection: [u32; 4]) -> String {
    let uri = client.open("p.dlo", text);
    let options = json!({"tabSize": 4, "insertSpaces": true});
    let params = json!({"textDocument": {"uri": uri}, "range": range(selection), "options": options});
    let offset = |position: &Value| {
        let [line, column] = ["line", "character"].map(|part| position[part].as_u64().unwrap() as usize);
        text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
    };
    let mut formatted = text.to_owned();
    for edit in client.request("textDocument/rangeFormatting", params).as_array().unwrap().iter().rev() {
        let replaced = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        formatted.replace_range(replaced, edit["newText"].as_str().unwrap());
    }
    formatted
}

#[test]
fn a_range_takes_in_whole_lines_and_statements_and_no_more() {
    let mut client = Client::start();
    let text = "a(1,2).  \n\n\n\n  b(1,2).  \n  c(X):-\n a(X,_). d(1,2).\ne(1,2).";
    let mut formatted = |selection| with_range_formatted(&mut client, text, selection);
    let second = "a(1,2).  \n\n\n\nb(1, 2).\n  c(X):-\n a(X,_). d(1,2).\ne(1,2).";
    assert_eq!(formatted([4, 4, 4, 4]), second);
    assert_eq!(formatted([4, 0, 5, 0]), second);
    assert_eq!(formatted([5, 2, 5, 3]), "a(1,2).  \n\n\n\n  b(1,2).  \nc(X) :-\n    a(X, _). d(1, 2).\ne(1,2).");
    assert_eq!(formatted([2, 0, 2, 0]), text);
    assert_eq!(formatted([0, 0, 9, 0]), "a(1, 2).\n\nb(1, 2).\nc(X) :-\n    a(X, _). d(1, 2).\ne(1, 2).\n");
}
