//! Naive iteration over every tuple of a finite domain.

use datalogo_pops::{Rounding, Value};

use crate::ast::{Key, Program};
use crate::decimal::{self, UNIT};
use crate::meaning::Meaning;

/// How far an iteration is followed.
pub(crate) const MAX_STEPS: usize = 16;
const MAX_DIGITS: u64 = 100;
const MAX_SET_SIZE: usize = 12;

/// For each relation, the value of every tuple.
pub(crate) type State = Vec<Vec<Value>>;

/// The keys that stand for all keys, in ascending order.
pub(crate) struct Domain(pub(crate) Vec<Key>);

impl Domain {
    /// The keys that programs name, the given ones, `unknown` texts more, and numbers up to `margin` beyond.
    pub(crate) fn new(program: &Program, given: &[Key], unknown: usize, margin: i64) -> Self {
        let mut keys: Vec<Key> =
            ('u'..).take(unknown).chain(['a']).map(Key::Text).chain(given.iter().copied()).collect();
        if let Some(Key::Number(factor)) = program.factor {
            // The first key that a result wrongly lacks is computed from one that it has.
            for key in given.iter().copied().chain((1..=3).map(Key::whole)) {
                let Key::Number(number) = key else { continue };
                keys.extend(
                    decimal::divided(number, factor)
                        .into_iter()
                        .chain([decimal::times(number, factor)])
                        .map(Key::Number),
                );
            }
        }
        if program.numeric {
            keys.extend((-margin..=3 + margin).map(Key::whole));
            keys.extend((2 - margin..=margin).map(|whole| Key::Number(i128::from(whole) * UNIT + UNIT / 2)));
        } else {
            keys.extend(['b', 'c', 'd'].map(Key::Text));
        }
        keys.sort_unstable();
        keys.dedup();
        Self(keys)
    }

    pub(crate) fn is_unknown(key: Key) -> bool {
        key >= Key::Text('u')
    }

    /// The domain with the neighbours of some numbers, so that `Y = X + 1` has an answer at its edge too.
    pub(crate) fn around(&self, bound: impl Iterator<Item = Key>) -> Vec<Key> {
        let mut keys = self.0.clone();
        for key in bound {
            let Key::Number(number) = key else { continue };
            for near in [number - UNIT, number, number + UNIT].map(Key::Number) {
                if !keys.contains(&near) {
                    keys.push(near);
                }
            }
        }
        keys
    }

    /// The key that speaks for a number beyond the domain.
    pub(crate) fn nearest(&self, key: Key) -> Key {
        let distance = |other: &&Key| match (key, **other) {
            (Key::Number(a), Key::Number(b)) => ((a % UNIT == 0) != (b % UNIT == 0), (a - b).abs()),
            (a, b) => (a != b, if a == b { 0 } else { i128::MAX }),
        };
        *self.0.iter().min_by_key(distance).unwrap()
    }

    pub(crate) fn place(&self, tuple: &[Key]) -> Option<usize> {
        tuple.iter().try_fold(0, |place, key| Some(place * self.0.len() + self.0.binary_search(key).ok()?))
    }

    /// In the order of their places.
    pub(crate) fn tuples(&self, arity: usize) -> Vec<Vec<Key>> {
        let longer = |tuple: Vec<Key>| self.0.iter().map(move |&key| [&tuple[..], &[key]].concat());
        (0..arity).fold(vec![Vec::new()], |tuples, _| tuples.into_iter().flat_map(longer).collect())
    }
}

pub(crate) struct Iteration {
    pub(crate) members: Vec<usize>,
    /// J(0), J(1), …, as far as they are exact, small and new.
    pub(crate) trace: Vec<State>,
    pub(crate) converged: bool,
    pub(crate) well_founded: bool,
    /// Whether a sum has infinitely many terms at the fixpoint.
    pub(crate) endless: bool,
}

struct Solver<'a> {
    program: &'a Program,
    domain: &'a Domain,
    rounding: Rounding,
    max_steps: usize,
}

/// The iterations of the strata, up to the first that does not converge within `max_steps`.
pub(crate) fn solve(program: &Program, domain: &Domain, max_steps: usize) -> Vec<Iteration> {
    let solver = Solver { program, domain, rounding: Rounding::default(), max_steps };
    let mut state: State = (0..program.relations.len()).map(|relation| solver.start(relation)).collect();
    let mut iterations: Vec<Iteration> = Vec::new();
    for members in program.strata() {
        if iterations.last().is_none_or(|last| last.converged) {
            let iteration = solver.iterate(members, state);
            state = iteration.trace[iteration.trace.len() - 1].clone();
            iterations.push(iteration);
        }
    }
    iterations
}

impl Solver<'_> {
    fn facts(&self, relation: usize, tuple: &[Key]) -> Option<Value> {
        let facts = self.program.facts.iter().filter(|fact| fact.relation == relation && fact.keys == tuple);
        facts.map(|fact| fact.value.clone()).reduce(|a, b| self.program.relations[relation].space.add(&a, &b))
    }

    fn start(&self, index: usize) -> Vec<Value> {
        let (relation, is_input) = (&self.program.relations[index], !self.program.is_derived(index));
        let value =
            |tuple: &Vec<Key>| self.facts(index, tuple).filter(|_| is_input).unwrap_or(relation.space.bot().clone());
        self.domain.tuples(relation.arity).iter().map(value).collect()
    }

    fn iterate(&self, members: Vec<usize>, start: State) -> Iteration {
        let well_founded = self.program.well_founded && self.program.relations[members[0]].space.to_string() == "three";
        let mut iteration = Iteration { members, trace: vec![start], converged: false, well_founded, endless: false };
        let is_large = |value: &Value| value.digits() > MAX_DIGITS || value.set_size() > MAX_SET_SIZE;
        while iteration.trace.len() <= self.max_steps {
            let (members, last) = (&iteration.members, &iteration.trace[iteration.trace.len() - 1]);
            let (next, endless) =
                if well_founded { self.founded(members, last) } else { self.step(members, [last; 2]) };
            if self.rounding.happened() || next.iter().flatten().any(is_large) {
                break;
            }
            if next == *last {
                return Iteration { converged: true, endless, ..iteration };
            }
            iteration.trace.push(next);
        }
        iteration
    }

    /// The least true model, where negated atoms keep their values.
    fn founded(&self, members: &[usize], negated: &State) -> (State, bool) {
        let mut state = negated.clone();
        members.iter().for_each(|&member| state[member].fill(Value::FALSE));
        loop {
            let (next, endless) = self.step(members, [&state, negated]);
            if next == state {
                return (next, endless);
            }
            state = next;
        }
    }

    fn step(&self, members: &[usize], states: [&State; 2]) -> (State, bool) {
        let Self { program, domain, rounding, .. } = self;
        let mut meaning = Meaning {
            program,
            domain,
            states,
            rounding,
            negated: false,
            bindings: Vec::new(),
            unanswered: false,
            endless: false,
        };
        let mut next = states[0].clone();
        for &member in members {
            let relation = &program.relations[member];
            for (place, tuple) in domain.tuples(relation.arity).iter().enumerate() {
                let facts = self.facts(member, tuple).unwrap_or(relation.space.zero().clone());
                let rules = program.rules.iter().filter(|rule| rule.relation == member);
                next[member][place] =
                    rules.fold(facts, |sum, rule| relation.space.add(&sum, &meaning.rule(rule, tuple)));
            }
        }
        (next, meaning.endless)
    }
}
