//! Whether keys move one way along every cycle of the rules, so that no ground atom can depend on itself.
//!
//! It looks for a ranking: a column of each relation that never moves back and moves at least once. The dependencies
//! where it moves are on no ground cycle; the rest need another ranking, until no cycle is left.

use datalogo_pops::Space;
use datalogo_program::{
    Atom, Blank, Comparison, Expr, ExprKind, Rule, Site, Stratum, Support, Supports, Term, components,
};

use super::algebra::{Form, Opaque, Symbol, alternatives, comparisons, form_of, whole_number};
use super::inequalities::{Ceiling, Inequalities};
use crate::finding::Spot;

const MAX_ALTERNATIVES: usize = 32;
/// How many comparisons of two columns the search may make.
const FUEL: u32 = 300_000;

/// A head's dependency on a recursive atom.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub(super) head: usize,
    pub(super) used: usize,
    /// For each column of the head and of the atom: the ceilings of the atom's key minus the head's, and the reverse.
    moves: Vec<Vec<[Ceiling; 2]>>,
}

/// Among the members that `among` picks.
pub(super) fn is_certain(stratum: &Stratum, among: impl Fn(usize) -> bool) -> bool {
    has_ranking(stratum, among, &|_, _| true)
}

/// Whether the ranking can do with the columns that hold finitely many keys. Then no derivation is deeper than their
/// combinations are many.
pub(super) fn has_finite_depth(stratum: &Stratum, is_finite: &dyn Fn(usize, usize) -> bool) -> bool {
    has_ranking(stratum, |_| true, is_finite)
}

/// Each with its atom; `None` if they are too many to follow.
pub(super) fn edges(stratum: &Stratum) -> Option<Vec<(Spot, Edge)>> {
    let mut search = Search { stratum, may_rank: &|_, _| true, fuel: FUEL, edges: Vec::new() };
    let space = |rule: &Rule| &stratum.members()[rule.head].space;
    stratum.rules.iter().try_for_each(|rule| search.visit(rule, &rule.body, space(rule), &mut Vec::new()))?;
    Some(search.edges)
}

fn has_ranking(stratum: &Stratum, among: impl Fn(usize) -> bool, may_rank: &dyn Fn(usize, usize) -> bool) -> bool {
    let mut search = Search { stratum, may_rank, fuel: FUEL, edges: Vec::new() };
    for rule in stratum.rules.iter().filter(|rule| among(rule.head)) {
        if search.visit(rule, &rule.body, &stratum.members()[rule.head].space, &mut Vec::new()).is_none() {
            return false;
        }
    }
    let mut edges: Vec<Edge> = std::mem::take(&mut search.edges).into_iter().map(|(_, edge)| edge).collect();
    edges.retain(|edge| among(edge.used));
    edges.sort_unstable();
    edges.dedup();
    search.rank(edges.iter().collect()).is_some()
}

struct Search<'a> {
    stratum: &'a Stratum,
    /// Of a member and a column.
    may_rank: &'a dyn Fn(usize, usize) -> bool,
    fuel: u32,
    edges: Vec<(Spot, Edge)>,
}

impl<'a> Search<'a> {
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
        context.push(about_keys(needed));
        let mut outcome = Some(());
        expr.each_operand(space, &mut |operand, space| {
            outcome = outcome.and_then(|()| self.visit(rule, operand, space, context))
        });
        context.pop();
        outcome
    }

    fn add_edges(&mut self, rule: &Rule, (atom, site): (&'a Atom, Site), context: &[Support<'a>]) -> Option<()> {
        let arity = self.stratum.members()[rule.head].arity();
        for parts in alternatives(&Support::and(context.iter().rev().cloned()), MAX_ALTERNATIVES) {
            self.spend((1 + arity * atom.arguments.len() + rule.variables.len()) * (1 + parts.len()))?;
            let mut keys = Keys { forms: (0..rule.variables.len()).map(Form::symbol).collect(), opaque: Vec::new() };
            let known: Vec<_> = parts.iter().flat_map(|part| comparisons(part)).collect();
            known.iter().filter(|it| it.0 == Comparison::Equal).for_each(|(_, left, right)| keys.equate(left, right));
            let mut inequalities = Inequalities::default();
            known.iter().for_each(|(comparison, left, right)| {
                inequalities.add(*comparison, keys.form(left), &keys.form(right))
            });
            let arguments: Vec<Form> = atom.arguments.iter().map(|term| keys.form(term)).collect();
            let whole: Vec<Form> = parts.into_iter().filter_map(whole_number).map(|term| keys.form(term)).collect();
            inequalities.bound_errors(keys.rounding_errors(), &whole);
            let compare = |column: &Form, argument: &Form| {
                let fall = argument.clone().minus(column);
                [inequalities.ceiling(&fall), inequalities.ceiling(&fall.negated())]
            };
            let moves =
                keys.forms[..arity].iter().map(|column| arguments.iter().map(|it| compare(column, it)).collect());
            let edge = Edge { head: rule.head, used: atom.relation, moves: moves.collect() };
            self.edges.push((Spot::in_rule(rule, site), edge));
        }
        Some(())
    }

    fn rank(&mut self, edges: Vec<&Edge>) -> Option<()> {
        let members = self.stratum.scope.members;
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
                let (part, mut columns) = (&parts[part_of[cycle[0].head]], vec![None; members]);
                let direction =
                    [0, 1].into_iter().find(|&direction| self.choose(part, cycle, direction, &mut columns))?;
                pending.push(
                    cycle
                        .iter()
                        .copied()
                        .filter(|edge| edge.ceiling(&columns, direction) != Some(Ceiling::Negative))
                        .collect(),
                );
            }
        }
        Some(())
    }

    /// Chooses a column for each of these members, such that no edge moves back and one moves.
    fn choose(&mut self, members: &[usize], edges: &[&Edge], direction: usize, columns: &mut [Option<usize>]) -> bool {
        let has = |ceiling| edges.iter().any(|edge| edge.ceiling(columns, direction) == Some(ceiling));
        if self.spend(edges.len()).is_none() || has(Ceiling::Unknown) {
            return false;
        }
        let Some((&member, rest)) = members.split_first() else { return has(Ceiling::Negative) };
        let found = (0..self.stratum.members()[member].arity()).any(|column| {
            columns[member] = Some(column);
            (self.may_rank)(member, column) && self.choose(rest, edges, direction, columns)
        });
        columns[member] = columns[member].filter(|_| found);
        found
    }
}

impl Edge {
    pub(super) fn ceiling(&self, columns: &[Option<usize>], direction: usize) -> Option<Ceiling> {
        Some(self.moves[columns[self.head]?][columns[self.used]?][direction])
    }
}

/// Keeps what a support says of the order of the keys that are in scope.
fn about_keys(support: Support<'_>) -> Support<'_> {
    match support {
        Support::And(parts) => Support::and(parts.into_iter().map(about_keys)),
        Support::Or(parts) => Support::or(parts.into_iter().map(about_keys)),
        part if comparisons(&part).is_empty() => Support::Everywhere,
        part => part,
    }
}

/// A rule's variables in terms of as few of them as its equalities allow.
struct Keys<'a> {
    forms: Vec<Form>,
    opaque: Vec<Opaque<'a>>,
}

impl<'a> Keys<'a> {
    fn form(&mut self, term: &'a Term) -> Form {
        let Self { forms, opaque } = self;
        let mut symbol_for = |new: Opaque<'a>| -> Symbol {
            let index = opaque.iter().take(MAX_ALTERNATIVES).position(|old| *old == new).unwrap_or(opaque.len());
            match opaque.get_mut(index) {
                // The newer is in terms of the variables that are left.
                Some(old) => *old = new,
                None => opaque.push(new),
            }
            forms.len() + index
        };
        form_of(term, &|var| Some(forms[var].clone()), &mut symbol_for).expect("every variable has a form")
    }

    /// Each with the exact result that it is added to.
    fn rounding_errors(&self) -> impl Iterator<Item = (Symbol, &Form)> {
        (self.forms.len()..).zip(&self.opaque).filter_map(|(symbol, opaque)| Some((symbol, opaque.exact_result()?)))
    }

    fn equate(&mut self, left: &'a Term, right: &'a Term) {
        let difference = self.form(left).minus(&self.form(right));
        let mut variables = difference.multiples.keys().filter(|&&symbol| symbol < self.forms.len());
        let Some((symbol, value)) = variables.find_map(|&symbol| Some((symbol, difference.solved_for(symbol)?))) else {
            return;
        };
        for form in &mut self.forms {
            let replacement =
                form.multiples.get(&symbol).and_then(|it| value.scaled(datalogo_program::Operator::Multiply, it));
            if let Some(replacement) = replacement {
                form.multiples.remove(&symbol);
                *form = replacement.plus(form);
            }
        }
    }
}
