//! The JSON of `why`.

use std::collections::BTreeMap;

use datalogo_analysis::Place;
use datalogo_pops::Key;
use serde::Serialize;

use super::Why;
use super::wording::Entry;
use crate::rows::KeyJson;

#[derive(Serialize)]
struct Document<'a, P> {
    status: &'a str,
    atom: String,
    value: Option<String>,
    tree: Option<Node<'a, P>>,
    lines: Vec<Line<'a, P>>,
    cut: Cut,
    notes: &'a [String],
}

#[derive(Serialize)]
struct Cut {
    depth: bool,
    width: bool,
}

#[derive(Serialize)]
struct Line<'a, P> {
    text: &'a str,
    location: Option<P>,
}

#[derive(Serialize)]
struct Node<'a, P> {
    kind: &'a str,
    text: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    relation: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<Vec<KeyJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    key_text: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    bindings: BTreeMap<&'a str, KeyJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    earlier: bool,
    location: Option<P>,
    children: Vec<Self>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    route: Vec<Self>,
}

fn key_json(key: &Key) -> KeyJson {
    KeyJson { key: key.clone(), is_exact: false }
}

impl Why {
    /// `locate` gives a place the form that the reader wants.
    pub fn json<P: Serialize>(&self, locate: &dyn Fn(&Place) -> Option<P>) -> impl Serialize {
        let lines = self.lines.iter().map(|it| Line { text: &it.text, location: it.place.as_ref().and_then(locate) });
        let tree = self.tree.as_ref().map(|tree| node(tree, locate));
        Document {
            status: self.status,
            atom: self.atom.to_string(),
            value: tree.as_ref().and_then(|tree| tree.value.clone()),
            tree,
            lines: lines.collect(),
            cut: Cut { depth: self.is_cut_in_depth(), width: self.is_cut_in_width() },
            notes: &self.notes,
        }
    }
}

fn node<'a, P>(entry: &'a Entry, locate: &dyn Fn(&Place) -> Option<P>) -> Node<'a, P> {
    Node {
        kind: entry.kind,
        text: &entry.text,
        relation: entry.atom.as_ref().map(|atom| &*atom.relation),
        key: entry.atom.as_ref().map(|atom| atom.keys.iter().map(key_json).collect()),
        key_text: entry.atom.as_ref().map(|atom| atom.keys.iter().map(Key::to_string).collect()),
        value: entry.value.as_ref().map(ToString::to_string),
        bindings: entry.keys.iter().map(|(name, key)| (&**name, key_json(key))).collect(),
        count: entry.count,
        earlier: entry.is_earlier,
        location: entry.place.as_ref().and_then(locate),
        children: entry.children.iter().map(|child| node(child, locate)).collect(),
        route: entry.route.iter().map(|step| node(step, locate)).collect(),
    }
}
