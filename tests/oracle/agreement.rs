//! Holds evaluations against brute force.

use datalogo_engine::{Ending, Evaluation, Limit, Rows, StratumRun};
use datalogo_pops::Value;

use crate::ast::{Key, Kind, Program};
use crate::fixpoint::{self, Domain, Iteration, MAX_STEPS, State};
use crate::properties::{Fault, ensure};

/// Brute force gives up on a result with more keys.
const MAX_KEYS: usize = 14;

/// How far a double may be from the exact value, as a share of it.
const TOLERANCE: f64 = 1e-12;

/// The iterations that the evaluations agree with, unless there are too many keys to enumerate.
/// `max_steps` is the limit on steps that they all had, if it is one that they may reach.
pub(crate) fn check(
    program: &Program,
    evaluations: &[Evaluation],
    unknown: usize,
    max_steps: Option<usize>,
) -> Result<Option<Vec<Iteration>>, Fault> {
    let Some(keys) = keys_of(program, &evaluations[0]) else { return Ok(None) };
    let attempt = |margin| {
        let domain = Domain::new(program, &keys, unknown, margin);
        let iterations = fixpoint::solve(program, &domain, max_steps.map_or(MAX_STEPS, |steps| steps + 1));
        for iteration in &iterations {
            let comparison = Comparison { program, domain: &domain, iteration };
            comparison.is_safe_and_ascending()?;
            evaluations.iter().try_for_each(|evaluation| match max_steps {
                Some(steps) => comparison.matches_at(evaluation, steps),
                None => comparison.matches(evaluation),
            })?;
        }
        Ok(Some(iterations))
    };
    // Arithmetic can lead a summed variable beyond a narrow margin.
    attempt(1).or_else(|fault| if program.numeric { attempt(6) } else { Err(fault) })
}

pub(crate) fn looks_sound(program: &Program) -> bool {
    let domain = &Domain::new(program, &[], 2, 1);
    let is_sound = |iteration| Comparison { program, domain, iteration }.is_safe_and_ascending().is_ok();
    fixpoint::solve(program, domain, MAX_STEPS).iter().all(|iteration| iteration.converged && is_sound(iteration))
}

/// The keys of the results, and the values that may become keys. More keys in a domain can hide no fault.
fn keys_of(program: &Program, evaluation: &Evaluation) -> Option<Vec<Key>> {
    let mut makes_keys = false;
    for rule in &program.rules {
        rule.body.walk(&mut |expr| makes_keys |= matches!(expr.kind, Kind::ValueAsKey(..)));
    }
    let mut keys = Vec::new();
    let mut values: Vec<Value> = program.facts.iter().map(|fact| fact.value.clone()).collect();
    for rows in evaluation.strata.iter().flat_map(|run| &run.relations) {
        for row in 0..rows.len() {
            keys.extend(tuple(rows, row)?);
            values.push(rows.value(row));
        }
    }
    for number in values.iter().filter_map(Value::as_number).filter(|_| makes_keys) {
        keys.push(Key::of_number(number)?);
    }
    keys.sort_unstable();
    keys.dedup();
    (keys.len() <= MAX_KEYS).then_some(keys)
}

fn tuple(rows: &Rows, row: usize) -> Option<Vec<Key>> {
    rows.keys(row).map(|key| Key::of_product(&key)).collect()
}

pub(crate) fn run_of<'e>(evaluation: &'e Evaluation, relation: &str) -> Option<&'e StratumRun> {
    evaluation.strata.iter().find(|run| run.relations.iter().any(|rows| *rows.signature.name == *relation))
}

struct Comparison<'a> {
    program: &'a Program,
    domain: &'a Domain,
    iteration: &'a Iteration,
}

impl Comparison<'_> {
    fn is_safe_and_ascending(&self) -> Result<(), Fault> {
        let Iteration { members, trace, converged, endless, .. } = self.iteration;
        for &member in members {
            let relation = &self.program.relations[member];
            let (name, space) = (relation.name, &relation.space);
            ensure!(!endless, "endless sum", "a sum in the stratum of {name} has infinitely many terms");
            for (place, tuple) in self.domain.tuples(relation.arity).iter().enumerate() {
                let (atom, last) = (|| self.program.atom(member, tuple), &trace[trace.len() - 1][member][place]);
                for pair in trace.windows(2).filter(|_| self.program.needs(member).contains(&member)) {
                    let (old, new) = (&pair[0][member][place], &pair[1][member][place]);
                    ensure!(space.below(old, new), "descent", "{} goes from {old} to {new}", atom());
                }
                let is_blank = last == space.zero() || last == space.bot();
                let is_unknown = tuple.iter().any(|&key| Domain::is_unknown(key));
                ensure!(is_blank || !is_unknown || !converged, "unsafe", "{} is {last}", atom());
            }
        }
        Ok(())
    }

    fn name(&self) -> &'static str {
        self.program.relations[self.iteration.members[0]].name
    }

    fn run<'e>(&self, evaluation: &'e Evaluation) -> Result<&'e StratumRun, Fault> {
        let run = run_of(evaluation, self.name()).filter(|run| run.relations.len() == self.iteration.members.len());
        run.ok_or_else(|| Fault { kind: "strata", detail: format!("{} is in another stratum", self.name()) })
    }

    /// Under a limit of t steps, the rows are those of J(t).
    fn matches_at(&self, evaluation: &Evaluation, max_steps: usize) -> Result<(), Fault> {
        let Iteration { members, trace, converged, well_founded, .. } = self.iteration;
        let (name, run) = (self.name(), self.run(evaluation)?);
        let is_cut = matches!(run.ending, Ending::Limit(Limit::Memory(_) | Limit::Time(_)) | Ending::Blocked(_));
        let Some(state) = trace.get(max_steps).or(trace.last().filter(|_| *converged)) else { return Ok(()) };
        if is_cut || *well_founded {
            return Ok(());
        }
        let when = format!("{}, at most {max_steps} steps", run.engine);
        let still_changes = trace.len() > max_steps + 1 && self.program.relations[members[0]].space.bot_is_zero();
        ensure!(!still_changes || !run.ending.is_final(), "past the limit", "{when}: {name} has a fixpoint");
        self.equals(&run.relations, state, "trace", &when)
    }

    fn matches(&self, evaluation: &Evaluation) -> Result<(), Fault> {
        let Iteration { members, trace, converged, well_founded, .. } = self.iteration;
        let (name, run) = (self.name(), self.run(evaluation)?);
        let (engine, steps) = (run.engine, trace.len() as u64 - 1);
        match &run.ending {
            Ending::Limit(Limit::Memory(_) | Limit::Time(_)) | Ending::Blocked(_) => return Ok(()),
            // Keys that grow for ever stop at the edge of the domain.
            Ending::Limit(Limit::Steps(_)) if self.program.numeric => return Ok(()),
            Ending::Fixpoint => {}
            ending => ensure!(!converged, "no fixpoint", "{engine}: {name} converges, but ends with {ending:?}"),
        }
        if *converged {
            self.equals(&run.relations, &trace[trace.len() - 1], "result", engine)?;
        }
        if *well_founded {
            return Ok(());
        }
        for (step, (relations, state)) in run.trace.iter().zip(trace).enumerate() {
            self.equals(relations, state, "trace", &format!("{engine}, J({step})"))?;
        }
        // Doubles can split a tie, which takes a step more.
        if let Some(found) = run.steps.filter(|_| run.ending == Ending::Fixpoint && !self.program.floats) {
            // Where `bot` is not `zero`, a blank can spread for ever over numbers that no result lists or needs.
            let may_spread = self.program.numeric && !self.program.relations[members[0]].space.bot_is_zero();
            let agrees = found == steps || if found > steps { !converged } else { may_spread };
            ensure!(agrees, "steps", "{engine}: {name} takes {steps}, not {found}");
            ensure!(run.trace.is_empty() || run.trace.len() as u64 == found + 1, "trace", "{engine}: its length");
        }
        Ok(())
    }

    /// Doubles need only be close, as the order of their sums may differ.
    fn is_same(&self, found: &Value, wanted: &Value) -> bool {
        match (found, wanted) {
            _ if found == wanted || !self.program.floats => found == wanted,
            (Value::Number(a), Value::Number(b)) => (a.to_f64() - b.to_f64()).abs() <= TOLERANCE * b.to_f64().abs(),
            (Value::Set(a), Value::Set(b)) | (Value::Tuple(a), Value::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| self.is_same(a, b))
            }
            _ => false,
        }
    }

    fn equals(&self, relations: &[Rows], state: &State, kind: &'static str, when: &str) -> Result<(), Fault> {
        for rows in relations {
            let index = self.program.relations.iter().position(|it| *it.name == *rows.signature.name).unwrap();
            let relation = &self.program.relations[index];
            let (space, mut listed) = (&relation.space, vec![None; state[index].len()]);
            for row in 0..rows.len() {
                let Some(place) = tuple(rows, row).and_then(|tuple| self.domain.place(&tuple)) else { continue };
                ensure!(listed[place].replace(rows.value(row)).is_none(), kind, "{when}: a tuple is listed twice");
            }
            for ((tuple, wanted), found) in self.domain.tuples(relation.arity).iter().zip(&state[index]).zip(listed) {
                let agrees = match &found {
                    Some(found) => self.is_same(found, wanted) && (found != space.zero() || !space.bot_is_zero()),
                    None => wanted == space.zero() || wanted == space.bot() || kind == "trace" && !space.bot_is_zero(),
                };
                let found = || found.map_or("unlisted".into(), |value| value.to_string());
                ensure!(agrees, kind, "{when}: {} is {wanted}, not {}", self.program.atom(index, tuple), found());
            }
        }
        Ok(())
    }
}
