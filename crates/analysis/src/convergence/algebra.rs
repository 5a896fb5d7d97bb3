//! Linear reasoning about keys: enough to tell which way a key moves, and whether a comparison limits it.
//!
//! A product or a quotient may be rounded, so its form is the exact result plus a symbol for the error.

use std::collections::BTreeMap;

use datalogo_pops::{MAX_LITERAL_DIGITS, Number, Rounding};
use datalogo_program::{Comparison, ExprKind, Operator, Support, Term, Var};

use super::growth::calls::operands;
use super::progress::Gauge;

/// Each product adds a symbol to a form, so a long chain of them is not followed.
const MAX_ERRORS_IN_CHAIN: usize = 8;

/// Stands for a number that the form's owner knows more of.
pub(super) type Symbol = usize;

/// A constant plus multiples of symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Form {
    /// None is zero.
    pub(super) multiples: BTreeMap<Symbol, Number>,
    constant: Number,
}

impl Form {
    pub(super) fn constant(constant: Number) -> Self {
        Self { multiples: BTreeMap::new(), constant }
    }

    pub(super) fn symbol(symbol: Symbol) -> Self {
        Self { multiples: [(symbol, Number::ONE)].into(), constant: Number::ZERO }
    }

    pub(super) fn as_constant(&self) -> Option<&Number> {
        self.multiples.is_empty().then_some(&self.constant)
    }

    pub(super) fn as_symbol(&self) -> Option<Symbol> {
        self.multiples.keys().next().copied().filter(|&symbol| *self == Self::symbol(symbol))
    }

    pub(super) fn plus(mut self, other: &Self) -> Self {
        for (symbol, multiple) in &other.multiples {
            let sum = self.multiples.remove(symbol).map_or(multiple.clone(), |own| own.plus(multiple));
            self.multiples.extend((!sum.is_zero()).then_some((*symbol, sum)));
        }
        Self { constant: self.constant.plus(&other.constant), ..self }
    }

    pub(super) fn negated(&self) -> Self {
        let multiples = self.multiples.iter().map(|(&symbol, multiple)| (symbol, multiple.negated())).collect();
        Self { multiples, constant: self.constant.negated() }
    }

    pub(super) fn minus(self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// Each number combined with `by`, if that is exact.
    pub(super) fn scaled(&self, operator: Operator, by: &Number) -> Option<Self> {
        let rounding = Rounding::default();
        let scale =
            |number: &Number| operator.apply(number, by, &rounding).filter(|it| it.length() <= MAX_LITERAL_DIGITS);
        let multiples = self.multiples.iter().map(|(&symbol, multiple)| Some((symbol, scale(multiple)?)));
        let mut scaled = Self { multiples: multiples.collect::<Option<_>>()?, constant: scale(&self.constant)? };
        scaled.multiples.retain(|_, multiple| !multiple.is_zero());
        (!rounding.happened()).then_some(scaled)
    }

    /// What a symbol is, if this form is zero.
    pub(super) fn solved_for(&self, symbol: Symbol) -> Option<Self> {
        let mut rest = self.clone();
        let multiple = rest.multiples.remove(&symbol)?;
        rest.negated().scaled(Operator::Divide, &multiple)
    }

    /// The multiples of the symbols that `keep` picks.
    pub(super) fn part(&self, keep: impl Fn(Symbol) -> bool) -> Self {
        let multiples =
            self.multiples.iter().filter(|(symbol, _)| keep(**symbol)).map(|(symbol, it)| (*symbol, it.clone()));
        Self { multiples: multiples.collect(), constant: Number::ZERO }
    }

    /// If a positive multiple of this differs from one of `other` by a constant: that constant, up to a positive factor.
    pub(super) fn excess_over(&self, other: &Self) -> Option<Number> {
        let (own, theirs) = (self.multiples.first_key_value()?, other.multiples.first_key_value()?);
        if own.0 != theirs.0 || self.multiples.len() != other.multiples.len() {
            return None;
        }
        let difference =
            self.scaled(Operator::Multiply, &theirs.1.abs())?.minus(&other.scaled(Operator::Multiply, &own.1.abs())?);
        difference.as_constant().cloned()
    }

    /// The most decimal places that a multiple or the constant has.
    pub(super) fn places(&self) -> u32 {
        self.multiples.values().map(Number::scale).fold(self.constant.scale(), u32::max)
    }

    /// A positive multiple of this less one of `other`, if that can cancel the symbol.
    pub(super) fn cancelled(&self, symbol: Symbol, other: &Self) -> Option<Self> {
        let own = self.multiples.get(&symbol)?;
        let theirs = other.multiples.get(&symbol).filter(|theirs| theirs.is_negative() == own.is_negative())?;
        Some(self.scaled(Operator::Multiply, &theirs.abs())?.minus(&other.scaled(Operator::Multiply, &own.abs())?))
    }
}

/// Something that is not linear, and so gets a symbol of its own.
#[derive(PartialEq)]
pub(super) enum Opaque<'a> {
    Text(datalogo_pops::Key),
    Operation(Operator, Form, Form),
    /// A call or a `case`, with the forms of its variables and of its [`operands`].
    Call {
        term: &'a Term,
        inputs: Vec<Form>,
        operands: Vec<Form>,
    },
    /// What rounding adds to the exact result of a product or a quotient.
    RoundingError(Scaling<'a>),
    /// What a gauge gives for these keys.
    Reading(Gauge, Vec<Form>),
}

/// A chain that ends in a product with a constant, or a quotient by one.
pub(super) struct Scaling<'a> {
    first: &'a Term,
    links: &'a [(Operator, Term)],
    pub(super) exact: Form,
}

/// Within a rule the same text has the same value, however its form changes as variables are solved for.
impl PartialEq for Scaling<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.links, self.first) == (other.links, other.first)
    }
}

impl Opaque<'_> {
    /// The result before rounding, if this is a rounding error.
    pub(super) fn exact_result(&self) -> Option<&Form> {
        if let Self::RoundingError(scaling) = self { Some(&scaling.exact) } else { None }
    }
}

/// The form of a term, if each of its variables has one.
pub(super) fn form_of<'a>(
    term: &'a Term,
    of_var: &impl Fn(Var) -> Option<Form>,
    symbol_for: &mut impl FnMut(Opaque<'a>) -> Symbol,
) -> Option<Form> {
    let (first, rest) =
        match term {
            Term::Var(var) => return of_var(*var),
            Term::Const(key) => {
                return Some(key.as_number().map_or_else(
                    || Form::symbol(symbol_for(Opaque::Text(key.clone()))),
                    |it| Form::constant(it.clone()),
                ));
            }
            Term::Chain(first, rest) => (first, rest),
            _ => {
                let inputs = term.variables().iter().map(of_var).collect::<Option<_>>()?;
                let operands = operands(term).into_iter().map(|it| form_of(it, of_var, symbol_for));
                let operands = operands.collect::<Option<_>>()?;
                return Some(Form::symbol(symbol_for(Opaque::Call { term, inputs, operands })));
            }
        };
    let mut errors = 0;
    rest.iter().enumerate().try_fold(form_of(first, of_var, symbol_for)?, |left, (index, (operator, operand))| {
        let right = form_of(operand, of_var, symbol_for)?;
        let (scaled, by) = match (operator, left.as_constant(), right.as_constant()) {
            (Operator::Add, ..) => return Some(left.plus(&right)),
            (Operator::Subtract, ..) => return Some(left.minus(&right)),
            (Operator::Multiply | Operator::Divide, _, Some(by)) => (left.scaled(*operator, by), Some(by)),
            (Operator::Multiply, Some(by), _) => (right.scaled(*operator, by), Some(by)),
            _ => (None, None),
        };
        let changes_nothing = *operator == Operator::Multiply && by == Some(&Number::ONE);
        Some(match scaled {
            Some(exact) if changes_nothing || exact.as_constant().is_some() => exact,
            Some(exact) if errors < MAX_ERRORS_IN_CHAIN => {
                errors += 1;
                let scaling = Scaling { first, links: &rest[..=index], exact: exact.clone() };
                exact.plus(&Form::symbol(symbol_for(Opaque::RoundingError(scaling))))
            }
            _ => Form::symbol(symbol_for(Opaque::Operation(*operator, left, right))),
        })
    })
}

/// The term that is a whole number where a part of a support holds.
pub(super) fn whole_number<'a>(part: &Support<'a>) -> Option<&'a Term> {
    if let Support::InRange([key, ..]) = part { Some(key) } else { None }
}

/// The comparisons of keys that hold where a part of a support does.
pub(super) fn comparisons<'a>(part: &Support<'a>) -> Vec<(Comparison, &'a Term, &'a Term)> {
    match *part {
        Support::Equal(left, right) => vec![(Comparison::Equal, left, right)],
        Support::InRange([key, least, greatest]) => {
            vec![(Comparison::GreaterOrEqual, key, least), (Comparison::LessOrEqual, key, greatest)]
        }
        Support::Test(test, truth) => match &test.kind {
            ExprKind::CompareKeys(comparison, left, right) if truth => vec![(*comparison, left, right)],
            // A comparison also fails where its arithmetic has no answer, and then says nothing.
            ExprKind::CompareKeys(comparison, left, right) if !test.has_arithmetic() => {
                vec![(comparison.negated(), left, right)]
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// The ways in which a support can hold, each as parts that all do. Past `limit` ways, some parts are left out.
pub(super) fn alternatives<'s, 'a>(support: &'s Support<'a>, limit: usize) -> Vec<Vec<&'s Support<'a>>> {
    match support {
        Support::Everywhere => vec![Vec::new()],
        Support::Nowhere => Vec::new(),
        Support::Exists(_, body) => alternatives(body, limit),
        Support::Or(parts) => parts.iter().flat_map(|part| alternatives(part, limit)).collect(),
        Support::And(parts) => parts.iter().fold(vec![Vec::new()], |mut ways, part| {
            match &alternatives(part, limit)[..] {
                [only] => ways.iter_mut().for_each(|way| way.extend(only)),
                many if ways.len() > 1 && ways.len() * many.len() > limit => {}
                many => {
                    ways = ways.iter().flat_map(|way| many.iter().map(move |more| [&way[..], more].concat())).collect()
                }
            }
            ways
        }),
        part => vec![vec![part]],
    }
}
