//! `datalogo.save`.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::ROADS;
use crate::panel::Evaluated;

impl Evaluated {
    fn save(&mut self, name: &str, mut selection: Value) -> Value {
        selection["to"] = json!(self.client.uri(name));
        self.ask("save", selection)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.client.folder().join(name)).unwrap()
    }
}

#[test]
fn a_whole_relation_is_saved_as_by_output() {
    let program = "pops trop. E(\"10115\", \"=x\") = 1.5. E(b, c) = 2. F(X, Y) :- E(X, Y).";
    let mut it = Evaluated::new(program);
    it.client.write_file("copy.dlo", program);
    for (relation, extension) in [("F", "csv"), ("E", "TSV"), ("E", "jsonl"), ("F", "parquet")] {
        let (saved, output) = (format!("saved.{extension}"), format!("output.{extension}"));
        let result = it.save(&saved, json!({"relation": relation}))["result"].take();
        let mut run = Command::new(env!("CARGO_BIN_EXE_datalogo"));
        run.current_dir(it.client.folder()).args(["run", "copy.dlo", "--output", &format!("{relation}={output}")]);
        let told = String::from_utf8(run.output().unwrap().stderr).unwrap();
        let lead = format!("note: in `{output}`, ");
        let notes: Vec<&str> = told.lines().filter_map(|line| line.strip_prefix(&lead)).collect();
        assert_eq!(notes.len(), usize::from(extension.len() == 3));
        assert_eq!(result, json!({"count": 2, "notes": notes}));
        let [saved, output] = [saved, output].map(|name| fs::read(it.client.folder().join(name)).unwrap());
        assert_eq!(saved, output, "{extension}");
    }
    let others = json!({"relation": "F", "filters": [{"column": 0, "text": "=b"}]});
    assert_eq!(it.save("b.csv", others)["result"], json!({"count": 1, "notes": []}));
}

#[test]
fn the_selection_is_saved_in_its_order_and_past_the_first_page() {
    let mut it = Evaluated::new(ROADS);
    let filters = json!([{"column": 1, "text": ">0"}]);
    it.save("d.csv", json!({"relation": "Dist", "step": 3, "filters": filters, "sort": 1, "descending": true}));
    assert_eq!(it.read("d.csv"), "X,value\nd,9\nc,4\nb,1\n");
    it.save("d.csv", json!({"query": 0}));
    assert_eq!(it.read("d.csv"), "X,value\nd,8\n");
    let none = json!({"relation": "Dist", "filter": "nowhere"});
    assert_eq!(it.save("none.parquet", none)["result"], json!({"count": 0, "notes": []}));

    let mut it = Evaluated::new("N(I) :- I in 1..3000.");
    it.ask("rows", json!({"relation": "N"}));
    assert_eq!(it.save("n.tsv", json!({"relation": "N"}))["result"]["count"], 3000);
    assert_eq!(it.read("n.tsv").lines().count(), 3001);
}

#[test]
fn a_refusal_leaves_every_file_as_it_was() {
    let mut it = Evaluated::new("");
    it.client.write_file("e.csv", "x\na\n");
    it.client.write_file("old.csv", "old");
    fs::hard_link(it.client.folder().join("e.csv"), it.client.folder().join("link.csv")).unwrap();
    it.client.replace(&it.uri, 2, "rel E(x) from \"e.csv\". rel n: nat. n :- 1 + 2 * n.");
    it.ask("evaluate", json!({}));
    let files = |it: &Evaluated| fs::read_dir(it.client.folder()).unwrap().count();
    let (before, inputs) = (files(&it), json!({"relation": "E"}));
    for (name, selection, code, cause) in [
        ("e.csv", inputs.clone(), -32803, "it is an input: `E` is read from it"),
        #[cfg(unix)]
        ("link.csv", inputs.clone(), -32803, "it is an input: `E` is read from it"),
        ("absent/e.csv", inputs.clone(), -32803, "its folder does not exist"),
        ("program.dlo", inputs.clone(), -32602, "must end in .csv, .tsv, .jsonl, .ndjson or .parquet"),
        ("old.csv", json!({"relation": "n"}), -32803, "only the rows of a chosen step can be saved"),
        ("old.csv", json!({"relation": "E", "id": 0}), -32801, "evaluate the program as it is now"),
        ("old.csv", json!({"relation": "E", "limit": 1}), -32602, "descending?, to}"),
    ] {
        let error = it.save(name, selection)["error"].take();
        assert!(error["code"] == code && error["message"].as_str().unwrap().ends_with(cause), "{error}");
    }
    assert_eq!(it.ask("save", json!({"relation": "E", "to": "untitled:e.csv"}))["error"]["code"], -32602);
    assert_eq!((files(&it), it.read("e.csv"), it.read("old.csv")), (before, "x\na\n".into(), "old".into()));
    it.save("old.csv", json!({"relation": "n", "step": 2}));
    assert_eq!(it.read("old.csv"), "value\n3\n");
}
