//! Rules that are safe or monotone only for what their numbers are, and their near misses.

use datalogo_pops::{NumericOrder, Space};

use super::Generator;
use crate::ast::{Expr, Key, Kind, Rule, Term, Var};

const NODE: usize = 1;

fn node(term: Term) -> Expr {
    Kind::Atom(NODE, vec![term]).of([])
}

impl Generator {
    pub(super) fn subtle_rule(&mut self, relation: usize, arity: usize, space: &Space) -> Rule {
        let head: Vec<Var> = (0..arity).map(|_| self.fresh()).collect();
        let conditions: Vec<Expr> = head.iter().flat_map(|&var| self.subtle_binder(var)).collect();
        let value = if self.random.percent(70) { self.ordered_case(space, &head) } else { self.value(space, &head, 0) };
        let body = match value.kind {
            Kind::Case if conditions.is_empty() => value,
            _ => self.guarded(space, vec![value], conditions),
        };
        Rule { relation, head: head.into_iter().map(Term::Var).collect(), body }
    }

    fn subtle_binder(&mut self, var: Var) -> Vec<Expr> {
        let has_dense = self.program.relations.iter().any(|it| !it.space.bot_is_zero());
        let relation = self.relation(|it| it.arity == 1 && it.space.bot_is_zero() && it.space.laws().numeric.is_some());
        let (this, comparison) = (|| Box::new(Term::Var(var)), self.random.pick(&[">", ">", ">=", "<"]));
        let Some(relation) = relation.filter(|_| self.random.percent(50)) else {
            let thrice = Term::Arithmetic(this(), "*", Term::Key(Key::whole(3)).into());
            let doubles = [Term::Arithmetic(this(), "+", this()), Term::Arithmetic(thrice.into(), "-", this())];
            let is_plain = has_dense || self.random.percent(50);
            return vec![node(if is_plain { Term::Var(var) } else { self.random.pick(&doubles) })];
        };
        let space = self.program.relations[relation].space.clone();
        let atom = Kind::Atom(relation, vec![Term::Var(var)]).of([]);
        if self.random.percent(50) {
            let [added, limit] = [(); 2].map(|()| Kind::Const(self.literal(&space)).of([]));
            let sum = Kind::Add(" + ").of([atom, added]);
            return vec![Kind::CompareValues(comparison, [space.clone(), space]).of([sum, limit])];
        }
        let (key, (side, limit)) = (self.fresh(), self.random.pick(&[(">=", 0), (">", 0), (">=", 1), ("<=", 2)]));
        vec![
            node(Term::Var(key)),
            self.limit(key, side, limit),
            Kind::CompareWithKey(comparison, key, space).of([atom]),
        ]
    }

    /// Its conditions tend to become true, and its arms to fall.
    fn ordered_case(&mut self, space: &Space, scope: &[Var]) -> Expr {
        let mut constants: Vec<_> = (0..2 + self.random.below(2)).map(|_| self.literal(space)).collect();
        if self.random.percent(85) {
            let all = constants.clone();
            constants.sort_by_key(|it| all.iter().filter(|other| space.below(it, other)).count());
        }
        let shared = self.relation(|it| it.space == *space).filter(|_| self.random.percent(50));
        let shared = shared.map(|relation| self.atom(relation, scope, &mut Vec::new()));
        let operation = self.random.pick(&[Kind::Add(" + "), Kind::Mul(" * ")]);
        let (last, mut operands) = (constants.len() - 1, Vec::new());
        for (index, constant) in constants.into_iter().enumerate() {
            if index < last || self.random.percent(20) {
                operands.push(self.rising_condition(scope));
            }
            let constant = Kind::Const(constant).of([]);
            operands.push(shared.iter().fold(constant, |constant, it| operation.clone().of([constant, it.clone()])));
        }
        Kind::Case.of(operands)
    }

    fn rising_condition(&mut self, scope: &[Var]) -> Expr {
        let relation = self.usable.last().copied().filter(|_| self.random.percent(80));
        let Some(relation) = relation.filter(|&it| self.program.relations[it].space.bot_is_zero()) else {
            return self.condition(scope, 0);
        };
        let (atom, space) =
            (self.atom(relation, scope, &mut Vec::new()), self.program.relations[relation].space.clone());
        let comparison = match space.laws().numeric {
            Some(NumericOrder::Ascending) => self.random.pick(&[">", ">=", ">=", "<"]),
            Some(NumericOrder::Descending) => self.random.pick(&["<", "<=", "<=", ">"]),
            _ => return atom,
        };
        let limit = Kind::Const(self.literal(&space)).of([]);
        Kind::CompareValues(comparison, [space.clone(), space]).of([atom, limit])
    }
}
