//! The view and the types of each relation, and queries with that shape.

use std::collections::HashMap;
use std::sync::Arc;

use datalogo_analysis::{Loaded, Span};
use datalogo_program::{self as program, KeyKind, Signature};

use crate::algebra::{Algebra, Order};
use crate::plan::Relation;
use crate::refusal::{Refusal, Translated};
use crate::rows::Rows;
use crate::scalar::{Scalar, Type, listed};

/// The types of the columns `k0`, `k1`, … and `v`.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) keys: Vec<Type>,
    pub(crate) value: Type,
}

/// Rows that each add a value to a tuple.
#[derive(Clone)]
pub(crate) struct Part<'p> {
    pub(crate) rows: Rows<'p>,
    pub(crate) keys: Vec<Scalar>,
    pub(crate) value: Scalar,
}

#[derive(Clone)]
pub(crate) struct Table<'p> {
    /// It has only letters, digits and `_`, and its number tells it from any other.
    pub(crate) view: String,
    pub(crate) algebra: Algebra<'p>,
    /// It widens as more rules are translated.
    pub(crate) shape: Shape,
    /// That of the tuples that a derived relation has without its rules, if there are any.
    pub(crate) given: Option<Shape>,
}

pub(crate) struct Tables<'p>(HashMap<Arc<str>, Table<'p>>);

impl<'p> Tables<'p> {
    pub(crate) fn new(loaded: &Loaded, relations: &[&'p program::Relation]) -> Result<Self, Refusal> {
        let mut tables = HashMap::new();
        for (index, relation) in relations.iter().enumerate() {
            let Signature { name, space, .. } = &*relation.signature;
            let algebra = Algebra::of(space).map_err(|it| it.at(place_of(loaded, name)))?;
            let hint: String = name.chars().filter(char::is_ascii_alphanumeric).take(40).collect();
            let shape = Shape::least(relation.signature.arity(), algebra);
            tables.insert(name.clone(), Table { view: format!("_dlo{index}_{hint}"), algebra, shape, given: None });
        }
        Ok(Self(tables))
    }

    pub(crate) fn get(&self, name: &str) -> &Table<'p> {
        &self.0[name]
    }

    pub(crate) fn get_mut(&mut self, name: &str) -> &mut Table<'p> {
        self.0.get_mut(name).expect("every relation has a table")
    }
}

/// The first statement that defines a relation.
pub(crate) fn place_of(loaded: &Loaded, name: &str) -> Span {
    let checked = &loaded.checked;
    let first = checked.relation(name).and_then(|it| it.declarations.iter().chain(&it.rules).chain(&it.facts).next());
    first.map_or_else(|| Span { path: checked.root().path.clone(), range: Default::default() }, |&id| checked.span(id))
}

impl Table<'_> {
    pub(crate) fn delta(&self) -> String {
        format!("{}_delta", self.view)
    }

    pub(crate) fn given_view(&self) -> String {
        format!("{}_given", self.view)
    }

    pub(crate) fn describe(&self, signature: &Signature, is_wanted: bool) -> Relation {
        let mut shape = self.shape.clone();
        for (of, column) in shape.keys.iter_mut().zip(&signature.columns) {
            if *of == Type::Never && column.kind == Some(KeyKind::Number) {
                *of = Type::Whole;
            }
        }
        Relation {
            name: signature.name.to_string(),
            view: self.view.clone(),
            empty: shape.union(&[]),
            is_wanted,
            is_rounded: shape.keys.contains(&Type::Double)
                || shape.value == Type::Double && !self.algebra.holds_infinity(),
        }
    }
}

impl Shape {
    pub(crate) fn least(arity: usize, algebra: Algebra<'_>) -> Self {
        Self { keys: vec![Type::Never; arity], value: algebra.least_type() }
    }

    pub(crate) fn widen(&mut self, part: &Part<'_>) -> Translated<()> {
        for (of, key) in self.keys.iter_mut().zip(&part.keys) {
            *of = of.join(key.of)?;
        }
        self.value.join(part.value.of).map(|of| self.value = of)
    }

    /// `k0, k1, `, with the last comma.
    pub(crate) fn key_names(&self) -> String {
        (0..self.keys.len()).map(|column| format!("k{column}, ")).collect()
    }

    pub(crate) fn group_by(&self) -> String {
        if self.keys.is_empty() {
            String::new()
        } else {
            format!("\nGROUP BY {}", self.key_names().trim_end_matches([',', ' ']))
        }
    }

    /// All the rows of the parts, in this shape.
    pub(crate) fn union(&self, parts: &[Part<'_>]) -> String {
        let select = |part: &Part<'_>| {
            let keys = part.keys.iter().zip(&self.keys).enumerate();
            let keys = keys.map(|(column, (key, &of))| format!("{} AS k{column}", key.exactly(of)));
            part.rows.select(&listed(keys.chain([format!("{} AS v", part.value.widened(self.value))])))
        };
        if parts.is_empty() {
            let (mut rows, keys) = (Rows::default(), vec![Scalar::never(); self.keys.len()]);
            rows.require("FALSE".into());
            return select(&Part { rows, keys, value: Scalar::never() });
        }
        Vec::from_iter(parts.iter().map(select)).join("\nUNION ALL\n")
    }

    /// One row for each tuple of the parts, whose value may be `zero`.
    pub(crate) fn totals(&self, parts: &[Part<'_>], algebra: Algebra<'_>, order: Order) -> String {
        let total = algebra.total(&Scalar::new(self.value, "v"), order);
        format!("SELECT {}{total} AS v\nFROM {}{}", self.key_names(), nested(&self.union(parts)), self.group_by())
    }

    /// The tuples of a query that are not `zero`, with these columns after the value.
    pub(crate) fn nonzero(&self, query: &str, algebra: Algebra<'_>, more: &str) -> String {
        let is_listed = algebra.is_not_zero(&Scalar::new(self.value, "v"));
        format!("SELECT {}v{more}\nFROM {}\nWHERE {is_listed}", self.key_names(), nested(query))
    }
}

impl Part<'_> {
    /// The rows of a view or a nested query.
    pub(crate) fn reading(source: &str, shape: &Shape) -> Self {
        let mut rows = Rows::default();
        let (keys, value) = rows.join(source, shape, &[]);
        Self { rows, keys, value }
    }
}

/// A query in brackets.
pub(crate) fn nested(query: &str) -> String {
    format!("(\n  {}\n)", query.replace('\n', "\n  "))
}
