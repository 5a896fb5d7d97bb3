//! Typed bodies. An expression is evaluated in a space that its context gives; a condition is one of `bool`.

use std::cmp::Ordering;

use datalogo_pops::{Space, Value};

use crate::{Aggregate, Calculation, Term, Var, VarSet};

/// Which part of its statement something came from. Whoever lowered the statement knows where that is.
pub type Site = u32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    Const(Value),
    /// In a condition, an atom of any space means "is not `zero`".
    Atom(Atom),
    /// The number that a key holds.
    KeyValue(Term),
    Add(Vec<Expr>),
    Mul(Vec<Expr>),
    Sum(Vec<Var>, Box<Expr>),
    Guard {
        body: Box<Expr>,
        condition: Box<Expr>,
    },
    Not(Box<Expr>),
    Tuple(Vec<Expr>),
    CompareKeys(Comparison, Term, Term),
    CompareValues(Comparison, Box<[Side; 2]>),
    /// A whole number, its least and its greatest value.
    InRange(Box<[Term; 3]>),
    /// A member, and its list.
    InList(Term, Term),
    Calculate(Box<Calculation>),
    /// A value of [`Space::keys`].
    Aggregate(Box<Aggregate>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    /// An index into the [`Scope`](crate::Scope).
    pub relation: usize,
    pub arguments: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Side {
    Key(Term),
    Value(Space, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }

    /// Compares defined values: any two are equal or not, and only numbers have an order.
    pub fn holds(self, left: &Value, right: &Value) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            _ => left.compare_numbers(right).is_some_and(|order| self.accepts(order)),
        }
    }

    pub fn is_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// The comparison that says the same with its sides swapped.
    pub fn flipped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            symmetric => symmetric,
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }
}

impl Side {
    /// The value of a side that is a constant.
    pub fn constant(&self) -> Option<Value> {
        match self {
            Self::Key(term) => term.as_number().cloned().map(Value::Number),
            Self::Value(_, Expr { kind: ExprKind::Const(value), .. }) => Some(value.clone()),
            Self::Value(..) => None,
        }
    }

    /// Whether this side, with this value, makes every comparison false: it is undefined, and not the word `bot`.
    pub fn is_undefined(&self, value: &Value) -> bool {
        match self {
            Self::Value(space, _) if space.is_keys() => value == space.zero() || *value == Value::Bot,
            Self::Value(space, _) => !space.bot_is_zero() && value == space.bot(),
            Self::Key(_) => false,
        }
    }

    /// The outcome of comparing two sides that have these values.
    pub fn compare(sides: [&Side; 2], comparison: Comparison, values: [&Value; 2]) -> bool {
        let undefined = [0, 1].map(|side| sides[side].is_undefined(values[side]));
        let asks_for_bot = [0, 1].into_iter().any(|side| undefined[side] && sides[side].constant().is_some());
        if asks_for_bot && !comparison.is_order() {
            return (undefined[0] == undefined[1]) == (comparison == Comparison::Equal);
        }
        // An aggregate may give text, which has its place in the order of keys.
        let are_keys = values.iter().any(|value| matches!(value, Value::Member(_)))
            && sides.iter().any(|side| matches!(side, Self::Value(space, _) if space.is_keys()));
        undefined == [false; 2]
            && if are_keys {
                comparison.accepts(values[0].cmp(values[1]))
            } else {
                comparison.holds(values[0], values[1])
            }
    }
}

impl Expr {
    /// Visits the direct operands, each with the space in which it is evaluated if this is evaluated in `space`.
    pub fn each_operand<'a>(&'a self, space: &'a Space, visit: &mut impl FnMut(&'a Expr, &'a Space)) {
        match &self.kind {
            ExprKind::Add(operands) | ExprKind::Mul(operands) => operands.iter().for_each(|each| visit(each, space)),
            ExprKind::Sum(_, operand) | ExprKind::Not(operand) => visit(operand, space),
            ExprKind::Guard { body, condition } => {
                visit(condition, Space::bool());
                visit(body, space);
            }
            ExprKind::Tuple(parts) => parts
                .iter()
                .enumerate()
                .for_each(|(index, part)| visit(part, space.parts().get(index).unwrap_or(space))),
            ExprKind::CompareValues(_, sides) => {
                for side in sides.iter() {
                    if let Side::Value(space, operand) = side {
                        visit(operand, space);
                    }
                }
            }
            ExprKind::Calculate(calculation) => calculation.operands.iter().for_each(|it| visit(&it.expr, &it.space)),
            ExprKind::Aggregate(aggregate) => {
                visit(&aggregate.matches, Space::bool());
                if let Side::Value(space, element) = &aggregate.element {
                    visit(element, space);
                }
            }
            _ => {}
        }
    }

    /// The operands of [`each_operand`](Self::each_operand), to change.
    pub fn each_operand_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        fn value(side: &mut Side) -> Option<&mut Expr> {
            if let Side::Value(_, value) = side { Some(value) } else { None }
        }
        match &mut self.kind {
            ExprKind::Add(all) | ExprKind::Mul(all) | ExprKind::Tuple(all) => all.iter_mut().for_each(visit),
            ExprKind::Sum(_, operand) | ExprKind::Not(operand) => visit(operand),
            ExprKind::Guard { body, condition } => [condition, body].into_iter().for_each(|it| visit(it)),
            ExprKind::CompareValues(_, sides) => sides.iter_mut().filter_map(value).for_each(visit),
            ExprKind::Calculate(calculation) => calculation.operands.iter_mut().for_each(|it| visit(&mut it.expr)),
            ExprKind::Aggregate(it) => [&mut it.matches].into_iter().chain(value(&mut it.element)).for_each(visit),
            _ => {}
        }
    }

    /// The factors and conditions that this is the product of.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Mul(factors) => factors.iter().flat_map(Self::conjuncts).collect(),
            ExprKind::Guard { body, condition } => [condition.conjuncts(), body.conjuncts()].concat(),
            _ => vec![self],
        }
    }

    /// Visits this expression and everything in it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.each_operand(Space::bool(), &mut |operand, _| operand.walk(visit));
    }

    /// Visits the terms that stand directly in this expression.
    pub fn each_term<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match &self.kind {
            ExprKind::Atom(atom) => atom.arguments.iter().for_each(visit),
            ExprKind::KeyValue(term) => visit(term),
            ExprKind::Calculate(calculation) => visit(&calculation.term),
            ExprKind::Aggregate(aggregate) if let Side::Key(term) = &aggregate.element => visit(term),
            ExprKind::CompareKeys(_, left, right) | ExprKind::InList(left, right) => {
                [left, right].into_iter().for_each(visit)
            }
            ExprKind::InRange(terms) => terms.iter().for_each(visit),
            ExprKind::CompareValues(_, sides) => {
                for side in sides.iter() {
                    if let Side::Key(term) = side {
                        visit(term);
                    }
                }
            }
            _ => {}
        }
    }

    pub fn free_variables(&self) -> VarSet {
        let (mut free, mut summed) = (VarSet::default(), Vec::new());
        self.walk(&mut |expr| {
            expr.each_term(&mut |term| term.each_variable(&mut |var| free.insert(var)));
            match &expr.kind {
                ExprKind::Sum(vars, _) => summed.extend_from_slice(vars),
                ExprKind::Calculate(calculation) => summed.extend(calculation.operands.iter().map(|it| it.var)),
                _ => {}
            }
        });
        // No two sums of a rule bind the same variable.
        summed.into_iter().for_each(|var| free.remove(var));
        free
    }

    pub fn has_arithmetic(&self) -> bool {
        let mut found = false;
        self.walk(&mut |expr| expr.each_term(&mut |term| found |= term.is_arithmetic()));
        found
    }

    /// Whether this holds an atom of one of the scope's first `members` relations.
    pub fn mentions_member(&self, members: usize) -> bool {
        let mut found = false;
        self.walk(&mut |expr| found |= matches!(&expr.kind, ExprKind::Atom(atom) if atom.relation < members));
        found
    }
}
