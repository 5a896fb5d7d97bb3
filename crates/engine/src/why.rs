//! How a tuple got its value. It reads the final tables, so any engine may have made them.
//! Only where those lead in a circle does it iterate again, and read the steps.

mod aggregates;
mod failures;
mod past;
mod ranks;
mod reasons;
mod terms;
mod tree;

use std::collections::BTreeSet;
use std::sync::Arc;

use datalogo_pops::{Key, Value};
use datalogo_program::{Program, Site};

use self::past::Past;
use crate::budget::{Budget, Control, Limit};
use crate::choice::Engine;
use crate::contributions::Premise;
use crate::demand::Demand;
use crate::outcome::{Ending, GroundAtom, StratumRun};
use crate::run::{Request, run_strata, run_with_iterates};
use crate::store::{RelationId, Store};

/// The operations that a second evaluation may take: some seconds. Past them, the circle is shown as one.
const WORK_ON_THE_PAST: u64 = 200_000_000;

#[derive(Clone, Debug)]
pub struct Question {
    pub atom: GroundAtom,
    /// How many tuples deep to go; if `None`, as deep as stays readable. A route counts as one.
    pub depth: Option<usize>,
    /// How many terms or failures a tuple shows. A route keeps twice as many steps at each end.
    pub width: usize,
    pub budget: Budget,
}

impl Question {
    pub const DEFAULT_WIDTH: usize = 5;
    pub const MAX_DEPTH: usize = 100;
}

#[derive(Clone, Debug)]
pub struct Explanation {
    pub tree: Result<Node, Obstacle>,
    /// Whether a tolerance, rounding or a cut chain of keys made some value inexact.
    pub is_approximate: bool,
}

#[derive(Clone, Debug)]
pub enum Obstacle {
    /// The tuple needs this relation, which ended so.
    NoFixpoint(Arc<str>, Ending),
    Limit(Limit),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub claim: Claim,
    pub children: Vec<Node>,
    /// A linear recursion, flat: this tuple rests on the first of these, and each of them on the next.
    pub route: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct RuleId {
    pub relation: Arc<str>,
    pub statement: u32,
}

pub type NamedKeys = Vec<(Arc<str>, Key)>;

#[derive(Clone, Debug)]
pub enum Claim {
    Tuple {
        atom: GroundAtom,
        value: Value,
        basis: Basis,
        /// Whether it is read under `not`.
        negated: bool,
    },
    /// A tuple with a value that a later step improved on.
    Earlier(Box<Claim>),
    /// One operand of ⊕, with the keys of the variables that are summed over.
    Term { rule: RuleId, value: Value, keys: NamedKeys },
    /// A part of a rule, with the keys bound so far.
    Part { rule: RuleId, site: Site, keys: NamedKeys, finding: Finding },
    /// Terms that are left out, and their ⊕.
    MoreTerms { count: u64, value: Value },
    /// Failures that are left out. Counting them stops at some point.
    MoreFailures { count: u64, is_exact: bool },
    /// The middle of a route.
    MoreSteps { count: u64 },
}

/// What a tuple's value rests on.
#[derive(Clone, Debug)]
pub enum Basis {
    Facts,
    /// One term of this rule.
    Rule(RuleId),
    /// This many terms, which are the children.
    Sum(u64),
    /// No rule gives it anything; the children say where each fails.
    NoTerm,
    /// Nothing lists it.
    Missing,
    Above,
    /// It is the next node of the route, and so the step before this one.
    Below,
    /// It is among the tuples that rest on it.
    Cycle,
    TooDeep,
}

#[derive(Clone, Debug)]
pub enum Finding {
    Holds,
    Fails,
    /// It holds, and the rule needs it not to.
    Forbids,
    /// An atom that no tuple matches.
    NoMatch,
    /// An argument of the head, which is not this key.
    HeadIsNot(Key),
    Is(Value),
}

/// Evaluates what the atom needs. Its relation must be in the program, with as many columns as it has keys.
pub fn explain(program: &Program, question: &Question, control: &Control) -> Explanation {
    let (mut traced, mut store) = (BTreeSet::new(), Store::new(program, &question.budget, control));
    let platform = datalogo_platform::current();
    let (started, mut explanation) = (platform.now(), attempt(&mut store, question, &traced));
    while let Ok(tree) = &explanation.tree {
        let known = traced.len();
        add_circular_strata(&store, tree, &mut traced);
        if traced.len() == known {
            break;
        }
        let time = question.budget.time.map(|time| time.saturating_sub(platform.now().saturating_sub(started)));
        store = Store::new(program, &Budget { time, ..question.budget.clone() }, control);
        store.meter.allow_work(WORK_ON_THE_PAST);
        match attempt(&mut store, question, &traced) {
            Explanation { tree: Err(_), .. } => break,
            founded => explanation = founded,
        }
    }
    explanation
}

/// Finds the strata in which a tuple that has a derivation rests on itself. What is absent or undefined, or only the
/// limit of an iteration, does so in truth.
fn add_circular_strata(store: &Store<'_>, node: &Node, strata: &mut BTreeSet<usize>) {
    if let Claim::Tuple { atom, value, basis: Basis::Cycle, .. } = &node.claim
        && let Some(id) = store.id(&atom.relation)
        && let Some((index, _)) = store.relations[id].home
    {
        let stratum = &store.program.strata[index];
        let is_derived = stratum.is_sparse() && stratum.tolerance().is_none() && !is_zero(store, id, value);
        strata.extend(is_derived.then_some(index));
    }
    node.children.iter().chain(&node.route).for_each(|node| add_circular_strata(store, node, strata));
}

fn is_zero(store: &Store<'_>, relation: RelationId, value: &Value) -> bool {
    *value == store.weighed_value(store.signature(relation).space.zero().clone())
}

/// The tuples of the `traced` strata are explained step by step.
fn attempt(store: &mut Store<'_>, question: &Question, traced: &BTreeSet<usize>) -> Explanation {
    let (mut past, mut within_tolerance) = (Past::default(), false);
    let tree = evaluate(store, question, (traced, &mut past), &mut within_tolerance)
        .and_then(|root| tree::grow(store, past, root, question).map_err(Obstacle::Limit));
    Explanation { tree, is_approximate: within_tolerance || store.rounded.get() || store.chain_was_cut.get() }
}

fn evaluate(
    store: &mut Store<'_>,
    question: &Question,
    (traced, past): (&BTreeSet<usize>, &mut Past),
    within_tolerance: &mut bool,
) -> Result<Premise, Obstacle> {
    let relation = store.id(&question.atom.relation).expect("the question is of a relation of the program");
    let request = Request { engine: Engine::Auto, budget: question.budget.clone(), ..Request::default() };
    let needed = store.strata_needed_by([relation]);
    let needed: Vec<usize> = (0..needed.len()).filter(|&index| needed[index]).collect();
    let runs = if traced.is_empty() {
        // An explanation tries a rule's atoms in its own order, so only the head's keys may narrow them.
        let mut demand = Demand::new(store, false);
        demand.ask(store, relation, question.atom.keys.iter().map(Some));
        run_strata(store, &needed, &request, question.budget.steps.is_none().then_some(demand))
    } else {
        let run = |&index: &usize| {
            let request = Request { trace: traced.contains(&index), ..request.clone() };
            let (run, iterates) = run_with_iterates(store, index, &request, None);
            if request.trace {
                past.keep(store, index, iterates);
            }
            run
        };
        needed.iter().map(run).collect()
    };
    for StratumRun { stratum: index, ending, .. } in runs {
        if !ending.is_final() {
            return Err(Obstacle::NoFixpoint(store.program.strata[index].members()[0].name.clone(), ending));
        }
        *within_tolerance |= ending == Ending::WithinTolerance;
    }
    store.load(&[relation]).map_err(Obstacle::Limit)?;
    Ok(Premise { relation, tuple: question.atom.keys.iter().map(|key| store.intern(key)).collect() })
}
