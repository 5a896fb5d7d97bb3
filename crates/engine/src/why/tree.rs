//! Joins the reasons of tuples into a tree that a person can read.

use std::rc::Rc;

use datalogo_program::Keys;
use rustc_hash::{FxHashMap, FxHashSet};

use super::past::{Moment, Past};
use super::ranks::{self, Ranks, UNFOUNDED, is_absent, is_recursive};
use super::reasons::Reason;
use super::{Basis, Claim, Finding, Node, Question, terms};
use crate::budget::Limit;
use crate::contributions::Premise;
use crate::store::Store;

/// Without a given depth, the tree is the deepest that has at most this many nodes for each unit of width.
const NODES_PER_WIDTH: usize = 16;
const MAX_DEFAULT_DEPTH: usize = 12;

/// A route through tuples that nothing lists may have no end: `Even(3)`, `Even(1)`, `Even(-1)`, … It gets a step for
/// each row of the tables, and so many more. Keys that grow slow it down, so each so many bytes count as a step too.
const UNLISTED_STEPS: usize = 100_000;
const BYTES_PER_STEP: usize = 128;

/// A reason with its choices made.
#[derive(Clone)]
enum Item {
    Tuple(Moment, bool),
    Line(Box<Claim>, Vec<Item>),
}

#[derive(Clone)]
struct Step {
    basis: Basis,
    items: Vec<Item>,
    /// The one tuple of its own stratum that it rests on, if there is just one, and whether that is under `not`.
    next: Option<(Moment, bool)>,
}

struct Grower<'a, 'p> {
    store: &'a mut Store<'p>,
    past: Past,
    width: usize,
    max_unlisted: usize,
    ranks: Ranks,
    steps: FxHashMap<Moment, Rc<Step>>,
    shown: FxHashSet<Moment>,
    path: FxHashSet<Moment>,
    nodes: usize,
    is_cut: bool,
}

pub(super) fn grow(store: &mut Store<'_>, past: Past, root: Premise, question: &Question) -> Result<Node, Limit> {
    let root = &past.moment(store, None, root);
    let (ranks, steps, shown, path) = Default::default();
    let width = question.width.max(1);
    let rows: usize = store.relations.iter().flat_map(|relation| &relation.listed).map(|table| table.len()).sum();
    let max_unlisted = rows + UNLISTED_STEPS;
    let mut grower = Grower { store, past, width, max_unlisted, ranks, steps, shown, path, nodes: 0, is_cut: false };
    if let Some(depth) = question.depth {
        return grower.tree(root, depth.min(Question::MAX_DEPTH));
    }
    let mut tree = grower.tree(root, 1)?;
    for depth in 2..=MAX_DEFAULT_DEPTH {
        if !grower.is_cut {
            break;
        }
        let deeper = grower.tree(root, depth)?;
        if depth > 2 && grower.nodes > width.max(Question::DEFAULT_WIDTH).saturating_mul(NODES_PER_WIDTH) {
            break;
        }
        tree = deeper;
    }
    Ok(tree)
}

impl Grower<'_, '_> {
    fn tree(&mut self, root: &Moment, depth: usize) -> Result<Node, Limit> {
        self.shown.clear();
        (self.nodes, self.is_cut) = (0, false);
        self.tuple(root, false, depth)
    }

    fn node(&mut self, mut claim: Claim, children: Vec<Node>) -> Result<Node, Limit> {
        if let Claim::Tuple { value, .. }
        | Claim::Term { value, .. }
        | Claim::MoreTerms { value, .. }
        | Claim::Part { finding: Finding::Is(value), .. } = &mut claim
        {
            *value = self.store.weighed_value(value.clone());
        }
        self.nodes += 1;
        self.store.meter.spend(1)?;
        self.store.meter.fits(self.nodes * 1024 + self.steps.len() * 384)?;
        Ok(Node { claim, children, route: Vec::new() })
    }

    fn tuple_node(&mut self, tuple: &Moment, negated: bool, basis: Basis, children: Vec<Node>) -> Result<Node, Limit> {
        let (value, Premise { relation, tuple: keys }) = (self.past.value(self.store, tuple)?, &tuple.tuple);
        let is_earlier = tuple.step.is_some() && value != self.store.lookup(*relation, keys)?;
        let node = self.node(Claim::Tuple { atom: tuple.tuple.named(self.store), value, basis, negated }, children)?;
        Ok(if is_earlier { Node { claim: Claim::Earlier(node.claim.into()), ..node } } else { node })
    }

    fn is_listed(&self, Premise { relation, tuple }: &Premise) -> bool {
        self.store.relations[*relation].listed.as_ref().is_some_and(|table| table.find(tuple).is_some())
    }

    /// The basis of a tuple that gets no children here.
    fn as_leaf(&self, tuple: &Moment, negated: bool) -> Result<Option<Basis>, Limit> {
        let premise = &tuple.tuple;
        Ok(if !self.store.signature(premise.relation).derived {
            let is_listed = self.store.facts(premise.relation).find(&premise.tuple).is_some();
            Some(if is_listed { Basis::Facts } else { Basis::Missing })
        } else if tuple.step == Some(0) || negated && tuple.step.is_none() && is_absent(self.store, premise)? {
            Some(Basis::Missing)
        } else if self.path.contains(tuple) {
            Some(Basis::Cycle)
        } else {
            self.shown.contains(tuple).then_some(Basis::Above)
        })
    }

    fn tuple(&mut self, tuple: &Moment, negated: bool, depth: usize) -> Result<Node, Limit> {
        if let Some(basis) = self.as_leaf(tuple, negated)? {
            return self.tuple_node(tuple, negated, basis, Vec::new());
        } else if depth == 0 {
            self.is_cut = true;
            return self.tuple_node(tuple, negated, Basis::TooDeep, Vec::new());
        }
        let (mut chain, mut end) = (Vec::<(Moment, bool, Rc<Step>)>::new(), None);
        let (mut next, mut listed, mut unlisted) = (Some((tuple.clone(), negated)), 0, 0);
        while let Some((tuple, negated)) = next.take() {
            if let Some(basis) = self.as_leaf(&tuple, negated)? {
                // A sum would name it twice running, so there it is an ordinary child.
                match chain.last_mut() {
                    Some((_, _, last)) if matches!(last.basis, Basis::Sum(_)) => Rc::make_mut(last).next = None,
                    _ => end = Some(self.tuple_node(&tuple, negated, basis, Vec::new())?),
                }
                break;
            }
            if self.is_listed(&tuple.tuple) {
                listed = chain.len() + 1;
            } else {
                let bytes = tuple.tuple.tuple.iter().map(|&key| Keys::bytes_of(&self.store.key(key))).max();
                unlisted += 1 + bytes.unwrap_or(0) / BYTES_PER_STEP;
            }
            // Of a route without end, only the near part tells the reader anything.
            let kept = self.width.saturating_add(listed);
            if unlisted > self.max_unlisted && kept < chain.len() {
                let rest = chain.split_off(kept);
                rest.iter().for_each(|(tuple, ..)| _ = self.path.remove(tuple));
                end = Some(self.tuple_node(&rest[0].0, rest[0].1, Basis::TooDeep, Vec::new())?);
                break;
            }
            let step = self.step(&tuple)?;
            next.clone_from(&step.next);
            self.path.insert(tuple.clone());
            chain.push((tuple, negated, step));
        }
        let mut route = self.route(&chain, depth - 1)?;
        chain.iter().for_each(|(tuple, ..)| _ = self.path.remove(tuple));
        route.extend(end);
        let first = route.remove(0);
        Ok(Node { route, ..first })
    }

    fn route(&mut self, chain: &[(Moment, bool, Rc<Step>)], depth: usize) -> Result<Vec<Node>, Limit> {
        let kept = self.width.saturating_mul(2);
        let middle = Some(kept..chain.len().saturating_sub(kept)).filter(|middle| middle.len() > 1).unwrap_or(0..0);
        let mut nodes = Vec::new();
        // A route is read from its start, so that is where a tuple is first shown.
        for (index, (tuple, negated, step)) in chain.iter().enumerate().rev() {
            if !middle.contains(&index) {
                self.shown.insert(tuple.clone());
                let children = self.items(&step.items, step, depth, false)?;
                nodes.push(self.tuple_node(tuple, *negated, step.basis.clone(), children)?);
            } else if index == middle.start {
                nodes.push(self.node(Claim::MoreSteps { count: middle.len() as u64 }, Vec::new())?);
            }
        }
        nodes.reverse();
        Ok(nodes)
    }

    /// The route's next tuple stands beside it anyway, so only a term, which would look incomplete without it, repeats it.
    fn items(&mut self, items: &[Item], step: &Step, depth: usize, in_term: bool) -> Result<Vec<Node>, Limit> {
        let mut nodes = Vec::new();
        for item in items {
            match item {
                Item::Tuple(tuple, negated) if step.next.as_ref().is_some_and(|(next, _)| next == tuple) => {
                    if in_term {
                        nodes.push(self.tuple_node(tuple, *negated, Basis::Below, Vec::new())?);
                    }
                }
                Item::Tuple(tuple, negated) => nodes.push(self.tuple(tuple, *negated, depth)?),
                Item::Line(claim, items) => {
                    let children = self.items(items, step, depth, matches!(**claim, Claim::Term { .. }))?;
                    nodes.push(self.node((**claim).clone(), children)?);
                }
            }
        }
        Ok(nodes)
    }

    fn step(&mut self, tuple: &Moment) -> Result<Rc<Step>, Limit> {
        if let Some(step) = self.steps.get(tuple) {
            return Ok(step.clone());
        }
        let (basis, reason) = self
            .past
            .before(self.store, tuple, |store, context| terms::of_tuple(store, context, &tuple.tuple, self.width))?;
        if reason.has_choice() && tuple.step.is_none() && !is_absent(self.store, &tuple.tuple)? {
            ranks::rank(self.store, &tuple.tuple, &mut self.ranks)?;
        }
        let mut items = Vec::new();
        self.choose(tuple, reason, &mut items);
        let basis = basis.unwrap_or_else(|| hoist_term(&mut items));
        if let Basis::Sum(_) = basis {
            items = items.into_iter().map(|item| self.without_idle_term(item)).collect::<Result<_, _>>()?;
        }
        let mut recursive = Vec::new();
        self.recursive_tuples(tuple, &items, &mut recursive);
        let step = Rc::new(Step { basis, items, next: recursive.pop().filter(|_| recursive.is_empty()) });
        self.steps.insert(tuple.clone(), step.clone());
        self.store.meter.fits(self.steps.len() * 384)?;
        Ok(step)
    }

    fn choose(&self, head: &Moment, reason: Reason, items: &mut Vec<Item>) {
        match reason {
            Reason::Tuple(tuple, negated) => {
                items.push(Item::Tuple(self.past.moment(self.store, Some(head), tuple), negated))
            }
            Reason::All(parts) => parts.into_iter().for_each(|part| self.choose(head, part, items)),
            Reason::Any(parts) => {
                let best = parts.into_iter().min_by_key(|part| self.height(head, part));
                best.into_iter().for_each(|part| self.choose(head, part, items));
            }
            Reason::Line(claim, parts) => {
                let mut inner = Vec::new();
                self.choose(head, Reason::All(parts), &mut inner);
                items.push(Item::Line(claim, inner));
            }
        }
    }

    fn height(&self, head: &Moment, reason: &Reason) -> u32 {
        let heights = reason.parts().iter().map(|part| self.height(head, part));
        match reason {
            Reason::Tuple(tuple, _) if is_recursive(self.store, &head.tuple, tuple) => match self.ranks.get(tuple) {
                _ if head.step.is_some() => {
                    self.past.moment(self.store, Some(head), tuple.clone()).step.unwrap_or(0) as u32
                }
                Some(&rank) => rank,
                None if is_absent(self.store, tuple) == Ok(true) => 0,
                None => UNFOUNDED,
            },
            Reason::Any(_) => heights.min().unwrap_or(0),
            _ => heights.max().unwrap_or(0),
        }
    }

    /// A term that is just one tuple needs no line of its own.
    fn without_idle_term(&self, item: Item) -> Result<Item, Limit> {
        if let Item::Line(claim, inner) = &item
            && let (Claim::Term { value, .. }, [Item::Tuple(tuple, false)]) = (&**claim, &inner[..])
            && self.past.value(self.store, tuple)? == *value
        {
            return Ok(Item::Tuple(tuple.clone(), false));
        }
        Ok(item)
    }

    fn recursive_tuples(&self, head: &Moment, items: &[Item], found: &mut Vec<(Moment, bool)>) {
        for item in items {
            match item {
                Item::Tuple(tuple, negated)
                    if tuple.step != Some(0) && is_recursive(self.store, &head.tuple, &tuple.tuple) =>
                {
                    found.push((tuple.clone(), *negated));
                }
                Item::Tuple(..) => {}
                Item::Line(_, inner) => self.recursive_tuples(head, inner, found),
            }
        }
    }
}

/// Where one term accounts for a tuple, the tuple's line stands for that term's.
fn hoist_term(items: &mut Vec<Item>) -> Basis {
    let mut rest = std::mem::take(items).into_iter();
    let Some(Item::Line(claim, inner)) = rest.next() else { return Basis::NoTerm };
    *items = inner.into_iter().chain(rest).collect();
    if let Claim::Term { rule, .. } = *claim { Basis::Rule(rule) } else { Basis::Facts }
}
