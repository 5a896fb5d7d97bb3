//! `datalogo.drawing`, `datalogo.names`, and the movements of an iteration to a tolerance.

use serde_json::{Value, json};

use crate::ROADS;
use crate::client::Client;

const FLIGHTS: &str = "pops trop. rel Code(id, code): bool.
Leg(1, 2) = 5. Leg(2, 65) = 7. Code(1, \"AUS\"). Code(2, \"AKL\"). Code(65, \"WLG\").
Miles(Y) :- [Code(Y, \"AUS\")] + Miles(X) * Leg(X, Y).
MilesTo(C) :- Code(Y, C), Miles(Y).
?- MilesTo(\"WLG\").";

struct Evaluated {
    client: Client,
    uri: String,
}

impl Evaluated {
    fn new(program: &str) -> Self {
        let mut client = Client::start();
        let uri = client.open("program.dlo", program);
        assert_eq!(client.evaluate(json!({"uri": uri, "maxRows": 0}))["error"], Value::Null);
        Self { client, uri }
    }

    fn reply(&mut self, name: &str, mut argument: Value) -> Value {
        argument["uri"] = json!(self.uri);
        let params = json!({"command": format!("datalogo.{name}"), "arguments": [argument]});
        let id = self.client.ask("workspace/executeCommand", params);
        self.client.reply(id)
    }

    fn ask(&mut self, name: &str, argument: Value) -> Value {
        let reply = self.reply(name, argument);
        assert_eq!(reply["error"], Value::Null);
        reply["result"].clone()
    }

    fn graph(&mut self, argument: Value) -> Value {
        self.ask("drawing", argument)["graph"].clone()
    }

    /// The relations of the edges, the values and the names.
    fn layers(&mut self, argument: Value) -> Value {
        let drawing = self.ask("drawing", argument);
        json!([drawing["edges"], drawing["values"], drawing["names"]["relation"]])
    }

    fn graph_of_why(&mut self, relation: &str, atom: &str) -> Value {
        fn tuples(node: &Value) -> Vec<Value> {
            let own =
                node["key_text"].is_array().then(|| json!({"relation": node["relation"], "key": node["key_text"]}));
            let below = ["children", "route"].into_iter().filter_map(|field| node[field].as_array()).flatten();
            own.into_iter().chain(below.flat_map(tuples)).collect()
        }
        let why = tuples(&self.ask("why", json!({"atom": atom}))["tree"]);
        self.graph(json!({"relation": relation, "why": why}))
    }
}

/// The nodes or edges for which a field is set, sorted: each as its keys, `=value` and `<before`.
fn marked(all: &Value, field: &str) -> String {
    let describe = |it: &Value| {
        let keys = it["key"].as_array().cloned().unwrap_or_else(|| vec![it["key"].clone()]);
        let part = |sign: &str, field: &str| it[field].as_str().map(|text| format!("{sign}{text}")).unwrap_or_default();
        keys.iter().map(|key| key.as_str().unwrap()).collect::<Vec<_>>().join(">")
            + &part("=", "value")
            + &part("<", "before")
    };
    let is_marked = |it: &&Value| !it[field].is_null() && it[field] != false;
    let mut found: Vec<String> = all.as_array().unwrap().iter().filter(is_marked).map(describe).collect();
    found.sort();
    found.join(" ")
}

#[test]
fn a_relation_of_one_column_is_drawn_on_the_graph_that_it_reads() {
    let mut it = Evaluated::new(ROADS);
    for relation in ["Dist", "Road"] {
        assert_eq!(it.layers(json!({"relation": relation})), json!(["Road", "Dist", null]));
    }
    let graph = it.graph(json!({"relation": "Dist", "query": 0}));
    assert_eq!(marked(&graph["nodes"], "key"), "a=0 b=1 c=4 d=8");
    assert_eq!(marked(&graph["edges"], "key"), "a>b a>c b>a b>c c>d");
    assert_eq!(marked(&graph["nodes"], "selected"), "d=8");
    assert_eq!(it.layers(json!({"relation": "Dist", "values": null, "edges": "Gone"})), json!(["Road", null, null]));
    assert_eq!(it.reply("drawing", json!({"relation": "Gone"}))["error"]["message"], "there is no relation `Gone`");
    assert_eq!(it.reply("drawing", json!({"relation": "Dist", "id": 0}))["error"]["code"], -32801);
}

#[test]
fn further_keys_label_an_edge_and_a_program_may_have_no_graph() {
    let mut it = Evaluated::new("Bus(7, a, b). Bus(9, a, b). Stop(a). Stop(Y) :- Stop(X), Bus(_, X, Y).");
    let edges = it.graph(json!({"relation": "Stop"}))["edges"].clone();
    assert_eq!(
        json!([edges[0]["label"], edges[1]["label"], edges[1]["from"], edges[1]["to"]]),
        json!(["7", "9", 0, 1])
    );
    let mut it = Evaluated::new("A(1). B(X) :- A(X). Other(x, y).");
    assert_eq!(it.layers(json!({"relation": "B"})), json!([null, null, null]));
    assert_eq!(it.layers(json!({"relation": "B", "edges": "Other"})), json!(["Other", null, null]));
}

#[test]
fn a_step_marks_the_nodes_or_edges_that_it_changed() {
    let graph = Evaluated::new(ROADS).graph(json!({"relation": "Dist", "step": 3}));
    assert_eq!((marked(&graph["nodes"], "before").as_str(), &graph["changed"]), ("c=4<5 d=9<inf", &json!(2)));
    let mut it = Evaluated::new("E(a, b). E(b, c). E(c, d). T(X, Y) :- E(X, Y). T(X, Z) :- T(X, Y), E(Y, Z).");
    assert_eq!(marked(&it.graph(json!({"relation": "T", "step": 2}))["edges"], "before"), "a>c<false b>d<false");
    assert_eq!(marked(&it.graph_of_why("T", "T(a, d)")["edges"], "lit"), "a>b b>c c>d");
}

#[test]
fn why_lights_up_its_route() {
    let graph = Evaluated::new(ROADS).graph_of_why("Dist", "Dist(c)");
    assert_eq!(marked(&graph["edges"], "lit"), "a>b b>c");
    assert_eq!((marked(&graph["nodes"], "lit").as_str(), &graph["light"]), ("a=0 b=1 c=4", &json!("why")));
    // These keys are one double.
    let mut it = Evaluated::new("E(s, 9007199254740993). E(s, 9007199254740992). R(s). R(Y) :- R(X), E(X, Y).");
    assert_eq!(marked(&it.graph_of_why("R", "R(9007199254740993)")["edges"], "lit"), "s>9007199254740993");
}

#[test]
fn divergence_lights_up_the_whole_cycle() {
    let ring: String = (0..30).map(|node| format!("E({node}, {}) = 1. ", (node + 1) % 30)).collect();
    let rules = "E(0, out) = 1. Walks(Y) :- [Y = 0] + Walks(X) * E(X, Y). Later(X) :- Walks(X).";
    let mut it = Evaluated::new(&format!("pops nat. {ring} {rules}"));
    for relation in ["Walks", "E", "Later"] {
        let graph = it.graph(json!({"relation": relation}));
        let lit = marked(&graph["edges"], "lit");
        assert_eq!((lit.split(' ').count(), lit.contains("out")), (30, false));
        assert_eq!(json!([graph["light"], graph["lightIsCut"]]), json!(["cycle", false]));
    }
}

#[test]
fn a_large_graph_shows_the_part_around_the_selection_the_route_and_the_changes() {
    let mut it = Evaluated::new(
        "E(0, I) :- I in 1..999. E(I, I + 1000) :- I in 1..999. Reach(0). Reach(Y) :- Reach(X), E(X, Y).",
    );
    let graph = it.graph(json!({"relation": "Reach", "around": ["777"]}));
    assert_eq!(json!([graph["totalNodes"], graph["totalEdges"]]), json!([1999, 1998]));
    assert_eq!((graph["nodes"].as_array().unwrap().len(), graph["edges"].as_array().unwrap().len()), (20, 19));
    assert_eq!(json!([graph["nodes"][1]["degree"], graph["nodes"][2]["key"]]), json!([999, "1777"]));
    assert_eq!(marked(&it.graph_of_why("Reach", "Reach(1555)")["edges"], "lit"), "0>555 555>1555");
    let graph = it.graph(json!({"relation": "Reach", "step": 3, "around": ["777"]}));
    assert!(marked(&graph["nodes"], "before").contains("1777=true<false"));
    assert_eq!(graph["changed"], 999);
    let mut keys_at = |step: Value| {
        let graph = it.graph(json!({"relation": "Reach", "step": step}));
        graph["nodes"].as_array().unwrap()[..20].iter().map(|node| node["key"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(keys_at(json!(1)), keys_at(Value::Null));
}

#[test]
fn keys_have_names() {
    let mut it = Evaluated::new(FLIGHTS);
    assert_eq!(it.layers(json!({"relation": "MilesTo"})), json!(["Leg", "Miles", "Code"]));
    assert_eq!(it.layers(json!({"relation": "MilesTo", "names": null})), json!(["Leg", "Miles", null]));
    for selection in [json!({"relation": "MilesTo", "query": 0}), json!({"relation": "Leg", "around": ["wlg"]})] {
        let node = it.graph(selection)["nodes"][0].clone();
        assert_eq!(json!([node["key"], node["name"], node["selected"]]), json!(["65", "WLG", true]));
    }
    assert_eq!(
        it.ask("names", json!({"relation": "Miles", "keys": ["65", "3", "X", "1), 2"]})),
        json!({"columns": {"Leg": [0, 1], "Miles": [0]}, "names": ["WLG", null, null, null]})
    );
}

#[test]
fn names_are_guessed_only_where_that_is_safe() {
    let doubtful = [
        FLIGHTS.replace("AKL", "AUS"),
        FLIGHTS.replace("Code(2, \"AKL\").", ""),
        FLIGHTS.replace("Code(2, ", "Code(2, other). Code(2, "),
        FLIGHTS.replace("Code(Y, \"AUS\")", "Y = 1").replace("Code(Y, C), Miles(Y)", "Miles(C)"),
    ];
    for program in doubtful {
        let mut it = Evaluated::new(&program);
        let drawing = it.ask("drawing", json!({"relation": "Miles"}));
        assert_eq!(drawing["names"], Value::Null, "{program}");
        let chosen = json!({"relation": "Miles", "names": drawing["offers"]["names"][0], "keys": ["65"]});
        assert_eq!(it.ask("names", chosen)["names"], json!(["WLG"]));
    }
}

#[test]
fn an_iteration_to_a_tolerance_tells_how_far_each_step_moved() {
    let mut it = Evaluated::new("pops nnreal. Half() :- 0.5. rel X(): nnreal within 0.1. X() :- 1 + Half() * X().");
    let steps = it.ask("steps", json!({"relation": "X", "movements": true}));
    assert_eq!(json!([steps["movements"], steps["tolerance"]]), json!([[1.0, 0.5, 0.25, 0.125, 0.0625], 0.1]));
    assert_eq!(it.ask("steps", json!({"relation": "Half", "movements": true})), json!({"steps": 1, "changes": [1]}));
}
