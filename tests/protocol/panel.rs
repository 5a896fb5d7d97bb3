use serde_json::{Value, json};

use crate::ROADS;
use crate::client::{Client, range};

fn command(client: &mut Client, name: &str, argument: Value) -> Value {
    let params = json!({"command": format!("datalogo.{name}"), "arguments": [argument]});
    let id = client.ask("workspace/executeCommand", params);
    client.reply(id)
}

pub(crate) struct Evaluated {
    pub(crate) client: Client,
    pub(crate) uri: String,
}

impl Evaluated {
    pub(crate) fn new(program: &str) -> Self {
        let mut client = Client::start();
        let uri = client.open("program.dlo", program);
        assert_eq!(client.evaluate(json!({"uri": uri, "maxRows": 0}))["error"], Value::Null);
        Self { client, uri }
    }

    pub(crate) fn ask(&mut self, name: &str, mut argument: Value) -> Value {
        argument["uri"] = json!(self.uri);
        command(&mut self.client, name, argument)
    }

    /// Each row as `keys=value`, with `<before` if the step changed it.
    fn rows(&mut self, argument: Value) -> String {
        let reply = self.ask("rows", argument);
        let draw = |row: &Value| {
            let keys: Vec<&str> = row["key"].as_array().unwrap().iter().map(|key| key.as_str().unwrap()).collect();
            let before = row["before"].as_str().map(|before| format!("<{before}")).unwrap_or_default();
            format!("{}={}{before}", keys.join(","), row["value"].as_str().unwrap())
        };
        let rows = reply["result"]["rows"].as_array().unwrap_or_else(|| panic!("{reply}"));
        rows.iter().map(draw).collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn rows_are_sorted_filtered_and_paged() {
    let mut it = Evaluated::new(
        "pops nat. E(10, x) = 2. E(9, \"Ab\") = 10. E(0.1000000000000000000001, ab) = 2. F(X, Y) :- E(X, Y). ?- E(9, Y).",
    );
    assert_eq!(it.rows(json!({"relation": "F"})), "0.1000000000000000000001,ab=2 9,\"Ab\"=10 10,x=2");
    assert_eq!(it.rows(json!({"relation": "F", "sort": 2, "offset": 1})), "10,x=2 9,\"Ab\"=10");
    assert_eq!(it.rows(json!({"relation": "F", "sort": 0, "descending": true, "limit": 1})), "10,x=2");
    assert_eq!(it.rows(json!({"relation": "F", "filter": "aB 9"})), "9,\"Ab\"=10");
    assert_eq!(it.rows(json!({"query": 0})), "9,\"Ab\"=10");
    let page = it.ask("rows", json!({"relation": "F", "filter": "ab", "offset": 9}));
    assert_eq!(page["result"], json!({"columns": ["X", "Y"], "total": 3, "changed": 0, "count": 2, "rows": []}));
}

#[test]
fn columns_are_filtered_in_inputs_answers_and_steps() {
    let mut it = Evaluated::new(ROADS);
    let filter = |column: usize, text: &str| json!({"column": column, "text": text});
    assert_eq!(it.rows(json!({"relation": "Road", "filters": [filter(0, "=a"), filter(2, ">1")]})), "a,c=5");
    assert_eq!(it.rows(json!({"query": 0, "filters": [filter(1, "<8")]})), "");
    let changes = json!({"relation": "Dist", "step": 3, "filters": [filter(1, "<=4")]});
    assert_eq!(it.rows(changes.clone()), "a=0 b=1 c=4<5");
    let page = it.ask("rows", changes)["result"].take();
    assert_eq!([&page["total"], &page["changed"], &page["count"]], [4, 2, 3]);
    for text in [">", ">1,000"] {
        assert_eq!(it.ask("rows", json!({"query": 0, "filters": [filter(1, text)]}))["error"]["code"], -32602);
    }
}

#[test]
fn subjects_are_the_tables_and_the_statements_about_them() {
    let subjects = Evaluated::new(ROADS).ask("subjects", json!({}))["result"].take();
    let relations = subjects["relations"].as_array().unwrap();
    let road = json!({"name": "Road", "columns": ["key1", "key2"], "pops": "trop", "input": true});
    let dist = json!({"name": "Dist", "columns": ["X"], "pops": "trop", "input": false, "rows": 4});
    assert!(relations.len() == 2 && relations.contains(&road) && relations.contains(&dist), "{subjects}");
    assert_eq!(subjects["statements"][0], json!({"range": range([0, 0, 0, 10])}));
    assert_eq!(subjects["statements"][3], json!({"range": range([3, 0, 3, 11]), "relation": "Dist", "query": 0}));
}

#[test]
fn an_iteration_to_a_tolerance_has_each_of_its_steps() {
    let mut it = Evaluated::new("rel x: nnreal within 0.1. x :- 1 + 0.5 * x.");
    let last = it.ask("steps", json!({"relation": "x"}))["result"]["steps"].as_u64().unwrap();
    let steps: Vec<String> = (1..=3).map(|step| it.rows(json!({"relation": "x", "step": step}))).collect();
    assert_eq!(steps, ["=1<0", "=1.5<1", "=1.75<1.5"]);
    assert!(it.rows(json!({"relation": "x", "step": last})).starts_with(&it.rows(json!({"relation": "x"}))));
}

#[test]
fn a_step_marks_what_it_changed() {
    let mut it = Evaluated::new(ROADS);
    let steps: Vec<String> = (0..=4).map(|step| it.rows(json!({"relation": "Dist", "step": step}))).collect();
    assert_eq!(steps, ["", "a=0<inf", "a=0 b=1<inf c=5<inf", "a=0 b=1 c=4<5 d=9<inf", "a=0 b=1 c=4 d=8<9"]);
    assert_eq!(it.rows(json!({"relation": "Dist", "step": 3, "changedOnly": true})), "c=4<5 d=9<inf");
    assert_eq!(it.rows(json!({"query": 0, "step": 3})), "d=9<inf");
}

#[test]
fn the_steps_of_an_engine_that_takes_none_are_computed_when_asked_for() {
    let mut it = Evaluated::new(ROADS);
    let counted = json!({"steps": 4, "changes": [1, 2, 2, 1]});
    assert_eq!(it.ask("steps", json!({"relation": "Dist"}))["result"], counted);

    assert_eq!(it.ask("evaluate", json!({"engine": "linear"}))["result"]["strata"][0]["steps"], Value::Null);
    assert_eq!(it.rows(json!({"relation": "Dist", "step": 3})), "a=0 b=1 c=4<5 d=9<inf");
    assert_eq!(it.ask("rows", json!({"query": 0, "step": 9}))["error"]["message"], "the last step of `Dist` is 4");
    assert_eq!(it.ask("steps", json!({"relation": "Dist"}))["result"], counted);
    assert_eq!(it.rows(json!({"query": 0, "step": 4})), "d=8<9");
    assert_eq!(it.ask("steps", json!({"relation": "Dist", "id": 0}))["error"]["code"], -32801);
}

#[test]
fn pages_past_the_first_rows_follow_on_from_them() {
    let mut it = Evaluated::new("N(I) :- J in 1..3000, I = 3001 - J.");
    for offset in [0, 998, 999, 2998, 0] {
        let page = json!({"relation": "N", "offset": offset, "limit": 2});
        assert_eq!(it.rows(page.clone()), format!("{}=true {}=true", offset + 1, offset + 2));
        assert_eq!(it.ask("rows", page)["result"]["count"], 3000);
    }
}

#[test]
fn steps_agree_with_the_trace_above_a_longer_stratum_and_in_every_kind_of_space() {
    let programs = [
        "N(0). N(I + 1) :- N(I), I < 9. M(9) :- N(9). M(I - 1) :- M(I), I > 4.",
        "rel Win(x): three. Move(a, b). Move(b, c). Move(c, d). Move(e, e). Win(X) :- Move(X, Y), not Win(Y).",
        "pops lifted(nat). V(1) = 2. V(2) = 3. V(3) = 4. V(4) = 5.
         W(I) :- case { I = 1: V(1); I in 2..4: W(I - 1) + V(I) }.",
        "pops nat. x :- 1 + 2 * x.",
    ];
    for program in programs {
        let mut it = Evaluated::new(program);
        let run = it.ask("evaluate", json!({"trace": true}));
        for stratum in run["result"]["strata"].as_array().unwrap() {
            let name = stratum["relations"][0].as_str().unwrap();
            for (step, traced) in stratum["trace"].as_array().unwrap().iter().enumerate() {
                let page = it.ask("rows", json!({"relation": name, "step": step}))["result"].take();
                let values = |of: &Value| of["rows"].as_array().unwrap().iter().map(|it| it["value"].clone()).collect();
                let (found, expected): (Vec<Value>, Vec<Value>) = (values(&page), values(&traced[name]));
                assert_eq!(found, expected, "{name} at step {step}");
                let changes = step.checked_sub(1).map_or(json!(0), |index| stratum["changes"][index].clone());
                assert_eq!(page["changed"], changes, "{name} at step {step}");
            }
        }
    }
}

#[test]
fn rows_are_never_those_of_another_evaluation() {
    let mut it = Evaluated::new(ROADS);
    let id = it.ask("results", json!({}))["result"]["id"].take();
    assert_eq!(it.rows(json!({"query": 0, "id": id})), "d=8");
    it.client.edit(&it.uri, 2, [1, 13, 1, 14], "7");
    assert_ne!(it.ask("results", json!({}))["result"]["id"], id);
    assert_eq!(it.ask("rows", json!({"query": 0, "id": id}))["error"]["code"], -32801);
    it.ask("evaluate", json!({}));
    assert_eq!(it.ask("rows", json!({"query": 0, "id": id}))["error"]["code"], -32801);
    assert_eq!(it.rows(json!({"query": 0})), "d=9");
}

#[test]
fn a_wrong_selection_is_refused_with_its_cause() {
    let mut it = Evaluated::new(ROADS);
    for (argument, message) in [
        (json!({}), "`datalogo.rows` takes either `relation` or `query`"),
        (json!({"relation": "Rd"}), "there is no relation `Rd`"),
        (json!({"relation": "Road", "step": 1}), "`Road` is an input, so it has no steps"),
        (json!({"relation": "Road", "filters": [{"column": 3, "text": "a"}]}), "`Road` has no column 3 to filter"),
        (json!({"query": 1}), "there is no answer to query 1"),
        (json!({"query": 0, "step": 5}), "the last step of `Dist` is 4"),
        (json!({"query": 0, "sort": 2}), "`Dist` has no column 2 to sort by"),
        (json!({"query": 0, "limit": 100_001}), "a page has at most 100000 rows"),
    ] {
        assert_eq!(it.ask("rows", argument)["error"]["message"], message);
    }
}

#[test]
fn bounds_come_as_text_too() {
    let bounds = Evaluated::new(ROADS).ask("bounds", json!({}));
    let here = &bounds["result"]["strata"][0]["this_data"];
    assert_eq!((&here["steps"], &here["steps_text"]), (&json!(4), &json!("4")));
}

#[test]
fn dependencies_are_negative_by_polarity() {
    let mut it = Evaluated::new(
        "rel D(x): trop. D(a) = 1. N(a). E(a, a).
         Cut(X) :- N(X), not D(X).
         Far(X) :- N(X), D(X) > 5.
         Near(X) :- D(X) < 5.
         Safe(X) :- N(X), forall Y { E(X, Y) -> Safe(Y) }.",
    );
    let edges = it.ask("dependencies", json!({}))["result"].take();
    let draw = |edge: &Value| {
        let sign = if edge["negative"] == true { '-' } else { '+' };
        format!("{}{sign}{}", edge["head"].as_str().unwrap(), edge["used"].as_str().unwrap())
    };
    let edges: Vec<String> = edges.as_array().unwrap().iter().map(draw).collect();
    assert_eq!(edges.join(" "), "Cut-D Cut+N Far-D Far+N Near+D Safe-E Safe+N Safe+Safe");
}
