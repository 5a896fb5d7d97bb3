//! The clause `acyclic`: where it may stand, whether the data keeps its promise, and the fix that adds it.

use std::collections::VecDeque;
use std::sync::Arc;

use datalogo_engine::GroundAtom;
use datalogo_program::{Facts, KeyId, Keys, Signature, components};
use datalogo_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::finding::Finding;
use crate::item::Declaration;
use crate::print::quoted;
use crate::rewrite::column_names;
use crate::{Checked, Code, Diagnostic, Edit, Fix, FixKind, Loaded, Related, RelationInfo, Span, StratumInfo};

const MAX_LINKS_SHOWN: usize = 12;

pub(crate) fn misplaced(declaration: &Declaration, signature: &Signature) -> Option<Finding> {
    let (site, name) = (declaration.acyclic?, &signature.name);
    if signature.arity() < 2 {
        let title = format!("`acyclic` speaks of the first two columns, and `{name}` has fewer");
        return Some(Finding::new(Code::Type, site, title).help("remove the clause"));
    }
    signature.derived.then(|| {
        Finding::new(Code::Type, site, format!("`acyclic` is checked on facts and data files, and `{name}` has rules"))
            .help("put the clause on the relation that holds the data, and let the recursion read that one")
    })
}

/// The error, if the relation is declared acyclic and these facts of it form a cycle.
pub(crate) fn check(loaded: &Loaded, relation: &RelationInfo, facts: &[Arc<Facts>]) -> Option<Diagnostic> {
    let (signature, span) = (&relation.signature, loaded.checked.acyclic_clause(relation)?);
    let cycle = (signature.arity() >= 2).then(|| Graph::new(signature, facts).cycle())??;
    let atom =
        |link: &Link| GroundAtom { relation: signature.name.clone(), keys: facts[link.table].tuple_keys(link.row) };
    let atoms: Vec<GroundAtom> = cycle.iter().take(MAX_LINKS_SHOWN).map(atom).collect();
    let mut keys: Vec<String> = atoms.iter().map(|atom| quoted(&atom.keys[0])).collect();
    keys.extend((cycle.len() > atoms.len()).then(|| format!("… ({} more)", cycle.len() - atoms.len())));
    let title =
        format!("`{}` is declared acyclic, but has the cycle {} → {}", signature.name, keys.join(" → "), keys[0]);
    let related = |atom: &GroundAtom| {
        let place = loaded.places_of(atom).into_iter().next()?;
        Some(Related { place, message: format!("{} is on the cycle", quoted(atom)) })
    };
    Some(Diagnostic {
        label: "the data breaks this promise".into(),
        related: atoms.iter().filter_map(related).collect(),
        help: Some("take one of these tuples out of the data, or remove `acyclic`".into()),
        ..Diagnostic::new(Code::Data, span, title)
    })
}

/// Offers the clause as a fix for the stratum's `unstable-pops`, where it would help and this data allows it.
pub(crate) fn offer(loaded: &mut Loaded, info: &StratumInfo, facts: &[Vec<Arc<Facts>>]) {
    let (checked, candidates) = (&loaded.checked, &info.any_data.mended_by_acyclic);
    if candidates.is_empty() {
        return;
    }
    let spans = info.any_data.warned_at(checked, info);
    let is_its_warning = |it: &&mut Diagnostic| it.code == Code::UnstablePops && spans.contains(&it.span);
    let Some(warning) = loaded.diagnostics.iter_mut().find(is_its_warning) else { return };
    let mut relations = candidates.iter().map(|&it| checked.by_name[&info.stratum.scope.relations[it].name]);
    let allowed = relations.find(|&it| Graph::new(&checked.relations[it].signature, &facts[it]).cycle().is_none());
    let Some(relation) = allowed.map(|index| &checked.relations[index]) else { return };
    let name = &relation.signature.name;
    let advice = format!("`{name}` has no cycle in this data; if it never has, declare it `acyclic`");
    warning.help = Some(warning.help.iter().fold(advice, |advice, rest| format!("{advice}. Otherwise, {rest}")));
    let title = format!("Declare `{name}` acyclic");
    let fix = declare(checked, relation).map(|edit| Fix {
        title,
        edits: vec![edit],
        keeps_meaning: false,
        kind: FixKind::Mend,
    });
    let before_allow = warning.fixes.partition_point(|it| it.kind != FixKind::Accept);
    warning.fixes.splice(before_allow..before_allow, fix);
}

fn declare(checked: &Checked, relation: &RelationInfo) -> Option<Edit> {
    let Some(&declaration) = relation.declarations.first() else {
        let Signature { name, columns, space, .. } = &*relation.signature;
        let line = format!("rel {name}({}): {space} acyclic.", column_names(columns.len(), &[]).join(", "));
        return Some(checked.sources().statement_above(*relation.facts.first()?, &line));
    };
    let statement = checked.span(declaration);
    let before_stop = TextRange::empty(statement.range.end() - TextSize::of('.'));
    Some(Edit { span: Span { range: before_stop, ..statement }, replacement: " acyclic".into() })
}

/// A row, as an edge from its first key to its second.
#[derive(Clone, Copy)]
struct Link {
    from: usize,
    to: usize,
    table: usize,
    row: usize,
}

struct Graph {
    nodes: usize,
    links: Vec<Link>,
}

impl Graph {
    /// A row whose value is `bot` lists no tuple.
    fn new(signature: &Signature, tables: &[Arc<Facts>]) -> Self {
        let (mut keys, mut nodes, mut links) = (Keys::default(), FxHashMap::<KeyId, usize>::default(), Vec::new());
        for (table, facts) in tables.iter().enumerate() {
            // Each table has a dictionary of its own.
            let shared: Vec<KeyId> = facts.keys.interned().iter().map(|key| keys.intern(key)).collect();
            for row in (0..facts.len()).filter(|&row| facts.values().get(row) != *signature.space.bot()) {
                let [from, to] = [0, 1].map(|column| {
                    let (id, next) = (facts.tuple(row)[column], nodes.len());
                    *nodes.entry(id.index().map_or(id, |index| shared[index])).or_insert(next)
                });
                links.push(Link { from, to, table, row });
            }
        }
        Self { nodes: nodes.len(), links }
    }

    /// A shortest cycle through the first row that lies on any.
    fn cycle(&self) -> Option<Vec<Link>> {
        let mut part_of = vec![0; self.nodes];
        for (index, part) in components(self.nodes, self.links.iter().map(|it| (it.from, it.to))).iter().enumerate() {
            part.iter().for_each(|&node| part_of[node] = index);
        }
        let first = *self.links.iter().find(|link| part_of[link.from] == part_of[link.to])?;
        let mut entering = vec![Vec::new(); self.nodes];
        self.links.iter().for_each(|link| entering[link.to].push(link));
        // Breadth first and backwards, so that each node learns its next link on the way to the start.
        let (mut onward, mut pending) = (vec![None; self.nodes], VecDeque::from([first.from]));
        while let Some(node) = pending.pop_front() {
            for &link in &entering[node] {
                if link.from != first.from && onward[link.from].is_none() {
                    onward[link.from] = Some(*link);
                    pending.push_back(link.from);
                }
            }
        }
        Some(std::iter::successors(Some(first), |link| onward[link.to]).collect())
    }
}
