//! Which relations give the edges, the nodes' values and the keys' names, where the user has not said.

use std::collections::{HashMap, HashSet};

use datalogo_analysis::Loaded;
use datalogo_report::headings;
use serde::Serialize;

use super::domains::{Domain, Domains};
use super::names::Naming;

/// What the user may pick.
#[derive(Debug, Serialize)]
pub(super) struct Offers {
    edges: Vec<String>,
    values: Vec<String>,
    names: Vec<NamingOffer>,
}

#[derive(Debug, Serialize)]
struct NamingOffer {
    #[serde(flatten)]
    naming: Naming,
    label: String,
}

pub(super) struct Layers<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) domains: &'a Domains,
    /// The relations that have rows, in the order of the program.
    pub(super) relations: Vec<&'a str>,
}

impl<'a> Layers<'a> {
    /// The shown relation, if it is a graph. Otherwise the nearest graph that it reads, above all one over its own keys.
    pub(super) fn edges(&self, shown: &str, choice: Option<&str>) -> Option<&'a str> {
        let is_graph = |name: &&str| self.domains.ends(name).is_some();
        let given = [choice, Some(shown)].into_iter().flatten().find_map(|name| self.find(name).filter(is_graph));
        given.or_else(|| {
            let shares_keys =
                |name: &&str| self.domains.nodes(name).iter().any(|it| self.domains.of(shown).contains(it));
            let read = self.read_by(shown);
            let candidates =
                read.into_iter().chain(self.relations.iter().copied().filter(shares_keys)).filter(is_graph);
            candidates.min_by_key(|name| (self.domains.twins(name).is_none(), !shares_keys(name)))
        })
    }

    /// The shown relation, if its keys are the nodes. Otherwise the nearest such that it reads, or that reads the edges.
    pub(super) fn values(&self, shown: &str, edges: &str, choice: Option<&str>) -> Option<&'a str> {
        let chosen = choice.and_then(|name| self.find(name)).filter(|name| self.domains.of(name).len() == 1);
        chosen.or_else(|| {
            let nodes = self.domains.nodes(edges);
            let fits = |name: &&str| matches!(self.domains.of(name), [domain] if nodes.contains(domain));
            let read = if shown == edges { Vec::new() } else { self.read_by(shown) };
            let stratum = |name: &str| {
                self.loaded.checked.relation(name)?.stratum.map(|it| &self.loaded.checked.strata[it].stratum)
            };
            let reads_edges = |name: &&str| {
                stratum(name).is_some_and(|it| it.scope.relations.iter().any(|used| &*used.name == edges))
            };
            let readers = self.relations.iter().copied().filter(fits).filter(reads_edges);
            read.into_iter()
                .find(fits)
                .or_else(|| readers.min_by_key(|name| !stratum(name).is_some_and(|it| it.recursive)))
        })
    }

    /// Each way to name keys: by a relation's column of nodes, or else its first, and one of its other columns.
    pub(super) fn namings(&self, nodes: &[Domain]) -> Vec<Naming> {
        let of_relation = |&relation: &&'a str| {
            let columns = self.domains.of(relation);
            let key = columns.iter().position(|it| nodes.contains(it)).unwrap_or(0);
            let names = (0..columns.len()).filter(move |&name| columns[name] != columns[key]);
            names.map(move |name| Naming { relation: relation.into(), key, name })
        };
        self.relations.iter().flat_map(of_relation).collect()
    }

    pub(super) fn offers(&self, nodes: &[Domain]) -> Offers {
        let those =
            |fits: &dyn Fn(&str) -> bool| self.relations.iter().filter(|it| fits(it)).map(|&it| it.into()).collect();
        let offer = |naming: Naming| {
            let checked = &self.loaded.checked;
            let columns = headings(checked, &checked.relation(&naming.relation)?.signature, None);
            let label = match columns.len() {
                2 => naming.relation.clone(),
                _ => format!("{}: {}", naming.relation, columns[naming.name]),
            };
            Some(NamingOffer { naming, label })
        };
        Offers {
            edges: those(&|name| self.domains.ends(name).is_some()),
            values: those(&|name| self.domains.of(name).len() == 1),
            names: self.namings(nodes).into_iter().filter_map(offer).collect(),
        }
    }

    fn find(&self, name: &str) -> Option<&'a str> {
        self.relations.iter().copied().find(|it| *it == name)
    }

    /// A relation and all that it reads, the nearest first.
    fn read_by(&self, relation: &str) -> Vec<&'a str> {
        let (dependencies, mut used) = (self.loaded.checked.dependencies(), HashMap::<&str, Vec<&str>>::new());
        dependencies.iter().for_each(|it| used.entry(&it.head).or_default().push(&it.used));
        let (mut found, mut seen, mut next) = (vec![relation], HashSet::from([relation]), 0);
        while let Some(head) = found.get(next) {
            found.extend(used.get(head).into_iter().flatten().filter(|it| seen.insert(it)));
            next += 1;
        }
        let with_rows: HashSet<&'a str> = self.relations.iter().copied().collect();
        found.into_iter().filter_map(|name| with_rows.get(name).copied()).collect()
    }
}
