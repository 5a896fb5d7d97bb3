//! Follows the kinds of keys through one body, and records where two that cannot go together meet.

use std::collections::BTreeMap;

use datalogo_pops::{Key, Space};
use datalogo_program::{Aggregator, Comparison, Expr, ExprKind, Side, Site, Term};

use super::Kinds;

/// A column of one of [`crate::Checked::relations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ColumnId {
    pub(super) relation: usize,
    pub(super) index: usize,
}

/// What is known of the key that a term stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Known {
    pub(super) kinds: Kinds,
    /// The column that says the most about it, and the site of that atom.
    pub(super) origin: Option<(ColumnId, Site)>,
}

impl From<Kinds> for Known {
    fn from(kinds: Kinds) -> Self {
        Self { kinds, origin: None }
    }
}

/// What is known of a body's variables wherever it holds.
#[derive(Clone, Default)]
pub(super) struct Bindings {
    variables: Vec<Known>,
    pub(super) never_holds: bool,
}

impl Bindings {
    pub(super) fn of(&self, term: &Term) -> Known {
        match term {
            Term::Var(var) => self.variable(*var),
            Term::Const(key) => Kinds::of(key).into(),
            _ => Kinds::of_sort(term.sort()).into(),
        }
    }

    pub(super) fn variable(&self, var: usize) -> Known {
        self.variables.get(var).copied().unwrap_or(Kinds::ANY.into())
    }

    /// Learns that a term equals a key, and says whether that was news.
    fn narrow(&mut self, term: &Term, key: Known) -> bool {
        let old = self.of(term);
        let kinds = old.kinds & key.kinds;
        self.never_holds |= kinds == Kinds::NONE;
        let (Term::Var(var), true) = (term, kinds != Kinds::NONE) else { return false };
        let says_more = kinds.widened() != old.kinds.widened();
        let new =
            Known { kinds, origin: if says_more { key.origin.or(old.origin) } else { old.origin.or(key.origin) } };
        self.variables.resize(self.variables.len().max(var + 1), Kinds::ANY.into());
        self.variables[*var] = new;
        new != old
    }

    /// What is known where either holds.
    fn or(mut self, other: Self) -> Self {
        if self.never_holds || other.never_holds {
            return if self.never_holds { other } else { self };
        }
        self.variables.truncate(other.variables.len());
        for (own, other) in self.variables.iter_mut().zip(other.variables) {
            let agree = own.kinds.widened() == other.kinds.widened();
            *own = Known { kinds: own.kinds | other.kinds, origin: own.origin.filter(|_| agree) };
        }
        self
    }
}

/// Where in a statement two keys meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meeting {
    /// An atom's argument, which is the first side, meets its column.
    Argument(Site, usize),
    /// The sides of a comparison or of `in`.
    Comparison(Site),
}

impl Meeting {
    pub(super) fn site(self) -> Site {
        let (Self::Argument(site, _) | Self::Comparison(site)) = self;
        site
    }
}

#[derive(Clone, Copy)]
pub(super) enum Clash {
    Kinds([Known; 2]),
    UnevenTimes([Known; 2]),
}

/// What the walks over one statement have found.
#[derive(Default)]
pub(super) struct Meetings {
    /// A `case` repeats its conditions in later arms, so a place has a clash only if it has one at every visit.
    pub(super) clashes: BTreeMap<Meeting, Option<Clash>>,
    /// The text constants that the statement looks for in a column, and whether each is an atom's argument.
    pub(super) sought: Vec<(ColumnId, Kinds, bool)>,
}

pub(super) struct Flow<'a> {
    pub(super) columns: &'a [Vec<Kinds>],
    /// For each relation of the scope, its index in `columns`.
    pub(super) scope: &'a [usize],
    pub(super) meetings: Option<&'a mut Meetings>,
}

impl Flow<'_> {
    /// Narrows the bindings to where an expression is not blank. The written order of a product does not matter, so
    /// what binds variables goes before what tests them.
    pub(super) fn follow(&mut self, expr: &Expr, bindings: &mut Bindings) {
        let mut factors = Vec::new();
        flatten(expr, &mut factors);
        for factor in &factors {
            if let ExprKind::Atom(atom) = &factor.kind {
                self.atom(self.scope[atom.relation], &atom.arguments, factor.site, bindings);
            }
        }
        let is_choice = |it: &&&Expr| matches!(it.kind, ExprKind::Add(_) | ExprKind::Tuple(_));
        equate(&factors, bindings);
        for choice in factors.iter().filter(is_choice) {
            let mut either: Option<Bindings> = None;
            choice.each_operand(Space::bool(), &mut |operand, _| {
                let branch = self.aside(operand, bindings);
                either = Some(either.take().into_iter().fold(branch, |branch, earlier| earlier.or(branch)));
            });
            *bindings = either.unwrap_or_default();
        }
        equate(&factors, bindings);
        factors.iter().filter(|it| !is_choice(it)).for_each(|factor| self.test(factor, bindings));
    }

    /// Follows an expression that need not hold.
    fn aside(&mut self, expr: &Expr, bindings: &Bindings) -> Bindings {
        let mut inner = bindings.clone();
        self.follow(expr, &mut inner);
        inner
    }

    pub(super) fn atom(&mut self, relation: usize, arguments: &[Term], site: Site, bindings: &mut Bindings) {
        for (index, (term, &kinds)) in arguments.iter().zip(&self.columns[relation]).enumerate() {
            let column = Known { kinds, origin: Some((ColumnId { relation, index }, site)) };
            self.meet(Meeting::Argument(site, index), [bindings.of(term), column], false);
            self.seek(term, column, true);
            bindings.narrow(term, column);
        }
    }

    fn test(&mut self, expr: &Expr, bindings: &mut Bindings) {
        let place = Meeting::Comparison(expr.site);
        match &expr.kind {
            ExprKind::CompareKeys(comparison, left, right) => {
                let sides = [bindings.of(left), bindings.of(right)];
                self.meet(place, sides, comparison.is_order());
                self.seek(left, sides[1], false);
                self.seek(right, sides[0], false);
            }
            ExprKind::CompareValues(comparison, sides) => {
                let known = sides.each_ref().map(|side| self.side(side, bindings));
                self.meet(place, known, comparison.is_order());
                for (side, other) in sides.iter().zip([known[1], known[0]]) {
                    if let (Comparison::Equal, Side::Key(term)) = (comparison, side) {
                        bindings.narrow(term, other);
                    }
                }
            }
            _ if let Some((member, kinds)) = membership(expr) => {
                self.meet(place, [bindings.of(member), kinds.into()], false)
            }
            _ => _ = self.operands(expr, bindings),
        }
    }

    fn side(&mut self, side: &Side, bindings: &Bindings) -> Known {
        match side {
            Side::Key(term) => bindings.of(term),
            Side::Value(space, expr) => self.value(expr, space, bindings),
        }
    }

    /// Follows a value that stands for a key, and gives that key.
    fn value(&mut self, expr: &Expr, space: &Space, bindings: &Bindings) -> Known {
        if space.is_keys() {
            return self.operands(expr, bindings);
        }
        self.aside(expr, bindings);
        if space.laws().numeric.is_some() && space.own().is_none() { Kinds::NUMBER } else { Kinds::ANY }.into()
    }

    /// Follows the operands of something that binds no variable, and gives the key that it may compute.
    fn operands(&mut self, expr: &Expr, bindings: &Bindings) -> Known {
        if let ExprKind::Aggregate(aggregate) = &expr.kind {
            let matches = self.aside(&aggregate.matches, bindings);
            let element = self.side(&aggregate.element, &matches);
            return match aggregate.aggregator {
                Aggregator::Min | Aggregator::Max => element,
                Aggregator::Avg => Kinds::NUMBER.into(),
                Aggregator::Collect => Kinds::LIST.into(),
                Aggregator::Argmin | Aggregator::Argmax => Kinds::ANY.into(),
            };
        }
        if let ExprKind::Calculate(calculation) = &expr.kind {
            let mut inner = bindings.clone();
            for operand in &calculation.operands {
                inner.narrow(&Term::Var(operand.var), self.value(&operand.expr, &operand.space, bindings));
            }
            return inner.of(&calculation.term);
        }
        expr.each_operand(Space::bool(), &mut |operand, _| _ = self.aside(operand, bindings));
        Kinds::ANY.into()
    }

    fn meet(&mut self, place: Meeting, sides: [Known; 2], is_order: bool) {
        let Some(meetings) = &mut self.meetings else { return };
        // A message speaks of whole columns, so it is these that must clash.
        let whole = sides.map(|side| match side.origin {
            Some((column, _)) => Known { kinds: self.columns[column.relation][column.index], ..side },
            None => side,
        });
        let [left, right] = sides.map(|side| side.kinds);
        let clash = if sides.iter().all(|side| side.origin.is_none()) {
            None
        } else if whole[0].kinds.clashes_with(whole[1].kinds) {
            Some(Clash::Kinds(whole))
        } else {
            let are_times = is_order && left.are_times() && right.are_times();
            (are_times && (left | right).has_uneven_hours()).then_some(Clash::UnevenTimes(sides))
        };
        meetings.clashes.entry(place).and_modify(|earlier| *earlier = clash.and(*earlier)).or_insert(clash);
    }

    fn seek(&mut self, term: &Term, among: Known, is_argument: bool) {
        if let (Some(meetings), Term::Const(key @ Key::Text(_)), Some((column, _))) =
            (&mut self.meetings, term, among.origin)
        {
            meetings.sought.push((column, Kinds::of(key), is_argument));
        }
    }
}

/// No two sums of a rule bind the same variable, so the factors in a sum can stand beside those outside it.
fn flatten<'a>(expr: &'a Expr, factors: &mut Vec<&'a Expr>) {
    match &expr.kind {
        ExprKind::Mul(_) | ExprKind::Guard { .. } | ExprKind::Sum(..) => {
            expr.each_operand(Space::bool(), &mut |operand, _| flatten(operand, factors));
        }
        _ => factors.push(expr),
    }
}

/// The left side of an `in`, and what the right side can hold.
fn membership(expr: &Expr) -> Option<(&Term, Kinds)> {
    match &expr.kind {
        ExprKind::InRange(terms) => Some((&terms[0], Kinds::NUMBER)),
        ExprKind::InList(member, Term::Const(Key::List(members))) => {
            Some((member, members.iter().fold(Kinds::NONE, |kinds, key| kinds | Kinds::of(key))))
        }
        _ => None,
    }
}

/// Passes what is known along the equations among some factors, until nothing is new.
fn equate(factors: &[&Expr], bindings: &mut Bindings) {
    let learn = |factor: &Expr, bindings: &mut Bindings| match &factor.kind {
        ExprKind::CompareKeys(Comparison::Equal, left, right) => {
            bindings.narrow(left, bindings.of(right)) | bindings.narrow(right, bindings.of(left))
        }
        _ => membership(factor).is_some_and(|(member, kinds)| bindings.narrow(member, kinds.into())),
    };
    while factors.iter().filter(|factor| learn(factor, bindings)).count() > 0 {}
}
