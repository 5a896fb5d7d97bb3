//! What is known of the order of a rule's keys, and of gauges of them, in one way that its support can hold.
//!
//! Text and `inf` count as numbers beyond all the others. No arithmetic that is followed here has an answer on them.

use datalogo_pops::{Key, Literal, Number, Space, Value};
use datalogo_program::{Calculation, Comparison, Expr, ExprKind, Operator, Rule, Side, Stratum, Support, Term};

use super::measures::{Gauge, Input, Measure, has_numbers};
use crate::convergence::algebra::{Form, Opaque, Symbol, comparisons, form_of, whole_number};
use crate::convergence::inequalities::{Ceiling, Inequalities};
use crate::convergence::premises::Premises;

/// A term that is not linear is compared with so many earlier ones, to give both one symbol.
const MAX_COMPARED: usize = 32;

/// Where knowledge comes from, besides comparisons of keys.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub(super) stratum: &'a Stratum,
    pub(super) premises: &'a Premises,
    pub(super) reads_gauges: bool,
}

impl Sources<'_> {
    /// Keeps what a support says of the order of the keys that are in scope.
    pub(super) fn about_order(self, support: Support<'_>) -> Support<'_> {
        match support {
            Support::And(parts) => Support::and(parts.into_iter().map(|part| self.about_order(part))),
            Support::Or(parts) => Support::or(parts.into_iter().map(|part| self.about_order(part))),
            part if self.tells_of_order(&part) => part,
            _ => Support::Everywhere,
        }
    }

    fn tells_of_order(self, part: &Support<'_>) -> bool {
        let premises = self.premises;
        !(comparisons(part).is_empty() && premises.signs(part).is_empty() && premises.ascending(part).is_empty())
            || self.reads_gauges && (premises.link(part).is_some() || comparison_of_values(part).is_some())
    }
}

pub(super) struct Knowledge<'a> {
    stratum: &'a Stratum,
    /// The rule's variables, in terms of as few of them as its equalities allow.
    pub(super) variables: Vec<Form>,
    /// Those of the recursive atom.
    pub(super) arguments: Vec<Form>,
    opaque: Vec<Opaque<'a>>,
    /// Terms that are sure to have an answer.
    answered: Vec<&'a Term>,
    inequalities: Inequalities,
}

impl<'a> Knowledge<'a> {
    /// Where all the parts hold, and the arguments have answers.
    pub(super) fn new(sources: Sources<'a>, rule: &Rule, parts: &[&Support<'a>], arguments: &'a [Term]) -> Self {
        let mut known: Vec<_> = parts.iter().flat_map(|part| comparisons(part)).collect();
        let ascending = parts.iter().flat_map(|part| sources.premises.ascending(part));
        known.extend(ascending.map(|[low, high]| (Comparison::Less, low, high)));
        let mut this = Self {
            stratum: sources.stratum,
            variables: (0..rule.variables.len()).map(Form::symbol).collect(),
            arguments: Vec::new(),
            opaque: Vec::new(),
            answered: known.iter().flat_map(|it| [it.1, it.2]).chain(arguments).collect(),
            inequalities: Inequalities::default(),
        };
        known.iter().filter(|it| it.0 == Comparison::Equal).for_each(|(_, left, right)| this.equate(left, right));
        for (comparison, left, right) in known {
            let (left, right) = (this.form(left), this.form(right));
            this.inequalities.add(comparison, left, &right);
        }
        for (term, comparison) in parts.iter().flat_map(|part| sources.premises.signs(part)) {
            let form = this.form(term);
            this.inequalities.add(comparison, form, &Form::constant(Number::ZERO));
        }
        this.arguments = arguments.iter().map(|term| this.form(term)).collect();
        parts.iter().filter(|_| sources.reads_gauges).for_each(|part| this.learn_readings(sources.premises, part));
        let whole: Vec<Form> = parts.iter().filter_map(|part| whole_number(part)).map(|term| this.form(term)).collect();
        let symbols = (this.variables.len()..).zip(&this.opaque);
        let errors = symbols.filter_map(|(symbol, opaque)| Some((symbol, opaque.exact_result()?)));
        this.inequalities.bound_errors(errors, &whole);
        this
    }

    pub(super) fn ceiling(&self, form: &Form) -> Ceiling {
        self.inequalities.ceiling(form)
    }

    /// The measure of an atom that has these keys.
    pub(super) fn measure(&mut self, measure: &Measure<'a>, keys: &[Form]) -> Form {
        match measure {
            Measure::Column(column) => keys[*column].clone(),
            Measure::Reading(gauge, inputs) => {
                let input = |input: &Input<'a>| match *input {
                    Input::Column(column) => keys[column].clone(),
                    Input::Constant(term) => self.form(term),
                };
                let inputs = inputs.iter().map(input).collect();
                self.reading(*gauge, inputs)
            }
        }
    }

    fn form(&mut self, term: &'a Term) -> Form {
        let Self { variables, opaque, .. } = self;
        let mut symbol_for = |new: Opaque<'a>| -> Symbol {
            let index = opaque.iter().take(MAX_COMPARED).position(|old| *old == new).unwrap_or(opaque.len());
            match opaque.get_mut(index) {
                // The newer is in terms of the variables that are left.
                Some(old) => *old = new,
                None => opaque.push(new),
            }
            variables.len() + index
        };
        form_of(term, &|var| Some(variables[var].clone()), &mut symbol_for).expect("every variable has a form")
    }

    fn equate(&mut self, left: &'a Term, right: &'a Term) {
        let difference = self.form(left).minus(&self.form(right));
        let mut variables = difference.multiples.keys().filter(|&&symbol| symbol < self.variables.len());
        let Some((symbol, value)) = variables.find_map(|&symbol| Some((symbol, difference.solved_for(symbol)?))) else {
            return;
        };
        for form in &mut self.variables {
            if let Some(replacement) = form.multiples.get(&symbol).and_then(|it| value.scaled(Operator::Multiply, it)) {
                form.multiples.remove(&symbol);
                *form = replacement.plus(form);
            }
        }
    }

    fn reading(&mut self, gauge: Gauge, inputs: Vec<Form>) -> Form {
        let new = Opaque::Reading(gauge, inputs);
        let index = self.opaque.iter().position(|old| *old == new).unwrap_or_else(|| {
            self.opaque.push(new);
            self.opaque.len() - 1
        });
        Form::symbol(self.variables.len() + index)
    }

    fn learn_readings(&mut self, premises: &Premises, part: &Support<'a>) {
        if let Some((relation, ends)) = premises.link(part) {
            let [from, to] = ends.map(|end| {
                let key = self.form(end);
                self.reading(Gauge::Depth(relation), vec![key])
            });
            self.inequalities.add(Comparison::Less, from, &to);
        } else if let Some((comparison, [left, right])) = comparison_of_values(part)
            && let Some((left, right)) = self.side(left).zip(self.side(right))
        {
            self.inequalities.add(comparison, left, &right);
        }
    }

    fn side(&mut self, side: &'a Side) -> Option<Form> {
        match side {
            Side::Key(term) => Some(self.form(term)),
            Side::Value(space, value) => self.number_of(value, space),
        }
    }

    fn number_of(&mut self, value: &'a Expr, space: &Space) -> Option<Form> {
        match &value.kind {
            ExprKind::Const(Value::Number(number)) => Some(Form::constant(number.clone())),
            ExprKind::Atom(atom)
                if has_numbers(space) && self.stratum.scope.relations[atom.relation].space == *space =>
            {
                // Without an answer the atom is `zero`, whatever the relation holds at the key that the form suggests.
                let is_answered = |term: &Term| !term.is_arithmetic() || self.answered.contains(&term);
                atom.arguments.iter().all(is_answered).then(|| {
                    let keys = atom.arguments.iter().map(|term| self.form(term)).collect();
                    self.reading(Gauge::Value(atom.relation), keys)
                })
            }
            ExprKind::Add(terms) if adds_exactly(space) => terms
                .iter()
                .try_fold(Form::constant(Number::ZERO), |sum, it| Some(sum.plus(&self.number_of(it, space)?))),
            // In any other space, a calculation without an answer has the number of `zero`.
            ExprKind::Calculate(calculation) if space.is_keys() => self.calculated(calculation),
            _ => None,
        }
    }

    /// Only sums and differences of exact numbers are followed, since those are never rounded.
    fn calculated(&mut self, Calculation { term, operands }: &'a Calculation) -> Option<Form> {
        let mut forms = Vec::new();
        for operand in operands {
            forms.push((
                operand.var,
                self.number_of(&operand.expr, &operand.space).filter(|_| !operand.space.is_float())?,
            ));
        }
        let of_var = |var| forms.iter().find(|it| it.0 == var).map(|it| &it.1).or(self.variables.get(var)).cloned();
        let mut is_linear = true;
        let form = form_of(term, &of_var, &mut |_| {
            is_linear = false;
            0
        });
        form.filter(|_| is_linear)
    }
}

/// The comparison of finished values that holds where a part of a support does.
fn comparison_of_values<'a>(part: &Support<'a>) -> Option<(Comparison, &'a [Side; 2])> {
    let Support::Test(Expr { kind: ExprKind::CompareValues(comparison, sides), .. }, truth) = *part else {
        return None;
    };
    let is_float = |side: &Side| matches!(side, Side::Value(space, _) if space.is_float());
    // Beside a double, two numbers that differ may both mean the same double.
    let is_exact = is_float(&sides[0]) == is_float(&sides[1]);
    // A comparison also fails where a side has no number, and then says nothing.
    let has_number = |side: &Side| match side {
        Side::Value(space, Expr { kind: ExprKind::Atom(_), .. }) => {
            space.own().is_none() && space.bot_is_zero() && space.zero().compare_numbers(space.zero()).is_some()
        }
        _ => false,
    };
    let comparison = if truth { *comparison } else { comparison.negated() };
    (is_exact && (truth || sides.iter().all(has_number))).then_some((comparison, sides))
}

/// Whether ⊕ is the sum of numbers, and no value swallows what is added to it.
fn adds_exactly(space: &Space) -> bool {
    space.own().is_none()
        && !space.is_float()
        && space.laws().top.is_none()
        && space.value(&Literal::Infinity).is_none()
        && space.one().as_number() == Some(&Number::ONE)
        && space.value_of_key(Key::Number(Number::integer(2))) == Some(space.add(space.one(), space.one()))
}
