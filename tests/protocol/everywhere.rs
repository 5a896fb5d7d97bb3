//! Every request and command, at every position of broken programs and past their end: no panic.

use std::process::Command;

use serde_json::{Value, json};

use crate::client::{Client, at, range};

const PROGRAMS: [&str; 14] = [
    "",
    "\u{feff}Ü(\"😀\").\r\n?- Ü(é\r",
    "pops trop.\nD(X) :- [X = a] + sum Z { D(Z) * R(Z, ",
    "rel R(a: , é): trop_p( from \"é😀",
    "rel R(a) from \"r.csv\" value .\n?- R(\"é",
    "import \"lib.dlo\". import \"\".\nx :- L(é, ).",
    "W(X) :- M(X, Y), ¬W(Y) ∧ ∀ { → ⊕ ⨁",
    "x :- case { a: ; else }.\nexpect x = {1, (",
    "/// é\n/* 😀 \n. :- ?- )]} e\u{301}(",
    "A(“é”).\u{a0}A(‘b).\nB(_) :- A(1..).",
    "pops product(nat, ). x :- (1, x). rel",
    "pops nat. x :- 2 + x * x.\n?- x. ?- y(1).",
    "N(0). N(I + 1) :- N(I), I in 0..3.\n?- N(2).",
    "p(x) :- p(X, X), not q. // allow(\nsemantics",
];

const AT_A_POSITION: [&str; 10] = [
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "selectionRange",
    "prepareCallHierarchy",
];
const IN_A_RANGE: [&str; 4] = ["codeAction", "inlayHint", "rangeFormatting", "semanticTokens/range"];
const OF_A_DOCUMENT: [&str; 6] =
    ["formatting", "documentLink", "documentSymbol", "semanticTokens/full", "foldingRange", "codeLens"];

/// The capabilities that the requests here cover.
const PROVIDERS: [&str; 20] = [
    "callHierarchy",
    "codeAction",
    "codeLens",
    "completion",
    "definition",
    "documentFormatting",
    "documentHighlight",
    "documentLink",
    "documentRangeFormatting",
    "documentSymbol",
    "executeCommand",
    "foldingRange",
    "hover",
    "inlayHint",
    "references",
    "rename",
    "selectionRange",
    "semanticTokens",
    "signatureHelp",
    "workspaceSymbol",
];

/// The greatest line or column of LSP.
const FAR: u32 = i32::MAX as u32;

const INVALID_PARAMS: i64 = -32602;
const CONTENT_MODIFIED: i64 = -32801;
const REQUEST_FAILED: i64 = -32803;

type Request = (String, Value);

/// A line has no fewer bytes than UTF-16 units, so these reach inside every character in either encoding.
fn positions(text: &str) -> Vec<[u32; 2]> {
    let lines = text.replace("\r\n", "\n") + "\n";
    let of_line =
        |(line, text): (u32, &str)| (0..=text.len() as u32 + 1).chain([FAR]).map(move |column| [line, column]);
    (0..).zip(lines.split(['\r', '\n'])).flat_map(of_line).chain([[FAR, 0], [FAR, FAR]]).collect()
}

/// With the fields of every request, since each ignores the others'.
fn of_document(method: &str, uri: &str, [line, column]: [u32; 2], span: [u32; 4]) -> Request {
    let mut params = at(uri, line, column);
    params["range"] = range(span);
    params["context"] = json!({"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false});
    params["options"] = json!({"tabSize": 4, "insertSpaces": true});
    params["positions"] = json!([params["position"]]);
    params["newName"] = "Né".into();
    (format!("textDocument/{method}"), params)
}

fn requests_at(uri: &str, position: [u32; 2]) -> Vec<Request> {
    let [line, column] = position;
    let here = [line, column, line, column];
    let mut requests = Vec::from(AT_A_POSITION.map(|method| of_document(method, uri, position, here)));
    // The last runs backwards.
    for span in [here, [line, column, FAR, FAR], [line, column, 0, 1]] {
        requests.extend(IN_A_RANGE.map(|method| of_document(method, uri, position, span)));
    }
    requests
}

fn command(name: &str, argument: Value) -> Request {
    ("workspace/executeCommand".into(), json!({"command": name, "arguments": [argument]}))
}

fn requests_of(uri: &str, text: &str, commands: &[String]) -> Vec<Request> {
    let mut requests = Vec::from(OF_A_DOCUMENT.map(|method| of_document(method, uri, [0, 0], [0; 4])));
    for name in commands {
        let object =
            json!({"uri": uri, "query": 0, "step": 1, "sort": 1, "offset": FAR, "atom": "N(2)", "trace": true});
        requests.extend([command(name, uri.into()), command(name, object)]);
    }
    for (start, _) in text.char_indices() {
        let word = text[start..].split('.').next();
        requests.push(command("datalogo.why", json!({"uri": uri, "atom": word, "show": false})));
        requests.push(("workspace/symbol".into(), json!({"query": word})));
    }
    requests
}

/// Gives the results. A request may be refused, but only a command for its arguments.
fn send(client: &mut Client, text: &str, requests: &[Request]) -> Vec<Value> {
    let ids: Vec<_> = requests.iter().map(|(method, params)| client.ask(method, params.clone())).collect();
    let result = |(id, (method, params)): (u64, &Request)| {
        let mut reply = client.reply(id);
        let is_fine = match reply["error"]["code"].as_i64() {
            None | Some(REQUEST_FAILED) => true,
            Some(INVALID_PARAMS | CONTENT_MODIFIED) => method == "workspace/executeCommand",
            Some(_) => false,
        };
        assert!(is_fine, "{text:?}\n{method} {params}\n{reply}");
        reply["result"].take()
    };
    ids.into_iter().zip(requests).map(result).collect()
}

/// Gives how many relations had their calls asked for.
fn ask_everywhere(client: &mut Client, name: &str, text: &str, commands: &[String]) -> usize {
    let uri = client.open(name, text);
    // Hints and hovers have more to say once there are results.
    send(client, text, &[command("datalogo.evaluate", uri.as_str().into())]);
    send(client, text, &requests_of(&uri, text, commands));
    let mut items = Vec::new();
    for position in positions(text) {
        let results = send(client, text, &requests_at(&uri, position));
        items.extend(results[AT_A_POSITION.len() - 1].as_array().into_iter().flatten().cloned());
    }
    items.dedup();
    let calls =
        |item: &Value| ["incoming", "outgoing"].map(|way| (format!("callHierarchy/{way}Calls"), json!({"item": item})));
    let calls: Vec<_> = items.iter().flat_map(calls).collect();
    send(client, text, &calls);
    // A client keeps its items after the text that they point into is gone.
    client.replace(&uri, 2, "é");
    send(client, text, &calls);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    send(client, text, &requests_at(&uri, [0, 0]));
    items.len()
}

fn assert_no_panic(encoding: &str) {
    let log = tempfile::NamedTempFile::new().unwrap();
    let mut binary = Command::new(env!("CARGO_BIN_EXE_datalogo"));
    binary.stderr(log.reopen().unwrap());
    let capabilities = json!({"general": {"positionEncodings": [encoding]}, "workspace": {"applyEdit": true}});
    let mut client = Client::start_from(binary, json!({"capabilities": capabilities}));
    let offered = client.capabilities.as_object().unwrap().keys().filter_map(|name| name.strip_suffix("Provider"));
    assert_eq!(offered.collect::<Vec<_>>(), PROVIDERS, "a new request belongs in this test");
    let commands: Vec<String> =
        serde_json::from_value(client.capabilities["executeCommandProvider"]["commands"].clone()).unwrap();
    client.write_file("r.csv", "a\né😀\n");
    client.write_file("lib.dlo", "L(é, 1). L(");
    let ask = |(index, text)| ask_everywhere(&mut client, &format!("{index}.dlo"), text, &commands);
    let relations: usize = PROGRAMS.into_iter().enumerate().map(ask).sum();
    assert!(relations >= PROGRAMS.len());
    client.close_input();
    client.exit_code();
    assert_eq!(std::fs::read_to_string(log.path()).unwrap(), "");
}

#[test]
fn no_request_panics_with_positions_in_utf16() {
    assert_no_panic("utf-16");
}

#[test]
fn no_request_panics_with_positions_in_utf8() {
    assert_no_panic("utf-8");
}
