//! A value that rises through its space step by step, with arithmetic on it in the same recursion.
//!
//! In other programs a value seldom crosses the edge at which arithmetic loses its answer, while nothing hides the loss.

use datalogo_pops::{NumericOrder, Space, Value};

use super::Generator;
use crate::ast::{Expr, Fact, Key, Kind, Program, Relation, Rule, Term};
use crate::spaces;

const EDGE: usize = 0;
const HEIGHT: usize = 1;
const REACHED: usize = 2;
const CLIMBER: usize = 3;
const RESULT: usize = 4;

fn atom(relation: usize, variables: &[usize]) -> Expr {
    Kind::Atom(relation, variables.iter().copied().map(Term::Var).collect()).of([])
}

impl Generator {
    pub(super) fn climbing(mut self) -> Program {
        let mut ordered = spaces::all();
        ordered.retain(|it| it.laws().numeric.is_some_and(|order| order != NumericOrder::Flat));
        let (own, other, truth) = (self.random.pick(&ordered), self.random.pick(&ordered), Space::bool());
        let result = self.random.pick(&[&own, &own, &other, truth]).clone();
        let relations = [("E", 2, truth), ("V", 1, &own), ("R", 1, truth), ("P", 0, &own), ("Q", 0, &result)];
        self.program.relations =
            relations.map(|(name, arity, space)| Relation { name, arity, space: space.clone() }).into();

        let places = ['a', 'b', 'c', 'd'].map(Key::Text);
        let mut heights = places.map(|_| self.literal(&own));
        heights.sort_by(|a, b| own.below(b, a).cmp(&own.below(a, b)));
        let truths = places.windows(2).map(|pair| (EDGE, pair)).chain([(REACHED, &places[..1])]);
        let truths = truths.map(|(relation, keys)| Fact { relation, keys: keys.to_vec(), value: Value::TRUE });
        let heights =
            places.into_iter().zip(heights).map(|(key, value)| Fact { relation: HEIGHT, keys: vec![key], value });
        self.program.facts = truths.chain(heights).collect();

        self.usable = vec![CLIMBER];
        let mut body = self.formula((atom(CLIMBER, &[]), own), &result, &[]);
        if result.is_bool() {
            body = self.compared(body);
        }
        let climb = Kind::Guard { with_commas: false }.of([atom(HEIGHT, &[0]), atom(REACHED, &[0])]);
        self.program.rules = vec![
            Rule {
                relation: REACHED,
                head: vec![Term::Var(0)],
                body: Kind::Mul(", ").of([atom(REACHED, &[1]), atom(EDGE, &[1, 0])]),
            },
            // It adds nothing, but closes the cycle.
            Rule { relation: REACHED, head: vec![Term::Key(places[0])], body: atom(RESULT, &[]) },
            Rule { relation: CLIMBER, head: Vec::new(), body: climb },
            Rule { relation: RESULT, head: Vec::new(), body },
        ];
        Program { numeric: false, ..self.program }
    }
}
