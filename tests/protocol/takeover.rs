//! Evaluate starts on the naive engine, and `auto` takes over where that does not finish.

use serde_json::{Value, json};

use crate::ROADS;
use crate::client::Client;

const TAKEOVER: &str = "the `auto` engine took over, because the naive engine did not finish";
/// Its rows take more than a megabyte.
const PAIRS: &str = "N(I) :- I in 1..1000. Pair(I, J) :- N(I), N(J).";

fn evaluate(config: &str, program: &str, engine: Value) -> Value {
    let mut client = Client::start();
    client.write_file("datalogo.toml", config);
    let uri = client.open("a.dlo", program);
    client.evaluate(json!({"uri": uri, "maxRows": 0, "engine": engine}))["result"].take()
}

fn took_over(run: &Value) -> bool {
    run["notes"].as_array().unwrap().iter().any(|note| note.as_str().unwrap().starts_with(TAKEOVER))
}

#[test]
fn it_takes_over_at_the_memory_limit_unless_an_engine_was_chosen() {
    for (engine, expected) in [(Value::Null, true), (json!("naive-then-auto"), true), (json!("naive"), false)] {
        let run = evaluate("budgets.memory-mb = 1", PAIRS, engine);
        assert_eq!(took_over(&run), expected, "{run}");
    }
}

#[test]
fn the_naive_engine_keeps_a_small_program_and_a_limit_on_steps() {
    for (config, status) in [("", "converged"), ("budgets.max-steps = 2", "limit")] {
        let run = evaluate(config, ROADS, Value::Null);
        assert_eq!((&run["status"], &run["strata"][0]["engine"]), (&json!(status), &json!("naive")));
        assert!(!took_over(&run), "{run}");
    }
}

#[test]
fn its_result_is_kept_for_hints_pages_and_steps() {
    let mut client = Client::start();
    // The naive engine would derive five billion tuples.
    let uri = client.open("a.dlo", "Count(1).\nCount(I + 1) :- Count(I), I < 100000.\n?- Count(100000).");
    let run = client.evaluate(json!({"uri": uri, "maxRows": 0}))["result"].take();
    assert_eq!((&run["status"], &run["relations"]["Count"]["count"]), (&json!("converged"), &json!(100_000)));
    assert_eq!(run["notes"], json!([format!("{TAKEOVER}: the time limit of 1 s was reached")]));
    assert_eq!(client.hints(&uri)[1], "2: = true");

    let arguments = json!([{"uri": uri, "relation": "Count", "step": 7, "changedOnly": true}]);
    let page = client.request("workspace/executeCommand", json!({"command": "datalogo.rows", "arguments": arguments}));
    assert_eq!(page["rows"], json!([{"key": ["7"], "value": "true", "before": "false"}]));
}
