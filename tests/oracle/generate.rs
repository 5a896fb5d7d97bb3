//! Random programs. They are well typed, and lean towards being safe and monotone without having to be.

mod climbing;
mod conditions;
mod floats;
mod numbers;
mod rounded;
mod subtle;
mod values;

use datalogo_pops::{Negation, Space, Stability};

use crate::ast::{Expr, Fact, Key, Kind, Program, Relation, Rule, Term, Var};
use crate::random::Random;
use crate::{own_spaces, spaces};

const INPUTS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Exact,
    RoundedKeys,
    Floats,
    /// With arithmetic on values, and aggregates.
    Calculations,
    OwnSpaces,
    /// With rules that are safe or monotone only for what their numbers are.
    Subtle,
}

struct Generator {
    random: Random,
    program: Program,
    /// The relations that the rule at hand may use; one that is listed twice is used twice as often.
    usable: Vec<usize>,
    variables: usize,
    calculates: bool,
    is_subtle: bool,
}

/// Seeds go through the spaces in turn.
pub(crate) fn program(seed: u64, family: Family) -> Program {
    let mut all = if family == Family::OwnSpaces { own_spaces::all() } else { spaces::all() };
    let (mut random, calculates) = (Random(seed), family == Family::Calculations);
    let is_subtle = family == Family::Subtle;
    all.retain(|space| !is_subtle || space.bot_is_zero() && space.laws().stability != Stability::Unordered);
    all.retain(|space| !calculates || space.is_bool() || space.laws().numeric.is_some());
    let main = all.get(seed as usize % (all.len() + 3)).cloned().unwrap_or_else(|| spaces::named("three"));
    let (second, truth) = (random.pick(&all), Space::bool().clone());
    let relation = |name, arity, space: &Space| Relation { name, arity, space: space.clone() };
    let mut relations = vec![
        relation("E", 2, &truth),
        relation("N", 1, &truth),
        relation("W", 2, &main),
        relation("V", 1, &main),
        relation("U", 1, &second),
    ];
    let factor = (family == Family::RoundedKeys).then(|| random.pick(&rounded::FACTORS));
    let numeric = factor.is_some() || is_subtle || random.percent(35);
    let derived = if factor.is_some() { 2 } else { 1 + random.below(3) };
    for (index, name) in ["P", "Q", "R"].into_iter().take(derived).enumerate() {
        let space = if index == 0 { &main } else { random.pick(&[&main, &main, &main, &truth, &truth, &second]) };
        relations.push(relation(
            name,
            random.pick(if numeric { &[0, 1, 1, 1, 1, 1, 1, 2] } else { &[0, 1, 1, 1, 2, 2] }),
            space,
        ));
    }
    let program = Program {
        relations,
        facts: Vec::new(),
        rules: Vec::new(),
        well_founded: random.percent(35),
        numeric,
        factor,
        floats: false,
    };
    let mut generator = Generator { random, program, usable: Vec::new(), variables: 0, calculates, is_subtle };
    if calculates && seed.is_multiple_of(3) {
        return generator.climbing();
    }
    (0..generator.program.relations.len()).for_each(|relation| generator.define(relation));
    if family == Family::Floats { floats::in_floats(generator.program) } else { generator.program }
}

impl Generator {
    fn define(&mut self, relation: usize) {
        let Relation { arity, space, .. } = self.program.relations[relation].clone();
        let facts = if relation < INPUTS { 1 + arity + self.random.below(2 * arity) } else { self.random.below(3) };
        let has_path = relation < INPUTS && arity == 2 && self.random.percent(60);
        for index in 0..facts {
            let on_path = |place: usize| match self.program.numeric {
                true => Key::whole(place as i64),
                false => Key::Text(['a', 'b', 'c', 'd'][place]),
            };
            let keys = match has_path && index < 3 {
                true => vec![on_path(index), on_path(index + 1)],
                false => (0..arity).map(|_| self.key()).collect(),
            };
            let value = if space.is_bool() { space.one().clone() } else { self.literal(&space) };
            self.program.facts.push(Fact { relation, keys, value });
        }
        for _ in 0..if relation < INPUTS { 0 } else { self.random.pick(&[1, 1, 2]) } {
            self.usable = (0..relation).chain(INPUTS..relation).collect();
            if space.laws().stability != Stability::Unordered && self.random.percent(75) {
                self.usable.extend([relation, relation]);
                let later = relation + 1..self.program.relations.len();
                self.usable.extend(later.filter(|_| self.random.percent(50)));
            }
            let rule = self.rule(relation, arity, &space);
            self.program.rules.push(rule);
        }
    }

    fn rule(&mut self, relation: usize, arity: usize, space: &Space) -> Rule {
        self.variables = 0;
        if self.is_subtle && space.bot_is_zero() && self.random.percent(70) {
            return self.subtle_rule(relation, arity, space);
        }
        if let Some(factor) = self.program.factor.filter(|_| self.random.percent(85)) {
            return self.rounding_rule(relation, arity, space, factor);
        }
        if self.program.numeric && arity == 1 && self.random.percent(30) {
            let var = self.fresh();
            return Rule { relation, head: vec![Term::Var(var)], body: self.recurrence(relation, var, space) };
        }
        if arity > 0 && self.usable.contains(&relation) && self.random.percent(40) {
            return self.spreading(relation, arity, space);
        }
        let (mut head, mut scope) = (Vec::new(), Vec::new());
        for _ in 0..arity {
            head.push(match self.random.below(20) {
                0 => Term::Key(self.key()),
                1 if !scope.is_empty() => Term::Var(scope[0]),
                choice => {
                    let var = self.fresh();
                    scope.push(var);
                    if choice < 5 && self.program.numeric { self.shifted(var) } else { Term::Var(var) }
                }
            });
        }
        let body = match self.random.below(10) {
            0 => self.case(&scope, |this| this.term(space, &scope, &[], 1, true)),
            1..=3 => self.plus(space).of([(); 2].map(|()| self.term(space, &scope, &[], 1, true))),
            _ => self.term(space, &scope, &[], 2, true),
        };
        Rule { relation, head, body }
    }

    /// The shape of shortest paths, games and closures, which take many steps.
    fn spreading(&mut self, relation: usize, arity: usize, space: &Space) -> Rule {
        let head: Vec<Var> = (0..arity).map(|_| self.fresh()).collect();
        let (to, from) = (head[arity - 1], self.fresh());
        let atom = |relation, vars: &[Var]| Kind::Atom(relation, vars.iter().copied().map(Term::Var).collect()).of([]);
        let source = self.relation(|it| it.space == *space && it.arity == arity).filter(|&it| it >= INPUTS);
        let mut reached = atom(source.unwrap_or(relation), &[&head[..arity - 1], &[from]].concat());
        if space.laws().negation == Negation::Monotone && self.random.percent(60) {
            reached = Kind::Not.of([reached]);
        }
        let (mut factors, mut conditions) = (vec![reached], Vec::new());
        match self.random.below(3) {
            0 if arity == 2 => factors.push(atom(relation, &[from, to])),
            0 | 1 if space.bot_is_zero() && self.program.relations[2].space == *space => {
                factors.push(atom(2, &[from, to]))
            }
            _ => conditions.push(atom(0, &[from, to])),
        }
        match self.random.below(4) {
            _ if self.calculates && self.random.percent(50) => {
                factors[0] = self.perhaps_in_formula(factors[0].clone(), space, &[to, from]);
            }
            0 => factors.push(self.value(space, &[to, from], 1)),
            1 => conditions.push(self.condition(&[to, from], 1)),
            _ => {}
        }
        Rule {
            relation,
            head: head.into_iter().map(Term::Var).collect(),
            body: self.guarded(space, factors, conditions),
        }
    }

    /// The shape of prefix sums, with limits that may be missing or on the wrong side.
    fn recurrence(&mut self, relation: usize, var: Var, space: &Space) -> Expr {
        let earlier = Kind::Atom(relation, vec![self.shifted(var)]).of([]);
        let operation = if self.random.percent(50) { self.plus(space) } else { Kind::Mul(" * ") };
        let step = operation.of([earlier, self.value(space, &[var], 1)]);
        let start = Kind::CompareKeys(Term::Var(var), "=", Term::Key(self.key())).of([]);
        let limit = match self.random.below(3) {
            0 => self.range(var, &[]),
            1 => Kind::Mul(" and ").of([self.limit(var, ">", 0), self.limit(var, "<=", 4)]),
            _ => {
                let (comparison, limit) = self.random.pick(&[("<", 4), (">=", 0)]);
                self.limit(var, comparison, limit)
            }
        };
        Kind::Case.of([start, self.value(space, &[var], 0), limit, step])
    }

    fn fresh(&mut self) -> Var {
        self.variables += 1;
        self.variables - 1
    }

    fn key(&mut self) -> Key {
        if self.program.numeric && self.random.percent(95) {
            return Key::whole(self.random.below(4) as i64);
        }
        Key::Text(if self.program.numeric { 'a' } else { self.random.pick(&['a', 'b', 'c', 'd']) })
    }

    fn shifted(&mut self, var: Var) -> Term {
        Term::Arithmetic(Term::Var(var).into(), self.random.pick(&["-", "+"]), Term::Key(Key::whole(1)).into())
    }

    fn argument(&mut self, scope: &[Var]) -> Term {
        if scope.is_empty() || self.random.percent(10) {
            return Term::Key(self.key());
        }
        let var = self.random.pick(scope);
        self.holding(var, scope)
    }

    /// A variable, or arithmetic on it.
    fn holding(&mut self, var: Var, scope: &[Var]) -> Term {
        if !self.program.numeric || self.random.percent(75) {
            return Term::Var(var);
        }
        // Brute force can follow a relation past its last key only in steps of one, unless it is `zero` there.
        let has_dense = self.program.relations[INPUTS..].iter().any(|it| !it.space.bot_is_zero());
        // Solved backwards from a rounded key, `X * 2` has no one answer.
        if self.random.percent(65) || has_dense || self.program.factor.is_some() {
            return self.shifted(var);
        }
        let (this, whole) = (Term::Var(var), |number| Term::Key(Key::whole(number)));
        let (left, operator, right) = match self.random.below(9) {
            0 => (whole(3), "-", this),
            1 => (this, "*", whole(2)),
            2 => (this, "mod", whole(2)),
            3 => (whole(6), "/", this),
            4 => (this, "div", whole(2)),
            5 => (self.shifted(var), self.random.pick(&["min", "max"]), whole(2)),
            6 => (this, "gap", whole(2)),
            7 => (this, "unless", whole(1)),
            _ => (this, "+", if scope.is_empty() { whole(2) } else { Term::Var(self.random.pick(scope)) }),
        };
        Term::Arithmetic(left.into(), operator, right.into())
    }

    fn relation(&mut self, fits: impl Fn(&Relation) -> bool) -> Option<usize> {
        let fitting: Vec<usize> = self.usable.iter().copied().filter(|&it| fits(&self.program.relations[it])).collect();
        (!fitting.is_empty()).then(|| self.random.pick(&fitting))
    }

    /// An atom that holds as many of `wanted` as it can, and takes them from the list.
    fn atom(&mut self, relation: usize, scope: &[Var], wanted: &mut Vec<Var>) -> Expr {
        let mut terms = Vec::new();
        for column in 0..self.program.relations[relation].arity {
            terms.push(match wanted.pop_if(|_| column == 0 || self.random.percent(70)) {
                Some(var) => self.holding(var, scope),
                None => self.argument(scope),
            });
        }
        self.random.shuffle(&mut terms);
        Kind::Atom(relation, terms).of([])
    }

    fn with_underscore(&mut self, mut atom: Expr) -> Expr {
        if let Kind::Atom(_, terms) = &mut atom.kind
            && !terms.is_empty()
        {
            let column = self.random.below(terms.len());
            terms[column] = Term::Any(self.fresh());
        }
        atom
    }
}
