//! Evaluations that a view asks for by itself.

use serde_json::{Value, json};

use crate::ROADS;
use crate::client::Client;

#[test]
fn what_no_error_touches_is_evaluated_and_kept() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", &format!("{ROADS}Far(X) :- Dist(X) * Missing(X).\n?- Far(X).\n"));
    assert_eq!(client.evaluate(json!({"uri": uri, "query": 0}))["error"]["code"], -32803);

    let run = client.evaluate(json!({"uri": uri, "live": true}))["result"].take();
    assert_eq!(Vec::from_iter(run["relations"].as_object().unwrap().keys()), ["Dist"]);
    assert_eq!(run["queries"][0]["answer"]["rows"], json!([{"key": ["d"], "value": "8"}]));
    assert_eq!((&run["queries"][1]["relation"], &run["queries"][1]["answer"]), (&json!("Far"), &Value::Null));
    assert!(run["refusal"].as_str().unwrap().contains("Line 6"), "{run}");

    let params = json!({"command": "datalogo.rows", "arguments": [{"uri": uri, "relation": "Dist"}]});
    assert_eq!(client.request("workspace/executeCommand", params)["count"], 4);
}
