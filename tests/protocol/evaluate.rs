use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::{ROADS, SLOW};

#[test]
fn the_code_action_evaluates_and_the_results_stand_until_an_edit() {
    let mut client = Client::start();
    let uri = client.open("roads.dlo", ROADS);
    let params = json!({"textDocument": {"uri": uri}, "range": range([5, 0, 5, 0]), "context": {"diagnostics": []}});
    let action = client.request("textDocument/codeAction", params)[0].take();
    assert!(action["title"].as_str().unwrap().starts_with("Evaluate"));

    let run = client.request("workspace/executeCommand", action["command"].clone());
    assert_eq!(run["status"], "converged");
    assert_eq!((&run["strata"][0]["engine"], &run["strata"][0]["steps"]), (&json!("naive"), &json!(4)));
    assert_eq!(run["relations"]["Dist"]["rows"][3], json!({"key": ["d"], "value": "8"}));
    client.call("$/progress", |it| it["value"]["kind"] == "end");
    client.call("workspace/inlayHint/refresh", |_| true);
    assert_eq!(client.hints(&uri), ["2: a: 0, b: 1, c: 4, d: 8 · 4 steps", "3: = 8", "4: ✓ pass: found 8"]);

    client.edit(&uri, 2, [1, 13, 1, 14], "7");
    assert!(client.hints(&uri).is_empty());
    client.call("workspace/inlayHint/refresh", |_| true);
    client.evaluate(uri.as_str());
    assert_eq!(client.hints(&uri)[2], "4: ✗ fail: found 9");
}

#[test]
fn results_go_when_an_import_or_a_data_file_changes_and_only_then() {
    let mut client = Client::start();
    client.write_file("e.csv", "x\na\n");
    let lib = client.open("lib.dlo", "rel E(x) from \"e.csv\".");
    let main = client.open("main.dlo", "import \"lib.dlo\". ?- E(X).");
    client.evaluate(main.as_str());
    client.open("unrelated.dlo", ROADS);
    assert_eq!(client.hints(&main), ["0: a"]);

    client.write_file("e.csv", "x\nb\n");
    assert!(client.hints(&main).is_empty());
    client.evaluate(main.as_str());
    assert_eq!(client.hints(&main), ["0: b"]);

    client.edit(&lib, 2, [0, 0, 0, 0], "E(c). ");
    assert!(client.hints(&main).is_empty());
    client.evaluate(main.as_str());
    client.open("e.csv", "x\nd\n");
    assert!(client.hints(&main).is_empty());
    client.evaluate(main.as_str());
    assert_eq!(client.hints(&main), ["0: c, d"]);
}

#[test]
fn options_shape_the_result() {
    let mut client = Client::start();
    let uri = client.open("roads.dlo", ROADS);
    let run = client.evaluate(json!({"uri": uri, "trace": true, "maxRows": 2}))["result"].take();
    assert_eq!(run["relations"]["Dist"]["count"], 4);
    assert_eq!(run["relations"]["Dist"]["rows"].as_array().unwrap().len(), 2);
    assert_eq!(run["strata"][0]["trace"][1]["Dist"]["count"], 1);
}

#[test]
fn numbers_in_keys_stay_exact() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", "E(123456789012345678901234.5). P(X) :- E(X).");
    client.evaluate(uri.as_str());
    assert!(client.last_body.contains("[123456789012345678901234.5]"), "{}", client.last_body);
    let run = client.evaluate(json!({"uri": uri, "exactKeys": true}))["result"].take();
    assert_eq!(run["relations"]["P"]["rows"][0]["key"], json!([{"number": "123456789012345678901234.5"}]));
}

#[test]
fn only_divergence_among_errors_is_evaluated() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", "E(a).\nP(X) :- Missing(X).");
    let message = client.evaluate(uri.as_str())["error"]["message"].to_string();
    assert!(message.contains("1 error. Line 2: ") && message.contains("Missing"), "{message}");
    client.replace(&uri, 2, "pops nat. x :- 1 + 2 * x.");
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "diverged");
    assert!(client.hints(&uri)[0].contains("not a fixpoint ("));
}

#[test]
fn wrong_arguments_are_explained() {
    let mut client = Client::start();
    let uri = client.open("roads.dlo", ROADS);
    let wrong = [
        (json!(3), "takes a document's URI"),
        (json!({"uri": uri, "engine": "warp"}), "no engine `warp`"),
        (json!("untitled:closed"), "not an open"),
    ];
    for (argument, reason) in wrong {
        assert!(client.evaluate(argument)["error"]["message"].as_str().unwrap().contains(reason));
    }
}

#[test]
fn an_engine_runs_where_it_is_valid_and_elsewhere_says_why() {
    let mut client = Client::start();
    let (roads, counts) = (client.open("roads.dlo", ROADS), client.open("counts.dlo", "pops nat. x :- 1 + x."));
    for (engine, steps, property) in [("semi-naive", json!(4), "idempotent"), ("linear", json!(null), "p-stable")] {
        let stratum = &client.evaluate(json!({"uri": roads, "engine": engine}))["result"]["strata"][0];
        assert_eq!((&stratum["engine"], &stratum["steps"]), (&json!(engine), &steps));
        let refusal = client.evaluate(json!({"uri": counts, "engine": engine}))["error"]["message"].to_string();
        assert!(refusal.contains("the stratum of `x`") && refusal.contains(property), "{refusal}");
    }
}

#[test]
fn settings_come_by_each_of_three_ways() {
    let warning = |client: &mut Client, name: &str| {
        client.call("window/showMessage", |it| it["message"].as_str().unwrap().contains(name));
    };
    let capabilities = json!({"workspace": {"configuration": true}});
    let mut client =
        Client::start_with(json!({"capabilities": capabilities, "initializationOptions": {"engine": "one"}}));
    warning(&mut client, "`one`");
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"datalogo": {"engine": "two"}}}));
    warning(&mut client, "`two`");
    client.settings = json!({"engine": "three"});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    warning(&mut client, "`three`");
}

/// Starts an evaluation that will not end, and gives its id and its progress token once the engine is at work.
fn start_slow(client: &mut Client) -> (String, u64, Value) {
    let uri = client.open("slow.dlo", SLOW);
    let id = client.start_evaluation(uri.as_str());
    (uri, id, client.call("$/progress", |it| it["value"]["kind"] == "report")["token"].take())
}

#[test]
fn it_answers_during_evaluations_and_cancels_more_than_four() {
    let mut client = Client::start();
    let (slow, first, token) = start_slow(&mut client);
    let more: Vec<u64> = (0..6).map(|_| client.start_evaluation(slow.as_str())).collect();
    let roads = client.open("roads.dlo", ROADS);
    client.diagnostics(&roads, 1, &[]);
    assert!(client.settled_hover(&roads, 2, 0).contains("4 steps"));
    for id in more.into_iter().chain([first]) {
        client.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(client.reply(id)["error"]["code"], -32800);
    }
    client.call("$/progress", |it| it["token"] == token && it["value"]["kind"] == "end");
    // This needs a thread that one of them had.
    assert_eq!(client.evaluate(roads)["result"]["status"], "converged");
}

#[test]
fn cancelling_its_progress_cancels_it() {
    let mut client = Client::start();
    let (uri, id, token) = start_slow(&mut client);
    client.notify("window/workDoneProgress/cancel", json!({"token": token}));
    assert_eq!(client.reply(id)["error"]["code"], -32800);
    assert!(client.hints(&uri).is_empty());
}

#[test]
fn an_edit_cancels_it() {
    let mut client = Client::start();
    let (uri, id, _) = start_slow(&mut client);
    client.edit(&uri, 2, [0, 6, 0, 7], "1");
    assert_eq!(client.reply(id)["error"]["code"], -32801);
}

#[test]
fn progress_goes_to_the_clients_token() {
    let mut client = Client::start_with(json!({"capabilities": {}}));
    let uri = client.open("roads.dlo", ROADS);
    let params = json!({"command": "datalogo.evaluate", "arguments": [uri], "workDoneToken": 7});
    let id = client.ask("workspace/executeCommand", params);
    let mut next = || {
        client.take(|it| it["id"] == id || (it["params"]["token"] == 7 && it["params"]["value"]["kind"] != "report"))
    };
    assert_eq!(next()["params"]["value"]["kind"], "begin");
    assert_eq!(next()["params"]["value"]["kind"], "end");
    assert_eq!(next()["result"]["status"], "converged");
}

#[test]
fn progress_names_a_long_stratum_that_follows_a_short_one() {
    let mut client =
        Client::start_with(json!({"capabilities": {}, "initializationOptions": {"evaluateAsYouType": false}}));
    // It counts its matches, since in `bool` the first one would end the join.
    let long = "Long() :- Short(C), A in 1..300000, B in 1..300000, A * B = A + B + C.";
    let uri = client.open("long.dlo", &format!("pops nat.\nK(7) = 1.\nShort(X) :- K(X).\n{long}\n"));
    let params =
        json!({"command": "datalogo.evaluate", "arguments": [{"uri": uri, "engine": "auto"}], "workDoneToken": 7});
    let id = client.ask("workspace/executeCommand", params);
    let report = client.take(|it| it["params"]["value"]["message"].as_str().is_some_and(|it| it.starts_with("Long")));
    assert_eq!(report["params"]["token"], 7);
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.reply(id)["error"]["code"], -32800, "it was still at work");
}

#[test]
fn a_chosen_engine_that_runs_out_of_time_offers_auto() {
    let capabilities = json!({"workspace": {"inlayHint": {"refreshSupport": true}}});
    let options = json!({"evaluateAsYouType": false, "timeout": 0.05, "engine": "naive"});
    let mut client = Client::start_with(json!({"capabilities": capabilities, "initializationOptions": options}));
    client.accepts_offers = true;
    let uri = client.open("slow.dlo", SLOW);
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "limit");
    let offer = client.call("window/showMessageRequest", |_| true);
    assert!(offer["message"].as_str().unwrap().contains("the time limit of 0.05 s"), "{offer}");
    assert_eq!(offer["actions"], json!([{"title": "Evaluate with auto"}]));
    // One refresh for each evaluation.
    (0..2).for_each(|_| _ = client.call("workspace/inlayHint/refresh", |_| true));
    client.call("window/showMessage", |it| it["message"].as_str().unwrap().contains("did not finish either"));
}

#[test]
fn a_timeout_must_be_positive() {
    let mut client = Client::start_with(json!({"capabilities": {}, "initializationOptions": {"timeout": 0}}));
    client.call("window/showMessage", |it| it["message"].as_str().unwrap().contains("positive number of seconds"));
}

#[cfg(unix)]
#[test]
fn a_retargeted_link_is_followed() {
    let mut client = Client::start();
    client.write_file("one.dlo", "N(1).");
    client.write_file("two.dlo", "N(2).");
    let link = client.folder().join("current.dlo");
    std::os::unix::fs::symlink("one.dlo", &link).unwrap();
    let uri = client.open("a.dlo", "import \"current.dlo\". P(X) :- N(X).");
    assert_eq!(client.evaluate(&*uri)["result"]["relations"]["P"]["rows"][0]["key"], json!([1]));
    let next = client.folder().join("next");
    std::os::unix::fs::symlink("two.dlo", &next).unwrap();
    #[allow(clippy::disallowed_methods, reason = "the test's own link")]
    std::fs::rename(next, link).unwrap();
    assert_eq!(client.evaluate(&*uri)["result"]["relations"]["P"]["rows"][0]["key"], json!([2]));
}
