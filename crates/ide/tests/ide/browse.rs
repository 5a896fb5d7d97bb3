use std::sync::Arc;

use datalogo_engine::{Control, Engine, Request};
use datalogo_ide::{BrowseError, Browser, ColumnFilter, Selection, Subject};
use expect_test::expect;

use crate::fixture::Fixture;

fn browser(fixture: &Fixture) -> Browser {
    let loaded = Arc::new(fixture.host.tables().load(&fixture.checked, &[]));
    let results = loaded.evaluate(Request { engine: Engine::Naive, ..Request::default() }, &Control::default());
    Browser::new(loaded, results)
}

fn whole(relation: &str) -> Selection {
    let subject = Subject::Relation(relation.into());
    Selection { subject, step: None, changed_only: false, filter: String::new(), sort: None, descending: false }
}

/// The first key of each row that passes.
fn passing(browser: &Browser, relation: &str, filters: &[(usize, &str)]) -> Result<String, BrowseError> {
    let filters = filters.iter().map(|&(column, text)| ColumnFilter::new(column, text));
    let filters = filters.collect::<Result<Vec<_>, _>>()?;
    let page = browser.select(&whole(relation), &filters, 100, &Control::default())?.page(0, 100);
    Ok(page.rows.iter().map(|row| &*row.key[0]).collect::<Vec<_>>().join(" "))
}

#[test]
fn numbers_compare_exactly() {
    let browser = browser(&Fixture::new(
        "pops maxmin. V(a) = 9. V(b) = 10000. V(c) = 10000.00000000000000000001. V(d) = inf. V(e) = 0.5.",
    ));
    for (text, expected) in [
        (">10000", "c d"),
        (" >= 1e4 ", "b c d"),
        ("<10000", "a e"),
        ("<=.5", "e"),
        ("=10000.0", "b"),
        ("!=10000", "a c d e"),
        ("=inf", "d"),
        ("<inf", "a b c e"),
        (">-inf", "a b c d e"),
        ("=\"9\"", ""),
        ("000", "b c"),
        ("IN", "d"),
        ("", "a b c d e"),
    ] {
        assert_eq!(passing(&browser, "V", &[(1, text)]).unwrap(), expected, "{text}");
    }
    assert_eq!(passing(&browser, "V", &[(1, ">1"), (1, "<inf"), (0, "!=b")]).unwrap(), "a c");
}

#[test]
fn text_matches_with_or_without_its_quotes() {
    let browser = browser(&Fixture::new(
        r#"K(1, "WLG"). K(2, wlg). K(3, "New \"York\""). K(4, "65"). K(5, 65). K(6, "=x"). K(7, (1, "a b")). K(8, "Ärø")."#,
    ));
    for (text, expected) in [
        ("=WLG", "1"),
        ("=\"WLG\"", "1"),
        ("=\"wlg\"", "2"),
        ("wl", "1 2"),
        ("\"WL", "1"),
        ("\"wlg\"", "1 2"),
        ("w \"york", "3"),
        (r#"="New \"York\"""#, "3"),
        ("=65", "4 5"),
        ("=\"65\"", "4"),
        ("\"=x\"", "6"),
        ("=(1,\"a b\")", "7"),
        ("=(1,\"ab\")", ""),
        ("äR", "8"),
        (">=WLG", "1 2 8"),
        ("<7", "4"),
    ] {
        assert_eq!(passing(&browser, "K", &[(1, text)]).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_filter_that_cannot_be_read_says_why() {
    let browser = browser(&Fixture::new("N(1). N(20000)."));
    let cause = |text| match passing(&browser, "N", &[(0, text)]) {
        Err(BrowseError::Filter(cause)) => cause + "\n",
        other => panic!("{text} gives {other:?}"),
    };
    expect![[r#"
        cannot read the filter `>`: it needs something to compare with
        cannot read the filter `=>5`: the signs are =, !=, <, <=, > and >=
        cannot read the filter `="a`: it needs text between two quotes, as in a program
        `10,000` is not a number, and the column has no text to compare it with
        `5` is in quotes, and the column has no text to compare it with
    "#]]
    .assert_eq(&[">", "=>5", "=\"a", ">10,000", "<\"5\""].map(cause).concat());
}

#[test]
fn an_input_is_listed_as_the_rules_see_it() {
    let browser = browser(&Fixture::new(
        "rel Road(from, to): trop from \"roads.csv\". Road(a, b) = 2. Road(c, a) = 7.
        rel Lost(x) from \"lost.csv\".
        //- roads.csv
        from,to,km
        b,c,3
        a,b,5",
    ));
    let page = browser.page(&whole("Road"), 0, 10, &Control::default()).unwrap();
    let rows: Vec<String> = page.rows.iter().map(|row| format!("{}={}", row.key.join(","), row.value)).collect();
    assert_eq!((page.columns.join(" "), rows.join(" ")), ("from to".into(), "a,b=2 b,c=3 c,a=7".into()));
    let lost = browser.page(&whole("Lost"), 0, 10, &Control::default()).unwrap_err();
    assert_eq!(lost, "`Lost` cannot be listed, since it or its data has an error");
}

#[test]
fn filtered_rows_keep_the_order_of_their_keys_on_every_page() {
    let browser = browser(&Fixture::new("P(I, J) :- K in 1..80, J in 1..80, I = 40 - K."));
    let filters = [ColumnFilter::new(1, ">40").unwrap()];
    let expected: Vec<_> = (-40..40).flat_map(|i| (41..=80).map(move |j| format!("{i} {j}"))).collect();
    for offset in [0, 990, 995, 3190] {
        let selected = browser.select(&whole("P"), &filters, offset + 10, &Control::default()).unwrap();
        let page = selected.page(offset, 10);
        assert_eq!((page.total, page.count), (6400, 3200));
        assert_eq!(Vec::from_iter(page.rows.iter().map(|row| row.key.join(" "))), expected[offset..offset + 10]);
    }
}

#[test]
fn each_statement_is_about_a_table() {
    let fixture = Fixture::new(
        "pops trop.
        rel Road(from, to).
        Road(a, b) = 1. Road(b, c) = 2.
        Dist(X) :- [X = a] + Dist(Z) * Road(Z, X).
        ?- Nowhere(X).
        ?- Dist(c).
        expect 3 = Dist(c).",
    );
    let draw = |it: datalogo_ide::StatementSubject| {
        format!("{} | {:?} {:?}\n", &fixture.checked.root().text[it.range], it.relation, it.query)
    };
    expect![[r#"
        pops trop. | None None
        rel Road(from, to). | Some("Road") None
        Road(a, b) = 1. Road(b, c) = 2. | Some("Road") None
        Dist(X) :- [X = a] + Dist(Z) * Road(Z, X). | Some("Dist") None
        ?- Nowhere(X). | None None
        ?- Dist(c). | Some("Dist") Some(0)
        expect 3 = Dist(c). | Some("Dist") None
    "#]]
    .assert_eq(&datalogo_ide::statement_subjects(&fixture.checked).into_iter().map(draw).collect::<String>());
}
