//! What no open program uses is freed, and what one does use is not.

use serde_json::json;

use crate::client::Client;

const ROUNDS: usize = 10;

fn statistic(client: &Client, file: &str, name: &str) -> usize {
    let text = std::fs::read_to_string(format!("/proc/{}/{file}", client.process_id())).unwrap();
    text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok()).unwrap()
}

fn resident_bytes(client: &Client) -> usize {
    statistic(client, "status", "RssAnon:") << 10
}

/// About 2 MB, which stay as large when they are loaded.
fn table(seed: usize) -> String {
    (0..2000).fold("x\n".into(), |text, row| text + &format!("k{seed}-{row}-{}\n", "k".repeat(1000)))
}

fn count_rows(client: &mut Client, uri: &str) {
    let reply = client.evaluate(json!({"uri": uri, "maxRows": 0}));
    assert_eq!(reply["result"]["relations"]["P"]["count"], 2000, "{reply}");
}

fn reader_of(file: &str) -> String {
    format!("rel E(x) from \"{file}\".\nP(X) :- E(X).\n")
}

/// Each round brings at least 2 MB. The allocator keeps some for each thread, so the first rounds do not count.
fn assert_stays_flat(round: impl Fn(&mut Client, usize)) {
    let mut client = Client::start();
    (0..ROUNDS).for_each(|index| round(&mut client, index));
    let before = resident_bytes(&client);
    (ROUNDS..3 * ROUNDS).for_each(|index| round(&mut client, index));
    let growth = resident_bytes(&client).saturating_sub(before);
    assert!(growth < 2 * ROUNDS * (1 << 20), "it grew by {} MB", growth >> 20);
}

#[test]
fn the_tables_of_closed_programs_are_freed() {
    assert_stays_flat(|client, index| {
        client.write_file(&format!("{index}.csv"), &table(index));
        let uri = client.open(&format!("{index}.dlo"), &reader_of(&format!("{index}.csv")));
        count_rows(client, &uri);
        client.close(&uri);
    });
}

#[test]
fn the_texts_of_closed_files_are_freed() {
    assert_stays_flat(|client, index| {
        // The text of a table is quick to take in, since nothing parses it.
        let (name, text) = (format!("{index}.csv"), table(index));
        client.write_file(&name, &text);
        let uri = client.open(&name, &text);
        client.hover(&uri, 0, 0);
        client.close(&uri);
    });
}

#[test]
fn a_table_is_kept_just_while_an_open_program_reads_it() {
    let mut client = Client::start();
    let (rows, text) = (table(0), reader_of("e.csv"));
    client.write_file("e.csv", &rows);
    let is_read_again = |client: &mut Client, uri: &str, version: i32| {
        let before = statistic(client, "io", "rchar:");
        client.replace(uri, version, &text);
        count_rows(client, uri);
        statistic(client, "io", "rchar:") - before >= rows.len()
    };
    let close_another = |client: &mut Client, uri: &str| {
        let other = client.open("other.dlo", "");
        client.diagnostics(&other, 1, &[]);
        client.close(&other);
        // The server frees once it has looked at each open program.
        (0..4).for_each(|_| drop(client.hover(uri, 0, 0)));
    };
    let uri = client.open("p.dlo", "");
    assert!(is_read_again(&mut client, &uri, 2));
    close_another(&mut client, &uri);
    assert!(!is_read_again(&mut client, &uri, 3));

    client.replace(&uri, 4, "");
    close_another(&mut client, &uri);
    assert!(is_read_again(&mut client, &uri, 5));
}

#[test]
fn freeing_leaves_results_and_imports_alone() {
    let mut client = Client::start();
    client.write_file("lib.dlo", "E(a).");
    let kept = client.open("kept.dlo", "import \"lib.dlo\". ?- E(a).");
    let waiting = client.open("waiting.dlo", "import \"later.dlo\".");
    client.diagnostics(&waiting, 1, &["data"]);
    client.evaluate(kept.as_str());
    let hints = client.hints(&kept);
    client.write_file("own.dlo", "F(a).");
    for _ in 0..2 {
        let closed = client.open("closed.dlo", "import \"lib.dlo\". import \"own.dlo\". P(X) :- E(X), F(X).");
        client.diagnostics(&closed, 1, &[]);
        client.close(&closed);
        (0..4).for_each(|_| assert_eq!(client.hints(&kept), hints));
    }
    assert_eq!(hints.len(), 1);
    client.write_file("later.dlo", "");
    client.diagnostics(&waiting, 1, &[]);
}
