//! The log on standard error.

use std::process::Command;

use serde_json::{Value, json};

use crate::client::Client;
use crate::{ROADS, SLOW};

fn log_of(options: Value, work: impl FnOnce(&mut Client)) -> String {
    let (file, mut command) = (tempfile::NamedTempFile::new().unwrap(), Command::new(env!("CARGO_BIN_EXE_datalogo")));
    command.stderr(file.reopen().unwrap());
    let capabilities = json!({"workspace": {"inlayHint": {"refreshSupport": true}}});
    let mut client =
        Client::start_from(command, json!({"capabilities": capabilities, "initializationOptions": options}));
    work(&mut client);
    std::fs::read_to_string(file).unwrap()
}

#[test]
fn by_default_it_has_only_faults() {
    let log = log_of(json!({}), |client| {
        client.send_body("{");
        let uri = client.open("roads.dlo", ROADS);
        client.evaluate(uri);
    });
    assert!(log.lines().count() == 1 && log.contains("WARN a message is malformed"), "{log}");
}

#[test]
fn it_tells_of_the_work_and_its_time() {
    let log = log_of(json!({"logLevel": "debug"}), |client| {
        let uri = client.open("roads.dlo", ROADS);
        client.evaluate(uri);
        let slow = client.open("slow.dlo", SLOW);
        let id = client.start_evaluation(slow);
        client.notify("$/cancelRequest", json!({"id": id}));
        client.reply(id);
    });
    let lines = [
        &["INFO started"][..],
        &["check{", "roads.dlo", "time.busy="],
        &["load{", "roads.dlo", "time.busy="],
        &["evaluate{", "roads.dlo", "time.busy="],
        &["answered", "datalogo.evaluate", "time="],
        &["cancelled", "datalogo.evaluate"],
    ];
    for parts in lines {
        assert!(log.lines().any(|line| parts.iter().all(|part| line.contains(part))), "no {parts:?} in {log}");
    }
    assert!(!log.contains("TRACE") && !log.contains("salsa"), "{log}");
}

#[test]
fn a_new_level_counts_at_once() {
    let log = log_of(json!({"logLevel": "off"}), |client| {
        let document = json!({"textDocument": {"uri": client.open("roads.dlo", ROADS)}});
        for (level, method) in [("off", "foldingRange"), ("trace", "documentLink"), ("error", "documentSymbol")] {
            client.notify("workspace/didChangeConfiguration", json!({"settings": {"datalogo": {"logLevel": level}}}));
            client.request(&format!("textDocument/{method}"), document.clone());
        }
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"datalogo": {"logLevel": "loud"}}}));
        client.call("window/showMessage", |it| it["message"].as_str().unwrap().contains("`loud`"));
    });
    assert!(log.contains("documentLink") && !log.contains("foldingRange") && !log.contains("documentSymbol"), "{log}");
}
