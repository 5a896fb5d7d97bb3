use datalogo_pops::{Negation, Space, Value};

use super::Generator;
use crate::ast::{Expr, Kind, Var};
use crate::spaces;

fn is_logic(space: &Space) -> bool {
    space.laws().negation != Negation::None
}

/// Whether this is a condition even where a value could stand.
fn is_plain_condition(generator: &Generator, expr: &Expr) -> bool {
    match expr.kind {
        Kind::Atom(relation, _) => generator.program.relations[relation].space.is_bool(),
        Kind::Not | Kind::CompareKeys(..) | Kind::Range(_) | Kind::CompareValues(..) | Kind::ValueAsKey(..) => true,
        Kind::CompareWithKey(..) => true,
        _ => false,
    }
}

impl Generator {
    pub(super) fn literal(&mut self, space: &Space) -> Value {
        spaces::value(space, self.random.pick(spaces::literals(space)))
    }

    pub(super) fn plus(&mut self, space: &Space) -> Kind {
        Kind::Add(if is_logic(space) && self.random.percent(60) { " or " } else { " + " })
    }

    /// A product that most likely binds the variables `wanted`. An outermost one sums over more, implicitly.
    pub(super) fn term(&mut self, space: &Space, wanted: &[Var], bound: &[Var], depth: u32, outermost: bool) -> Expr {
        let mut wanted = wanted.to_vec();
        if outermost && self.random.percent(55) {
            wanted.push(self.fresh());
        }
        self.random.shuffle(&mut wanted);
        let scope = [bound, &wanted].concat();
        let (mut factors, mut conditions) = (Vec::new(), Vec::new());
        while !wanted.is_empty() {
            let known: Vec<Var> = scope.iter().copied().filter(|var| !wanted.contains(var)).collect();
            let as_value = self.random.percent(if space.bot_is_zero() { 65 } else { 15 });
            match self.relation(|it| it.space == *space && it.arity > 0).filter(|_| as_value) {
                // An aggregate would keep to itself a variable that stood nowhere else.
                _ if !self.calculates && self.random.percent(3) => _ = wanted.pop(),
                Some(relation) => {
                    let atom = self.atom(relation, &known, &mut wanted);
                    factors.push(self.perhaps_in_formula(atom, space, &known));
                }
                None => conditions.push(self.binder(&known, &mut wanted)),
            }
        }
        for _ in 0..self.random.pick(&[0, 1, 1, 2]).max(usize::from(factors.is_empty())) {
            factors.push(self.value(space, &scope, depth));
        }
        if outermost && self.random.percent(6) {
            let atom = self.atom(0, &scope, &mut Vec::new());
            conditions.push(self.with_underscore(atom));
        }
        if self.random.percent(30) {
            conditions.push(self.condition(&scope, depth));
        }
        if self.random.percent(if space.laws().zero_absorbs { 30 } else { 8 }) {
            let indicators = std::mem::take(&mut conditions).into_iter();
            factors.extend(indicators.map(|it| match is_plain_condition(self, &it) && self.random.percent(40) {
                true if space.laws().zero_absorbs && space.bot_is_zero() => {
                    Kind::Guard { with_commas: false }.of([Kind::Const(space.one().clone()).of([]), it])
                }
                _ => Kind::Indicator.of([it]),
            }));
        }
        self.guarded(space, factors, conditions)
    }

    pub(super) fn guarded(&mut self, space: &Space, mut factors: Vec<Expr>, conditions: Vec<Expr>) -> Expr {
        if factors.len() == 1 && conditions.is_empty() && factors[0].splits() {
            factors.push(Kind::Const(space.one().clone()).of([]));
        }
        let spelling = if is_logic(space) { self.random.pick(&[" * ", " and ", ", "]) } else { " * " };
        let body = if factors.len() == 1 { factors.remove(0) } else { Kind::Mul(spelling).of(factors) };
        if conditions.is_empty() {
            return body;
        }
        let with_commas = conditions.iter().all(|it| is_plain_condition(self, it)) && self.random.percent(60);
        Kind::Guard { with_commas }.of([vec![body], conditions].concat())
    }

    pub(super) fn value(&mut self, space: &Space, scope: &[Var], depth: u32) -> Expr {
        if let Some(numeric) = self.numeric_value(space, scope) {
            return numeric;
        }
        let inner = |this: &mut Self| this.value(space, scope, depth.saturating_sub(1));
        let is_kleene = space.laws().negation == Negation::Monotone;
        match self.random.below(if depth == 0 { 13 } else { 24 }) {
            0..=2 if is_kleene => Kind::Not.of([inner(self)]),
            0..=4 if space.is_bool() => self.condition(scope, depth),
            3 if self.program.numeric && space.laws().numeric.is_some() && !scope.is_empty() => {
                Kind::KeyAsValue(self.random.pick(scope)).of([])
            }
            11 | 12 => Kind::Const(self.literal(space)).of([]),
            13 | 14 => self.plus(space).of([inner(self), inner(self)]),
            15 => Kind::Indicator.of([self.condition(scope, depth - 1)]),
            16 => self.case(scope, inner),
            17 | 18 if scope.len() < 4 => {
                let (var, word) = (self.fresh(), if is_logic(space) { "exists" } else { "sum" });
                let word = self.random.pick(&["sum", word]);
                Kind::Sum(word, vec![var]).of([self.term(space, &[var], scope, depth - 1, false)])
            }
            19 | 20 if is_kleene && scope.len() < 4 => self.forall(space, scope, depth - 1),
            19..=21 if !space.parts().is_empty() => {
                // Bare, a condition would make the tuple a list of conditions and factors.
                let part = |part: &Space| match self.value(part, scope, 0) {
                    condition if part.is_bool() => Kind::Indicator.of([condition]),
                    value => value,
                };
                Kind::Tuple.of(space.parts().iter().map(part).collect::<Vec<_>>())
            }
            _ => match self.relation(|it| it.space == *space) {
                Some(relation) => self.atom(relation, scope, &mut Vec::new()),
                None => Kind::Const(self.literal(space)).of([]),
            },
        }
    }

    pub(super) fn case(&mut self, scope: &[Var], mut arm: impl FnMut(&mut Self) -> Expr) -> Expr {
        let mut operands = Vec::new();
        for _ in 0..1 + self.random.below(2) {
            operands.extend([self.condition(scope, 0), arm(self)]);
        }
        if self.random.percent(50) {
            operands.push(arm(self));
        }
        Kind::Case.of(operands)
    }

    pub(super) fn forall(&mut self, space: &Space, scope: &[Var], depth: u32) -> Expr {
        let var = self.fresh();
        let premise = self.binder(scope, &mut vec![var]);
        let premise = if space.is_bool() { premise } else { Kind::Indicator.of([premise]) };
        Kind::Forall(vec![var])
            .of([Kind::Implies.of([premise, self.value(space, &[scope, &[var, var]].concat(), depth)])])
    }
}
