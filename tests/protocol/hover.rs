use crate::ROADS;
use crate::client::Client;

#[test]
fn the_bound_and_the_last_evaluation_follow_the_edits() {
    let mut client = Client::start();
    let uri = client.open("roads.dlo", ROADS);
    let hover = client.settled_hover(&uri, 2, 1);
    assert!(hover.contains("**Converges in at most 4 steps** on this data.\n"), "{hover}");

    client.evaluate(uri.as_str());
    assert!(client.hover(&uri, 2, 1).contains("on this data. The last evaluation took 4."));

    client.edit(&uri, 2, [1, 0, 1, 0], "Road(d, e) = 1. ");
    let hover = client.hover(&uri, 2, 1);
    assert!(!hover.contains("4 steps") && !hover.contains("last evaluation"), "{hover}");
    assert!(client.settled_hover(&uri, 2, 1).contains("at most 5 steps"));
}

#[test]
fn operators_spaces_and_variables() {
    let mut client = Client::start();
    let uri = client.open("roads.dlo", ROADS);
    assert!(client.hover(&uri, 2, 19).starts_with("`+` is **min** in `trop`"));
    assert!(client.hover(&uri, 0, 6).contains("**Stability:** 0-stable"));
    assert!(client.hover(&uri, 2, 25).contains("Bound by `Dist(Z)` and `Road(Z, X)`."));
}

#[test]
fn a_large_program_gets_its_bound_once_typing_pauses() {
    let mut client = Client::start();
    let padding: String = (0..2000).map(|number| format!("Pad({number}) = 1.\n")).collect();
    let uri = client.open("large.dlo", &format!("{ROADS}\n{padding}"));
    client.edit(&uri, 2, [1, 13, 1, 14], "7");
    assert!(client.settled_hover(&uri, 2, 0).contains("**Converges in at most 3 steps** on this data"));
}
