//! An evaluation's data as a graph: one relation gives the edges, one the nodes' values, and one the keys' names.

mod domains;
mod graph;
mod layers;
mod names;
mod part;
mod picture;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use datalogo_engine::{Control, Cycle, Ending, GroundAtom, StratumRun};
use datalogo_pops::Key;
use datalogo_program::Term;
use serde::{Deserialize, Deserializer, Serialize};

use self::domains::Domains;
use self::graph::{Graph, Node};
use self::layers::{Layers, Offers};
use self::names::{Names, Naming};
use self::picture::{Drawn, Light, Scene};
use crate::browse::{BrowseError, Browser, lock};

/// What to draw. A layer that is absent, or names a relation that will not do, is guessed; `null` leaves it out.
#[derive(Debug, Deserialize)]
pub struct DrawingRequest {
    /// The relation that the user is looking at.
    relation: String,
    /// A query, whose keys are selected if `around` is empty.
    query: Option<usize>,
    /// Of the stratum of `relation`.
    step: Option<u64>,
    edges: Option<String>,
    #[serde(default, deserialize_with = "given")]
    values: Option<Option<String>>,
    #[serde(default, deserialize_with = "given")]
    names: Option<Option<Naming>>,
    /// The selected nodes, by key or by name.
    #[serde(default)]
    around: Vec<String>,
    /// The tuples of a derivation.
    #[serde(default)]
    why: Vec<Tuple>,
}

#[derive(Debug, Deserialize)]
struct Tuple {
    relation: String,
    key: Vec<String>,
}

/// Tells `null` from an absent field.
fn given<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

/// The layers that were used, those that the user may pick, and a readable part of the graph.
#[derive(Debug, Serialize)]
pub struct Drawing {
    edges: Option<String>,
    values: Option<String>,
    names: Option<Naming>,
    offers: Offers,
    graph: Drawn,
}

#[derive(Debug, Default, Serialize)]
pub struct KeyNames {
    /// For each relation, the columns that hold the keys which have these names.
    columns: BTreeMap<String, Vec<usize>>,
    names: Vec<Option<String>>,
}

/// What is kept between drawings, so that moving the selection reads no whole relation.
#[derive(Debug, Default)]
pub(crate) struct Indexes {
    domains: OnceLock<Domains>,
    /// By the relation of the edges, its step, and the relation of the values.
    graph: Latest<(String, Option<u64>, Option<String>), Graph>,
    chosen_names: Latest<Naming, Option<(Naming, Names)>>,
    /// By the relation of the edges.
    guessed_names: Latest<String, Option<(Naming, Names)>>,
}

#[derive(Debug)]
struct Latest<K, V>(Mutex<Option<(K, Arc<V>)>>);

impl<K, V> Default for Latest<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V> Latest<K, V> {
    fn get(&self, key: K, make: impl FnOnce() -> Result<V, String>) -> Result<Arc<V>, String> {
        if let Some((_, value)) = lock(&self.0).as_ref().filter(|(known, _)| *known == key) {
            return Ok(value.clone());
        }
        let value = Arc::new(make()?);
        *lock(&self.0) = Some((key, value.clone()));
        Ok(value)
    }
}

impl Browser {
    pub fn draw(&self, request: &DrawingRequest, control: &Control) -> Result<Drawing, BrowseError> {
        let layers = self.layers(request)?;
        let Some(edges) = layers.edges(&request.relation, request.edges.as_deref()) else {
            let offers = layers.offers(&[]);
            return Ok(Drawing { edges: None, values: None, names: None, offers, graph: Drawn::default() });
        };
        let values = match &request.values {
            Some(None) => None,
            choice => layers.values(&request.relation, edges, choice.as_ref().and_then(Option::as_deref)),
        };
        let named = self.names(&layers, request, Some(edges), control)?;
        let (naming, names) = named.as_ref().as_ref().map(|(naming, names)| (naming.clone(), names)).unzip();

        let stratum = |name: &str| self.run_of(name).map(|run| run.stratum);
        let step = |name: &str| {
            request.step.filter(|_| stratum(name).is_some() && stratum(name) == stratum(&request.relation))
        };
        let snapshot = |name: &str| self.snapshot(name, step(name), control);
        let (edge_rows, value_rows) = (snapshot(edges)?, values.map(snapshot).transpose()?);
        let ends = layers.domains.ends(edges).expect("the edges are of a relation that can be drawn");
        let graph = self.indexes.graph.get((edges.into(), step(edges), values.map(Into::into)), || {
            let last = values.map(|name| self.snapshot(name, None, control)).transpose()?;
            let graph = Graph::new(edge_rows.rows(), ends, last.as_ref().map(|it| it.rows()), control);
            graph.ok_or_else(|| "it was cancelled".into())
        })?;
        let earlier = values.and_then(step).and(value_rows.as_ref()).map(|it| graph.rows_among(it.rows()));

        let selected = self.selected(request, &graph, names);
        let light = self.light(request, [values, Some(edges), Some(&request.relation)]);
        let scene = Scene {
            graph: &graph,
            edges: &edge_rows,
            ends,
            values: value_rows.as_ref(),
            value_rows: earlier.as_deref().unwrap_or(graph.value_rows()),
            names,
            layers: &layers,
        };
        Ok(Drawing {
            edges: Some(edges.into()),
            values: values.map(Into::into),
            names: naming,
            offers: layers.offers(&layers.domains.nodes(edges)),
            graph: scene.draw(selected, light),
        })
    }

    /// The names that a drawing would give these keys, which read as they would be typed.
    pub fn name_keys(
        &self,
        request: &DrawingRequest,
        keys: &[String],
        control: &Control,
    ) -> Result<KeyNames, BrowseError> {
        let layers = self.layers(request)?;
        let edges = layers.edges(&request.relation, request.edges.as_deref());
        let named = self.names(&layers, request, edges, control)?;
        let Some((naming, names)) = &*named else {
            return Ok(KeyNames { names: vec![None; keys.len()], ..KeyNames::default() });
        };
        let mut domains = edges.map(|it| layers.domains.nodes(it)).unwrap_or_default();
        domains.push(layers.domains.of(&naming.relation)[naming.key]);
        let columns = |&relation: &&str| {
            let columns = layers.domains.of(relation).iter().enumerate();
            let named: Vec<usize> = columns.filter(|(_, it)| domains.contains(it)).map(|(column, _)| column).collect();
            (!named.is_empty() && relation != naming.relation).then(|| (relation.to_owned(), named))
        };
        Ok(KeyNames {
            columns: layers.relations.iter().filter_map(columns).collect(),
            names: keys.iter().map(|text| names.of(&self.loaded.checked.key(text)?)).collect(),
        })
    }

    fn layers(&self, request: &DrawingRequest) -> Result<Layers<'_>, String> {
        let checked = &self.loaded.checked;
        checked.relation(&request.relation).ok_or_else(|| format!("there is no relation `{}`", request.relation))?;
        let runs = self.results.evaluation.strata.iter().filter(|run| !matches!(run.ending, Ending::Blocked(_)));
        let derived = runs.flat_map(|run| &run.relations).map(|rows| &rows.signature);
        let inputs = self.loaded.program.relations.iter().map(|it| &it.signature).filter(|it| !it.derived);
        Ok(Layers {
            loaded: &self.loaded,
            domains: self.indexes.domains.get_or_init(|| Domains::new(checked)),
            relations: inputs.chain(derived).map(|it| &*it.name).collect(),
        })
    }

    /// Names are guessed only from a relation that the rules join with the nodes.
    fn names(
        &self,
        layers: &Layers<'_>,
        request: &DrawingRequest,
        edges: Option<&str>,
        control: &Control,
    ) -> Result<Arc<Option<(Naming, Names)>>, String> {
        let is_valid = |it: &Naming| {
            layers.relations.contains(&&*it.relation) && it.key.max(it.name) < layers.domains.of(&it.relation).len()
        };
        let snapshot = |relation: &str| self.snapshot(relation, None, control);
        match (&request.names, edges.and_then(|it| Some((it, layers.domains.twins(it)?)))) {
            (Some(Some(naming)), _) if is_valid(naming) => self.indexes.chosen_names.get(naming.clone(), || {
                Ok(Some((naming.clone(), Names::new(snapshot(&naming.relation)?.rows(), naming))))
            }),
            (Some(None), _) | (_, None) => Ok(Arc::new(None)),
            (_, Some((edges, ends))) => self.indexes.guessed_names.get(edges.into(), || {
                let nodes = layers.domains.nodes(edges);
                let is_joined =
                    |it: &Naming| it.relation != edges && layers.domains.of(&it.relation)[it.key] == nodes[0];
                for naming in layers.namings(&nodes).into_iter().filter(is_joined) {
                    let (rows, edges) = (snapshot(&naming.relation)?, snapshot(edges)?);
                    if let Some(names) = Names::if_safe(rows.rows(), &naming, edges.rows(), ends) {
                        return Ok(Some((naming, names)));
                    }
                }
                Ok(None)
            }),
        }
    }

    fn selected(&self, request: &DrawingRequest, graph: &Graph, names: Option<&Names>) -> Vec<Node> {
        let checked = &self.loaded.checked;
        let read = |text: &String| checked.key(text).unwrap_or_else(|| Key::text(text));
        let constant = |term: &Term| if let Term::Const(key) = term { Some(key.clone()) } else { None };
        let keys: Vec<Key> = match request.query.and_then(|index| checked.queries.get(index)) {
            Some((_, query)) if request.around.is_empty() => query.arguments.iter().filter_map(constant).collect(),
            _ => request.around.iter().map(read).collect(),
        };
        let find = |key| graph.node(key).or_else(|| names?.keys_named(key).into_iter().find_map(|it| graph.node(it)));
        keys.iter().filter_map(find).collect()
    }

    /// The derivation, or else the cycle of the first of these relations that diverges.
    fn light(&self, request: &DrawingRequest, relations: [Option<&str>; 3]) -> Option<Light> {
        if !request.why.is_empty() {
            let atom = |Tuple { relation, key }: &Tuple| {
                let keys = key.iter().map(|text| self.loaded.checked.key(text)).collect::<Option<_>>()?;
                Some(GroundAtom { relation: relation.as_str().into(), keys })
            };
            return Some(Light::why(request.why.iter().filter_map(atom).collect()));
        }
        relations.into_iter().flatten().find_map(|name| self.cycle(name)).map(Light::cycle)
    }

    fn cycle(&self, relation: &str) -> Option<&Cycle> {
        match &self.run_of(relation)?.ending {
            Ending::Diverged(cycle) => Some(cycle),
            Ending::Blocked(needed) => self.cycle(needed),
            _ => None,
        }
    }

    fn run_of(&self, relation: &str) -> Option<&StratumRun> {
        self.find(relation).ok().map(|(run, _)| &self.results.evaluation.strata[run])
    }
}
