use datalogo_pops::Space;

use super::Generator;
use crate::ast::{Expr, Key, Kind, Term, Var};

const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

impl Generator {
    /// A condition that is likely to bind the last of `wanted`, and perhaps more; it takes those from the list.
    pub(super) fn binder(&mut self, known: &[Var], wanted: &mut Vec<Var>) -> Expr {
        let (var, numeric) = (wanted[wanted.len() - 1], self.program.numeric);
        let number_valued = self.relation(|it| it.space.laws().numeric.is_some());
        let binder = match (self.random.below(20), number_valued) {
            (0 | 1, _) => Kind::CompareKeys(Term::Var(var), "=", self.argument(known)).of([]),
            (2 | 3, _) if numeric => self.range(var, known),
            (4, _) => Kind::Add(" or ").of([(); 2].map(|()| self.binder(known, &mut vec![var]))),
            (5, _) => return self.comparison(known, wanted),
            (6 | 7, Some(relation)) if numeric => {
                let space = self.program.relations[relation].space.clone();
                Kind::ValueAsKey(var, space).of([self.atom(relation, known, &mut Vec::new())])
            }
            (choice, _) => {
                let relation = self.relation(|it| it.arity > 0 && it.space.bot_is_zero()).filter(|_| choice < 12);
                let relation = relation.unwrap_or_else(|| self.random.pick(&[0, 0, 1]));
                return self.atom(relation, known, wanted);
            }
        };
        wanted.pop();
        binder
    }

    pub(super) fn range(&mut self, var: Var, known: &[Var]) -> Expr {
        let greatest = match self.argument(known) {
            Term::Key(_) => Term::Key(Key::whole(3)),
            computed => computed,
        };
        Kind::Range([Term::Var(var), Term::Key(Key::whole(self.random.below(2) as i64)), greatest]).of([])
    }

    pub(super) fn limit(&self, var: Var, comparison: &'static str, limit: i64) -> Expr {
        Kind::CompareKeys(Term::Var(var), comparison, Term::Key(Key::whole(limit))).of([])
    }

    pub(super) fn condition(&mut self, scope: &[Var], depth: u32) -> Expr {
        if let Some(comparison) = self.numeric_condition(scope) {
            return comparison;
        }
        let inner = |this: &mut Self| this.condition(scope, depth.saturating_sub(1));
        match self.random.below(if depth == 0 { 12 } else { 20 }) {
            0..=2 if !scope.is_empty() => {
                let var = self.random.pick(scope);
                Kind::CompareKeys(self.holding(var, scope), self.random.pick(&COMPARISONS), self.argument(scope)).of([])
            }
            3..=5 => self.comparison(scope, &mut Vec::new()),
            6 | 7 => {
                let atom = self.test(scope);
                Kind::Not.of([if self.random.percent(25) { self.with_underscore(atom) } else { atom }])
            }
            12 => Kind::Not.of([inner(self)]),
            13 => Kind::Add(" or ").of([inner(self), inner(self)]),
            14 => Kind::Mul(" and ").of([inner(self), inner(self)]),
            15 => Kind::Implies.of([inner(self), inner(self)]),
            16 | 17 if scope.len() < 4 => self.forall(Space::bool(), scope, depth - 1),
            18 if scope.len() < 4 => {
                let var = self.fresh();
                Kind::Sum("exists", vec![var]).of([self.term(Space::bool(), &[var], scope, depth - 1, false)])
            }
            _ => self.test(scope),
        }
    }

    /// An atom that means "is not `zero`".
    pub(super) fn test(&mut self, scope: &[Var]) -> Expr {
        let relation = self.relation(|it| it.space.bot_is_zero()).unwrap_or(0);
        self.atom(relation, scope, &mut Vec::new())
    }

    fn comparison(&mut self, scope: &[Var], wanted: &mut Vec<Var>) -> Expr {
        let Some(relation) = self.relation(|it| !it.space.is_bool() && it.arity > 0) else {
            return self.atom(1, scope, wanted);
        };
        let space = self.program.relations[relation].space.clone();
        let mut left = self.atom(relation, scope, wanted);
        if self.random.percent(15) {
            let other = self.relation(|it| it.space == space).unwrap_or(relation);
            let operation = self.random.pick(&[Kind::Add(" + "), Kind::Mul(" * ")]);
            left = operation.of([left, self.atom(other, scope, &mut Vec::new())]);
        }
        let is_numeric = space.laws().numeric.is_some();
        let comparison = self.random.pick(&COMPARISONS[..if is_numeric { 6 } else { 2 }]);
        let other = self.relation(|it| it.space == space || is_numeric && it.space.laws().numeric.is_some());
        let (right, right_space) = match other.filter(|_| self.random.percent(25)) {
            Some(other) => (self.atom(other, scope, &mut Vec::new()), self.program.relations[other].space.clone()),
            None => (Kind::Const(self.literal(&space)).of([]), space.clone()),
        };
        match self.random.percent(80) {
            true => Kind::CompareValues(comparison, [space, right_space]).of([left, right]),
            false => Kind::CompareValues(comparison, [right_space, space]).of([right, left]),
        }
    }
}
