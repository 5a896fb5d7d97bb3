//! Whether something moves one way along every cycle of the rules, so that no ground atom can depend on itself.
//!
//! It looks for a ranking: a measure of each relation's atoms that never moves back and moves at least once. The
//! dependencies where it moves are on no ground cycle; the rest need another ranking, until no cycle is left.

pub(super) mod invariants;
mod knowledge;
mod measures;

use std::collections::BTreeSet;

use datalogo_pops::Space;
use datalogo_program::{Atom, Blank, Expr, ExprKind, Rule, Site, Stratum, Support, Supports, components};

use self::knowledge::{Knowledge, Sources};
pub(super) use self::measures::Gauge;
use self::measures::Measure;
use super::algebra::{Form, alternatives};
use super::inequalities::Ceiling;
use super::premises::Premises;
use crate::finding::Spot;
use crate::words::listed;

const MAX_ALTERNATIVES: usize = 32;
/// How many comparisons of two measures the search may make.
const FUEL: u32 = 300_000;

/// A head's dependency on a recursive atom.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub(super) head: usize,
    pub(super) used: usize,
    /// For each measure of the head and of the atom, the columns first: the ceilings of the atom's minus the head's,
    /// and the reverse.
    moves: Vec<Vec<[Ceiling; 2]>>,
}

/// What a ranking that was found rests on.
#[derive(Default)]
pub(super) struct Ranking {
    has_columns: bool,
    gauges: BTreeSet<Gauge>,
}

impl Ranking {
    pub(super) fn describe(&self, stratum: &Stratum) -> String {
        if self.gauges.is_empty() {
            return "a key moves one way along every cycle, up to a limit".into();
        }
        let (mut depths, mut values) = (Vec::new(), Vec::new());
        for gauge in &self.gauges {
            match *gauge {
                Gauge::Depth(relation) => depths.push(&stratum.scope.relations[relation].name),
                Gauge::Value(relation) => values.push(&stratum.scope.relations[relation].name),
            }
        }
        let ways = [
            (!depths.is_empty()).then(|| format!("along the acyclic {}", listed(depths))),
            (!values.is_empty()).then(|| format!("in the values of {}", listed(values))),
            self.has_columns.then(|| "in a key".into()),
        ];
        format!("every cycle of its rules moves one way {}", Vec::from_iter(ways.into_iter().flatten()).join(" or "))
    }
}

/// For the dependencies on the recursive atoms that `counts` picks.
pub(super) fn ranking(stratum: &Stratum, premises: &Premises, counts: &dyn Fn(Spot) -> bool) -> Option<Ranking> {
    find(stratum, premises, counts, &|_, _| true)
}

/// Whether a ranking can do with the columns that hold finitely many keys, and with gauges, which give finitely many
/// numbers. Then no derivation is deeper than their combinations are many.
pub(super) fn has_finite_depth(
    stratum: &Stratum,
    premises: &Premises,
    is_finite: &dyn Fn(usize, usize) -> bool,
) -> bool {
    find(stratum, premises, &|_| true, is_finite).is_some()
}

/// Each with its atom, and with the columns as its only measures; `None` if they are too many to follow.
pub(super) fn edges(stratum: &Stratum) -> Option<Vec<(Spot, Edge)>> {
    let sources = Sources { stratum, premises: &Premises::default(), reads_gauges: false };
    let mut search = Search::new(sources, measures::columns(stratum), &|_| true, &|_, _| true);
    search.visit_rules()?;
    Some(search.edges)
}

/// The columns alone are tried first: they are quicker, and give the plainer reason.
fn find(
    stratum: &Stratum,
    premises: &Premises,
    counts: &dyn Fn(Spot) -> bool,
    may_rank: &dyn Fn(usize, usize) -> bool,
) -> Option<Ranking> {
    let attempt = |measures, reads_gauges| {
        let mut search = Search::new(Sources { stratum, premises, reads_gauges }, measures, counts, may_rank);
        search.visit_rules()?;
        let mut edges: Vec<Edge> = std::mem::take(&mut search.edges).into_iter().map(|(_, edge)| edge).collect();
        edges.sort_unstable();
        edges.dedup();
        search.rank(edges.iter().collect())
    };
    attempt(measures::columns(stratum), false).or_else(|| attempt(measures::with_gauges(stratum, premises)?, true))
}

struct Search<'a> {
    stratum: &'a Stratum,
    sources: Sources<'a>,
    /// For each member.
    measures: Vec<Vec<Measure<'a>>>,
    counts: &'a dyn Fn(Spot) -> bool,
    /// Of a member and a column.
    may_rank: &'a dyn Fn(usize, usize) -> bool,
    fuel: u32,
    edges: Vec<(Spot, Edge)>,
}

impl<'a> Search<'a> {
    fn new(
        sources: Sources<'a>,
        measures: Vec<Vec<Measure<'a>>>,
        counts: &'a dyn Fn(Spot) -> bool,
        may_rank: &'a dyn Fn(usize, usize) -> bool,
    ) -> Self {
        Self { stratum: sources.stratum, sources, measures, counts, may_rank, fuel: FUEL, edges: Vec::new() }
    }

    fn visit_rules(&mut self) -> Option<()> {
        let Stratum { rules, scope, .. } = self.stratum;
        rules
            .iter()
            .try_for_each(|rule| self.visit(rule, &rule.body, &scope.relations[rule.head].space, &mut Vec::new()))
    }

    fn spend(&mut self, cost: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(u32::try_from(cost).ok()?)?;
        Some(())
    }

    /// `context` holds wherever `expr` makes a difference to the rule's value.
    fn visit(&mut self, rule: &Rule, expr: &'a Expr, space: &'a Space, context: &mut Vec<Support<'a>>) -> Option<()> {
        if !expr.mentions_member(self.stratum.scope.members) {
            return Some(());
        }
        let supports = Supports::in_stratum(self.stratum);
        let needed = match &expr.kind {
            ExprKind::Atom(atom) => return self.add_edges(rule, (atom, expr.site), context),
            ExprKind::Mul(_) if space.laws().zero_absorbs => supports.outside(expr, space, Blank::Zero),
            ExprKind::Guard { .. } => supports.outside(expr, space, Blank::Zero),
            ExprKind::Aggregate(aggregate) => supports.outside(aggregate.range().1, Space::bool(), Blank::Zero),
            _ => Support::Everywhere,
        };
        context.push(self.sources.about_order(needed));
        let mut outcome = Some(());
        expr.each_operand(space, &mut |operand, space| {
            outcome = outcome.and_then(|()| self.visit(rule, operand, space, context))
        });
        context.pop();
        outcome
    }

    fn add_edges(&mut self, rule: &Rule, (atom, site): (&'a Atom, Site), context: &[Support<'a>]) -> Option<()> {
        let spot = Spot::in_rule(rule, site);
        if !(self.counts)(spot) {
            return Some(());
        }
        let pairs = self.measures[rule.head].len() * self.measures[atom.relation].len();
        for parts in alternatives(&Support::and(context.iter().rev().cloned()), MAX_ALTERNATIVES) {
            self.spend((1 + pairs + rule.variables.len()) * (1 + parts.len()))?;
            let mut known = Knowledge::new(self.sources, rule, &parts, &atom.arguments);
            let (columns, arguments) = (known.variables.clone(), known.arguments.clone());
            let mut measure = |member: usize, keys: &[Form]| -> Vec<Form> {
                self.measures[member].iter().map(|measure| known.measure(measure, keys)).collect()
            };
            let (of_head, of_atom) = (measure(rule.head, &columns), measure(atom.relation, &arguments));
            let compare = |head: &Form, atom: &Form| {
                let fall = atom.clone().minus(head);
                [known.ceiling(&fall), known.ceiling(&fall.negated())]
            };
            let moves = of_head.iter().map(|head| of_atom.iter().map(|atom| compare(head, atom)).collect());
            self.edges.push((spot, Edge { head: rule.head, used: atom.relation, moves: moves.collect() }));
        }
        Some(())
    }

    fn rank(&mut self, edges: Vec<&Edge>) -> Option<Ranking> {
        let (members, mut ranking) = (self.stratum.scope.members, Ranking::default());
        let mut pending = vec![edges];
        while let Some(edges) = pending.pop() {
            self.spend(members + edges.len())?;
            let parts = components(members, edges.iter().map(|edge| (edge.head, edge.used)));
            let mut part_of = vec![0; members];
            parts.iter().enumerate().for_each(|(index, part)| part.iter().for_each(|&member| part_of[member] = index));
            let mut cycles: Vec<&Edge> =
                edges.into_iter().filter(|edge| part_of[edge.head] == part_of[edge.used]).collect();
            cycles.sort_by_key(|edge| part_of[edge.head]);
            for cycle in cycles.chunk_by(|a, b| part_of[a.head] == part_of[b.head]) {
                let (part, mut chosen) = (&parts[part_of[cycle[0].head]], vec![None; members]);
                let direction =
                    [0, 1].into_iter().find(|&direction| self.choose(part, cycle, direction, &mut chosen))?;
                for (member, index) in part.iter().filter_map(|&member| Some((member, chosen[member]?))) {
                    match self.measures[member][index] {
                        Measure::Column(_) => ranking.has_columns = true,
                        Measure::Reading(gauge, _) => _ = ranking.gauges.insert(gauge),
                    }
                }
                pending.push(
                    cycle
                        .iter()
                        .copied()
                        .filter(|edge| edge.ceiling(&chosen, direction) != Some(Ceiling::Negative))
                        .collect(),
                );
            }
        }
        Some(ranking)
    }

    /// Chooses a measure for each of these members, such that no edge moves back and one moves.
    fn choose(&mut self, members: &[usize], edges: &[&Edge], direction: usize, chosen: &mut [Option<usize>]) -> bool {
        let has = |ceiling| edges.iter().any(|edge| edge.ceiling(chosen, direction) == Some(ceiling));
        if self.spend(edges.len()).is_none() || has(Ceiling::Unknown) {
            return false;
        }
        let Some((&member, rest)) = members.split_first() else { return has(Ceiling::Negative) };
        let found = (0..self.measures[member].len()).any(|index| {
            chosen[member] = Some(index);
            !matches!(self.measures[member][index], Measure::Column(column) if !(self.may_rank)(member, column))
                && self.choose(rest, edges, direction, chosen)
        });
        chosen[member] = chosen[member].filter(|_| found);
        found
    }
}

impl Edge {
    pub(super) fn ceiling(&self, chosen: &[Option<usize>], direction: usize) -> Option<Ceiling> {
        Some(self.moves[chosen[self.head]?][chosen[self.used]?][direction])
    }
}
