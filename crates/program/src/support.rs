//! Where an expression can be other than blank: a positive formula that holds at least there.

mod calculations;
mod changes;
mod comparisons;
mod limits;

use datalogo_pops::{Space, Value};

use crate::{Aggregator, Atom, Comparison, Expr, ExprKind, Operand, Scope, Stratum, Term, Var, VarSet};

/// The values that do not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blank {
    Zero,
    Bot,
    ZeroOrBot,
    /// `true`, in a space with negation.
    One,
    OneOrBot,
}

/// Which table of a relation to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// The relation itself, where that lists all that is not `bot`.
    Listed,
    /// The tuples that the last step changed.
    Changed,
    /// At least the `nonzero_columns` of the tuples that are not `zero`.
    Nonzero,
    /// At least the `defined_columns` of the tuples that are not `bot`.
    Defined,
    /// At least the tuples that are neither.
    Notable,
}

#[derive(Clone, Debug)]
pub struct Rows<'a> {
    pub relation: usize,
    pub source: Source,
    /// One for each column of the table.
    pub arguments: Vec<&'a Term>,
    /// Only the last round's rows.
    pub recent: bool,
    /// This holds only at the fixpoint: before it, the relation is `bot` at other keys too.
    pub eventual: bool,
}

#[derive(Clone, Debug)]
pub enum Support<'a> {
    Everywhere,
    Nowhere,
    Rows(Rows<'a>),
    Equal(&'a Term, &'a Term),
    InRange(&'a [Term; 3]),
    InList(&'a Term, &'a Term),
    /// The term is the number that the expression has in the space.
    ValueOf(&'a Term, &'a Space, &'a Expr),
    /// A condition on earlier strata has this truth value. It binds nothing.
    Test(&'a Expr, bool),
    And(Vec<Support<'a>>),
    Or(Vec<Support<'a>>),
    Exists(&'a [Var], Box<Support<'a>>),
}

impl<'a> Support<'a> {
    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Everywhere => {}
                Self::Nowhere => return Self::Nowhere,
                Self::And(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Self::And(flat) } else { flat.pop().unwrap_or(Self::Everywhere) }
    }

    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Nowhere => {}
                Self::Everywhere => return Self::Everywhere,
                Self::Or(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() > 1 { Self::Or(flat) } else { flat.pop().unwrap_or(Self::Nowhere) }
    }

    fn exists(vars: &'a [Var], body: Self) -> Self {
        match body {
            Self::Everywhere | Self::Nowhere => body,
            _ if vars.is_empty() => body,
            _ => Self::Exists(vars, Box::new(body)),
        }
    }

    pub fn free_variables(&self) -> VarSet {
        let mut free = VarSet::default();
        let mut add = |term: &Term| term.each_variable(&mut |var| free.insert(var));
        match self {
            Self::Everywhere | Self::Nowhere => {}
            Self::Rows(rows) => rows.arguments.iter().for_each(|term| add(term)),
            Self::Equal(left, right) | Self::InList(left, right) => {
                [left, right].into_iter().for_each(|term| add(term))
            }
            Self::InRange(terms) => terms.iter().for_each(add),
            Self::ValueOf(term, _, expr) => {
                add(term);
                free.extend(expr.free_variables().iter());
            }
            Self::Test(expr, _) => return expr.free_variables(),
            Self::And(parts) | Self::Or(parts) => {
                parts.iter().for_each(|part| free.extend(part.free_variables().iter()))
            }
            Self::Exists(vars, body) => {
                free = body.free_variables();
                vars.iter().for_each(|&var| free.remove(var));
            }
        }
        free
    }
}

/// Works out supports in a scope.
#[derive(Clone, Copy)]
pub struct Supports<'a> {
    scope: &'a Scope,
    stratum: Option<&'a Stratum>,
    /// Members whose `nonzero_columns` were found in this round or later say nothing.
    before_round: u32,
    /// Whether the support must hold at every step, and not just at the fixpoint.
    every_step: bool,
}

impl<'a> Supports<'a> {
    /// For expressions that speak only of finished relations.
    pub fn in_scope(scope: &'a Scope) -> Self {
        Self { scope, stratum: None, before_round: u32::MAX, every_step: false }
    }

    pub fn in_stratum(stratum: &'a Stratum) -> Self {
        Self { stratum: Some(stratum), every_step: !stratum.well_founded, ..Self::in_scope(&stratum.scope) }
    }

    /// For each rule of a member, where over the head's columns it can make the member other than `blank`.
    /// Its facts come on top.
    pub fn of_rules(stratum: &'a Stratum, member: usize, blank: Blank) -> Vec<Support<'a>> {
        let is_ordered = blank == Blank::Zero && !stratum.well_founded;
        let before_round = stratum.nonzero_round.get(member).copied().filter(|_| is_ordered).unwrap_or(u32::MAX);
        let this = Self { before_round, every_step: false, ..Self::in_stratum(stratum) };
        let (space, rules) = (&stratum.members()[member].space, stratum.rules_of(member));
        let mut defined = Support::Everywhere;
        if space.laws().bot_absorbs_sums && blank != Blank::Zero {
            // Any one rule that is `bot` at unknown keys makes them all so; a few are enough to look at.
            let each = rules.iter().map(|rule| this.outside(&rule.body, space, Blank::Bot));
            defined = Support::and(each.filter(|support| !matches!(support, Support::Everywhere)).take(8));
            if blank == Blank::Bot {
                return vec![defined];
            }
        } else if blank == Blank::Bot && stratum.has_facts[member] {
            return vec![Support::Everywhere];
        }
        rules.iter().map(|rule| Support::and([this.outside(&rule.body, space, blank), defined.clone()])).collect()
    }

    /// Where `expr`, evaluated in `space`, can be other than `blank`.
    pub fn outside(self, expr: &'a Expr, space: &'a Space, blank: Blank) -> Support<'a> {
        let blank = match blank {
            Blank::Bot | Blank::ZeroOrBot if space.bot_is_zero() => Blank::Zero,
            other => other,
        };
        let is_truth = matches!(blank, Blank::One | Blank::OneOrBot);
        let each =
            |operands: &'a [Expr], blank| operands.iter().map(move |operand| self.outside(operand, space, blank));
        match &expr.kind {
            ExprKind::Const(value) if is_blank(value, space, blank) => Support::Nowhere,
            ExprKind::Const(_) | ExprKind::KeyValue(_) => Support::Everywhere,
            ExprKind::Calculate(calculation) => self.calculation(calculation, space, blank),
            ExprKind::Aggregate(aggregate) if aggregate.aggregator == Aggregator::Collect => Support::Everywhere,
            ExprKind::Aggregate(aggregate) => self.outside(&aggregate.matches, Space::bool(), Blank::Zero),
            ExprKind::Atom(_) if is_truth && space.is_bool() => self.test(expr, false),
            // Arithmetic without an answer makes an atom `zero`, which is not `bot`.
            ExprKind::Atom(_) if matches!(blank, Blank::Bot | Blank::OneOrBot) && expr.has_arithmetic() => {
                Support::Everywhere
            }
            ExprKind::Atom(atom) => self.rows(atom, blank),
            ExprKind::Add(operands) => match blank {
                Blank::One | Blank::OneOrBot => Support::and(each(operands, blank)),
                Blank::Bot if space.laws().bot_absorbs_sums => Support::and(each(operands, blank)),
                Blank::ZeroOrBot => Support::and([Support::or(each(operands, blank)), self.defined(expr, space)]),
                Blank::Zero | Blank::Bot => Support::or(each(operands, blank)),
            },
            ExprKind::Mul(operands) => match blank {
                Blank::Bot if space.laws().strict => Support::and(each(operands, blank)),
                Blank::One | Blank::OneOrBot | Blank::Bot => Support::or(each(operands, blank)),
                Blank::Zero | Blank::ZeroOrBot => self.product(expr, operands, space, blank),
            },
            ExprKind::Sum(vars, body) if vars.is_empty() => self.outside(body, space, blank),
            ExprKind::Sum(vars, body) => match blank {
                Blank::Zero | Blank::ZeroOrBot => Support::exists(vars, self.outside(body, space, blank)),
                _ if space.is_bool() => self.test(expr, false),
                _ => Support::Everywhere,
            },
            ExprKind::Guard { body, condition } => {
                let body = self.outside(body, space, blank);
                match blank {
                    Blank::Zero | Blank::ZeroOrBot => {
                        Support::and([self.outside(condition, Space::bool(), Blank::Zero), body])
                    }
                    _ => Support::or([self.outside(condition, Space::bool(), Blank::One), body]),
                }
            }
            ExprKind::Not(operand) => self.outside(operand, space, blank.negated()),
            ExprKind::Tuple(parts) => {
                let some_part = |blank| {
                    Support::or(parts.iter().zip(space.parts()).map(|(part, space)| self.outside(part, space, blank)))
                };
                match blank {
                    Blank::ZeroOrBot => Support::and([some_part(Blank::Zero), some_part(Blank::Bot)]),
                    _ => some_part(blank),
                }
            }
            ExprKind::CompareKeys(Comparison::Equal, left, right) if !is_truth => Support::Equal(left, right),
            ExprKind::CompareKeys(Comparison::NotEqual, left, right) if is_truth && !expr.has_arithmetic() => {
                Support::Equal(left, right)
            }
            ExprKind::InRange(terms) if !is_truth => Support::InRange(terms),
            ExprKind::InList(member, list) if !is_truth => Support::InList(member, list),
            ExprKind::CompareKeys(..) | ExprKind::InRange(_) | ExprKind::InList(..) => self.test(expr, !is_truth),
            ExprKind::CompareValues(comparison, sides) => {
                Support::and([self.comparison(*comparison, sides.each_ref(), !is_truth), self.test(expr, !is_truth)])
            }
        }
    }

    fn product(self, expr: &'a Expr, factors: &'a [Expr], space: &'a Space, blank: Blank) -> Support<'a> {
        let laws = space.laws();
        if blank == Blank::ZeroOrBot && !space.parts().is_empty() {
            return Support::and([Blank::Zero, Blank::Bot].map(|blank| self.outside(expr, space, blank)));
        }
        let each = factors.iter().map(|factor| self.outside(factor, space, blank));
        if if blank == Blank::Zero { laws.zero_absorbs } else { laws.blanks_absorb } {
            return Support::and(each.chain(self.constrained_values(factors)));
        }
        // A blank factor makes the product blank, unless another is something that overrides it, as `bot` does `zero`.
        let (plain, others): (Vec<_>, Vec<_>) =
            factors.iter().zip(each).partition(|(factor, _)| is_plain(factor, space));
        let supports = |factors: Vec<(_, Support<'a>)>| factors.into_iter().map(|(_, support)| support);
        let support = if others.is_empty() { Support::and(supports(plain)) } else { Support::or(supports(others)) };
        if blank == Blank::Zero { support } else { Support::and([support, self.defined(expr, space)]) }
    }

    /// Where `bot` absorbs everything: where a sum or product is not `bot`, and all its arithmetic has an answer.
    fn defined(self, expr: &'a Expr, space: &'a Space) -> Support<'a> {
        match &expr.kind {
            _ if !space.laws().bot_absorbs_sums => Support::Everywhere,
            ExprKind::Atom(atom) => self.rows(atom, Blank::Bot),
            ExprKind::Add(operands) | ExprKind::Mul(operands) => {
                Support::and(operands.iter().map(|operand| self.defined(operand, space)))
            }
            _ => self.outside(expr, space, Blank::Bot),
        }
    }

    fn rows(self, atom: &'a Atom, blank: Blank) -> Support<'a> {
        let signature = &self.scope.relations[atom.relation];
        let round = self.stratum.and_then(|stratum| stratum.nonzero_round.get(atom.relation));
        let (source, columns) = match blank {
            Blank::One => return Support::Everywhere,
            _ if signature.space.bot_is_zero() => (Source::Listed, None),
            Blank::Zero if round.is_some_and(|&round| round >= self.before_round) => return Support::Everywhere,
            Blank::Zero => (Source::Nonzero, Some(&signature.nonzero_columns)),
            _ if !signature.derived => (Source::Listed, None),
            Blank::ZeroOrBot => (Source::Notable, None),
            Blank::Bot | Blank::OneOrBot => (Source::Defined, Some(&signature.defined_columns)),
        };
        let arguments = match columns {
            Some(columns) if columns.is_empty() => return Support::Everywhere,
            Some(columns) => columns.iter().map(|&column| &atom.arguments[column]).collect(),
            None => atom.arguments.iter().collect(),
        };
        let eventual = self.every_step && source == Source::Nonzero && round.is_some();
        Support::Rows(Rows { relation: atom.relation, source, arguments, recent: false, eventual })
    }

    fn test(self, condition: &'a Expr, truth: bool) -> Support<'a> {
        if condition.mentions_member(self.scope.members) {
            Support::Everywhere
        } else {
            Support::Test(condition, truth)
        }
    }
}

impl Blank {
    fn negated(self) -> Self {
        match self {
            Self::Zero => Self::One,
            Self::One => Self::Zero,
            Self::ZeroOrBot => Self::OneOrBot,
            Self::OneOrBot => Self::ZeroOrBot,
            Self::Bot => Self::Bot,
        }
    }
}

fn is_blank(value: &Value, space: &Space, blank: Blank) -> bool {
    match blank {
        Blank::Zero => value == space.zero(),
        Blank::Bot => value == space.bot(),
        Blank::One => value == space.one(),
        Blank::ZeroOrBot => value == space.zero() || value == space.bot(),
        Blank::OneOrBot => value == space.one() || value == space.bot(),
    }
}

/// Whether `zero` times this is `zero`, whatever the keys.
fn is_plain(expr: &Expr, space: &Space) -> bool {
    match &expr.kind {
        ExprKind::Const(value) => space.mul(space.zero(), value, &Default::default()) == *space.zero(),
        ExprKind::KeyValue(_) => true,
        ExprKind::Calculate(calculation) => !calculation.operands.iter().any(Operand::may_be_undefined),
        ExprKind::Guard { body, .. } | ExprKind::Sum(_, body) => is_plain(body, space),
        ExprKind::Add(operands) | ExprKind::Mul(operands) => operands.iter().all(|operand| is_plain(operand, space)),
        _ => false,
    }
}
