//! What `why` needs of the text: the atom that a user means, and the places of facts.

use std::sync::Arc;

use datalogo_engine::GroundAtom;
use datalogo_pops::{Key, Space, Value};
use datalogo_program::{Column, Facts, KeyId, Scope, Signature, Term};
use datalogo_syntax::TextSize;
use rustc_hash::FxHashMap;

use crate::item::{Head, Item, Kind, Node};
use crate::typing::Typer;
use crate::words::listed;
use crate::{Checked, Loaded, Place, closest, counted, lower};

/// Why some text is not a tuple of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AtomError {
    pub message: String,
    pub help: Option<String>,
}

impl Checked {
    /// Reads an atom without variables, as a query would. A final full stop is allowed.
    pub fn ground_atom(&self, text: &str) -> Result<GroundAtom, AtomError> {
        let text = text.trim().trim_start_matches("?-").trim_start();
        let pieces = [(text, "\n."), (text, ""), (text.trim_end_matches('.'), "().")];
        let pieces = pieces.map(|(atom, end)| lower::piece(&format!("?- {atom}{end}")));
        let head = pieces.iter().find_map(|piece| match &piece.statements[..] {
            [only] if piece.errors.is_empty() => Some(&*only.item).filter(|item| matches!(item, Item::Query(..))),
            _ => None,
        });
        let Some(Item::Query(head, _)) = head else {
            let help = "write a relation and its keys, such as `Road(a, \"New York\")`, and no value";
            return Err(AtomError { message: format!("`{text}` is not an atom"), help: Some(help.into()) });
        };
        self.tuple_of(head)
    }

    /// Reads one key, as it would be typed.
    pub fn key(&self, text: &str) -> Option<Key> {
        let piece = lower::piece(&format!("?- Key({text}\n)."));
        let [statement] = &piece.statements[..] else { return None };
        let Item::Query(head, _) = &*statement.item else { return None };
        let signature = Signature {
            name: "Key".into(),
            columns: vec![Column::default()],
            space: Space::bool().clone(),
            tolerance: None,
            derived: false,
            nonzero_columns: Vec::new(),
            defined_columns: Vec::new(),
        };
        self.tuple_in(&Arc::new(signature), head).ok().filter(|_| piece.errors.is_empty())?.keys.pop()
    }

    fn tuple_of(&self, head: &Head) -> Result<GroundAtom, AtomError> {
        self.tuple_in(&self.relation(&head.name).ok_or_else(|| self.unknown_relation(&head.name))?.signature, head)
    }

    fn tuple_in(&self, signature: &Arc<Signature>, head: &Head) -> Result<GroundAtom, AtomError> {
        let name = &head.name;
        if signature.arity() != head.arguments.len() {
            let (wanted, given) = (counted(signature.arity() as u64, "key"), head.arguments.len());
            let columns: Option<Vec<&str>> = signature.columns.iter().map(|it| it.name.as_deref()).collect();
            let help = columns.map(|columns| format!("it is `{name}({})`", columns.join(", ")));
            return Err(AtomError { message: format!("`{name}` takes {wanted}, and this atom has {given}"), help });
        }
        let is_variable = |node: &Node| matches!(node.kind, Kind::Variable(_) | Kind::Wildcard);
        if let Some(argument) = head.arguments.iter().find(|argument| argument.any(is_variable)) {
            let is_name = matches!(argument.kind, Kind::Variable(_));
            let verb = if is_variable(argument) { "is" } else { "has" };
            return Err(AtomError {
                message: format!("`{argument}` {verb} a variable, and `why` explains one tuple"),
                help: is_name.then(|| format!("for the text, put it in double quotes: `\"{argument}\"`")),
            });
        }
        let scope = Scope { relations: vec![signature.clone()], members: 0 };
        let mut head = head.clone();
        head.arguments
            .iter_mut()
            .for_each(|argument| _ = self.environment.functions.resolve_node(argument, &|name| self.has_no_keys(name)));
        let query = Typer::new(&scope).query(&head).map_err(|it| AtomError { message: it.title, help: it.help })?;
        let keys =
            query.arguments.into_iter().filter_map(|it| if let Term::Const(key) = it { Some(key) } else { None });
        Ok(GroundAtom { relation: query.relation, keys: keys.collect() })
    }

    fn unknown_relation(&self, name: &str) -> AtomError {
        let names = || self.relations.iter().map(|relation| &*relation.signature.name);
        let help = match closest(name, names()) {
            Some(near) => Some(format!("did you mean `{near}`?")),
            None => names().next().map(|_| format!("it has {}", listed(names()))),
        };
        AtomError { message: format!("the program has no relation `{name}`"), help }
    }

    /// The tuple that the query, `expect` or fact at an offset names: the one under the offset, or else its first.
    pub fn ground_atom_at(&self, offset: TextSize) -> Option<GroundAtom> {
        let statement = &self.root().statements[self.root().statement_at(offset)?];
        let mut sites: Vec<_> = match statement.item() {
            Item::Fact(fact) => return self.tuple_of(&fact.head).ok(),
            Item::Query(head, _) => return self.tuple_of(head).ok(),
            Item::Expect(_, uses) => uses.iter().filter(|used| used.is_relation(|_| true)).map(|it| it.site).collect(),
            _ => return None,
        };
        sites.sort_by_key(|&site| !statement.range_of(site).contains_inclusive(offset));
        sites.into_iter().find_map(|site| self.ground_atom(&self.root().text[statement.range_of(site)]).ok())
    }
}

impl Loaded {
    /// The facts and rows that list each of these tuples, with their values. It reads each table once.
    pub fn listings(&self, atoms: &[&GroundAtom]) -> FxHashMap<GroundAtom, Vec<(Place, Value)>> {
        let mut by_relation = FxHashMap::<&Arc<str>, Vec<&GroundAtom>>::default();
        atoms.iter().for_each(|atom| by_relation.entry(&atom.relation).or_default().push(atom));
        let mut found = FxHashMap::<GroundAtom, Vec<_>>::default();
        let mut scan = |facts: &Facts, atoms: &[&GroundAtom], place: &dyn Fn(u32) -> Place| {
            let ids = |atom: &GroundAtom| atom.keys.iter().map(|key| facts.keys.find(key)).collect::<Option<_>>();
            let wanted: FxHashMap<Vec<KeyId>, _> = atoms.iter().filter_map(|&atom| Some((ids(atom)?, atom))).collect();
            for (row, &atom) in (0..facts.len()).filter_map(|row| Some((row, wanted.get(facts.tuple(row))?))) {
                found.entry(atom.clone()).or_default().push((place(facts.origin(row)), facts.values().get(row)));
            }
        };
        for (name, atoms) in by_relation {
            let Some(relation) = self.checked.relation(name) else { continue };
            if let Some(facts) = relation.rows() {
                scan(facts, &atoms, &|index| Place::Text(self.checked.span(relation.facts[index as usize])));
            }
            for table in self.tables.iter().filter(|table| table.relation == *name) {
                scan(&table.facts, &atoms, &|line| Place::Row { path: table.source.path.clone(), line });
            }
        }
        found
    }
}
