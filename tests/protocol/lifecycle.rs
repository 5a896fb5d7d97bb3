//! Starting, ending, and messages that are wrong.

use serde_json::{Value, json};

use crate::client::{Client, at};
use crate::{ROADS, SLOW};

#[test]
fn exit_after_shutdown_is_a_success_while_input_is_open() {
    let mut client = Client::start();
    let uri = client.open("slow.dlo", SLOW);
    client.start_evaluation(uri);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn exit_without_shutdown_is_a_failure() {
    let mut client = Client::start();
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_end_of_input_ends_it() {
    let mut client = Client::start_with(json!({"capabilities": {}}));
    client.send_bytes(b"Content-Length: 100\r\n\r\n{");
    client.close_input();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn requests_out_of_turn_are_refused() {
    let mut client = Client::spawn();
    let early = client.ask("textDocument/hover", at("untitled:a", 0, 0));
    assert_eq!(client.reply(early)["error"]["code"], -32002);
    client.request("initialize", json!({"capabilities": {}}));
    client.request("shutdown", json!({}));
    let late = client.ask("textDocument/hover", at("untitled:a", 0, 0));
    assert_eq!(client.reply(late)["error"]["code"], -32600);
}

#[test]
fn it_lives_on_after_malformed_messages() {
    let mut client = Client::start();
    let error = |client: &mut Client| client.take(|it| it["error"].is_object())["error"]["code"].take();
    client.send_body("{not json");
    assert_eq!(error(&mut client), -32700);
    client.send_bytes(b"Content-Length: many\r\n\r\n{}");
    assert_eq!(error(&mut client), -32700);
    client.send_body("[1]");
    assert_eq!(error(&mut client), -32600);
    client.ask("textDocument/hover", json!({"position": 3}));
    assert_eq!(error(&mut client), -32602);
    for unknown in ["no/such", "$/noSuch"] {
        client.ask(unknown, json!({}));
        assert_eq!(error(&mut client), -32601);
    }
    let uri = client.open("roads.dlo", ROADS);
    assert!(client.hover(&uri, 2, 0).contains("rel Dist"));
}

#[test]
fn a_late_reply_to_a_cancelled_commands_request_does_no_harm() {
    let mut client = Client::start();
    let uri = client.open("slow.dlo", SLOW);
    client.diagnostics(&uri, 1, &[]);
    let evaluation = client.start_evaluation(uri.as_str());
    // The client reads nothing meanwhile, so the request for a progress token is answered only after the cancel.
    std::thread::sleep(std::time::Duration::from_millis(200));
    client.notify("$/cancelRequest", json!({"id": evaluation}));
    assert_eq!(client.reply(evaluation)["error"]["code"], -32800);
    assert!(client.hover(&uri, 0, 0).contains("rel Count"));
}
