//! Random programs with a counter, against a simulation that unrolls them count by count.

use std::collections::BTreeSet;

use datalogo_analysis::Code;
use datalogo_engine::{Budget, Control, Engine, Forecast, Scrutiny, Status, predict};

use crate::product::{load, run, with_stack};
use crate::random::Random;

const RELATIONS: usize = 3;
const NODES: usize = 4;
const COUNTS: i64 = 5;

#[derive(Clone, Copy)]
struct Read {
    relation: usize,
    /// How many counts back; `None` for any earlier count.
    back: Option<i64>,
    /// Whether it reads the neighbour, and not the head's node.
    is_across: bool,
    is_negated: bool,
}

struct Rule {
    head: usize,
    reads: Vec<Read>,
}

type Atom = (usize, i64, usize);

struct Program {
    edges: BTreeSet<(usize, usize)>,
    facts: BTreeSet<Atom>,
    rules: Vec<Rule>,
    /// 1 if the count runs up, and -1 if it runs down.
    sign: i64,
}

impl Program {
    fn new(random: &mut Random) -> Self {
        let read = |random: &mut Random| Read {
            relation: random.below(RELATIONS),
            back: [Some(0), Some(0), Some(1), Some(1), Some(2), None][random.below(6)],
            is_across: random.percent(50),
            is_negated: random.percent(35),
        };
        let rule = |index: usize, random: &mut Random| Rule {
            head: index % RELATIONS,
            reads: (0..=random.below(2)).map(|_| read(random)).collect(),
        };
        let fact = |random: &mut Random| (random.below(RELATIONS), random.below(3) as i64, random.below(NODES));
        Self {
            edges: (0..6).map(|_| (random.below(NODES), random.below(NODES))).collect(),
            facts: (0..3).map(|_| fact(random)).collect(),
            rules: (0..RELATIONS + random.below(3)).map(|index| rule(index, random)).collect(),
            sign: if random.percent(70) { 1 } else { -1 },
        }
    }

    fn text(&self) -> String {
        let (range, minus, before) = if self.sign > 0 { ("0..5", '-', '<') } else { ("-5..0", '+', '>') };
        let read = |&Read { relation, back, is_across, is_negated }: &Read| {
            let (not, node) = (if is_negated { "not " } else { "" }, if is_across { "Y" } else { "X" });
            match back {
                Some(0) => format!(", {not}R{relation}(I, {node})"),
                Some(back) => format!(", {not}R{relation}(I {minus} {back}, {node})"),
                None => format!(", {not}exists J {{ R{relation}(J, {node}), J {before} I }}"),
            }
        };
        let rule = |rule: &Rule| {
            format!(
                "R{}(I, X) :- I in {range}, E(X, Y){}.\n",
                rule.head,
                String::from_iter(rule.reads.iter().map(read))
            )
        };
        let edges = self.edges.iter().map(|(from, to)| format!("E({from}, {to}). "));
        let facts =
            self.facts.iter().map(|(relation, count, node)| format!("R{relation}({}, {node}).\n", count * self.sign));
        edges.chain(facts).chain(self.rules.iter().map(rule)).collect()
    }

    /// The stratum of each relation within one count; `None` if one depends there on its own negation.
    fn levels(&self) -> Option<[usize; RELATIONS]> {
        let mut levels = [0; RELATIONS];
        for rule in (0..RELATIONS * RELATIONS + 1).flat_map(|_| &self.rules) {
            for read in rule.reads.iter().filter(|read| read.back == Some(0)) {
                levels[rule.head] = levels[rule.head].max(levels[read.relation] + usize::from(read.is_negated));
            }
        }
        levels.iter().all(|&level| level < RELATIONS).then_some(levels)
    }

    fn simulate(&self, levels: [usize; RELATIONS]) -> BTreeSet<Atom> {
        let mut atoms = self.facts.clone();
        for (count, level) in (0..=COUNTS).flat_map(|count| (0..RELATIONS).map(move |level| (count, level))) {
            for rule in (0..RELATIONS * NODES).flat_map(|_| &self.rules).filter(|rule| levels[rule.head] == level) {
                for &(x, y) in &self.edges {
                    let holds = |read: &Read| {
                        let has = |count| atoms.contains(&(read.relation, count, if read.is_across { y } else { x }));
                        read.back.map_or_else(|| (0..count).any(has), |back| has(count - back)) != read.is_negated
                    };
                    if rule.reads.iter().all(holds) {
                        atoms.insert((rule.head, count, x));
                    }
                }
            }
        }
        atoms
    }
}

/// Says whether the program ran in rounds.
fn check(program: &Program) -> bool {
    let text = program.text();
    let loaded = load(&text);
    let errors: Vec<Code> = loaded.diagnostics.iter().filter(|it| it.is_error()).map(|it| it.code).collect();
    let Some(levels) = program.levels() else {
        assert!(errors.contains(&Code::NonMonotone), "a cycle through `not` passes in\n{text}");
        return false;
    };
    assert!(errors.is_empty(), "{errors:?} in\n{text}");
    let show = |(relation, count, node): Atom| format!("R{relation}[{}, {node}]", count * program.sign);
    let wanted: BTreeSet<String> = program.simulate(levels).into_iter().map(show).collect();
    let predictions = predict(&loaded.program, Scrutiny::All, &Budget::default(), &Control::default());
    let mut has_rounds = false;
    for engine in [Engine::Auto, Engine::Naive] {
        let evaluation = run(&loaded, engine, &Budget::default(), false);
        let rows = evaluation.strata.iter().flat_map(|run| &run.relations).flat_map(|rows| {
            let keys = |row| Vec::from_iter(rows.keys(row).map(|key| key.to_string())).join(", ");
            (0..rows.len()).map(move |row| format!("{}[{}]", rows.signature.name, keys(row)))
        });
        assert_eq!((evaluation.status(), &rows.collect()), (Status::Converged, &wanted), "{text}");
        for (run, prediction) in evaluation.strata.iter().zip(&predictions).filter(|(run, _)| run.engine == "rounds") {
            let (forecast, atoms) = prediction.as_ref().map(|it| (&it.forecast, it.atoms)).unwrap();
            assert!(matches!(forecast, Forecast::Converges { steps, .. } if Some(*steps) == run.steps), "{text}");
            assert!(run.steps <= atoms, "more steps than the bound N in\n{text}");
            has_rounds = true;
        }
    }
    has_rounds
}

#[test]
fn rounds_give_what_unrolling_gives() {
    let in_rounds = with_stack(|| (0..300).filter(|&seed| check(&Program::new(&mut Random(seed)))).count());
    assert!(in_rounds > 60, "only {in_rounds} programs ran in rounds");
}
