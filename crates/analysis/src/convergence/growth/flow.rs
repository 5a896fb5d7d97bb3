//! Where the keys of a head's columns come from, in one way that its rule can hold.

mod compounds;

use datalogo_pops::{Literal, Number, Space};
use datalogo_program::{
    Comparison, ExprKind, Operator, Plan, Rule, Side, Sort, Source, Stratum, Support, Term, Var, VarSet,
};

use self::compounds::Built;
pub(crate) use self::compounds::Enlargement;
use super::calls::Reach;
use crate::convergence::algebra::{Form, Opaque, Scaling, Symbol, comparisons, form_of, whole_number};
use crate::convergence::inequalities::{Ceiling, Inequalities};
use crate::convergence::premises::Premises;

/// Results may feed several calls each, so following them all could take exponential time.
const MAX_CALLS_FOLLOWED: u32 = 64;

/// The columns of all the members, numbered in a row.
pub(super) struct Columns {
    firsts: Vec<usize>,
    pub(super) is_finite: Vec<bool>,
}

impl Columns {
    pub(super) fn new(stratum: &Stratum) -> Self {
        let mut total = 0;
        let firsts = stratum.members().iter().map(|member| (total, total += member.arity()).0).collect();
        Self { firsts, is_finite: vec![false; total] }
    }

    pub(super) fn number(&self, member: usize, column: usize) -> usize {
        self.firsts[member] + column
    }
}

pub(super) struct Flow<'a> {
    pub(super) rule: &'a Rule,
    pub(super) column: usize,
    pub(super) target: usize,
    /// The columns, not known to be finite, whose keys it is computed from.
    pub(super) sources: Vec<usize>,
    /// Whether it can pass every bound upwards, and downwards.
    pub(super) rises: bool,
    pub(super) falls: bool,
    gains_places: bool,
    pub(super) enlargement: Option<Enlargement>,
}

impl Flow<'_> {
    pub(super) fn is_limited(&self) -> bool {
        !(self.rises || self.falls || self.gains_places || self.enlargement.is_some())
    }
}

enum Meaning {
    /// One of finitely many keys.
    Finite,
    /// A key of a column, or a part of one so many levels down.
    Column {
        column: usize,
        depth: usize,
    },
    Built(Built),
    Computed {
        inputs: Vec<Form>,
        keeps_places: bool,
        is_bounded: bool,
    },
    /// What rounding adds to an exact result: at most a half.
    RoundingError {
        exact: Form,
        keeps_places: bool,
    },
}

pub(super) fn flows<'a>(
    stratum: &Stratum,
    rule: &'a Rule,
    parts: &[&Support<'_>],
    columns: &Columns,
    premises: &Premises,
    trusts_data: bool,
) -> Vec<Flow<'a>> {
    // Where `bot` absorbs sums, a rule's support holds tests from the head's other rules.
    let variables = stratum.rules_of(rule.head).iter().map(|rule| rule.variables.len()).max().unwrap_or(0);
    let mut keys = Keys { forms: vec![None; variables], ..Keys::default() };
    keys.bind_finite(stratum, parts);
    let arguments = keys.recursive_arguments(stratum, parts, columns);
    keys.solve(&arguments, parts);
    keys.learn_limits(parts, trusts_data);
    for (term, comparison) in parts.iter().flat_map(|part| premises.signs(part)) {
        keys.form(term).into_iter().for_each(|form| keys.known.add(comparison, form, &Form::constant(Number::ZERO)));
    }
    // Whichever atom gave a variable its form, the others hold it too.
    let aliases: Vec<(Form, &Form)> =
        arguments.iter().filter_map(|(term, key)| Some((keys.form(term).filter(|form| form != key)?, key))).collect();
    aliases.iter().for_each(|(form, key)| keys.known.add(Comparison::Equal, form.clone(), key));
    keys.bound_errors(parts);
    keys.learn_lengths(parts);
    let flow = |column: usize| {
        let target = columns.number(rule.head, column);
        let unknown = Flow {
            rule,
            column,
            target,
            sources: vec![target],
            rises: true,
            falls: true,
            gains_places: true,
            enlargement: None,
        };
        let Some(form) = &keys.forms[column] else { return unknown };
        let of_form = |form: &Form| {
            let (mut sources, mut seen) = (Vec::new(), vec![false; keys.meanings.len()]);
            keys.sources(form, &mut seen, &mut sources);
            if keys.as_built(form).is_some() {
                let enlargement = keys.enlargement(form);
                return Flow { sources, rises: false, falls: false, gains_places: false, enlargement, ..unknown };
            }
            let (rises, falls) = [false, true]
                .map(|from_below| !keys.stays_within(form, from_below, trusts_data, &mut { MAX_CALLS_FOLLOWED }))
                .into();
            Flow { sources, rises, falls, gains_places: !keys.keeps_places(form), ..unknown }
        };
        let copied = aliases.iter().find(|(alias, _)| alias == form).map(|(_, key)| of_form(key));
        let computed = of_form(form);
        copied.filter(|_| !computed.is_limited()).unwrap_or(computed)
    };
    let all = (0..stratum.members()[rule.head].arity()).map(flow);
    all.filter(|flow| !columns.is_finite[flow.target]).collect()
}

#[derive(Default)]
struct Keys<'a> {
    forms: Vec<Option<Form>>,
    meanings: Vec<Meaning>,
    opaque: Vec<(Opaque<'a>, Symbol)>,
    known: Inequalities,
    /// The lists and texts whose length has a bound.
    short: Vec<Form>,
    /// Each key that is known not to be in a list, with that list.
    lacking: Vec<(Form, Form)>,
    /// The first members and the tail of each recursive list that a pattern takes apart.
    split_lists: Vec<(Vec<Form>, Form)>,
}

impl<'a> Keys<'a> {
    fn fresh(&mut self, meaning: Meaning) -> Form {
        self.meanings.push(meaning);
        Form::symbol(self.meanings.len() - 1)
    }

    /// What is computed from finitely many keys is one of finitely many.
    fn computed(&self, inputs: Vec<Form>, keeps_places: bool, is_bounded: bool) -> Meaning {
        let is_finite = inputs.iter().all(|input| self.is_finite(input));
        if is_finite { Meaning::Finite } else { Meaning::Computed { inputs, keeps_places, is_bounded } }
    }

    /// The part of a form that can pass every bound.
    fn moving(&self, form: &Form) -> Form {
        form.part(|symbol| !matches!(self.meanings[symbol], Meaning::Finite | Meaning::RoundingError { .. }))
    }

    fn is_finite(&self, form: &Form) -> bool {
        form.multiples.keys().all(|&symbol| matches!(self.meanings[symbol], Meaning::Finite))
    }

    fn form(&mut self, term: &'a Term) -> Option<Form> {
        if let Term::Var(var) = term {
            return self.forms[*var].clone();
        }
        let forms = std::mem::take(&mut self.forms);
        let form = form_of(term, &|var| forms[var].clone(), &mut |opaque| self.symbol_for(opaque));
        self.forms = forms;
        form.inspect(|form| _ = self.refine(term, form))
    }

    fn symbol_for(&mut self, new: Opaque<'a>) -> Symbol {
        const MAX_COMPARED: usize = 64;
        let meaning = self.meaning_of(&new);
        if let Some((old, symbol)) = self.opaque.iter_mut().take(MAX_COMPARED).find(|(old, _)| *old == new) {
            // The newer knows what its variables were solved to. Equal calls have equal inputs, and may be refined.
            if !matches!(new, Opaque::Call { .. }) {
                (*old, self.meanings[*symbol]) = (new, meaning);
            }
            return *symbol;
        }
        self.meanings.push(meaning);
        self.opaque.push((new, self.meanings.len() - 1));
        self.meanings.len() - 1
    }

    fn meaning_of(&self, opaque: &Opaque<'_>) -> Meaning {
        match opaque {
            Opaque::Text(_) | Opaque::Reading(..) => Meaning::Finite,
            Opaque::Call { operands, .. } if !operands.is_empty() && operands.iter().all(|it| self.is_finite(it)) => {
                Meaning::Finite
            }
            Opaque::Call { term, inputs, operands } => {
                let keeps_places = Reach::of(term).keeps_places(|| operands.iter().all(|it| self.keeps_places(it)));
                self.computed(inputs.clone(), keeps_places, false)
            }
            Opaque::Operation(operator, left, right) => {
                let wraps = *operator == Operator::Modulo;
                let keeps_places =
                    *operator == Operator::FloorDivide || wraps && self.keeps_places(left) && self.keeps_places(right);
                self.computed(vec![left.clone(), right.clone()], keeps_places, wraps && self.is_finite(right))
            }
            Opaque::RoundingError(scaling) if self.is_finite(&scaling.exact) => Meaning::Finite,
            Opaque::RoundingError(Scaling { exact, .. }) => {
                Meaning::RoundingError { exact: exact.clone(), keeps_places: self.keeps_places(&self.moving(exact)) }
            }
        }
    }

    /// The variables that are bound without the recursion.
    fn bind_finite(&mut self, stratum: &Stratum, parts: &[&Support<'_>]) {
        let is_input =
            |part: &&&Support<'_>| !matches!(part, Support::Rows(rows) if rows.relation < stratum.scope.members);
        let inputs = Support::and(parts.iter().filter(is_input).map(|&part| part.clone()));
        let Ok(plan) = Plan::new(&inputs, VarSet::default()) else { return };
        for var in (0..self.forms.len()).filter(|&var| plan.binds(var)) {
            self.forms[var] = Some(self.fresh(Meaning::Finite));
        }
    }

    /// Each argument of a recursive atom with its key: first the finite ones, and among those alike the plain variables.
    fn recursive_arguments(
        &mut self,
        stratum: &Stratum,
        parts: &[&Support<'a>],
        columns: &Columns,
    ) -> Vec<(&'a Term, Form)> {
        let mut arguments = Vec::new();
        for part in parts {
            let Support::Rows(rows) = part else { continue };
            let Some(member) = stratum.members().get(rows.relation) else { continue };
            for (position, &term) in rows.arguments.iter().enumerate() {
                let column = columns.firsts[rows.relation]
                    + match rows.source {
                        Source::Nonzero => member.nonzero_columns[position],
                        Source::Defined => member.defined_columns[position],
                        _ => position,
                    };
                arguments.push((
                    term,
                    self.fresh(if columns.is_finite[column] {
                        Meaning::Finite
                    } else {
                        Meaning::Column { column, depth: 0 }
                    }),
                ));
            }
        }
        arguments.sort_by_key(|(term, key)| (!self.is_finite(key), term.is_arithmetic(), scales(term)));
        arguments
    }

    /// Gives a form to every variable that the parts bind.
    fn solve(&mut self, arguments: &[(&'a Term, Form)], parts: &[&Support<'a>]) {
        let mut unknown = usize::MAX;
        while std::mem::replace(&mut unknown, self.forms.iter().filter(|form| form.is_none()).count()) > unknown {
            arguments.iter().for_each(|(term, key)| self.bind(term, key));
            for part in parts {
                match **part {
                    Support::Equal(left, right) => {
                        for (term, other) in [(left, right), (right, left)] {
                            self.form(other).into_iter().for_each(|key| self.bind(term, &key));
                        }
                    }
                    Support::InRange([term, least, greatest]) => {
                        if let Some(ends) = [least, greatest].into_iter().map(|end| self.form(end)).collect() {
                            let key = self.fresh(self.computed(ends, true, false));
                            self.bind(term, &key);
                        }
                    }
                    Support::InList(member, list) => {
                        if let Some(list) = self.form(list) {
                            let key = self.fresh(self.part_of(&list, 1));
                            self.bind(member, &key);
                        }
                    }
                    // An earlier stratum has finitely many values, but a variable as a value can be any.
                    Support::ValueOf(term, _, value) => {
                        let mut uses_keys = false;
                        value.walk(&mut |expr| {
                            use ExprKind::{Aggregate, Calculate, InRange, KeyValue};
                            uses_keys |= matches!(expr.kind, KeyValue(_) | InRange(_) | Calculate(_) | Aggregate(_))
                        });
                        let inputs: Option<Vec<Form>> =
                            value.free_variables().iter().map(|var| self.forms[var].clone()).collect();
                        if let Some(inputs) = inputs {
                            let inputs = if uses_keys { inputs } else { Vec::new() };
                            let key = self.fresh(self.computed(inputs, false, false));
                            self.bind(term, &key);
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    /// Solves `term = key` for the term's one variable without a form, if that can be done.
    fn bind(&mut self, term: &'a Term, key: &Form) {
        if let Term::Compound(shape, parts) = term {
            return self.bind_parts(*shape, parts, key);
        }
        let variables = term.variables();
        let known: VarSet = variables.iter().filter(|&var| self.forms[var].is_some()).collect();
        let Some(var): Option<Var> = term.solvable(&known) else { return };
        let others = known.iter().filter_map(|other| self.forms[other].clone());
        let fallback = self.fresh(self.computed(others.chain([key.clone()]).collect(), false, false));
        let symbol = self.meanings.len() - 1;
        self.forms[var] = Some(fallback.clone());
        let solved = self.form(term).and_then(|form| form.minus(key).solved_for(symbol));
        self.forms[var] = solved.or(Some(fallback));
    }

    fn learn_limits(&mut self, parts: &[&Support<'a>], trusts_data: bool) {
        for part in parts {
            for (comparison, left, right) in comparisons(part) {
                let is_less = matches!(comparison, Comparison::Less | Comparison::LessOrEqual);
                let (comparison, low, high) =
                    if is_less { (comparison, left, right) } else { (comparison.flipped(), right, left) };
                let Some((low_form, high_form)) = self.form(low).zip(self.form(high)) else { continue };
                let may_be_text = match high {
                    Term::Const(key) => key.as_number().is_none(),
                    Term::Var(_) => !trusts_data && !self.is_finite(&low_form),
                    _ => high.sort() != Sort::Number,
                };
                if !(may_be_text && matches!(part, Support::Test(..))) {
                    self.known.add(comparison, low_form, &high_form);
                }
            }
        }
        for part in parts {
            let Support::Test(test, true) = part else { continue };
            let ExprKind::CompareValues(comparison, sides) = &test.kind else { continue };
            let (comparison, term, space, value) = match &**sides {
                [Side::Key(term), Side::Value(space, value)] => (*comparison, term, space, value),
                [Side::Value(space, value), Side::Key(term)] => (comparison.flipped(), term, space, value),
                _ => continue,
            };
            let is_fixed =
                value.free_variables().iter().all(|var| self.forms[var].as_ref().is_some_and(|it| self.is_finite(it)));
            let is_fixed = is_fixed && (trusts_data || !space.is_keys());
            if let Some(key) = self.form(term).filter(|_| is_fixed && is_a_limit(comparison, space)) {
                let limit = self.fresh(Meaning::Finite);
                self.known.add(comparison, key, &limit);
            }
        }
    }

    fn bound_errors(&mut self, parts: &[&Support<'a>]) {
        let whole: Vec<Form> = parts.iter().filter_map(|part| self.form(whole_number(part)?)).collect();
        let errors = self.opaque.iter().filter_map(|(opaque, symbol)| Some((*symbol, opaque.exact_result()?)));
        self.known.bound_errors(errors, &whole);
    }

    fn sources(&self, form: &Form, seen: &mut [bool], found: &mut Vec<usize>) {
        for &symbol in form.multiples.keys() {
            match &self.meanings[symbol] {
                _ if std::mem::replace(&mut seen[symbol], true) => {}
                Meaning::Finite => {}
                Meaning::RoundingError { exact, .. } => self.sources(exact, seen, found),
                Meaning::Column { column, .. } => found.push(*column),
                Meaning::Built(built) => {
                    built.wholes.iter().chain(&built.members).for_each(|part| self.sources(part, seen, found))
                }
                Meaning::Computed { inputs, .. } => inputs.iter().for_each(|input| self.sources(input, seen, found)),
            }
        }
    }

    /// Whether it has no more decimal places than its sources and finitely many other numbers do.
    fn keeps_places(&self, form: &Form) -> bool {
        form.multiples.iter().all(|(&symbol, multiple)| match self.meanings[symbol] {
            Meaning::Finite => true,
            Meaning::Column { .. } => multiple.is_integer(),
            Meaning::Built(_) => false,
            Meaning::Computed { keeps_places, .. } | Meaning::RoundingError { keeps_places, .. } => {
                keeps_places && multiple.is_integer()
            }
        })
    }

    fn has_bound(&self, form: &Form) -> bool {
        self.known.forms().any(|known| form.excess_over(&self.moving(known)).is_some())
    }

    /// Like [`Self::is_capped`], and it looks into a call, a `case` or a `div`.
    fn stays_within(&self, form: &Form, from_below: bool, trusts_data: bool, calls_left: &mut u32) -> bool {
        if self.is_capped(form, from_below) {
            return true;
        }
        let opaque = self.opaque.iter().find(|(_, symbol)| *form == Form::symbol(*symbol));
        let Some((opaque, _)) = opaque.filter(|_| *calls_left > 0) else { return false };
        *calls_left -= 1;
        let mut of_operand = |operand, from_below| self.stays_within(operand, from_below, trusts_data, calls_left);
        match opaque {
            Opaque::Call { term, operands, .. } => {
                Reach::of(term)
                    .is_capped(term, from_below, trusts_data, |index, side| of_operand(&operands[index], side))
            }
            Opaque::Operation(Operator::FloorDivide, dividend, divisor) => {
                divisor.as_constant().is_some_and(|it| *it >= Number::ONE) && of_operand(dividend, from_below)
            }
            _ => false,
        }
    }

    /// Whether it stays below a fixed bound or below a key that is already there; or, `from_below`, above.
    fn is_capped(&self, form: &Form, from_below: bool) -> bool {
        let signed = |form: Form| if from_below { form.negated() } else { form };
        let moving = signed(self.moving(form));
        let each_has_bound = moving.multiples.keys().all(|&symbol| {
            matches!(self.meanings[symbol], Meaning::Computed { is_bounded: true, .. })
                || self.has_bound(&moving.part(|it| it == symbol))
        });
        let mut sources = Vec::new();
        self.sources(form, &mut vec![false; self.meanings.len()], &mut sources);
        let is_source = |symbol: &Symbol| matches!(&self.meanings[*symbol], Meaning::Column { column, .. } if sources.contains(column));
        let stays_behind =
            |symbol: Symbol| self.known.ceiling(&signed(form.clone().minus(&Form::symbol(symbol)))) != Ceiling::Unknown;
        each_has_bound || self.has_bound(&moving) || (0..self.meanings.len()).filter(is_source).any(stays_behind)
    }
}

fn scales(term: &Term) -> bool {
    let Term::Chain(first, rest) = term else { return false };
    scales(first)
        || term.variables().iter().any(|var| term.repeated_slope(var).is_some())
        || rest.iter().any(|(operator, it)| !matches!(operator, Operator::Add | Operator::Subtract) || scales(it))
}

/// Whether `key comparison value` limits the key whatever the value: an infinite one does not.
fn is_a_limit(comparison: Comparison, space: &Space) -> bool {
    match comparison {
        Comparison::Less | Comparison::LessOrEqual => space.value(&Literal::Infinity).is_none(),
        Comparison::Greater | Comparison::GreaterOrEqual => space.value(&Literal::NegativeInfinity).is_none(),
        _ => true,
    }
}
