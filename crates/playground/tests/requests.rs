//! The requests of the page, answered without a browser.

use std::time::Duration;

use datalogo_playground::{Page, Playground, Reply};
use serde_json::{Value, json};

const PATHS: &str = r#"pops trop. // 🛣 Straße
rel Road(from, to) from "data/roads.csv".
Dist(Place) :- [Place = home] + sum Via { Dist(Via) * Road(Via, Place) }.
?- Dist(Place).
expect Dist(shop) = 4.
"#;

struct Client(Playground);

impl Client {
    fn new(text: &str) -> Self {
        let mut client = Self(Playground::new(Page { clock: || Duration::ZERO, show_progress: |_| {} }));
        client.result(json!({"method": "setText", "text": text}));
        client
    }

    fn with_file(mut self, path: &str, contents: &str) -> Self {
        let files = json!([{"path": path, "length": contents.len()}]);
        self.reply(&json!({"method": "setFiles", "files": files}), contents);
        self
    }

    fn reply(&mut self, request: &Value, attachment: &str) -> Reply {
        self.0.answer(request.to_string().as_bytes(), attachment.as_bytes())
    }

    fn answer(&mut self, request: Value) -> Value {
        serde_json::from_str(&self.reply(&request, "").json).unwrap()
    }

    fn result(&mut self, request: Value) -> Value {
        let answer = self.answer(request);
        answer.get("result").unwrap_or_else(|| panic!("{answer}")).clone()
    }

    fn ask(&mut self, question: Value) -> Value {
        self.result(json!({"method": "ask", "question": question}))
    }

    fn evaluate(&mut self) -> Value {
        self.result(command("evaluate", json!({})));
        self.result(json!({"method": "results"}))
    }
}

fn command(name: &str, mut argument: Value) -> Value {
    argument["uri"] = json!("file:///program.dlo");
    json!({"method": "command", "command": format!("datalogo.{name}"), "argument": argument})
}

fn with_roads(length: u32) -> Client {
    Client::new(PATHS).with_file("data/roads.csv", &roads(length))
}

fn roads(length: u32) -> String {
    format!("from,to,value\nhome,park,1\npark,shop,{length}\n")
}

fn units_before(needle: &str) -> usize {
    PATHS[..PATHS.find(needle).unwrap()].encode_utf16().count()
}

#[test]
fn places_count_units_of_utf16() {
    let mut client = with_roads(3);
    let lenses = client.result(json!({"method": "study"}))["lenses"].clone();
    assert_eq!(
        lenses,
        json!([{"at": units_before("Dist(Place) :-"), "title": "Converges in at most 3 steps on this data"}])
    );
    let at = units_before("Road(Via");
    let hover = client.ask(json!({"kind": "hover", "offset": at + 1}));
    assert_eq!((&hover["from"], &hover["to"]), (&json!(at), &json!(at + 4)));
}

#[test]
fn a_missing_table_is_named_and_reported() {
    let mut client = Client::new(PATHS);
    assert_eq!(client.result(json!({"method": "check"}))["tables"], json!(["data/roads.csv"]));
    assert_eq!(client.result(json!({"method": "study"}))["problems"][0]["code"], "data");
}

#[test]
fn a_file_of_the_same_size_replaces_the_old_one() {
    let mut client = with_roads(3);
    assert_eq!(client.evaluate()["problems"], json!([]));
    let failures = client.with_file("data/roads.csv", &roads(7)).evaluate()["problems"].clone();
    assert_eq!(failures[0]["code"], "failed-expect");
}

#[test]
fn results_do_not_outlive_their_text() {
    let mut client = with_roads(3);
    client.evaluate();
    let rows = command("rows", json!({"relation": "Dist"}));
    assert_eq!(client.result(rows.clone())["count"], 3);
    client.result(json!({"method": "setText", "text": PATHS.replace("home", "park")}));
    assert_eq!(client.answer(rows)["error"]["code"], -32801);
}

#[test]
fn a_saved_table_is_attached() {
    let mut client = with_roads(3);
    client.evaluate();
    let reply = client.reply(&command("save", json!({"relation": "Dist", "to": "file:///dist.csv"})), "");
    assert_eq!(String::from_utf8(reply.attachment.unwrap()).unwrap(), "Place,value\nhome,0\npark,1\nshop,4\n");
}

#[test]
fn a_file_is_declared_under_a_free_name() {
    let path = "road.\"2\".csv";
    let mut client = Client::new("Road(a).").with_file(path, "from,to\na,b\n");
    let statements = client.ask(json!({"kind": "declare", "path": path}));
    assert_eq!(statements, json!([r#"rel Road2(from, to): bool from "road.\"2\".csv"."#]));
    let missing = client.answer(json!({"method": "ask", "question": {"kind": "declare", "path": "none.csv"}}));
    assert!(missing["error"]["message"].as_str().unwrap().contains("no such file"), "{missing}");
}

#[test]
fn a_broken_configuration_is_an_error_with_its_place() {
    let answer = Client::new("A(1).").with_file("datalogo.toml", "[limits").answer(json!({"method": "check"}));
    assert!(answer["error"]["message"].as_str().unwrap().starts_with("datalogo.toml:1:"), "{answer}");
}

#[test]
fn only_small_tables_get_the_naive_engine() {
    let engine = |table: &str| {
        let run = Client::new(PATHS).with_file("data/roads.csv", table).result(command("evaluate", json!({})));
        run["strata"][0]["engine"].clone()
    };
    let large = roads(3) + &String::from_iter((0..10_000).map(|it| format!("shop,stop{it},1\n")));
    assert_eq!(engine(&roads(3)), "naive");
    assert!(engine(&large).as_str().is_some_and(|it| it != "naive"));
}

#[test]
fn each_stratum_is_announced_however_soon_it_starts() {
    static HEARD: std::sync::Mutex<Vec<String>> = std::sync::Mutex::new(Vec::new());
    let page = Page { clock: || Duration::ZERO, show_progress: |words| HEARD.lock().unwrap().push(words.into()) };
    let mut client = Client(Playground::new(page));
    client.result(json!({"method": "setText", "text": "A(0). A(X + 1) :- A(X), X < 50. B(X) :- A(X)."}));
    client.evaluate();
    assert_eq!(*HEARD.lock().unwrap(), ["A: 0 rows", "B: 0 rows"]);
}
