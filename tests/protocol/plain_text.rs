//! Users' text stays text in all that an editor shows.

use serde_json::json;

use crate::client::{Client, at, range};

const LINK: &str = "[a](command:b)";

#[test]
fn a_fault_in_the_configuration_holds_no_link_and_no_control_character() {
    let mut client = Client::start();
    client.write_file("datalogo.toml", &format!("[levels]\n\"{LINK}\\u001b\" = \"allow\""));
    client.open("a.dlo", "E(a).");
    let warning = client.call("window/showMessage", |_| true);
    assert!(warning["message"].as_str().unwrap().contains("unknown code `[a] (command:b)\\u{1b}`"), "{warning}");
}

#[test]
fn a_wrong_setting_holds_no_link() {
    let mut client = Client::start_with(json!({"capabilities": {}, "initializationOptions": {"engine": LINK}}));
    let warning = client.call("window/showMessage", |_| true);
    assert!(warning["message"].as_str().unwrap().contains("no engine `[a] (command:b)`"), "{warning}");
}

#[test]
fn an_error_reply_holds_no_link_and_a_result_keeps_its_keys() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", &format!("rel E(x) from \"{LINK}.csv\"."));
    let error = client.evaluate(uri.as_str())["error"].take();
    assert!(error["message"].as_str().unwrap().contains("cannot read `[a] (command:b).csv`"), "{error}");

    client.replace(&uri, 2, &format!("E(\"{LINK}\"). P(X) :- E(X)."));
    assert_eq!(client.evaluate(uri.as_str())["result"]["relations"]["P"]["rows"][0]["key"], json!([LINK]));
}

#[test]
fn documentation_keeps_its_code_and_holds_no_link() {
    let mut client = Client::start();
    let uri = client.open("a.dlo", &format!("/// `E(X)`: {LINK}\n/// ```\n/// <img>\nE(a).\n?- E(a)."));
    let escaped = "`E(X)`: \\[a\\](command:b)\n\\`\\`\\`\n\\<img>";
    let hover = client.hover(&uri, 3, 0);
    assert!(hover.contains(escaped), "{hover}");
    assert_eq!(
        client.request("textDocument/signatureHelp", at(&uri, 4, 5))["signatures"][0]["documentation"]["value"],
        escaped
    );
}

#[test]
fn a_comment_is_safe_wherever_it_is_shown() {
    let comment = "/// ![map](https://example.org/a.png)\n/// # Title\n/// ```\n";
    let safe = "!\\[map\\](https\\://example.org/a.png)\n\\# Title\n\\`\\`\\`";
    let space = "space greatest { zero = 0; one = 1; plus(A, B) = max(A, B); times(A, B) = A * B; }.";
    let uses = "?- Road(a).\nP(X) :- Road(Y), X = double(Y).\nrel Q(x): greatest.";
    let mut client = Client::start();
    let uri =
        client.open("a.dlo", &format!("{uses}\n{comment}Road(1).\n{comment}fn double(X) = 2 * X.\n{comment}{space}"));
    for (name, line, column) in [("Road", 0, 5), ("double", 1, 24), ("greatest", 2, 14)] {
        let hover = client.hover(&uri, line, column);
        assert!(hover.contains(safe), "{hover}");
        let items = client.request("textDocument/completion", at(&uri, line, column))["items"].take();
        let item = items.as_array().unwrap().iter().find(|it| it["filterText"] == name).expect(name);
        assert!(item["documentation"]["value"].as_str().unwrap().contains(safe), "{item}");
    }
    for (line, column) in [(0, 8), (1, 28)] {
        let help = client.request("textDocument/signatureHelp", at(&uri, line, column));
        assert_eq!(help["signatures"][0]["documentation"]["value"], safe);
    }
}

/// Whether a link stands outside the code, in Markdown whose code holds no backticks.
fn has_link(markdown: &str) -> bool {
    markdown.replace("\\`", "").split('`').step_by(2).any(|prose| prose.contains(LINK))
}

#[test]
fn no_hover_or_tooltip_holds_a_link() {
    let mut client = Client::start();
    client.write_file(&format!("{LINK}.csv"), &format!("x,{LINK}\na,true\nb,false\n"));
    let lines = [
        format!("rel E(x) from \"{LINK}.csv\"."),
        format!("rel S(x): subsets(\"{LINK}\", b)."),
        format!("S(X) :- top * [X = \"{LINK}\"] + one * S(X) + zero + bot."),
        format!("rel N(x): nat. N(\"{LINK}\") :- 1 + N(\"{LINK}\")."),
        format!("expect S(\"{LINK}\") = zero."),
    ];
    let uri = client.open("a.dlo", &lines.join("\n"));
    assert_eq!(client.evaluate(uri.as_str())["result"]["status"], "diverged");
    let mut shown = Vec::new();
    for (line, text) in (0..).zip(&lines) {
        shown.extend((0..text.len() as u32).map(|column| client.settled_hover(&uri, line, column)));
    }
    let hints =
        client.request("textDocument/inlayHint", json!({"textDocument": {"uri": uri}, "range": range([0, 0, 9, 0])}));
    shown.extend(hints.as_array().unwrap().iter().map(|hint| hint["tooltip"]["value"].as_str().unwrap().to_owned()));
    shown.retain(|markdown| markdown.contains("command"));
    assert!(shown.len() > 10);
    assert_eq!(shown.iter().find(|markdown| has_link(markdown)), None);
}
