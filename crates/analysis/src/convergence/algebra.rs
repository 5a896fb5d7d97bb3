//! Linear reasoning about keys: enough to tell which way a key moves, and whether a comparison limits it.

use std::collections::{BTreeMap, VecDeque};

use datalogo_pops::{MAX_LITERAL_DIGITS, Number, Rounding};
use datalogo_program::{Comparison, ExprKind, Operator, Support, Term, Var};

/// How many sums of comparisons are tried, to learn `T < F` from `T <= S` and `S < F`.
const MAX_CHAINED: usize = 16;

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

    fn as_constant(&self) -> Option<&Number> {
        self.multiples.is_empty().then_some(&self.constant)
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

    /// A positive multiple of this less one of `other`, if that can cancel this form's first symbol.
    fn without_first_symbol(&self, other: &Self) -> Option<Self> {
        let (symbol, own) = self.multiples.first_key_value()?;
        let theirs = other.multiples.get(symbol).filter(|theirs| theirs.is_negative() == own.is_negative())?;
        Some(self.scaled(Operator::Multiply, &theirs.abs())?.minus(&other.scaled(Operator::Multiply, &own.abs())?))
    }
}

/// Something that is not linear, and so gets a symbol of its own.
#[derive(Clone, PartialEq)]
pub(super) enum Opaque {
    Text(datalogo_pops::Key),
    Operation(Operator, Form, Form),
}

/// The form of a term, if each of its variables has one.
pub(super) fn form_of(
    term: &Term,
    of_var: &impl Fn(Var) -> Option<Form>,
    symbol_for: &mut impl FnMut(Opaque) -> Symbol,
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
        };
    rest.iter().try_fold(form_of(first, of_var, symbol_for)?, |left, (operator, operand)| {
        let right = form_of(operand, of_var, symbol_for)?;
        let linear = match (operator, left.as_constant(), right.as_constant()) {
            (Operator::Add, ..) => return Some(left.plus(&right)),
            (Operator::Subtract, ..) => return Some(left.minus(&right)),
            (Operator::Multiply | Operator::Divide, _, Some(by)) => left.scaled(*operator, by),
            (Operator::Multiply, Some(by), _) => right.scaled(*operator, by),
            _ => None,
        };
        Some(linear.unwrap_or_else(|| Form::symbol(symbol_for(Opaque::Operation(*operator, left, right)))))
    })
}

/// Where a form lies, as far as is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Ceiling {
    Negative,
    NotPositive,
    Unknown,
}

/// Forms that are at most zero, each with whether it is below.
#[derive(Default)]
pub(super) struct Inequalities(pub(super) Vec<(Form, bool)>);

impl Inequalities {
    pub(super) fn add(&mut self, comparison: Comparison, left: Form, right: &Form) {
        let difference = left.minus(right);
        match comparison {
            Comparison::Less | Comparison::LessOrEqual => self.0.push((difference, comparison == Comparison::Less)),
            Comparison::Greater | Comparison::GreaterOrEqual => {
                self.0.push((difference.negated(), comparison == Comparison::Greater))
            }
            Comparison::Equal => self.0.extend([(difference.negated(), false), (difference, false)]),
            Comparison::NotEqual => {}
        }
    }

    pub(super) fn ceiling(&self, form: &Form) -> Ceiling {
        let of_excess = |excess: &Number, is_strict: bool| match excess {
            _ if excess.is_positive() => Ceiling::Unknown,
            _ if excess.is_negative() || is_strict => Ceiling::Negative,
            _ => Ceiling::NotPositive,
        };
        if let Some(constant) = form.as_constant() {
            return of_excess(constant, false);
        }
        // Each of these is at least a positive multiple of the form. Breadth first, so that a single comparison is never missed.
        let (mut above, mut best) = (VecDeque::from([(form.clone(), false)]), Ceiling::Unknown);
        for _ in 0..MAX_CHAINED {
            let Some((form, is_above)) = above.pop_front().filter(|_| best != Ceiling::Negative) else { break };
            for (known, is_strict) in &self.0 {
                let Some(rest) = form.without_first_symbol(known) else { continue };
                match rest.as_constant() {
                    Some(excess) => best = best.min(of_excess(excess, is_above || *is_strict)),
                    None => above.push_back((rest, is_above || *is_strict)),
                }
            }
        }
        best
    }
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
