//! The one form that rules take: a sum of products, each a join of literals whose rows get a product of factors.

use std::sync::Arc;

use datalogo_pops::Space;
use datalogo_program::{Atom, Expr, ExprKind, Operator, Shape, Source, Term, Var, VarSet};

use crate::context::Context;
use crate::store::RelationId;
use crate::table::Table;

/// A column of the rows that flow through a join. The first slots are the variables of the rule.
pub type Slot = Var;

#[derive(Clone)]
pub struct Product<'p> {
    /// The member that it adds to, and the slots of that member's columns.
    pub(crate) member: usize,
    pub head: Vec<Slot>,
    pub(crate) space: &'p Space,
    pub literals: Vec<Literal<'p>>,
    pub factors: Vec<Factor<'p>>,
    /// The slots that have keys beforehand.
    pub(crate) given: VarSet,
    /// How many variables the rule has, and how many slots are in use.
    pub(crate) variables: usize,
    pub(crate) slots: usize,
    /// The head and the statement of its rule, to report with.
    pub(crate) rule: Option<(RelationId, u32)>,
}

#[derive(Clone, Copy)]
pub enum Factor<'p> {
    /// The value of the row that a scan put in this slot.
    Row(Slot),
    Expr(&'p Expr),
}

#[derive(Clone)]
pub enum Literal<'p> {
    Scan(Scan<'p>),
    /// The scan finds no row.
    Absent(Scan<'p>),
    Equal(Slot, &'p Term),
    InRange(Slot, &'p Term, &'p Term),
    InList(Slot, &'p Term),
    /// The slot holds the tuple or list whose parts the others hold.
    Compound(Slot, Shape, Vec<Slot>),
    /// The slot holds the number that the expression has in the space.
    ValueOf(Slot, &'p Space, &'p Expr),
    Test(&'p Expr, bool),
    /// One of these joins has a row for the keys of the variables.
    Any(VarSet, Vec<Vec<Literal<'p>>>),
    /// It follows from the rest of the product, so it serves only to find keys.
    Hint(Box<Literal<'p>>),
}

#[derive(Clone)]
pub struct Scan<'p> {
    pub(crate) origin: Origin,
    /// If present, the scan is of the distinct keys in these columns.
    pub projection: Option<Vec<usize>>,
    /// A different one for each column.
    pub slots: Vec<Slot>,
    /// Where the number of the row goes.
    pub row: Slot,
    /// The atom whose value the row holds.
    pub atom: Option<&'p Atom>,
    pub(crate) age: Age,
    /// It lists all that matters only at the fixpoint, so a key that nothing names is tried too.
    pub(crate) is_eventual: bool,
}

#[derive(Clone)]
pub(crate) enum Origin {
    Stored(RelationId, Source),
    /// A table of the stratum at work.
    Member(usize, Part),
    Own(Arc<Table>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    All,
    /// The tuples that the round starts from.
    Delta,
    /// The tuples whose values are final.
    Settled,
}

/// Which rows of a table count, by whether they came in the last round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Age {
    Any,
    Recent,
    Old,
}

/// An atom that a product may read.
pub(crate) struct Read<'p> {
    pub(crate) origin: Origin,
    pub(crate) arguments: Vec<Argument<'p>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Argument<'p> {
    Slot(Slot),
    /// A slot plus a number.
    Offset(Slot, i64),
    Const(&'p Term),
    Other,
}

impl<'p> Scan<'p> {
    /// Whether a join must start here.
    pub fn is_delta(&self) -> bool {
        self.age == Age::Recent || matches!(self.origin, Origin::Member(_, Part::Delta))
    }

    pub(crate) fn member(&self) -> Option<usize> {
        if let Origin::Member(member, _) = self.origin { Some(member) } else { None }
    }

    /// The scan of the distinct keys at these places among its slots.
    pub(crate) fn projected(&self, places: &[usize]) -> Self {
        if places.len() == self.slots.len() {
            return self.clone();
        }
        let columns = places.iter().map(|&place| self.projection.as_ref().map_or(place, |columns| columns[place]));
        let slots = places.iter().map(|&place| self.slots[place]).collect();
        Self { projection: Some(columns.collect()), slots, atom: None, ..self.clone() }
    }
}

impl Factor<'_> {
    pub(crate) fn slots(&self) -> VarSet {
        match *self {
            Self::Row(slot) => [slot].into_iter().collect(),
            Self::Expr(expr) => expr.free_variables(),
        }
    }
}

impl<'p> Literal<'p> {
    pub(crate) fn slots(&self) -> VarSet {
        let with = |slot: Slot, others: VarSet| others.iter().chain([slot]).collect();
        match self {
            Self::Scan(scan) | Self::Absent(scan) => scan.slots.iter().copied().collect(),
            Self::Equal(slot, term) | Self::InList(slot, term) => with(*slot, term.variables()),
            Self::Compound(slot, _, parts) => with(*slot, parts.iter().copied().collect()),
            Self::InRange(slot, least, greatest) => {
                with(*slot, least.variables().iter().chain(greatest.variables().iter()).collect())
            }
            Self::ValueOf(slot, _, expr) => with(*slot, expr.free_variables()),
            Self::Test(expr, _) => expr.free_variables(),
            Self::Any(variables, _) => variables.clone(),
            Self::Hint(literal) => literal.slots(),
        }
    }

    /// Visits this literal and those within it.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Self::Any(_, branches) => branches.iter().flatten().for_each(|literal| literal.walk(visit)),
            Self::Hint(literal) => literal.walk(visit),
            _ => {}
        }
    }
}

impl<'p> Product<'p> {
    /// The product of nothing, whose head is the first `arity` variables.
    pub(crate) fn new(member: usize, arity: usize, variables: usize, space: &'p Space) -> Self {
        let (literals, factors, given) = Default::default();
        let (head, slots) = ((0..arity).collect(), variables + 1);
        Self { member, head, space, literals, factors, given, variables, slots, rule: None }
    }

    /// The slot that tells, in a sum within a rule, which row outside a row belongs to.
    pub(crate) fn parent(&self) -> Slot {
        self.variables
    }

    pub(crate) fn new_slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    pub(crate) fn new_scan(&mut self, origin: Origin, slots: Vec<Slot>) -> Scan<'p> {
        Scan { origin, projection: None, slots, row: self.new_slot(), atom: None, age: Age::Any, is_eventual: false }
    }

    /// Joins a table in, and gives the slot of its row.
    pub(crate) fn join(&mut self, origin: Origin, slots: Vec<Slot>) -> Slot {
        let scan = self.new_scan(origin, slots);
        let row = scan.row;
        self.literals.push(Literal::Scan(scan));
        row
    }

    /// Joins a table in, and multiplies by its values.
    pub(crate) fn multiply(&mut self, origin: Origin, slots: Vec<Slot>) {
        let row = self.join(origin, slots);
        self.factors.extend((!self.space.is_bool()).then_some(Factor::Row(row)));
    }

    pub(crate) fn scans(&self) -> impl Iterator<Item = &Scan<'p>> {
        self.literals.iter().filter_map(|literal| if let Literal::Scan(scan) = literal { Some(scan) } else { None })
    }

    pub(crate) fn member_scans(&self) -> impl Iterator<Item = &Scan<'p>> {
        self.scans().filter(|scan| scan.member().is_some())
    }

    /// The expressions that it evaluates as they were written, each with its space.
    pub(crate) fn expressions(&self) -> Vec<(&'p Expr, &'p Space)> {
        let of_factor = |factor: &Factor<'p>| if let Factor::Expr(expr) = factor { Some(*expr) } else { None };
        let mut found: Vec<_> = self.factors.iter().filter_map(of_factor).map(|expr| (expr, self.space)).collect();
        for literal in &self.literals {
            literal.walk(&mut |literal| match *literal {
                Literal::Test(expr, _) => found.push((expr, Space::bool())),
                Literal::ValueOf(_, space, expr) => found.push((expr, space)),
                _ => {}
            });
        }
        found
    }

    /// Its scans, and the atoms in its expressions.
    pub(crate) fn reads(&self, context: &Context<'p>) -> Vec<Read<'p>> {
        let of_scan = |scan: &Scan<'p>| {
            let columns = scan.projection.clone().unwrap_or_else(|| (0..scan.slots.len()).collect());
            let mut arguments = vec![Argument::Other; columns.last().map_or(0, |last| last + 1)];
            columns.iter().zip(&scan.slots).for_each(|(&column, &slot)| arguments[column] = Argument::Slot(slot));
            Read { origin: scan.origin.clone(), arguments }
        };
        let mut reads: Vec<Read<'p>> = self.scans().map(of_scan).collect();
        let argument = |term: &'p Term| match term {
            Term::Var(var) => Argument::Slot(*var),
            Term::Const(_) => Argument::Const(term),
            _ => offset(term).and_then(|(var, by)| Some(Argument::Offset(var?, by))).unwrap_or(Argument::Other),
        };
        for atom in self.expressions().into_iter().flat_map(|(expr, _)| atoms(expr)) {
            let origin = context.origin(atom.relation, Source::Listed);
            reads.push(Read { origin, arguments: atom.arguments.iter().map(argument).collect() });
        }
        reads
    }

    /// By how much the key in `to` exceeds that in `from`, if the equations say so.
    pub(crate) fn distance(&self, from: Slot, to: Slot) -> Option<i64> {
        let edge = |literal: &Literal<'_>| match literal {
            Literal::Equal(slot, term) => offset(term).and_then(|(var, by)| Some((var?, *slot, by))),
            _ => None,
        };
        let edges = self.literals.iter().filter_map(edge).flat_map(|(a, b, by)| [(a, b, by), (b, a, -by)]);
        let (edges, mut reached, mut next): (Vec<_>, _, _) = (edges.collect(), vec![(from, 0i64)], 0);
        while let Some(&(slot, distance)) = reached.get(next).filter(|(slot, _)| *slot != to) {
            for &(_, other, by) in edges.iter().filter(|edge| edge.0 == slot) {
                if reached.iter().all(|(known, _)| *known != other) {
                    reached.push((other, distance.checked_add(by)?));
                }
            }
            next += 1;
        }
        reached.get(next).map(|(_, distance)| *distance)
    }
}

pub(crate) fn atoms(expr: &Expr) -> Vec<&Atom> {
    let mut atoms = Vec::new();
    expr.walk(&mut |part| atoms.extend(if let ExprKind::Atom(atom) = &part.kind { Some(atom) } else { None }));
    atoms
}

/// Whether evaluating it runs a join of its own.
pub(crate) fn is_nested_sum(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Sum(summed, _) => !summed.is_empty(),
        kind => matches!(kind, ExprKind::Aggregate(_)),
    }
}

/// A term as at most one variable plus a small whole number.
pub(crate) fn offset(term: &Term) -> Option<(Option<Var>, i64)> {
    match term {
        Term::Var(var) => Some((Some(*var), 0)),
        Term::Const(_) => Some((None, term.as_number()?.to_i64().filter(|number| number.unsigned_abs() < 1 << 40)?)),
        Term::Chain(first, rest) => {
            rest.iter().try_fold(offset(first)?, |(var, sum), (operator, operand)| match (operator, offset(operand)?) {
                (Operator::Add, (other, number)) if var.is_none() || other.is_none() => {
                    Some((var.or(other), sum + number))
                }
                (Operator::Subtract, (None, number)) => Some((var, sum - number)),
                _ => None,
            })
        }
        _ => None,
    }
}

/// `forall` is `not exists not`, all three with its site. Quoted alone, the `exists` would say the opposite.
pub(crate) fn is_negated_forall(expr: &Expr) -> bool {
    let ExprKind::Sum(_, body) = &expr.kind else { return false };
    let mut found = false;
    body.walk(&mut |part| found |= matches!(part.kind, ExprKind::Not(_)) && part.site == expr.site);
    found
}

#[cfg(test)]
mod tests {
    use datalogo_pops::{Key, Number};

    use super::*;

    #[test]
    fn distances_follow_equations_both_ways() {
        let step = |var, operator, by| {
            Term::Chain(Box::new(Term::Var(var)), vec![(operator, Term::Const(Key::Number(Number::integer(by))))])
        };
        let terms = [step(0, Operator::Subtract, 2), step(2, Operator::Add, 5), step(0, Operator::Multiply, 2)];
        let literals = vec![Literal::Equal(1, &terms[0]), Literal::Equal(1, &terms[1]), Literal::Equal(3, &terms[2])];
        let product = Product { literals, ..Product::new(0, 1, 4, Space::bool()) };
        assert_eq!([0, 1, 2, 3].map(|slot| product.distance(slot, 0)), [Some(0), Some(2), Some(7), None]);
    }
}
