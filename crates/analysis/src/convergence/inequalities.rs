//! What comparisons of keys, and the limits of rounding, say of the sign of a form.

use std::collections::VecDeque;

use datalogo_pops::Number;
use datalogo_program::{Comparison, Operator};

use super::algebra::{Form, Symbol};

/// How many sums of comparisons are tried, to learn `T < F` from `T <= S` and `S < F`.
const MAX_CHAINED: usize = 16;
/// How many rounding errors of one rule are bounded. Nothing is known of the rest.
const MAX_ERRORS: usize = 16;

/// Rounding moves a number by less than this power of ten of its size. It is far above the true 10⁻²⁷, so that
/// the multiples of a form stay short enough to be exact.
const RELATIVE_ERROR_PLACES: u32 = 12;

/// A number with at most so many digits on each side of the point is never rounded.
const SHORT_DIGITS: u32 = 14;

/// Where a form lies, as far as is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Ceiling {
    Negative,
    NotPositive,
    Unknown,
}

#[derive(Default)]
pub(super) struct Inequalities {
    /// Forms that are at most zero, each with whether it is below.
    known: Vec<(Form, bool)>,
    /// The errors of operations that turn out to be exact.
    zero_errors: Vec<Symbol>,
    /// The other errors that have bounds.
    errors: Vec<Symbol>,
}

impl Inequalities {
    pub(super) fn add(&mut self, comparison: Comparison, left: Form, right: &Form) {
        let difference = left.minus(right);
        match comparison {
            Comparison::Less | Comparison::LessOrEqual => self.known.push((difference, comparison == Comparison::Less)),
            Comparison::Greater | Comparison::GreaterOrEqual => {
                self.known.push((difference.negated(), comparison == Comparison::Greater))
            }
            Comparison::Equal => self.known.extend([(difference.negated(), false), (difference, false)]),
            Comparison::NotEqual => {}
        }
    }

    /// The forms that are known to be at most zero.
    pub(super) fn forms(&self) -> impl Iterator<Item = &Form> {
        self.known.iter().map(|(form, _)| form)
    }

    /// Bounds each rounding error, given with the exact result that it is added to. The comparisons must be in
    /// already, since they give that result's sign. `whole` has forms that are whole numbers.
    pub(super) fn bound_errors<'f>(&mut self, errors: impl Iterator<Item = (Symbol, &'f Form)>, whole: &[Form]) {
        for (error, exact) in errors.take(MAX_ERRORS) {
            let exact = self.without_zero_errors(exact);
            if self.is_never_rounded(&exact, whole) {
                self.zero_errors.push(error);
                self.known.iter_mut().for_each(|(form, _)| _ = form.multiples.remove(&error));
                continue;
            }
            self.errors.push(error);
            let error = Form::symbol(error);
            let size = self.size_of(&exact, &error);
            let share = Number::scaled(1, RELATIVE_ERROR_PLACES);
            let relative = size.as_ref().and_then(|(size, _)| size.scaled(Operator::Multiply, &share));
            self.known.extend(size.map(|(size, is_positive)| (size.negated(), is_positive)));
            // Only digits after the point are rounded away.
            for most in relative.into_iter().chain([Form::constant(Number::scaled(5, 1))]) {
                self.add(Comparison::LessOrEqual, error.clone(), &most);
                self.add(Comparison::LessOrEqual, error.negated(), &most);
            }
        }
    }

    fn without_zero_errors(&self, form: &Form) -> Form {
        let mut form = form.clone();
        form.multiples.retain(|symbol, _| !self.zero_errors.contains(symbol));
        form
    }

    /// Whether a result is a whole number, or has few digits.
    fn is_never_rounded(&self, exact: &Form, whole: &[Form]) -> bool {
        let limit = Form::constant(Number::integer(10i64.pow(SHORT_DIGITS)));
        let is_below_limit = |form: Form| self.ceiling(&form.minus(&limit)) == Ceiling::Negative;
        let is_short =
            || exact.places() <= SHORT_DIGITS && [exact.clone(), exact.negated()].into_iter().all(is_below_limit);
        exact.multiples.keys().all(|&symbol| whole.contains(&Form::symbol(symbol)))
            && (exact.places() == 0 || is_short())
    }

    /// The absolute value of an exact result and whether that is above zero, if its sign is known.
    fn size_of(&self, exact: &Form, error: &Form) -> Option<(Form, bool)> {
        // Rounding keeps the sign, so that of the rounded result will do.
        let rounded = exact.clone().plus(error);
        [(exact.clone(), rounded.clone()), (exact.negated(), rounded.negated())].into_iter().find_map(
            |(size, rounded)| {
                let ceiling = self.ceiling(&size.negated()).min(self.ceiling(&rounded.negated()));
                (ceiling != Ceiling::Unknown).then_some((size, ceiling == Ceiling::Negative))
            },
        )
    }

    pub(super) fn ceiling(&self, form: &Form) -> Ceiling {
        let form = self.without_zero_errors(form);
        match self.search(&form, |form| form.multiples.keys().next()) {
            // An error's bounds bring in its operands again, so it now matters which symbol goes first.
            found if found != Ceiling::Negative && !self.errors.is_empty() => {
                found.min(self.search(&form, |form| form.multiples.keys().next_back()))
            }
            found => found,
        }
    }

    /// Subtracts known inequalities until a constant is left. Errors are cancelled first, the outermost before those
    /// in its operands, and then the symbol that `pick` gives.
    fn search(&self, form: &Form, pick: fn(&Form) -> Option<&Symbol>) -> Ceiling {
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
            let error = self.errors.iter().rfind(|error| form.multiples.contains_key(error));
            let Some(&symbol) = error.or(pick(&form)) else { continue };
            for (known, is_strict) in &self.known {
                let Some(rest) = form.cancelled(symbol, known) else { continue };
                match rest.as_constant() {
                    Some(excess) => best = best.min(of_excess(excess, is_above || *is_strict)),
                    None => above.push_back((rest, is_above || *is_strict)),
                }
            }
        }
        best
    }
}
