//! Rules whose arithmetic on keys is rounded.
//!
//! Many numbers round to one key, so the variable of a product or quotient always stands bare in an atom too.
//! The engine may start from either, and must find the same rows.

use datalogo_pops::Space;

use super::{Generator, INPUTS};
use crate::ast::{Key, Kind, Rule, Term, Var};
use crate::decimal::UNIT;

/// What a program's keys are multiplied and divided by.
pub(super) const FACTORS: [Key; 3] =
    [Key::Number(3 * UNIT), Key::Number(UNIT / 100 * 119), Key::Number(UNIT / 100 * 35)];

/// The relation `N`.
const NODES: usize = 1;

impl Generator {
    pub(super) fn rounding_rule(&mut self, relation: usize, arity: usize, space: &Space, factor: Key) -> Rule {
        let (from, to) = (self.fresh(), self.fresh());
        let operator = self.random.pick(&["/", "/", "*"]);
        let scaled = Term::Arithmetic(Term::Var(from).into(), operator, Term::Key(factor).into());
        if arity == 2 && self.usable.contains(&relation) {
            return self.compounding(relation, space, [to, from], scaled);
        }
        let (source, other) = (self.listing(), self.listing());
        let unary = |relation, term| Kind::Atom(relation, vec![term]).of([]);
        let equation = Kind::CompareKeys(Term::Var(to), "=", scaled.clone()).of([]);
        // The first derived relation makes the rounded keys that the later ones look up.
        let (key, mut conditions) = match self.random.below(if relation == INPUTS { 2 } else { 7 }) {
            0 => (scaled, Vec::new()),
            1 => (Term::Var(to), vec![equation]),
            2 => (Term::Var(from), vec![equation, unary(other, Term::Var(to))]),
            3 => (Term::Var(from), vec![Kind::Not.of([unary(other, scaled)])]),
            _ => (Term::Var(from), vec![unary(other, scaled)]),
        };
        conditions.push(unary(source, Term::Var(from)));
        if source == relation {
            conditions.extend([self.limit(from, ">=", 1), self.limit(from, "<", 4)]);
        }
        self.random.shuffle(&mut conditions);
        let value = match self.random.percent(30) {
            true => self.value(space, &[from], 0),
            false => Kind::Const(self.literal(space)).of([]),
        };
        let head = [key, Term::Var(from)][..arity].to_vec();
        Rule { relation, head, body: self.guarded(space, vec![value], conditions) }
    }

    /// The shape of compound interest: a counter, and a key that is scaled at each count.
    fn compounding(&mut self, relation: usize, space: &Space, [count, key]: [Var; 2], scaled: Term) -> Rule {
        let next = Term::Arithmetic(Term::Var(count).into(), "+", Term::Key(Key::whole(1)).into());
        let earlier = Kind::Atom(relation, vec![Term::Var(count), Term::Var(key)]).of([]);
        let limits = vec![self.limit(count, ">=", 0), self.limit(count, "<", 4)];
        Rule { relation, head: vec![next, scaled], body: self.guarded(space, vec![earlier], limits) }
    }

    /// A relation of one column that can be a condition.
    fn listing(&mut self) -> usize {
        let derived = self.relation(|it| it.arity == 1 && it.space.bot_is_zero() && ["P", "Q", "R"].contains(&it.name));
        derived.filter(|_| self.random.percent(60)).unwrap_or(NODES)
    }
}
