//! Edits, encodings, line ends and URIs.

use serde_json::json;

use crate::client::{Client, range};

#[test]
fn positions_count_the_negotiated_units() {
    for (offered, chosen, start) in [(json!(null), "utf-16", 18), (json!(["utf-16", "utf-8"]), "utf-8", 21)] {
        let mut client = Client::start_with(json!({"capabilities": {"general": {"positionEncodings": offered}}}));
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        let uri = client.open("a.dlo", "E(\"é😀\"). P(X) :- Missing(X).");
        let diagnostics = client.diagnostics(&uri, 1, &["undefined-relation"]);
        assert_eq!(diagnostics[0]["range"]["start"], json!({"line": 0, "character": start}));
        client.edit(&uri, 2, [0, start, 0, start + 7], "E");
        client.diagnostics(&uri, 2, &[]);
        assert!(client.hover(&uri, 0, start).contains("rel E("));
    }
}

#[test]
fn only_lf_cr_and_crlf_end_a_line() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", "/* \u{c} \u{85} \u{2028} \u{b} */\rE(a).\r\nE(b).\nP(X) :- Missing(X).");
    assert_eq!(client.diagnostics(&uri, 1, &["undefined-relation"])[0]["range"]["start"]["line"], 3);
    client.edit(&uri, 2, [3, 8, 3, 15], "E");
    client.diagnostics(&uri, 2, &[]);
}

#[test]
fn positions_past_the_end_are_clamped() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", "E(a). // one\r\nE(b).");
    client.edit(&uri, 2, [0, 500, 0, 600], " more words");
    client.edit(&uri, 3, [70, 0, u32::MAX, u32::MAX], " ?- E(X).");
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "converged");
    assert_eq!(client.hints(&uri), ["1: a, b"]);
    assert!(client.hover(&uri, 99, 99).is_empty());
}

#[test]
fn half_a_surrogate_pair_loses_no_edit() {
    let mut client = Client::start();
    let document = r#"{"uri":"untitled:a","languageId":"datalogo","version":1,"text":"/*\ud83d*/ P(X) :- Q(X)."}"#;
    client.send_body(&format!(
        r#"{{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{{"textDocument":{document}}}}}"#
    ));
    assert_eq!(client.diagnostics("untitled:a", 1, &["undefined-relation"])[0]["range"]["start"]["character"], 14);
}

#[test]
fn a_request_sees_every_edit_before_it_and_none_after() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", "R(a).");
    for version in 2..200 {
        client.edit(&uri, version, [0, version as u32 - 1, 0, version as u32 - 1], &(version % 10).to_string());
    }
    let hover = client.ask("textDocument/hover", crate::client::at(&uri, 0, 0));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    let hover = client.reply(hover)["result"].take();
    let name: String = (2..200).map(|version| (version % 10).to_string()).collect();
    assert_eq!(hover["range"], range([0, 0, 0, 199]));
    assert!(hover["contents"]["value"].as_str().unwrap().contains(&format!("rel R{name}(")));
}

#[test]
fn an_untitled_buffer_imports_from_the_workspace() {
    let mut client = Client::start();
    client.write_file("lib.dlo", "E(a).");
    client.open_uri("untitled:Untitled-1", "import \"lib.dlo\". ?- E(X).");
    client.evaluate("untitled:Untitled-1");
    assert_eq!(client.hints("untitled:Untitled-1"), ["0: a"]);
}

#[cfg(unix)]
#[test]
fn answers_use_the_clients_own_uris() {
    let mut client = Client::start();
    client.write_file("real/lib.dlo", "P(X) :- Missing(X).");
    std::os::unix::fs::symlink("real", client.folder().join("my café")).unwrap();
    let linked = client.open("my%20caf%c3%a9/a.dlo", "import \"lib.dlo\".");
    let diagnostics = client.diagnostics(&linked, 1, &["undefined-relation"]);
    assert_eq!(diagnostics[0]["relatedInformation"][0]["location"]["uri"], client.uri("my%20caf%C3%A9/lib.dlo"));

    let same_file = client.open("real/a.dlo", "Other(a).");
    client.diagnostics(&same_file, 1, &[]);
    client.edit(&linked, 2, [0, 0, 0, 0], " ");
    client.diagnostics(&linked, 2, &["undefined-relation"]);
}
