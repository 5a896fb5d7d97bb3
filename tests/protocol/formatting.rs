use serde_json::json;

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
