use serde_json::json;

use crate::client::Client;

#[test]
fn the_action_explains_the_buffer_with_locations() {
    let mut client = Client::start();
    let uri = client.open("program.dlo", "E(a). E(b).\nP(X) :- E(X).\nexpect P(a) and P(b).\n");
    let at = json!({"line": 2, "character": 17});
    let params =
        json!({"textDocument": {"uri": uri}, "range": {"start": at, "end": at}, "context": {"diagnostics": []}});
    let id = client.ask("textDocument/codeAction", params);
    let actions = client.reply(id);
    let action = actions["result"].as_array().unwrap().iter().find(|it| it["title"] == "Why P(b)?").unwrap();

    let id = client.ask("workspace/executeCommand", action["command"].clone());
    let why = &client.reply(id)["result"];
    assert_eq!(why["lines"][1]["text"], "└─ E(b)  program.dlo:1");
    let range = json!({"start": {"line": 0, "character": 6}, "end": {"line": 0, "character": 11}});
    assert_eq!(why["tree"]["children"][0]["location"], json!({"uri": uri, "range": range}));

    let wrong = json!({"command": "datalogo.why", "arguments": [{"uri": uri, "atom": "P(X)"}]});
    let id = client.ask("workspace/executeCommand", wrong);
    assert_eq!(client.reply(id)["error"]["code"], -32602);
}
