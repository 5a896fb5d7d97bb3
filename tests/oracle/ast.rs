//! The programs of this test. They share nothing with the product's trees.

use datalogo_pops::{Key as ProductKey, Number, Space, Value};

use crate::decimal::{self, UNIT};
use crate::numbers::Numeric;

/// Numbers are in fixed point, and text is one letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Key {
    Number(i128),
    Text(char),
}

impl Key {
    pub(crate) fn whole(number: i64) -> Self {
        Self::Number(i128::from(number) * UNIT)
    }

    pub(crate) fn of_number(number: &Number) -> Option<Self> {
        decimal::from_number(number).map(Self::Number)
    }

    pub(crate) fn of_product(key: &ProductKey) -> Option<Self> {
        match key {
            ProductKey::Number(number) => Self::of_number(number),
            ProductKey::Text(text) => text.parse().ok().map(Self::Text),
            ProductKey::Tuple(_) | ProductKey::List(_) => None,
        }
    }

    pub(crate) fn number(self) -> Option<Number> {
        if let Self::Number(fixed) = self { Some(decimal::to_number(fixed)) } else { None }
    }
}

pub(crate) type Var = usize;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Term {
    Var(Var),
    /// A variable that is written `_`.
    Any(Var),
    Key(Key),
    Arithmetic(Box<Term>, &'static str, Box<Term>),
}

impl Term {
    pub(crate) fn variables(&self) -> Vec<Var> {
        match self {
            Self::Var(var) | Self::Any(var) => vec![*var],
            Self::Key(_) => Vec::new(),
            Self::Arithmetic(left, _, right) => [left.variables(), right.variables()].concat(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Const(Value),
    Atom(usize, Vec<Term>),
    KeyAsValue(Var),
    /// Each holds how it is spelled.
    Add(&'static str),
    Mul(&'static str),
    Sum(&'static str, Vec<Var>),
    Forall(Vec<Var>),
    Implies,
    Not,
    /// A body, then conditions.
    Guard {
        with_commas: bool,
    },
    Indicator,
    /// Conditions and values by turns; an odd one at the end is the `else`.
    Case,
    Tuple,
    CompareKeys(Term, &'static str, Term),
    Range([Term; 3]),
    /// Holds the space of each side.
    CompareValues(&'static str, [Space; 2]),
    /// `V = operand`, with the operand's space.
    ValueAsKey(Var, Space),
    /// `operand > K`, with the operand's space.
    CompareWithKey(&'static str, Var, Space),
    Numeric(Numeric),
    /// Its operand is a `Numeric`.
    CompareNumber(&'static str, Number),
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: Kind,
    pub(crate) operands: Vec<Expr>,
}

impl Kind {
    pub(crate) fn of(self, operands: impl Into<Vec<Expr>>) -> Expr {
        Expr { kind: self, operands: operands.into() }
    }
}

impl Expr {
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.walk(visit));
    }

    /// The `_`s that mean "there is none", if this is a negation.
    pub(crate) fn absent(&self) -> Vec<Var> {
        let (Kind::Not, [Expr { kind: Kind::Atom(_, terms), .. }]) = (&self.kind, &self.operands[..]) else {
            return Vec::new();
        };
        terms.iter().filter(|term| matches!(term, Term::Any(_))).flat_map(Term::variables).collect()
    }

    pub(crate) fn free_variables(&self) -> Vec<Var> {
        let mut free: Vec<Var> = self.operands.iter().flat_map(Expr::free_variables).collect();
        match &self.kind {
            Kind::Atom(_, terms) => free.extend(terms.iter().flat_map(Term::variables)),
            Kind::Range(terms) => free.extend(terms.iter().flat_map(Term::variables)),
            Kind::CompareKeys(left, _, right) => free.extend([left.variables(), right.variables()].concat()),
            Kind::KeyAsValue(var) | Kind::ValueAsKey(var, _) | Kind::CompareWithKey(_, var, _) => free.push(*var),
            Kind::Numeric(Numeric::Count(bound) | Numeric::Aggregate(_, bound, _)) => free.retain(|var| var != bound),
            Kind::Sum(_, bound) | Kind::Forall(bound) => free.retain(|var| !bound.contains(var)),
            _ => free.retain(|var| !self.absent().contains(var)),
        }
        free.sort_unstable();
        free.dedup();
        free
    }

    /// Whether a body that is just this would have several terms.
    pub(crate) fn splits(&self) -> bool {
        matches!(self.kind, Kind::Add(_) | Kind::Case | Kind::Implies)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub(crate) name: &'static str,
    pub(crate) arity: usize,
    pub(crate) space: Space,
}

#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub(crate) relation: usize,
    pub(crate) keys: Vec<Key>,
    pub(crate) value: Value,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) relation: usize,
    pub(crate) head: Vec<Term>,
    pub(crate) body: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) relations: Vec<Relation>,
    pub(crate) facts: Vec<Fact>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) well_founded: bool,
    /// Whether its keys are numbers, in the main.
    pub(crate) numeric: bool,
    /// What its keys are multiplied and divided by, if they may be rounded.
    pub(crate) factor: Option<Key>,
    /// Whether it says `numbers float.`
    pub(crate) floats: bool,
}

impl Program {
    pub(crate) fn is_derived(&self, relation: usize) -> bool {
        self.rules.iter().any(|rule| rule.relation == relation)
    }

    /// The relations that one depends on, through one rule or more.
    pub(crate) fn needs(&self, relation: usize) -> Vec<usize> {
        let (mut needed, mut pending) = (Vec::new(), vec![relation]);
        while let Some(next) = pending.pop() {
            for rule in self.rules.iter().filter(|rule| rule.relation == next) {
                rule.body.walk(&mut |expr| match expr.kind {
                    Kind::Atom(used, _) if !needed.contains(&used) => {
                        needed.push(used);
                        pending.push(used);
                    }
                    _ => {}
                });
            }
        }
        needed
    }

    /// The members of each stratum, after those that it needs.
    pub(crate) fn strata(&self) -> Vec<Vec<usize>> {
        let needs: Vec<_> = (0..self.relations.len()).map(|relation| self.needs(relation)).collect();
        let derived = || (0..needs.len()).filter(|&relation| self.is_derived(relation));
        let stratum =
            |a: usize| derived().filter(|&b| a == b || needs[a].contains(&b) && needs[b].contains(&a)).collect();
        let mut strata: Vec<Vec<usize>> = derived().map(stratum).collect();
        strata.sort_by_key(|members| (needs[members[0]].iter().filter(|&&it| it != members[0]).count(), members[0]));
        strata.dedup();
        strata
    }
}
