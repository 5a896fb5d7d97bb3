//! The dependency graph, one relation at a time. A rule's head depends on the relations in its body.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::{Checked, Span};
use datalogo_syntax::{TextRange, TextSize};

use crate::Project;
use crate::definition::defined_name;
use crate::functions::Function;
use crate::names::{self, Name, Names, Role};

/// A relation, at a statement that stands for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GraphNode {
    pub name: String,
    /// Its value space, or that it is not defined.
    pub detail: String,
    pub statement: TextRange,
    /// Of its name.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependency {
    /// The other end.
    pub node: GraphNode,
    /// The atoms that make the edge, as far as they are in the file of the node that depends.
    pub atoms: Vec<TextRange>,
    is_positive: bool,
    is_negated: bool,
}

impl Dependency {
    /// The node's detail, after whether the edge is negated.
    pub fn detail(&self) -> String {
        let sign = match (self.is_negated, self.is_positive) {
            (true, true) => "negated and positive, ",
            (true, false) => "negated, ",
            (false, _) => "",
        };
        format!("{sign}{}", self.node.detail)
    }
}

pub fn graph_node(checked: &Checked, offset: TextSize) -> Option<GraphNode> {
    let (name, statement) = names::at(checked, offset).filter(|(name, _)| name.role().is_some())?;
    let is_relation = Function::named(checked, &name.text).is_none();
    is_relation.then(|| at_definition(checked, &checked.root().path, &name, &statement))
}

/// The relations whose rules use this one, once for each file.
pub fn dependents(project: &Project<'_>, checked: &Arc<Checked>, relation: &str) -> Vec<Dependency> {
    let mut all = Vec::new();
    for file in project.reach(checked, relation).files {
        let mut edges = Edges::default();
        for (head, atom, rule) in atoms(&file.statements).filter(|(_, atom, _)| atom.text == relation) {
            edges.add(head, atom, || in_place(&file.program, &file.path, head, rule)).atoms.push(atom.range);
        }
        all.append(&mut edges.all);
    }
    all
}

/// The relations that this one's rules use.
pub fn dependencies(project: &Project<'_>, checked: &Arc<Checked>, relation: &str) -> Vec<Dependency> {
    let mut edges = Edges::default();
    for file in project.reach(checked, relation).files {
        let is_relation = |atom: &Name| Function::named(&file.program, &atom.text).is_none();
        for (_, atom, rule) in
            atoms(&file.statements).filter(|(head, atom, _)| head.text == relation && is_relation(atom))
        {
            let edge = edges.add(atom, atom, || at_definition(&file.program, &file.path, atom, rule));
            edge.atoms.extend((file.path == checked.root().path).then_some(atom.range));
        }
    }
    edges.all
}

/// Each atom of a body, between its rule's head and its rule.
fn atoms(statements: &[Names]) -> impl Iterator<Item = (&Name, &Name, &Names)> {
    let rules = statements.iter().filter_map(|rule| Some((rule.rule_head()?, rule)));
    rules.flat_map(|(head, rule)| rule.all[1..].iter().filter(|it| it.role().is_some()).map(move |it| (head, it, rule)))
}

#[derive(Default)]
struct Edges {
    all: Vec<Dependency>,
    by_name: HashMap<String, usize>,
}

impl Edges {
    fn add(&mut self, other: &Name, atom: &Name, node: impl FnOnce() -> GraphNode) -> &mut Dependency {
        let index = *self.by_name.entry(other.text.clone()).or_insert_with(|| {
            self.all.push(Dependency { node: node(), atoms: Vec::new(), is_positive: false, is_negated: false });
            self.all.len() - 1
        });
        let (edge, is_negated) = (&mut self.all[index], atom.role() == Some(Role::Use { negated: true }));
        edge.is_negated |= is_negated;
        edge.is_positive |= !is_negated;
        edge
    }
}

fn in_place(checked: &Checked, path: &Arc<Path>, name: &Name, names: &Names) -> GraphNode {
    let detail = checked.relation(&name.text).map_or("not defined".into(), |it| it.signature.space.to_string());
    let span = Span { path: path.clone(), range: name.range };
    GraphNode { name: name.text.clone(), detail, statement: names.statement, span }
}

/// A rule comes before the declaration, since the atoms of an edge must be in the node's file.
fn at_definition(checked: &Checked, path: &Arc<Path>, name: &Name, names: &Names) -> GraphNode {
    let here = in_place(checked, path, name, names);
    let first =
        checked.relation(&name.text).and_then(|it| it.rules.iter().chain(&it.declarations).chain(&it.facts).next());
    match first.and_then(|&id| Some((checked.statement(id).range(), defined_name(checked, id)?))) {
        Some((statement, span)) => GraphNode { statement, span, ..here },
        None => here,
    }
}
