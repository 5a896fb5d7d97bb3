//! An edit of a file that many open programs import.

use serde_json::{Value, json};

use crate::client::Client;

const PROGRAMS: usize = 100;
const REFRESHES: [&str; 2] = ["workspace/inlayHint/refresh", "workspace/codeLens/refresh"];

fn open_importers() -> (Client, String, Vec<String>) {
    let refreshes = json!({"refreshSupport": true});
    let workspace = json!({"inlayHint": refreshes, "codeLens": refreshes});
    let mut client = Client::start_with(json!({"capabilities": {"workspace": workspace}}));
    let shared = client.open("shared.dlo", "rel Cost(x): trop. Cost(a) = 1.");
    let text = "import \"shared.dlo\".\n?- Cost(a).\n";
    let importers: Vec<_> = (0..PROGRAMS).map(|index| client.open(&format!("{index}.dlo"), text)).collect();
    wait_for_answers(&mut client, &importers, "= 1");
    (client, shared, importers)
}

fn wait_for_answers(client: &mut Client, programs: &[String], answer: &str) -> usize {
    let mut refreshes = 0;
    for uri in programs {
        while !client.hints(uri).concat().contains(answer) {
            client.call(REFRESHES[0], |_| true);
            refreshes += 1;
        }
    }
    refreshes
}

#[test]
fn the_client_is_asked_to_refresh_for_the_batch_and_not_for_each_program() {
    let (mut client, shared, importers) = open_importers();
    REFRESHES.iter().for_each(|method| drop(client.calls_so_far(method)));
    client.replace(&shared, 2, "rel Cost(x): trop. Cost(a) = 2.");
    let hints = wait_for_answers(&mut client, &importers, "= 2") + client.calls_so_far(REFRESHES[0]).len();
    let lenses = client.calls_so_far(REFRESHES[1]).len();
    // A batch that is slow is told of once a second.
    assert!(hints.max(lenses) <= PROGRAMS / 10, "{hints} and {lenses} refreshes");
}

#[test]
fn each_importer_gets_its_new_diagnostics_once() {
    let (mut client, shared, importers) = open_importers();
    client.calls_so_far("textDocument/publishDiagnostics");
    client.replace(&shared, 2, "rel Cost(x): trop. Cost(a) = 1. P(X) :- Missing(X).");
    client.diagnostics(&shared, 2, &["undefined-relation"]);
    importers.iter().for_each(|uri| drop(client.diagnostics(uri, 1, &["undefined-relation"])));
    client.settled_hover(&importers[0], 1, 3);
    assert_eq!(client.calls_so_far("textDocument/publishDiagnostics"), Vec::<Value>::new());
}

#[test]
fn a_request_sees_the_edit_before_its_program_has_had_its_turn() {
    let (mut client, shared, importers) = open_importers();
    client.replace(&shared, 2, "rel Cost(place): nat.");
    assert!(client.hover(&importers[PROGRAMS - 1], 1, 3).contains("rel Cost(place): nat"));
}
